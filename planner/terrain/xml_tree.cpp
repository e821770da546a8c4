#include "planner/terrain/xml_tree.h"

#include <cpl_error.h>

namespace sunward {
namespace {

bool is_deeper_than(const CPLXMLNode* first, int depth) {
  for (const CPLXMLNode* node = first; node; node = node->psNext) {
    if (depth == 0 || is_deeper_than(node->psChild, depth - 1)) return true;
  }
  return false;
}

void add_xml_elements(const CPLXMLNode* first, std::string_view name,
                      std::vector<const CPLXMLNode*>& found) {
  for (const CPLXMLNode* node = first; node; node = node->psNext) {
    if (node->eType != CXT_Element) continue;
    if (node->pszValue == name) {
      found.push_back(node);
    } else {
      add_xml_elements(node->psChild, name, found);
    }
  }
}

}  // namespace

CPLXMLTreeCloser parse_xml(const std::string& text) {
  constexpr int kDeepest = 100;
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  CPLXMLTreeCloser tree(CPLParseXMLString(text.c_str()));
  if (is_deeper_than(tree.get(), kDeepest)) tree.reset();
  if (tree) CPLStripXMLNamespace(tree.get(), nullptr, TRUE);
  return tree;
}

std::vector<const CPLXMLNode*> xml_elements(const CPLXMLNode* first, std::string_view name) {
  std::vector<const CPLXMLNode*> found;
  add_xml_elements(first, name, found);
  return found;
}

}  // namespace sunward

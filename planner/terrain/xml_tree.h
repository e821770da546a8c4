#pragma once

#include <cpl_minixml.h>

#include <string>
#include <string_view>
#include <vector>

// GDAL's small XML reader, which expands no entity and fetches nothing.
namespace sunward {

/// A tree takes up to 25 times the memory of its text.
inline constexpr std::size_t kMostXmlBytes = 8'000'000;

/// Without namespaces. Null if it is not XML, or is nested more than 100 deep.
CPLXMLTreeCloser parse_xml(const std::string& text);

/// The elements of that name among `first`, its later siblings and all below them, in the order of
/// the text; but none within another.
std::vector<const CPLXMLNode*> xml_elements(const CPLXMLNode* first, std::string_view name);

}  // namespace sunward

#include "planner/terrain/pds_label.h"

#include <cpl_string.h>
#include <cpl_vsi.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <set>
#include <utility>

#include "planner/core/text_file.h"
#include "planner/terrain/archives.h"
#include "planner/terrain/data_names.h"
#include "planner/terrain/xml_tree.h"

namespace sunward {
namespace {

constexpr std::size_t kMostLabelBytes = 256'000;

std::optional<double> label_number(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc() && end == text.end() ? std::optional(value) : std::nullopt;
}

// Words, quoted texts without their quotes, <units> and equals signs; no comments.
std::vector<std::string_view> pds3_tokens(std::string_view text) {
  std::vector<std::string_view> tokens;
  const auto take = [&](std::size_t count) {
    const std::string_view taken = text.substr(0, count);
    text.remove_prefix(taken.size());
    return taken;
  };
  while (take(text.find_first_not_of(" \t\r\n")), !text.empty()) {
    if (text.starts_with("/*")) {
      take(std::min(text.find("*/"), text.size()) + 2);
    } else if (text.front() == '"' || text.front() == '\'') {
      const char quote = take(1).front();
      tokens.push_back(take(text.find(quote)));
      take(1);
    } else if (text.front() == '<') {
      tokens.push_back(take(std::min(text.find('>'), text.size()) + 1));
    } else {
      tokens.push_back(take(std::max<std::size_t>(
          1, std::min(text.find_first_of(" \t\r\n=<\""), text.substr(0, 200).find("/*")))));
    }
  }
  return tokens;
}

// OFFSET = 1737.4 <km> may stand beside UNIT = METER.
double in_unit(double value, const std::string& own_unit, const std::string& unit) {
  const auto metres = [](const std::string& name) {
    if (name.starts_with("km") || name.starts_with("kilomet")) return 1000.0;
    return name == "m" || name.starts_with("m/") || name.starts_with("met") ? 1.0 : 0.0;
  };
  const double own_m = metres(own_unit);
  const double unit_m = metres(lower_case(unit));
  return own_m > 0 && unit_m > 0 ? value * own_m / unit_m : value;
}

PdsLabel parse_pds3(std::string_view text) {
  static const std::set<std::string> kFillKeys{
      "missing_constant", "missing",          "null",  "core_null",
      "invalid_constant", "unknown_constant", "dummy", "not_applicable_constant"};
  PdsLabel label;
  std::string scale_unit;
  std::string offset_unit;
  std::vector<std::string> objects{""};
  const std::vector<std::string_view> tokens = pds3_tokens(text);
  bool has_image = false;
  for (std::size_t i = 0; i < tokens.size() && tokens[i] != "END"; ++i) {
    const std::string key = lower_case(tokens[i]);
    if (key == "end_object" && objects.size() > 1) {
      has_image = has_image || objects.back() == "image";
      objects.pop_back();
    }
    if (i + 2 >= tokens.size() || tokens[i + 1] != "=") continue;
    const std::string_view value = tokens[i += 2];
    const bool has_unit = i + 1 < tokens.size() && tokens[i + 1].starts_with('<');
    const std::string unit =
        has_unit ? lower_case(tokens[i + 1].substr(1, tokens[i + 1].size() - 2)) : "";
    if (key == "object") objects.push_back(lower_case(value));
    if (key == "file_name" && objects.back() == "compressed_file") label.compressed_image = value;
    if (objects.back() != "image" || has_image) continue;
    if (key == "unit") label.unit = trimmed(value);
    const std::optional<double> number = label_number(value);
    if (!number) continue;
    if (key == "scaling_factor") std::tie(label.scale, scale_unit) = std::pair(*number, unit);
    if (key == "offset") std::tie(label.offset, offset_unit) = std::pair(*number, unit);
    if (kFillKeys.contains(key)) label.fills.push_back(*number);
  }
  label.scale = in_unit(label.scale, scale_unit, label.unit);
  label.offset = in_unit(label.offset, offset_unit, label.unit);
  return label;
}

std::optional<PdsLabel> parse_pds4(std::string_view text) {
  const CPLXMLTreeCloser tree = parse_xml(std::string(text));
  const std::vector<const CPLXMLNode*> arrays = xml_elements(tree.get(), "Element_Array");
  if (arrays.empty()) return std::nullopt;
  PdsLabel label{.scale = label_number(CPLGetXMLValue(arrays[0], "scaling_factor", "")).value_or(1),
                 .offset = label_number(CPLGetXMLValue(arrays[0], "value_offset", "")).value_or(0),
                 .unit = CPLGetXMLValue(arrays[0], "unit", "")};
  for (const CPLXMLNode* constants : xml_elements(arrays[0], "Special_Constants")) {
    for (const CPLXMLNode* node = constants->psChild; node; node = node->psNext) {
      const std::optional<double> value = label_number(CPLGetXMLValue(node, "", ""));
      if (value && !STARTS_WITH(node->pszValue, "valid_")) label.fills.push_back(*value);
    }
  }
  return label;
}

// As it is spelt, or all in one case.
std::vector<std::string> existing_spellings(const std::filesystem::path& folder,
                                            const std::string& stem, const std::string& ending) {
  const auto spellings = [](const std::string& text) {
    return std::set<std::string>{text, lower_case(text), CPLString(text).toupper()};
  };
  std::vector<std::string> files;
  for (const std::string& first : spellings(stem)) {
    for (const std::string& second : spellings(ending)) {
      const std::string file = folder / (first + second);
      VSIStatBufL status{};
      if (VSIStatL(file.c_str(), &status) == 0) files.push_back(file);
    }
  }
  return files;
}

}  // namespace

std::optional<PdsLabel> parse_pds_label(std::string_view text) {
  if (text.substr(0, 1000).find("PDS_VERSION_ID") != std::string::npos) return parse_pds3(text);
  return parse_pds4(text);
}

std::optional<PdsLabel> read_pds_label(const std::string& file) {
  std::optional<PdsLabel> label = parse_pds_label(first_bytes(file, kMostLabelBytes).value_or(""));
  if (!label) return label;
  label->file = file;
  const std::filesystem::path image = std::exchange(label->compressed_image, "");
  if (image.empty()) return label;
  const std::vector<std::string> found = existing_spellings(
      std::filesystem::path(file).parent_path(), image.stem(), image.extension());
  if (!found.empty()) label->compressed_image = found.front();
  return label;
}

std::vector<std::string> files_like_labels_of(const std::string& image) {
  const std::filesystem::path path = image;
  std::string kind = path.extension();
  std::ranges::replace(kind, '.', '_');
  std::vector<std::string> files;
  for (const std::string& ending :
       {kind + ".lbl", std::string(".lbl"), kind + ".xml", std::string(".xml")}) {
    for (const std::string& file : existing_spellings(path.parent_path(), path.stem(), ending)) {
      if (file != image) files.push_back(file);
    }
  }
  return files;
}

std::optional<PdsLabel> label_of_image(const std::string& image) {
  if (!image.starts_with('/') || is_network_name(image)) return std::nullopt;
  const std::string name = lower_case(std::filesystem::path(image).filename().string());
  for (const std::string& file : files_like_labels_of(image)) {
    const std::string text = lower_case(first_bytes(file, kMostLabelBytes).value_or(""));
    // A JPEG 2000 image holds the same numbers as the raw one, whose label may be all there is.
    const bool is_named = text.find(name) != std::string::npos ||
                          (name.ends_with(".jp2") &&
                           text.find(name.substr(0, name.size() - 3) + "img") != std::string::npos);
    if (std::optional<PdsLabel> label = is_named ? read_pds_label(file) : std::nullopt)
      return label;
  }
  return std::nullopt;
}

}  // namespace sunward

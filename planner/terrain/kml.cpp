#include "planner/terrain/kml.h"

#include <cpl_string.h>

#include <nlohmann/json.hpp>

#include "planner/core/errors.h"
#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/mission/limits.h"
#include "planner/terrain/xml_tree.h"

namespace sunward {
namespace {

// Tuples are parted by spaces, though people put some after the commas too.
Json kml_positions(const CPLXMLNode* geometry) {
  std::string text;
  for (const char letter : std::string_view(CPLGetXMLValue(geometry, "coordinates", ""))) {
    const bool is_space = letter == ' ' || letter == '\t' || letter == '\n';
    if (letter == ',' && text.ends_with(' ')) text.pop_back();
    if (!is_space || (!text.ends_with(',') && !text.ends_with(' ')))
      text += is_space ? ' ' : letter;
  }
  Json positions = Json::array();
  const CPLStringList tuples(CSLTokenizeString2(text.c_str(), " ", 0));
  for (int i = 0; i < tuples.size(); ++i) {
    const CPLStringList numbers(CSLTokenizeString2(tuples[i], ",", CSLT_ALLOWEMPTYTOKENS));
    if (numbers.size() < 2 || numbers.size() > 3) {
      throw InputError("", "", in_quotes(tuples[i]) + " is not a longitude and a latitude.");
    }
    const double lon_deg = parse_number(numbers[0], DecimalMark::point);
    const double lat_deg = parse_number(numbers[1], DecimalMark::point);
    positions.push_back(Json::array({lon_deg, lat_deg}));
  }
  if (positions.empty()) throw InputError("", "", "a shape has no coordinates.");
  return positions;
}

Json kml_geometry(const CPLXMLNode* placemark) {
  Json parts = Json::array();
  const auto add = [&](const char* type, Json coordinates) {
    Json& part = parts.emplace_back();
    part["type"] = type;
    part["coordinates"] = std::move(coordinates);
  };
  for (const CPLXMLNode* point : xml_elements(placemark->psChild, "Point")) {
    const Json positions = kml_positions(point);
    if (positions.size() > 1) throw InputError("", "", "a point has several positions.");
    add("Point", positions[0]);
  }
  for (const CPLXMLNode* line : xml_elements(placemark->psChild, "LineString"))
    add("LineString", kml_positions(line));
  for (const CPLXMLNode* polygon : xml_elements(placemark->psChild, "Polygon")) {
    Json rings = Json::array();
    for (const char* side : {"outerBoundaryIs", "innerBoundaryIs"}) {
      for (const CPLXMLNode* boundary : xml_elements(polygon->psChild, side)) {
        for (const CPLXMLNode* ring : xml_elements(boundary->psChild, "LinearRing"))
          rings.push_back(kml_positions(ring));
      }
    }
    add("Polygon", std::move(rings));
  }
  if (parts.size() < 2) return parts.empty() ? Json() : parts[0];
  return {{"type", "GeometryCollection"}, {"geometries", std::move(parts)}};
}

Json kml_properties(const CPLXMLNode* placemark) {
  Json properties = Json::object();
  const auto add = [&](const char* name, const char* value) {
    if (*name != '\0' && *value != '\0' && properties.size() < kMaxKeysInObject)
      properties.emplace(name, value);
  };
  add("name", CPLGetXMLValue(placemark, "name", ""));
  for (const CPLXMLNode* data : xml_elements(placemark->psChild, "Data")) {
    add(CPLGetXMLValue(data, "name", ""), CPLGetXMLValue(data, "value", ""));
  }
  for (const CPLXMLNode* data : xml_elements(placemark->psChild, "SimpleData")) {
    add(CPLGetXMLValue(data, "name", ""), CPLGetXMLValue(data, "", ""));
  }
  add("earliest", CPLGetXMLValue(placemark, "Period.begin", ""));
  add("latest", CPLGetXMLValue(placemark, "Period.end", ""));
  add("timestamp", CPLGetXMLValue(placemark, "TimeStamp.when", ""));
  return properties;
}

}  // namespace

Json kml_as_geojson(const std::string& text) {
  const CPLXMLTreeCloser tree = parse_xml(text);
  if (!tree) throw InputError("", "", "it is not KML: its XML is broken or cut short.");
  Json features = Json::array();
  for (const CPLXMLNode* placemark : xml_elements(tree.get(), "Placemark")) {
    Json& feature = features.emplace_back();
    feature["type"] = "Feature";
    feature["properties"] = kml_properties(placemark);
    try {
      feature["geometry"] = kml_geometry(placemark);
    } catch (const InputError& error) {
      throw InputError("", "placemark " + std::to_string(features.size()), error.what());
    }
  }
  return {{"type", "FeatureCollection"}, {"features", std::move(features)}};
}

}  // namespace sunward

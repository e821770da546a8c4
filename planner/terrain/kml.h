#pragma once

#include <string>

#include "planner/mission/json_text.h"

namespace sunward {

/// The placemarks of a KML text as a GeoJSON collection, in their order. Their name, time span and
/// extended data are properties. Throws `InputError`, without a file name.
Json kml_as_geojson(const std::string& text);

}  // namespace sunward

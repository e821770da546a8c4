#include "planner/mission/ground_stations.h"

#include <array>

#include "planner/core/text_file.h"

namespace sunward {
namespace {

struct KnownStation {
  const char* place;
  const char* antenna;
  double lat_deg;
  double lon_deg;
  double mask_deg;
};

// The 70 m antennas and their masks for sending, from JPL's handbook 810-005, module 301.
constexpr std::array<KnownStation, 3> kDeepSpaceNetwork{
    {{"goldstone", "dss-14", 35.4259, -116.8895, 10.4},
     {"canberra", "dss-43", -35.4024, 148.9813, 10.2},
     {"madrid", "dss-63", 40.4312, -4.2480, 10.2}}};
constexpr double kUsualMaskDeg = 10;

}  // namespace

GroundStation completed(GroundStation station) {
  const std::string name = lower_case(trimmed(station.name));
  for (const KnownStation& known : kDeepSpaceNetwork) {
    if (name != known.place && name != known.antenna &&
        name != std::string(known.antenna) + ' ' + known.place)
      continue;
    station.lat_deg = station.lat_deg.value_or(known.lat_deg);
    station.lon_deg = station.lon_deg.value_or(known.lon_deg);
    station.mask_deg = station.mask_deg.value_or(known.mask_deg);
  }
  station.mask_deg = station.mask_deg.value_or(kUsualMaskDeg);
  return station;
}

}  // namespace sunward

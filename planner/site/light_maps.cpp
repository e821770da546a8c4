#include "planner/site/light_maps.h"

#include <cmath>

#include "planner/core/atomic_file.h"
#include "planner/core/csv.h"
#include "planner/core/number_text.h"
#include "planner/core/time_text.h"
#include "planner/site/ready_light.h"
#include "planner/terrain/geotiff.h"

namespace sunward {
namespace {

const Light& planned_light(const Site& site) {
  return site.worst.light ? *site.worst.light : *site.light;
}

}  // namespace

Layer<float> irradiance_w_m2(const Site& site, int sample) {
  const Light& light = planned_light(site);
  Layer<float> map(light.cell_count, NAN);
  for (CellIndex cell = 0; cell < light.cell_count; ++cell) {
    if (!is_light_known(site, cell)) continue;
    map[cell] = float(site.whole_disk_w_m2(sample) * light.fraction(cell, sample));
  }
  return map;
}

std::filesystem::path write_light_maps(const Site& site, const std::filesystem::path& folder,
                                       const JobControl& control,
                                       const std::vector<std::string>& warnings) {
  const Light& light = planned_light(site);
  std::error_code failed;
  std::filesystem::create_directories(folder / "maps", failed);
  if (failed) throw InputError(folder.string(), "", "cannot be created: " + failed.message() + ".");

  CsvWriter index({"fname", "unix_timestamp_s"});
  const int count = light.sample_count();
  for (int sample = 0; sample < count; ++sample) {
    control.report("Writing light maps", double(sample) / count);
    const UnixTime time = light.times[sample];
    const std::string name = number_text(time) + ".tif";
    GeoTiffLabel label{"Irradiance from " + iso_time(time), "W/m2", warnings};
    if (light.is_least()) label.metadata[kLeastUntilItem] = number_text(light.end_of(sample));
    if (light.horizon_raised_deg > 0) {
      label.metadata[kHorizonRaisedItem] = number_text(light.horizon_raised_deg);
    }
    if (const double disk_w_m2 = site.whole_disk_w_m2(sample); disk_w_m2 != kSolarConstantWM2) {
      label.metadata[kWholeDiskItem] = number_text(disk_w_m2);
    }
    write_geotiff(folder / "maps" / name, site.terrain->projection, site.terrain->grid,
                  irradiance_w_m2(site, sample), label);
    index.text(name).number(time).end_row();
  }
  write_atomically(folder / "times.csv", index.bytes());
  return folder / "times.csv";
}

}  // namespace sunward

#include "planner/gis/user_layers.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include <algorithm>
#include <cmath>

#include "planner/core/memory_budget.h"
#include "planner/terrain/resample.h"
#include "planner/terrain/vector_file.h"

namespace sunward {
namespace {

std::uint32_t packed_colour(int alpha, int red, int green, int blue) {
  const auto byte = [](int value) { return std::uint32_t(std::clamp(value, 0, 255)); };
  return byte(alpha) << 24 | byte(red) << 16 | byte(green) << 8 | byte(blue);
}

Layer<std::uint32_t> palette_colours(Raster& raster, const GDALColorTable& palette, Resampling how,
                                     const JobControl& control) {
  // Classes cannot be blended.
  how.blend = Blend::least;
  how.most_samples = 1;
  raster.set_rule({.no_data = raster.rule().no_data});
  const Layer<float> entries = resample(raster, how, control);
  Layer<std::uint32_t> colours(entries.size());
  for (std::size_t cell = 0; cell < entries.size(); ++cell) {
    GDALColorEntry entry{};
    if (!std::isnan(entries[cell]) && palette.GetColorEntryAsRGB(int(entries[cell]), &entry)) {
      colours[cell] = packed_colour(entry.c4, entry.c1, entry.c2, entry.c3);
    }
  }
  return colours;
}

Layer<std::uint32_t> image_colours(Raster& raster, const Resampling& how,
                                   const JobControl& control) {
  std::array<Layer<float>, 3> channels;
  for (int band = 1; band <= 3; ++band) {
    raster.set_rule({.band = band});
    channels[band - 1] = resample(raster, how, control);
  }
  const std::optional<double> no_data = raster.declared_rule().no_data;
  Layer<std::uint32_t> colours(how.grid.cell_count());
  for (std::size_t cell = 0; cell < colours.size(); ++cell) {
    const float red = channels[0][cell], green = channels[1][cell], blue = channels[2][cell];
    if (std::isnan(red + green + blue) || (red == no_data && green == red && blue == red)) continue;
    colours[cell] =
        packed_colour(255, int(std::lround(red)), int(std::lround(green)), int(std::lround(blue)));
  }
  return colours;
}

// The part of the window that the raster can have data for; all of it if there is none.
MapBounds within_raster(const MapBounds& window, const Raster& raster,
                        const MapProjection& projection) {
  if (raster.is_warped_to(projection)) return window;
  const MapBounds extent = raster.bounds_in(projection);
  const MapBounds both{
      std::max(window.x_min_m, extent.x_min_m), std::max(window.y_min_m, extent.y_min_m),
      std::min(window.x_max_m, extent.x_max_m), std::min(window.y_max_m, extent.y_max_m)};
  return both.x_min_m < both.x_max_m && both.y_min_m < both.y_max_m ? both : window;
}

void read_picture(Raster& raster, const MapProjection& projection, const JobControl& control,
                  UserLayerData& data) {
  const GdalScope scope(raster.source());
  const Resampling how{projection, data.grid, Blend::mean_of_known, 2};
  GDALRasterBand& first = *raster.dataset().GetRasterBand(1);
  data.reading.facts = raster.facts(projection);
  if (const GDALColorTable* palette = first.GetColorTable()) {
    data.colours = palette_colours(raster, *palette, how, control);
  } else if (raster.band_count() >= 3 && first.GetRasterDataType() == GDT_Byte) {
    data.colours = image_colours(raster, how, control);
  } else {
    data.values = resample(raster, how, control);
    data.unit = raster.rule().unit;
    if (raster.band_count() > 1) {
      data.reading.facts.push_back(
          fmt::format("The first of its {} bands is shown.", raster.band_count()));
    }
  }
}

}  // namespace

UserLayerData read_user_layer(const Mission& mission, std::size_t index,
                              const MapProjection& projection, const MapBounds& window,
                              int longest_side, const RunOptions& options,
                              const JobControl& control) {
  const DataSource source = find_source(mission.layers.at(index).file, mission.file,
                                        fmt::format("layers[{}].file", index), options);
  UserLayerData data{.reading = {source.key, source.location}};
  Dataset dataset = is_vector_text(source) ? nullptr : open_dataset(source, DataKind::either);
  if (!dataset || (dataset->GetRasterCount() == 0 && dataset->GetLayerCount() > 0)) {
    VectorFile file(source);
    data.shapes = file.shapes(projection, control, data.reading.facts);
    for (const Problem& warning : file.warnings) data.reading.facts.push_back(warning.message);
    return data;
  }
  Raster raster(source, std::move(dataset));
  data.grid =
      grid_for_view(within_raster(window, raster, projection), longest_side, raster.pixel_m());
  require_memory(4.0 * sizeof(float) * data.grid.columns * data.grid.rows, options, "The layer",
                 "a smaller view");
  read_picture(raster, projection, control, data);
  return data;
}

}  // namespace sunward

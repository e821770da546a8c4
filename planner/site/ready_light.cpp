#include "planner/site/ready_light.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/core/memory_budget.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/site/site_ground.h"
#include "planner/sky/illumination.h"
#include "planner/terrain/data_names.h"
#include "planner/terrain/resample.h"

namespace sunward {
namespace {

constexpr const char* kFullSunKey = "site.illumination.full_sun";
constexpr const char* kFullSunAdvice =
    "It is the value of the whole disk: 1 for fractions, 100 for percentages, 255 for bytes or "
    "1367 for W/m².";

class MapReader {
 public:
  MapReader(const ReadyLightRecipe& recipe, FileNotes& notes)
      : recipe_(recipe), notes_(notes), unknown_(recipe.grid.cell_count()) {}

  void append(const DataSource& source, const JobControl& control,
              std::vector<std::uint16_t>& maps) {
    Raster raster(source);
    for (const std::string& file : raster.files()) notes_.watch.add(file);
    if (first_facts_.empty()) first_facts_ = raster.facts(recipe_.projection);
    choose_rule(raster);
    const Layer<float> values = resample(raster, {recipe_.projection, recipe_.grid}, control);
    if (std::all_of(values.begin(), values.end(), [](float value) { return std::isnan(value); })) {
      source.refuse(fmt::format("it has no data in the region, {}. It covers {}.",
                                bounds_text(recipe_.grid.bounds()),
                                bounds_text(raster.bounds_in(recipe_.projection))));
    }
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
      const bool is_known = !std::isnan(values[cell]);
      const double value = is_known ? values[cell] : 0;
      unknown_[cell] |= !is_known;
      brightest_ = std::max(brightest_, value);
      maps.push_back(std::lround(Light::kWholeDisk * std::min(1.0, value / recipe_.full_sun)));
    }
    // At perihelion the Sun is 3.4 % brighter than its mean.
    if (brightest_ > 1.05 * recipe_.full_sun) {
      throw InputError(source.location, kFullSunKey,
                       fmt::format("the map reaches {:g}, but full_sun is {:g}. {}", brightest_,
                                   recipe_.full_sun, kFullSunAdvice));
    }
  }

  /// Notes what the maps showed as a whole, and returns the cells that some of them lack.
  Layer<std::uint8_t> finish(const Light& light) {
    std::vector<std::string> facts{
        fmt::format("{} light maps, holding from {} until {}.", light.sample_count(),
                    readable_time(light.times.front()), readable_time(light.until)),
        fmt::format("Values: the whole disk is {:g}; the brightest in the region is {:g}.",
                    recipe_.full_sun, brightest_)};
    facts.insert(facts.end(), first_facts_.begin(), first_facts_.end());
    notes_.add_reading(recipe_.index, std::move(facts));
    if (brightest_ > 0 && brightest_ < 0.5 * recipe_.full_sun) {
      notes_.warnings.push_back(
          {Severity::warning, recipe_.index.location, kFullSunKey,
           fmt::format("the maps never pass {:g} in the region, but full_sun is {:g}. {}",
                       brightest_, recipe_.full_sun, kFullSunAdvice)});
    }
    if (has_zero_no_data_) {
      notes_.warnings.push_back(recipe_.index.warning(
          "the maps declare 0 as their no-data value. It is read as shadow."));
    }
    const auto count = std::count(unknown_.begin(), unknown_.end(), 1);
    if (count == 0) return {};
    notes_.warnings.push_back(recipe_.index.warning(fmt::format(
        "{} of the region's {} cells are negative, without data or off the edge in some map. They "
        "are blocked.",
        count, unknown_.size())));
    return std::move(unknown_);
  }

 private:
  void choose_rule(Raster& raster) {
    if (raster.band_count() > 1) {
      raster.source().refuse(
          fmt::format("it has {} bands, and a light map must have one.", raster.band_count()));
    }
    ValueRule rule = raster.rule();
    rule.negative_is_no_data = true;
    const double no_data = rule.no_data.value_or(NAN) * rule.scale + rule.offset;
    if (no_data == 0) {
      rule.no_data.reset();
      has_zero_no_data_ = true;
    } else if (no_data == recipe_.full_sun) {
      throw InputError(raster.source().location, kFullSunKey,
                       fmt::format("{:g} is both full_sun and the map's no-data value, so such "
                                   "cells could be lit or unknown. Change one of the two.",
                                   no_data));
    }
    raster.set_rule(rule);
  }

  const ReadyLightRecipe& recipe_;
  FileNotes& notes_;
  Layer<std::uint8_t> unknown_;
  std::vector<std::string> first_facts_;
  double brightest_ = 0;
  bool has_zero_no_data_ = false;
};

}  // namespace

DataSource light_index_source(const Mission& mission, const RunOptions& options) {
  const std::string key = "site.illumination.index";
  const std::string& name = mission.site.illumination.index;
  if (is_network_name(name) || is_synthetic_name(name)) {
    throw InputError(mission.file.string(), key,
                     fmt::format("{} must be a file on this machine.", in_quotes(name)));
  }
  return find_source(name, mission.file, key, options);
}

std::optional<DataSource> find_light_map(const DataSource& index, const LightIndexRow& row) {
  std::string name = row.file_name;
  std::replace(name.begin(), name.end(), '\\', '/');
  const std::filesystem::path folder = std::filesystem::path(index.location).parent_path();
  for (const std::filesystem::path& file : {folder / name, folder / "maps" / name}) {
    std::error_code ignored;
    if (std::filesystem::is_regular_file(file, ignored)) {
      return DataSource{index.key, file.string(), index.allow_network};
    }
  }
  return std::nullopt;
}

DataSource light_map_source(const DataSource& index, const LightIndexRow& row) {
  if (const std::optional<DataSource> map = find_light_map(index, row)) return *map;
  index.refuse(fmt::format("line {}: the map {} is neither beside the index nor in maps/.",
                           row.line, in_quotes(row.file_name)));
}

double usual_step_s(const std::vector<LightIndexRow>& rows) {
  std::vector<double> steps_s;
  for (std::size_t i = 1; i < rows.size(); ++i) steps_s.push_back(rows[i].time - rows[i - 1].time);
  std::sort(steps_s.begin(), steps_s.end());
  return steps_s.empty() ? 0 : steps_s[(steps_s.size() - 1) / 2];
}

std::vector<LightIndexRow> rows_covering(const std::vector<LightIndexRow>& rows,
                                         const DataSource& index, UnixTime from, UnixTime to) {
  if (rows.empty()) index.refuse("it lists no maps.");
  const double step_s = usual_step_s(rows);
  if (rows.front().time > from || rows.back().time + step_s < to) {
    index.refuse(
        fmt::format("its maps hold from {} until {}, but the mission needs light from {} until {}.",
                    iso_time(rows.front().time), iso_time(rows.back().time + step_s),
                    iso_time(from), iso_time(to)));
  }
  std::vector<LightIndexRow> needed;
  for (std::size_t i = 0; i < rows.size() && rows[i].time <= to; ++i) {
    const UnixTime next = i + 1 < rows.size() ? rows[i + 1].time : rows[i].time + step_s;
    if (next <= from && i + 1 < rows.size()) continue;
    if (next - rows[i].time > 1.5 * step_s && rows[i].time + step_s < to) {
      index.refuse(fmt::format(
          "line {}: there is a gap from {} to {}, and elsewhere the maps are {:g} s apart. Add the "
          "missing maps, or list a map again for each step for which it holds.",
          rows[i].line, iso_time(rows[i].time), iso_time(next), step_s));
    }
    needed.push_back(rows[i]);
  }
  return needed;
}

ReadyLight read_ready_light(const ReadyLightRecipe& recipe, const RunOptions& options,
                            const JobControl& control, FileNotes& notes) {
  notes.watch.add(recipe.index.location);
  const std::vector<LightIndexRow> all =
      read_light_index(recipe.index.location, DateRange{recipe.from, recipe.to});
  const std::vector<LightIndexRow> rows = rows_covering(all, recipe.index, recipe.from, recipe.to);
  std::vector<DataSource> maps;
  Light light{recipe.grid.cell_count()};
  for (const LightIndexRow& row : rows) {
    maps.push_back(light_map_source(recipe.index, row));
    light.times.push_back(row.time);
  }
  light.until = std::max(recipe.to, rows.back().time + usual_step_s(all));
  require_memory(PackedMaps::bytes_for(light.cell_count, light.sample_count(), 1), options,
                 "The light maps", kSmallerRegion);
  light.visible = PackedMaps(light.cell_count, light.sample_count());

  MapReader reader(recipe, notes);
  std::vector<std::uint16_t> block;
  for (int i = 0; i < light.sample_count(); ++i) {
    control.report("Reading light maps", double(i) / light.sample_count());
    reader.append(maps[i], control.quiet(), block);
    if ((i + 1) % PackedMaps::kBlockSamples != 0 && i + 1 < light.sample_count()) continue;
    light.visible.set_block(i / PackedMaps::kBlockSamples, block);
    block.clear();
  }
  set_sun_track(light, positions_at(light.times, sun_position, control), recipe.projection,
                recipe.grid);
  Layer<std::uint8_t> unknown = reader.finish(light);
  return {std::move(light), std::move(unknown)};
}

}  // namespace sunward

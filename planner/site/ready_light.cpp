#include "planner/site/ready_light.h"

#include <fmt/core.h>
#include <gdal_priv.h>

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

// 0 if the map does not state it.
double stated_number(const Raster& map, const char* item) {
  const GdalScope scope(map.source());
  const char* text = map.dataset().GetMetadataItem(item);
  const double number = text ? CPLAtof(text) : 0;
  return std::isfinite(number) && number > 0 ? number : 0;
}

// The median; 0 if there is only one map.
double usual_step_s(const std::vector<LightIndexRow>& rows) {
  std::vector<double> steps_s;
  for (std::size_t i = 1; i < rows.size(); ++i) steps_s.push_back(rows[i].time - rows[i - 1].time);
  std::sort(steps_s.begin(), steps_s.end());
  return steps_s.empty() ? 0 : steps_s[(steps_s.size() - 1) / 2];
}

UnixTime stated_end(const DataSource& index, const LightIndexRow& row) {
  const std::optional<DataSource> map = find_light_map(index, row);
  return map ? stated_number(Raster(*map), kLeastUntilItem) : 0;
}

struct LightMap {
  std::vector<std::uint16_t> visible;
  double stated_w_m2 = 0;
  UnixTime least_until = 0;
  double horizon_raised_deg = 0;
};

class MapReader {
 public:
  MapReader(const ReadyLightRecipe& recipe, FileNotes& notes)
      : recipe_(recipe), notes_(notes), unknown_(recipe.grid.cell_count()) {}

  LightMap read(const DataSource& source, const JobControl& control) {
    constexpr int kSamplesForEveryPixel = 1024;
    Raster raster(source);
    for (const std::string& file : raster.files()) notes_.watch.add(file);
    if (first_facts_.empty()) first_facts_ = raster.facts(recipe_.projection);
    choose_rule(raster);
    const Layer<float> values = resample(
        raster, {recipe_.projection, recipe_.grid, Blend::least, kSamplesForEveryPixel}, control);
    if (std::all_of(values.begin(), values.end(), [](float value) { return std::isnan(value); })) {
      source.refuse(fmt::format("it has no data in the region, {}. It covers {}.",
                                bounds_text(recipe_.grid.bounds()),
                                bounds_text(raster.bounds_in(recipe_.projection))));
    }
    LightMap map{.least_until = stated_number(raster, kLeastUntilItem),
                 .horizon_raised_deg = stated_number(raster, kHorizonRaisedItem)};
    // A full Sun that the mission gives is that of maps which were scaled since.
    if (recipe_.full_sun == IlluminationSpec().full_sun) {
      map.stated_w_m2 = stated_number(raster, kWholeDiskItem);
    }
    const double full_sun = map.stated_w_m2 > 0 ? map.stated_w_m2 : recipe_.full_sun;
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
      const bool is_known = !std::isnan(values[cell]);
      const double value = is_known ? values[cell] : 0;
      unknown_[cell] |= !is_known;
      brightest_ = std::max(brightest_, value);
      map.visible.push_back(std::lround(Light::kWholeDisk * std::min(1.0, value / full_sun)));
    }
    // At perihelion the Sun is 3.4 % brighter than its mean.
    if (brightest_ > 1.05 * recipe_.full_sun) {
      throw InputError(source.location, kFullSunKey,
                       fmt::format("the map reaches {:g}, but full_sun is {:g}. {}", brightest_,
                                   recipe_.full_sun, kFullSunAdvice));
    }
    return map;
  }

  /// Notes what the maps showed as a whole, and returns the cells that some of them lack.
  Layer<std::uint8_t> finish(int map_count, UnixTime from, UnixTime until) {
    std::vector<std::string> facts{
        fmt::format("{} light maps, holding from {} until {}.", map_count, readable_time(from),
                    readable_time(until)),
        fmt::format("Values: the whole disk is {:g}; the brightest in the region is {:g}.",
                    recipe_.full_sun, brightest_)};
    facts.insert(facts.end(), first_facts_.begin(), first_facts_.end());
    notes_.add_reading(recipe_.span.index, std::move(facts));
    if (brightest_ > 0 && brightest_ < 0.5 * recipe_.full_sun) {
      notes_.warnings.push_back(
          {Severity::warning, recipe_.span.index.location, kFullSunKey,
           fmt::format("the maps never pass {:g} in the region, but full_sun is {:g}. {}",
                       brightest_, recipe_.full_sun, kFullSunAdvice)});
    }
    if (has_zero_no_data_) {
      notes_.warnings.push_back(recipe_.span.index.warning(
          "the maps declare 0 as their no-data value. It is read as shadow."));
    }
    const auto count = std::count(unknown_.begin(), unknown_.end(), 1);
    if (count == 0) return {};
    notes_.warnings.push_back(recipe_.span.index.warning(fmt::format(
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

DataSource light_index_source(const Mission& mission, const RunOptions& options) {
  const std::string key = "site.illumination.index";
  const std::string& name = mission.site.illumination.index;
  if (is_network_name(name) || is_synthetic_name(name)) {
    throw InputError(mission.file.string(), key,
                     fmt::format("{} must be a file on this machine.", in_quotes(name)));
  }
  return find_source(name, mission.file, key, options);
}

}  // namespace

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

LightSpan light_span(const Mission& mission, const RunOptions& options) {
  UnixTime stated_to = mission.end_time;
  for (const Haven& haven : mission.havens) {
    stated_to = std::max(stated_to, haven.by.value_or(stated_to));
  }
  return {light_index_source(mission, options), mission.start.time, stated_to, last_time(mission),
          mission.site.illumination.between};
}

ReadyLightRecipe ready_light_recipe(const Mission& mission, const Terrain& terrain,
                                    const RunOptions& options) {
  return {light_span(mission, options), mission.site.illumination.full_sun, terrain.projection,
          terrain.grid};
}

std::vector<NeededLightMap> needed_light_maps(const LightSpan& span) {
  const DataSource& index = span.index;
  const std::vector<LightIndexRow> rows =
      read_light_index(index.location, DateRange{span.from, span.to});
  const double step_s = usual_step_s(rows);
  const UnixTime stated = rows.back().time <= span.to ? stated_end(index, rows.back()) : 0;
  const UnixTime end = stated > rows.back().time ? stated : rows.back().time + step_s;
  if (rows.front().time > span.from || end < span.stated_to) {
    index.refuse(fmt::format(
        "its maps hold from {} until {}, but the mission needs light from {} until {}.",
        iso_time(rows.front().time), iso_time(end), iso_time(span.from), iso_time(span.stated_to)));
  }
  std::vector<NeededLightMap> needed;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const UnixTime time = rows[i].time;
    const UnixTime next = i + 1 < rows.size() ? rows[i + 1].time : end;
    if (next <= span.from && i + 1 < rows.size()) continue;
    if (time > span.stated_to && !find_light_map(index, rows[i])) break;
    if (time > span.to) {
      if (span.between == Between::least) needed.push_back({rows[i], next});
      break;
    }
    const bool is_gap = next - time > 1.5 * step_s && stated_end(index, rows[i]) < next;
    if (is_gap && time + step_s < span.stated_to) {
      index.refuse(fmt::format(
          "line {}: there is a gap from {} to {}, and elsewhere the maps are {:g} s apart. Add the "
          "missing maps, or list a map again for each step for which it holds.",
          rows[i].line, iso_time(time), iso_time(next), step_s));
    }
    needed.push_back({rows[i], is_gap ? time + step_s : next});
    if (is_gap) break;
  }
  return needed;
}

ReadyLight read_ready_light(const ReadyLightRecipe& recipe, const RunOptions& options,
                            const JobControl& control, FileNotes& notes) {
  const LightSpan& span = recipe.span;
  notes.watch.add(span.index.location);
  const std::vector<NeededLightMap> needed = needed_light_maps(span);
  std::vector<DataSource> sources;
  Light light{recipe.grid.cell_count()};
  for (const auto& [row, until] : needed) {
    sources.push_back(light_map_source(span.index, row));
    if (row.time > span.to) continue;
    light.times.push_back(row.time);
    light.until = until;
  }
  const int map_count = light.sample_count();
  const UnixTime maps_end = light.until;
  if (maps_end < span.to) {
    light.times.push_back(maps_end);
    light.until = span.to;
    notes.warnings.push_back(span.index.warning(fmt::format(
        "its maps end at {}, but a haven without a date must keep the rover alive until {}, a "
        "lunar "
        "day after end_time. That time counts as dark. Add its maps, or give each haven a \"by\".",
        iso_time(maps_end), iso_time(span.to))));
  }
  require_memory(PackedMaps::bytes_for(light.cell_count, light.sample_count(), 1), options,
                 "The light maps", kSmallerRegion);
  light.visible = PackedMaps(light.cell_count, light.sample_count());

  MapReader reader(recipe, notes);
  bool are_all_least = true;
  std::vector<std::uint16_t> block;
  LightMap next = reader.read(sources.front(), control.quiet());
  light.horizon_raised_deg = HUGE_VAL;
  for (int i = 0; i < light.sample_count(); ++i) {
    control.report("Reading light maps", double(i) / light.sample_count());
    LightMap map = next;
    if (i == map_count)
      map = {std::vector<std::uint16_t>(light.cell_count), 0, light.until, HUGE_VAL};
    if (i + 1 < std::ssize(sources)) next = reader.read(sources[i + 1], control.quiet());
    const bool is_least = map.least_until >= light.end_of(i);
    are_all_least = are_all_least && is_least;
    if (span.between == Between::least && !is_least) {
      std::ranges::transform(map.visible, next.visible, map.visible.begin(), std::ranges::min);
      map.stated_w_m2 = std::min(map.stated_w_m2, next.stated_w_m2);
    }
    light.horizon_raised_deg = std::min(light.horizon_raised_deg, map.horizon_raised_deg);
    light.stated_w_m2.push_back(map.stated_w_m2);
    block.insert(block.end(), map.visible.begin(), map.visible.end());
    if ((i + 1) % PackedMaps::kBlockSamples != 0 && i + 1 < light.sample_count()) continue;
    light.visible.set_block(i / PackedMaps::kBlockSamples, block);
    block.clear();
  }
  const SampleTimes times{light.times, light.until,
                          span.between == Between::least || are_all_least};
  set_sun_track(light, BodyPath(times, sun_position, control), recipe.projection, recipe.grid);
  Layer<std::uint8_t> unknown = reader.finish(map_count, light.times.front(), maps_end);
  return {std::move(light), std::move(unknown)};
}

}  // namespace sunward

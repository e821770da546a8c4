#include "planner/terrain/declared_values.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "planner/core/text_file.h"
#include "planner/terrain/pds_label.h"
#include "planner/terrain/whole_file.h"

namespace sunward {
namespace {

bool is_unscaled(const ValueRule& rule) {
  return rule.scale == 1 && rule.offset == 0;
}

double as_stored_in(GDALRasterBand& band, double value) {
  return band.GetRasterDataType() == GDT_Float32 ? float(value) : value;
}

void add_label(GDALDataset& dataset, GDALRasterBand& band, ValueRule& rule) {
  const std::string name = dataset.GetDescription();
  const std::optional<PdsLabel> label =
      STARTS_WITH(dataset.GetDriverName(), "PDS") ? read_pds_label(name) : label_of_image(name);
  if (!label) return;
  if (is_unscaled(rule) || EQUAL(dataset.GetDriverName(), "PDS")) {
    if (label->scale != 1 || label->offset != 0) {
      rule.scale = label->scale;
      rule.offset = label->offset;
    }
  }
  if (rule.unit.empty()) rule.unit = label->unit;
  for (const double fill : label->fills) {
    if (std::abs(fill) < 1e30 && as_stored_in(band, fill) != rule.no_data) {
      rule.fills.push_back(as_stored_in(band, fill));
    }
  }
}

bool has_any_tag(GDALDataset& vrt, std::initializer_list<const char*> tags) {
  const auto xml = vrt.GetMetadata("xml:VRT");
  const std::string_view text = xml && xml[0] ? xml[0] : "";
  return std::ranges::any_of(tags,
                             [&](const char* tag) { return text.find(tag) != std::string::npos; });
}

// Whether a VRT's numbers are other than its members'.
bool changes_values(GDALDataset& vrt) {
  return has_any_tag(
      vrt, {"<ScaleRatio", "<Exponent", "<LUT", "<ColorTableComponent", "<PixelFunctionType",
            "<Kernel", "VRTRawRasterBand", "<ProcessingSteps"});
}

// Other than by a no-data value.
bool has_mask(GDALRasterBand& band) {
  GDALDataset& dataset = *band.GetDataset();
  const int flags = band.GetMaskFlags();
  return (flags != GMF_ALL_VALID && flags != GMF_NODATA) ||
         dataset.GetRasterBand(dataset.GetRasterCount())->GetColorInterpretation() == GCI_AlphaBand;
}

bool marks_no_gaps(GDALRasterBand& band) {
  return band.GetMaskFlags() == GMF_ALL_VALID && !has_mask(band);
}

bool has_gaps(GDALRasterBand& band) {
  return (band.GetDataCoverageStatus(0, 0, band.GetXSize(), band.GetYSize()) &
          GDAL_DATA_COVERAGE_STATUS_EMPTY) != 0;
}

bool has_unmarked_gaps(GDALRasterBand& band) {
  return marks_no_gaps(band) && has_gaps(band);
}

std::array<double, 8> frame_of(GDALDataset& dataset) {
  std::array<double, 8> frame{double(dataset.GetRasterXSize()), double(dataset.GetRasterYSize())};
  GDALGetGeoTransform(&dataset, &frame[2]);
  return frame;
}

// Newer versions of GDAL report an only member's gaps as the VRT's own. Those hold its fill.
bool has_gaps_of_its_member(GDALDataset& vrt, const ValueRule& rule) {
  const std::vector<std::string> names = member_names(vrt);
  if (names.size() != 1) return false;
  const Dataset member(GDALDataset::Open(names[0].c_str(), GDAL_OF_RASTER));
  if (!member || member->GetRasterCount() == 0) return false;
  GDALRasterBand& band = *member->GetRasterBand(1);
  return band.GetMaskFlags() == GMF_NODATA && frame_of(*member) == frame_of(vrt) &&
         has_gaps(band) && std::ranges::count(rule.fills, band.GetNoDataValue()) > 0;
}

bool is_warped(GDALDataset& vrt) {
  return has_any_tag(vrt, {"VRTWarpedDataset"});
}

bool keeps_masks_of_members(GDALDataset& vrt, GDALRasterBand& band) {
  return has_mask(band) || (band.GetMaskFlags() == GMF_NODATA &&
                            (is_warped(vrt) || has_any_tag(vrt, {"<UseMaskBand>true"})));
}

class DeclarationReader {
 public:
  explicit DeclarationReader(const DataSource& source) : source_(source) {}

  ValueRule read(GDALDataset& dataset, int number) {
    require_whole_file(dataset, source_);
    GDALRasterBand& band = *dataset.GetRasterBand(std::min(number, dataset.GetRasterCount()));
    ValueRule rule{.band = number, .scale = band.GetScale(), .offset = band.GetOffset()};
    int has_no_data = 0;
    const double no_data = band.GetNoDataValue(&has_no_data);
    if (has_no_data && std::abs(no_data) < 1e30) rule.no_data = as_stored_in(band, no_data);
    rule.unit = trimmed(band.GetUnitType());
    if (!EQUAL(dataset.GetDriverName(), "VRT")) {
      add_label(dataset, band, rule);
      // A sparse file leaves out the blocks that were never written.
      found.zeros_may_be_gaps |= EQUAL(dataset.GetDriverName(), "GTiff") && has_unmarked_gaps(band);
      return rule;
    }
    const std::vector<ValueRule> members = read_members(dataset, number);
    if (!members.empty() && !changes_values(dataset)) inherit(members, rule);
    // The innermost is the one to mend.
    if (found.mosaic_with_gaps.empty() && has_unmarked_gaps(band) &&
        !has_gaps_of_its_member(dataset, rule))
      found.mosaic_with_gaps = dataset.GetDescription();
    for (const std::string& name : member_names(dataset)) {
      if (masked_.contains(name) && !keeps_masks_of_members(dataset, band))
        found.member_with_lost_mask = name;
    }
    found.zeros_may_be_gaps |= is_warped(dataset) && marks_no_gaps(band);
    return rule;
  }

  DeclaredValues found;

 private:
  // One that cannot be opened fails when its pixels are read.
  std::vector<ValueRule> read_members(GDALDataset& vrt, int number) {
    constexpr int kDeepest = 32;
    if (++depth_ > kDeepest) source_.refuse("its VRTs are nested too deeply, or in a circle.");
    std::vector<ValueRule> rules;
    for (const std::string& name : member_names(vrt)) {
      const auto [entry, is_new] = known_.try_emplace(name);
      if (is_new) {
        const Dataset member(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER));
        if (!member || member->GetRasterCount() == 0) continue;
        entry->second = read(*member, number);
        if (has_mask(*member->GetRasterBand(1))) masked_.insert(name);
      }
      if (const std::optional<ValueRule>& rule = entry->second) rules.push_back(*rule);
    }
    --depth_;
    return rules;
  }

  // A VRT passes on its members' stored numbers, and often not what they mean.
  void inherit(const std::vector<ValueRule>& members, ValueRule& rule) const {
    const ValueRule& first = members.front();
    std::string unit;
    for (const ValueRule& member : members) {
      const auto is_km = [](const std::string& name) { return lower_case(name).starts_with('k'); };
      if (unit.empty()) unit = member.unit;
      if (member.scale != first.scale || member.offset != first.offset ||
          (!member.unit.empty() && is_km(member.unit) != is_km(unit))) {
        source_.refuse(fmt::format(
            "its members store their values in different ways: × {} + {} {}, and × {} + {} {}. "
            "Make the mosaic of files that agree.",
            first.scale, first.offset, printable(unit), member.scale, member.offset,
            printable(member.unit)));
      }
      std::vector<double> fills = member.fills;
      if (member.no_data) fills.push_back(*member.no_data);
      // A VRT may well be there to undo a no-data value that a mask needs as a value.
      for (const double fill : fills) {
        const bool is_known = fill == rule.no_data || std::ranges::count(rule.fills, fill) > 0;
        if (!is_known && (fill < 0 || fill > 255)) rule.fills.push_back(fill);
      }
    }
    if (is_unscaled(rule)) {
      rule.scale = first.scale;
      rule.offset = first.offset;
    }
    if (rule.unit.empty() && rule.scale == first.scale) rule.unit = unit;
  }

  const DataSource& source_;
  std::map<std::string, std::optional<ValueRule>> known_;
  std::set<std::string> masked_;
  int depth_ = 0;
};

}  // namespace

DeclaredValues declared_values(GDALDataset& dataset, int band, const DataSource& source) {
  const GdalScope scope(source);
  DeclarationReader reader(source);
  ValueRule rule = reader.read(dataset, band);
  if (scope.has_refused_an_address()) scope.fail("");
  if (!reader.found.mosaic_with_gaps.empty()) scope.check("a part of the mosaic cannot be read");
  if (!std::isfinite(rule.scale) || rule.scale == 0 || !std::isfinite(rule.offset)) {
    source.refuse(fmt::format("its scale {} and offset {} are unusable.", rule.scale, rule.offset));
  }
  reader.found.rule = std::move(rule);
  return std::move(reader.found);
}

}  // namespace sunward

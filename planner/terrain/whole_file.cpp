#include "planner/terrain/whole_file.h"

#include <fmt/core.h>
#include <gdal_priv.h>
#include <rawdataset.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <memory>

#include "planner/core/text_file.h"
#include "planner/terrain/archives.h"
#include "planner/terrain/xml_tree.h"

namespace sunward {
namespace {

using OpenFile = std::unique_ptr<VSILFILE, int (*)(VSILFILE*)>;

OpenFile open_bytes(const std::string& name) {
  return {VSIFOpenL(name.c_str(), "rb"), VSIFCloseL};
}

[[noreturn]] void refuse_as_cut(const DataSource& source, const std::string& name,
                                const std::string& detail) {
  const std::filesystem::path file = std::filesystem::path(name).filename();
  const bool is_own = file == std::filesystem::path(source.location).filename();
  source.refuse(
      fmt::format("{} is cut short: {}", is_own ? "it" : in_quotes(file.string()), detail));
}

void require_length(VSILFILE* file, double needed, const std::string& name,
                    const DataSource& source) {
  char last = 0;
  if (!file || needed < 1) return;
  if (needed < 1e18 && VSIFSeekL(file, vsi_l_offset(needed) - 1, SEEK_SET) == 0 &&
      VSIFReadL(&last, 1, 1, file) == 1) {
    return;
  }
  VSIFSeekL(file, 0, SEEK_END);
  refuse_as_cut(source, name,
                fmt::format("its image has {} of {:.0f} bytes. Fetch or copy it again.",
                            VSIFTellL(file), needed));
}

double raw_length(GDALRasterBand& band, double start, double pixel_step, double line_step) {
  return start + std::max(0.0, pixel_step * (band.GetXSize() - 1)) +
         std::max(0.0, line_step * (band.GetYSize() - 1)) +
         GDALGetDataTypeSizeBytes(band.GetRasterDataType());
}

void require_whole_raw_vrt(GDALDataset& dataset, const DataSource& source) {
  const auto xml = dataset.GetMetadata("xml:VRT");
  const CPLXMLTreeCloser tree = parse_xml(xml && xml[0] ? xml[0] : "");
  for (const CPLXMLNode* node : xml_elements(tree.get(), "VRTRasterBand")) {
    const auto number = [node](const char* key) { return CPLAtof(CPLGetXMLValue(node, key, "0")); };
    if (!EQUAL(CPLGetXMLValue(node, "subClass", ""), "VRTRawRasterBand")) continue;
    std::filesystem::path file = CPLGetXMLValue(node, "SourceFilename", "");
    if (number("SourceFilename.relativeToVRT") != 0) {
      file = std::filesystem::path(dataset.GetDescription()).parent_path() / file;
    }
    require_length(open_bytes(file).get(),
                   raw_length(*dataset.GetRasterBand(1), number("ImageOffset"),
                              number("PixelOffset"), number("LineOffset")),
                   file, source);
  }
}

// GDAL misses no number in a text grid, but takes the stump of the last for all of it.
void require_whole_last_number(const std::string& name, bool has_one_per_line,
                               const DataSource& source) {
  const OpenFile file = open_bytes(name);
  if (!file || VSIFSeekL(file.get(), 0, SEEK_END) != 0) return;
  const vsi_l_offset size = VSIFTellL(file.get());
  std::string tail(std::min<vsi_l_offset>(size, 400), '\0');
  VSIFSeekL(file.get(), size - tail.size(), SEEK_SET);
  if (VSIFReadL(tail.data(), 1, tail.size(), file.get()) != tail.size()) return;
  if (tail.empty() || tail.back() == '\n' || tail.back() == '\r') return;
  const CPLStringList words(CSLTokenizeString2(tail.c_str(), " \t\r\n,;", 0));
  const int before = words.size() - (has_one_per_line ? 4 : 2);
  if (before < 0) return;
  const std::string_view last = words[words.size() - 1];
  if (last.size() < std::strlen(words[before]) &&
      std::abs(CPLAtof(last.data())) < std::abs(CPLAtof(words[before])) / 5) {
    refuse_as_cut(
        source, name,
        fmt::format("it ends in {}, without a line break. If that number is whole, add one.",
                    in_quotes(last)));
  }
}

/// Reads the header's big-endian numbers. Past its end they are all zero.
class NetcdfHeader {
 public:
  explicit NetcdfHeader(std::string_view bytes) : rest_(bytes.substr(4)), version_(bytes[3]) {}

  double data_end() {
    const double records = count();
    for_each_item([&] { dimensions_.push_back(count()); });
    skip_attributes();
    double end = 0;
    double record_start = HUGE_VAL;
    double record_bytes = 0;
    for_each_item([&] {
      bool is_record = false;
      double values = 1;
      for (double rank = count(); rank > 0 && !rest_.empty(); --rank) {
        const double index = count();
        const double length =
            index < double(dimensions_.size()) ? dimensions_[std::size_t(index)] : 1;
        is_record = is_record || length == 0;
        values *= std::max(1.0, length);
      }
      skip_attributes();
      const double bytes = values * type_bytes();
      count();
      const double start = number(version_ == 1 ? 4 : 8);
      if (is_record) {
        record_start = std::min(record_start, start);
        record_bytes += bytes;
      } else {
        end = std::max(end, start + bytes);
      }
    });
    return record_bytes > 0 ? std::max(end, record_start + records * record_bytes) : end;
  }

 private:
  double number(std::size_t size) {
    double value = 0;
    for (const char byte : rest_.substr(0, size)) value = 256 * value + std::uint8_t(byte);
    skip(double(size));
    return value;
  }
  double count() { return number(version_ == 5 ? 8 : 4); }
  void skip(double bytes) {
    rest_.remove_prefix(std::size_t(std::min(4 * std::ceil(bytes / 4), double(rest_.size()))));
  }
  double type_bytes() {
    constexpr std::array kBytes{1, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    return kBytes[std::size_t(std::min(number(4), 11.0))];
  }

  // A list has a tag and a length, and each item begins with its name.
  void for_each_item(const std::function<void()>& read) {
    number(4);
    for (double left = count(); left > 0 && !rest_.empty(); --left) {
      skip(count());
      read();
    }
  }
  void skip_attributes() {
    for_each_item([&] {
      const double each = type_bytes();
      skip(each * count());
    });
  }

  std::string_view rest_;
  char version_;
  std::vector<double> dimensions_;
};

}  // namespace

std::optional<double> netcdf_length(std::string_view header) {
  if (header.size() < 4 || !header.starts_with("CDF")) return std::nullopt;
  return NetcdfHeader(header).data_end();
}

void require_whole_file(GDALDataset& dataset, const DataSource& source) {
  const std::string name = dataset.GetDescription();
  const std::string driver = dataset.GetDriverName();
  if (auto* raw = dynamic_cast<RawRasterBand*>(dataset.GetRasterBand(dataset.GetRasterCount()))) {
    require_length(
        raw->GetFPL(),
        raw_length(*raw, double(raw->GetImgOffset()), raw->GetPixelOffset(), raw->GetLineOffset()),
        name, source);
  } else if (driver == "VRT") {
    require_whole_raw_vrt(dataset, source);
  } else if (driver == "PCIDSK") {
    // Its header counts its blocks of 512 bytes.
    std::string header = first_bytes(name, 32).value_or("");
    header.resize(32);
    require_length(open_bytes(name).get(), 512 * CPLAtof(header.c_str() + 16), name, source);
  } else if (driver == "netCDF") {
    const std::optional<double> length = netcdf_length(first_bytes(name, 1'000'000).value_or(""));
    require_length(open_bytes(name).get(), length.value_or(0), name, source);
  } else if (driver == "AAIGrid" || driver == "GRASSASCIIGrid" || driver == "GSAG" ||
             driver == "XYZ") {
    require_whole_last_number(name, driver == "XYZ", source);
  }
}

}  // namespace sunward

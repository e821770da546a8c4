#include <cpl_http.h>
#include <gdal_priv.h>
#include <ogr_srs_api.h>

#include <algorithm>
#include <list>
#include <map>
#include <mutex>
#include <set>
#include <utility>

#include "planner/terrain/archives.h"
#include "planner/terrain/byte_source.h"
#include "planner/terrain/data_names.h"
#include "planner/terrain/file_system_gates.h"
#include "planner/terrain/gdal_access.h"

namespace sunward {

struct GdalScope::State {
  DataSource source;
  State* outer = nullptr;
  std::string failure;
  std::string refused_address;
  std::list<CPLConfigOptionSetter> options;
};

namespace {

thread_local GdalScope::State* current_scope = nullptr;

// Outside a scope GDAL works as ever, for programs that embed the engine.
bool refuses_address(const std::string& address) {
  if (!current_scope || current_scope->source.allow_network) return false;
  if (current_scope->refused_address.empty()) current_scope->refused_address = address;
  return true;
}

CPLHTTPResult* gate_http(const char* address, CSLConstList options, GDALProgressFunc /*progress*/,
                         void* /*progress_data*/, CPLHTTPFetchWriteFunc /*write*/,
                         void* /*write_data*/, void* /*data*/) {
  if (CSLFetchNameValue(options, "CLOSE_PERSISTENT") || !refuses_address(address)) return nullptr;
  auto* refusal = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
  refusal->nStatus = 1;
  refusal->pszErrBuf = CPLStrdup("the network is not allowed");
  return refusal;
}

// The others are web services, databases, or formats whose libraries do their own networking.
bool is_plain_format(const std::string& driver) {
  static const std::set<std::string> kPlain{
      "AAIGrid", "BMP",     "BT",    "COG",    "EHdr",           "ENVI", "ERS",   "GeoJSON",
      "GIF",     "GPKG",    "GS7BG", "GSAG",   "GRASSASCIIGrid", "GSBG", "GTiff", "HFA",
      "ISIS2",   "ISIS3",   "JPEG",  "PCIDSK", "JP2OpenJPEG",    "PDS",  "PDS4",  "PNG",
      "RST",     "RRASTER", "SAGA",  "VICAR",  "ESRI Shapefile", "VRT",  "WEBP",  "XYZ",
      "AIG"};
  return kPlain.contains(driver);
}

struct DriverCalls {
  GDALDataset* (*open)(GDALOpenInfo*) = nullptr;
  int (*identify)(GDALOpenInfo*) = nullptr;
  int (*identify_with_driver)(GDALDriver*, GDALOpenInfo*) = nullptr;
};
std::map<GDALDriver*, DriverCalls>& ungated_calls() {
  static auto& calls = *new std::map<GDALDriver*, DriverCalls>;  // GDAL may call until the exit.
  return calls;
}

bool may_open(const GDALDriver& driver, const GDALOpenInfo& file) {
  if (!current_scope) return true;
  const std::string name = file.pszFilename;
  if (name.find("://") != std::string::npos && refuses_address(name)) return false;
  // GMT's grids are netCDF, whose library takes a name for an address unless it is a file.
  return EQUAL(driver.GetDescription(), "netCDF") && file.fpL && name.starts_with('/') &&
         !is_network_name(name);
}

GDALDataset* gate_open(GDALDriver* driver, GDALOpenInfo* file) {
  return may_open(*driver, *file) ? ungated_calls().at(driver).open(file) : nullptr;
}

int gate_identify(GDALDriver* driver, GDALOpenInfo* file) {
  if (!may_open(*driver, *file)) return GDAL_IDENTIFY_FALSE;
  const DriverCalls& calls = ungated_calls().at(driver);
  if (calls.identify_with_driver) return calls.identify_with_driver(driver, file);
  return calls.identify ? calls.identify(file) : GDAL_IDENTIFY_UNKNOWN;
}

// GDAL looks for /vsizip/maps.zip/dem.tif in the working folder, and not beside the VRT.
GDALDataset* open_vrt(GDALDriver* driver, GDALOpenInfo* file) {
  constexpr std::size_t kMostVrtBytes = 100'000'000;
  const auto open = ungated_calls().at(driver).open;
  if (!current_scope || !file->fpL || !driver->pfnIdentify(file)) return open(file);
  const std::filesystem::path folder = std::filesystem::path(file->pszFilename).parent_path();
  const std::string written = first_bytes(file->pszFilename, kMostVrtBytes).value_or("");
  const std::string mended = with_archive_paths(written, [&](const std::string& path) {
    std::error_code ignored;
    return exists(file_on_disk(folder / path), ignored) ? (folder / path).string() : path;
  });
  if (mended == written) return open(file);
  GDALOpenInfo text(mended.c_str(), file->nOpenFlags);
  CPLStringList options(CSLDuplicate(file->papszOpenOptions));
  text.papszOpenOptions = options.SetNameValue("ROOT_PATH", folder.c_str()).List();
  GDALDataset* dataset = open(&text);
  if (dataset) dataset->SetDescription(file->pszFilename);
  return dataset;
}

// A plugin that GDAL has yet to load has no function to open with, so it is stopped a step before.
void gate_drivers() {
  for (int i = 0; i < GDALGetDriverCount(); ++i) {
    GDALDriver* driver = GetGDALDriverManager()->GetDriver(i);
    const bool is_vrt = EQUAL(driver->GetDescription(), "VRT");
    if (is_plain_format(driver->GetDescription()) && !is_vrt) continue;
    ungated_calls()[driver] = {driver->pfnOpen, driver->pfnIdentify, driver->pfnIdentifyEx};
    if (driver->pfnOpen) {
      driver->pfnOpenWithDriverArg = is_vrt ? open_vrt : gate_open;
      driver->pfnOpen = nullptr;
    } else {
      driver->pfnIdentifyEx = gate_identify;
    }
  }
}

/// What GDAL sets only for the whole process. It is changed while any scope lives, and then put
/// back for a program that embeds the engine and uses GDAL too.
class ProcessSettings {
 public:
  static ProcessSettings& get() {
    static auto& settings = *new ProcessSettings;
    return settings;
  }

  void enter() {
    constexpr GIntBig kCacheBytes = 200'000'000;
    const std::lock_guard lock(mutex_);
    if (scope_count_++ > 0) return;
    gates_.close();
    had_proj_network_ = OSRGetPROJEnableNetwork() != FALSE;
    if (had_proj_network_) OSRSetPROJEnableNetwork(FALSE);
    cache_bytes_ = GDALGetCacheMax64();
    if (!CPLGetConfigOption("GDAL_CACHEMAX", nullptr)) {
      GDALSetCacheMax64(std::max(kCacheBytes, GDALGetCacheUsed64()));
    }
  }

  void leave() {
    const std::lock_guard lock(mutex_);
    if (--scope_count_ > 0) return;
    gates_.remove();
    if (had_proj_network_) OSRSetPROJEnableNetwork(TRUE);
    GDALSetCacheMax64(cache_bytes_);
  }

 private:
  ProcessSettings() {
    GDALAllRegister();
    gate_drivers();
    install_byte_sources();
  }

  std::mutex mutex_;
  int scope_count_ = 0;
  FileSystemGates gates_{{refuses_address, [] { return current_scope != nullptr; }}};
  bool had_proj_network_ = false;
  GIntBig cache_bytes_ = 0;
};

void CPL_STDCALL keep_first_failure(CPLErr level, CPLErrorNum /*number*/, const char* message) {
  if (level >= CE_Failure && current_scope && current_scope->failure.empty()) {
    current_scope->failure = message;
  }
}

}  // namespace

GdalScope::GdalScope(const DataSource& source) : state_(std::make_unique<State>()) {
  ProcessSettings::get().enter();
  state_->source = source;
  state_->outer = std::exchange(current_scope, state_.get());
  CPLPushErrorHandler(keep_first_failure);
  CPLHTTPPushFetchCallback(gate_http, nullptr);
  for (const auto& [name, value] : {std::pair{"GDAL_VRT_ENABLE_PYTHON", "NO"},
                                    {"GDAL_NUM_THREADS", "1"},
                                    {"VRT_SHARED_SOURCE", "NO"},
                                    {"GTIFF_IGNORE_READ_ERRORS", "NO"},
                                    {"GDAL_ERROR_ON_LIBJPEG_WARNING", "YES"},
                                    {"CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"},
                                    {"CPL_VSIL_GZIP_SAVE_INFO", "NO"},
                                    {"GDAL_ONE_BIG_READ", "NO"},
                                    {"GDAL_HTTP_TIMEOUT", "30"}}) {
    state_->options.emplace_back(name, value, false);
  }
}

GdalScope::~GdalScope() {
  CPLHTTPPopFetchCallback();
  CPLPopErrorHandler();
  current_scope = state_->outer;
  ProcessSettings::get().leave();
}

void GdalScope::fail(const std::string& what) const {
  if (!state_->refused_address.empty()) refuse_network(state_->source, state_->refused_address);
  std::string cause = state_->failure.substr(0, 400);
  std::replace_if(
      cause.begin(), cause.end(), [](unsigned char c) { return c < ' '; }, ' ');
  state_->source.refuse(cause.empty() ? what + "." : what + ". GDAL says: " + cause);
}

void GdalScope::check(const std::string& what) const {
  if (!state_->failure.empty() || !state_->refused_address.empty()) fail(what);
}

bool GdalScope::has_refused_an_address() const {
  return !state_->refused_address.empty();
}

}  // namespace sunward

#include <arpa/inet.h>
#include <cpl_conv.h>
#include <fmt/core.h>
#include <gdal_priv.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <fstream>
#include <sstream>
#include <thread>

#include "planner/core/text_file.h"
#include "planner/gis/data_inventory.h"
#include "planner/gis/user_layers.h"
#include "planner/site/survey.h"
#include "planner/terrain/data_names.h"
#include "planner/waypoints/waypoint_file.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

using namespace test;

namespace {

// Serves one file on loopback, as any name that ends in .tif, and counts its callers.
class LoopbackFile {
 public:
  explicit LoopbackFile(const std::string& file) : socket_(socket(AF_INET, SOCK_STREAM, 0)) {
    bytes_ = (std::ostringstream() << std::ifstream(file).rdbuf()).str();
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    auto* name = reinterpret_cast<sockaddr*>(&address);
    if (bind(socket_, name, size) != 0 || listen(socket_, 8) != 0 ||
        getsockname(socket_, name, &size) != 0) {
      throw std::runtime_error("No port on loopback.");
    }
    host = fmt::format("127.0.0.1:{}", ntohs(address.sin_port));
    thread_ = std::thread([this] {
      for (int caller = 0; (caller = accept(socket_, nullptr, nullptr)) >= 0; close(caller)) {
        answer(caller);
      }
    });
  }
  ~LoopbackFile() {
    shutdown(socket_, SHUT_RDWR);
    thread_.join();
    close(socket_);
  }

  std::string host;
  std::atomic<int> calls = 0;

 private:
  void answer(int caller) {
    ++calls;
    std::string request(4096, '\0');
    if (recv(caller, request.data(), request.size(), 0) <= 0) return;
    std::size_t first = 0, last = bytes_.size() - 1;
    const std::size_t range = request.find("bytes=");
    if (range != std::string::npos) std::sscanf(&request[range], "bytes=%zu-%zu", &first, &last);
    const bool is_file = request.find(".tif HTTP") != std::string::npos;
    const std::string body = is_file ? bytes_.substr(first, last - first + 1) : "";
    const std::string reply = fmt::format(
        "HTTP/1.1 {} -\r\nContent-Length: {}\r\nContent-Range: bytes {}-{}/{}\r\n"
        "Connection: close\r\n\r\n{}",
        !is_file                     ? 404
        : range == std::string::npos ? 200
                                     : 206,
        body.size(), first, first + body.size() - 1, bytes_.size(),
        request.starts_with("HEAD") ? "" : body);
    send(caller, reply.data(), reply.size(), MSG_NOSIGNAL);
  }

  int socket_;
  std::string bytes_;
  std::thread thread_;
};

std::string vrt_with(const std::string& band_attributes, const std::string& content) {
  return fmt::format(
      R"(<VRTDataset rasterXSize="40" rasterYSize="30"><SRS>{}</SRS>)"
      R"(<GeoTransform>40000, 100, 0, 33000, 0, -100</GeoTransform>)"
      R"(<VRTRasterBand dataType="Float32" band="1" {}><NoDataValue>-32768</NoDataValue>{})"
      R"(</VRTRasterBand></VRTDataset>)",
      kSouthPolar, band_attributes, content);
}

std::string vrt_of(const std::string& member) {
  return vrt_with("", "<SimpleSource><SourceFilename>" + member +
                          "</SourceFilename><SourceBand>1</SourceBand></SimpleSource>");
}

}  // namespace

class UntrustedTest : public QObject {
  Q_OBJECT

  std::string write(const std::string& name, const std::string& text) {
    std::ofstream(folder_ / name) << text;
    return folder_ / name;
  }
  std::string url(const std::string& name) const { return "http://" + server_.host + "/" + name; }

  // In each way in which a mission's file can come to be opened.
  void verify_refused_offline(const std::string& name) {
    Mission mission = mission_on(name);
    mission.layers = {{"", name}};
    QVERIFY2(!refusal_of([&] { return terrain_of(mission); }).isEmpty(), name.c_str());
    refusal_of([&] { return data_sets(mission, {}); });
    refusal_of([&] { return read_user_layer(mission, 0, {}, mission.site.bounds_m, 9, {}, {}); });
    QVERIFY2(server_.calls == 0, name.c_str());
  }

  MapFolder folder_;
  std::string file_ = write_raster(folder_ / "ground.tif", {}, rolling_height_m);
  LoopbackFile server_{file_};

 private slots:
  // Even if a guard failed, nothing would go anywhere but to this test's server.
  void initTestCase() {
    qputenv("no_proxy", "127.0.0.1");
    for (const auto& [name, value] : {std::pair{"AWS_S3_ENDPOINT", server_.host.c_str()},
                                      {"AWS_HTTPS", "NO"},
                                      {"AWS_VIRTUAL_HOSTING", "NO"},
                                      {"AWS_NO_SIGN_REQUEST", "YES"}}) {
      CPLSetConfigOption(name, value);
    }
  }

  void addresses_need_consent() {
    for (const std::string& name : {url("a.tif"), "/vsicurl/" + url("a.tif"),
                                    write("direct.vrt", vrt_of("/vsicurl/" + url("b.tif")))}) {
      QVERIFY_THROWS_EXCEPTION(NetworkRefusedError, terrain_of(mission_on(name)));
      verify_refused_offline(name);
    }
  }

  void no_member_of_a_vrt_reaches_the_network() {
    const std::string service = write(
        "service.xml",
        "<GDAL_WMS><Service name=\"TMS\"><ServerUrl>" + url("${z}/${x}/${y}.tif") +
            "</ServerUrl></Service><DataWindow><UpperLeftX>0</UpperLeftX><UpperLeftY>1</UpperLeftY>"
            "<LowerRightX>1</LowerRightX><LowerRightY>0</LowerRightY><TileLevel>0</TileLevel>"
            "<TileCountX>1</TileCountX><TileCountY>1</TileCountY></DataWindow></GDAL_WMS>");
    verify_refused_offline(service);
    for (const std::string& member :
         {url("c.tif"), "/vsicurl_streaming/" + url("d.tif"), "/vsicurl?url=" + url("e.tif"),
          "/vsizip//vsicurl/" + url("f.zip/f.tif"), "/vsisubfile/0_9999,/vsicurl/" + url("g.tif"),
          std::string("/vsis3/bucket/h.tif"), "NETCDF:\"" + url("i.nc") + "\":z",
          "WMS:" + url("wms"),
          "PG:host=127.0.0.1 connect_timeout=2 dbname=a port=" + server_.host.substr(10),
          "GTIFF_DIR:1:/vsicurl/" + url("j.tif"), service,
          write("inner.vrt", vrt_of("/vsicurl/" + url("k.tif")))}) {
      verify_refused_offline(write("outer.vrt", vrt_of(member)));
    }
    verify_refused_offline(write(
        "raw.vrt", vrt_with("subClass=\"VRTRawRasterBand\"",
                            "<SourceFilename>/vsicurl/" + url("l.tif") + "</SourceFilename>")));
  }

  void no_sidecar_or_vector_reaches_the_network() {
    const std::string file = write_raster(folder_ / "sidecar.tif", {}, rolling_height_m);
    write("sidecar.tif.aux.xml",
          "<PAMDataset><Metadata domain=\"OVERVIEWS\"><MDI "
          "key=\"OVERVIEW_FILE\">/vsicurl/" +
              url("m.tif") + "</MDI></Metadata></PAMDataset>");
    refusal_of([&] { return terrain_window(mission_on(file), {4e4, 3e4, 5e4, 4e4}, 2, {}, {}); });
    const std::string points =
        write("link.geojson", R"({"type": "FeatureCollection", "features": [], "crs": )"
                              R"({"type": "link", "properties": {"href": )" +
                                  in_quotes(url("crs")) + "}}}");
    QVERIFY(!refusal_of([&] { return read_waypoint_file(points); }).isEmpty());
    verify_refused_offline(points);
  }

  void a_host_programs_own_gdal_is_untouched() {
    GDALSetCacheMax64(1'000'000'000);
    terrain_of(mission_on(file_));
    QCOMPARE(GDALGetCacheMax64(), 1'000'000'000);
    // Only GDAL's own file system for S3 knows this.
    const std::unique_ptr<char, void (*)(void*)> address(
        VSIGetSignedURL("/vsis3/bucket/host.tif", nullptr), VSIFree);
    SUNWARD_VERIFY_HAS(address.get(), url("bucket/host.tif").c_str());
    QVERIFY(GDALDatasetUniquePtr(GDALDataset::Open("/vsis3/bucket/host.tif")) != nullptr);
    QVERIFY(server_.calls.exchange(0) > 0);
    verify_refused_offline(write("hosts.vrt", vrt_of("/vsis3/bucket/other.tif")));
  }

  void a_vrt_runs_no_code_whatever_the_environment() {
    qputenv("GDAL_VRT_ENABLE_PYTHON", "YES");
    const std::string script =
        write("script.vrt",
              vrt_with("subClass=\"VRTDerivedRasterBand\"",
                       "<PixelFunctionType>f</PixelFunctionType><PixelFunctionLanguage>Python"
                       "</PixelFunctionLanguage><PixelFunctionCode>open('" +
                           (folder_ / "ran").string() + "', 'w')</PixelFunctionCode>"));
    SUNWARD_VERIFY_REFUSED(terrain_of(mission_on(script), {.allow_network = true}), "Python");
    qunsetenv("GDAL_VRT_ENABLE_PYTHON");
    QVERIFY(!std::filesystem::exists(folder_ / "ran"));
  }

  void pipes_and_loops_are_refused() {
    QCOMPARE(mkfifo((folder_ / "pipe.tif").c_str(), 0600), 0);
    SUNWARD_VERIFY_REFUSED(terrain_of(mission_on(folder_ / "pipe.tif")), "pipe");
    verify_refused_offline(write("loop.vrt", vrt_of(folder_ / "loop.vrt")));
  }

  void consent_lets_it_through_for_that_run_alone() {
    const Terrain local = terrain_of(mission_on(file_));
    for (const std::string& name :
         {url("n.tif"), write("allowed.vrt", vrt_of("/vsicurl/" + url("o.tif")))}) {
      QVERIFY(terrain_of(mission_on(name), {.allow_network = true}).elevation_m ==
              local.elevation_m);
      QVERIFY(server_.calls.exchange(0) > 0);
      verify_refused_offline(name);
    }
  }
};

SUNWARD_SUITE(UntrustedTest);

}  // namespace sunward

#include "untrusted_test.moc"

#pragma once

#include <gdal_priv.h>

#include <QCryptographicHash>
#include <QFile>
#include <QFileInfo>
#include <QRegularExpression>
#include <QTcpServer>
#include <QTcpSocket>
#include <array>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "app/download/terrain_download.h"
#include "planner/terrain/gdal_access.h"
#include "tests/support/map_files.h"

namespace sunward::test {

/// Gentle hills, with ripples that only a fine map shows.
inline double mirrored_height_m(double x_m, double y_m) {
  return 1000 + 150 * std::sin(x_m / 2100) + 110 * std::cos(y_m / 1700) + 0.3 * std::sin(x_m / 13) +
         0.2 * std::sin(y_m / 17);
}

inline double mirrored_error_m(double x_m, double /*y_m*/) {
  return 0.3 + 0.1 * std::sin(x_m / 500);
}

/// One of NASA's files. It has NASA's grid, and values only where a test looks.
struct MirroredMap {
  const char* path;
  double pixel_m;
  MapBounds bounds_m;
  int tile_pixels = 512;
  MapProjection projection;
  int overview_factor = 0;  ///< If given, only that overview has values.
};

inline constexpr MirroredMap kMirrored10m{
    "LOLA_20mpp/LDEM_83S_10MPP_ADJ.TIF", 10, {-216'400, -216'400, 216'400, 216'400}};
inline constexpr MirroredMap kMirrored10mError{"LOLA_20mpp/LDEM_83S_10MPP_ADJ_ERR.TIF", 10,
                                               kMirrored10m.bounds_m};
inline constexpr MirroredMap kMirroredSite01{
    "LOLA_5mpp/Site01/Site01_final_adj_5mpp_surf.tif", 5, {-19'000, -20'000, -3'000, -4'000}, 0};
inline constexpr MirroredMap kMirroredNorth10m{"LOLA_20mpp_NP/LDEM_83N_10MPP_ADJ.TIF",
                                               10,
                                               kMirrored10m.bounds_m,
                                               512,
                                               {MapProjection::Pole::north}};
inline constexpr MirroredMap kMirroredNorthWide{"LOLA_20mpp_NP/LDEM_60N_120MPP_ADJ.TIF",
                                                120,
                                                {-931'200, -931'200, 931'200, 931'200},
                                                512,
                                                {MapProjection::Pole::north},
                                                4};

/// Stands in for NASA's servers, on loopback. Like them it answers a wrong name with a web page.
class NasaMirror : public QTcpServer {
 public:
  struct Reply {
    QByteArray status;
    QByteArray headers;
    QByteArray body;
    qsizetype sent_bytes = -1;  ///< Of the body, if it is to break off.
    bool stalls = false;        ///< Then, without hanging up.
  };

  NasaMirror() {
    qputenv("no_proxy", "127.0.0.1");
    if (!listen(QHostAddress::LocalHost)) throw std::runtime_error("No port is free.");
    connect(this, &QTcpServer::newConnection, this, [this] {
      QTcpSocket* socket = nextPendingConnection();
      connect(socket, &QTcpSocket::disconnected, socket, &QObject::deleteLater);
      connect(socket, &QTcpSocket::readyRead, socket, [this, socket] {
        if (socket->peek(1 << 16).contains("\r\n\r\n")) answer(*socket);
      });
    });
  }

  QString address() const { return QString("http://127.0.0.1:%1/data").arg(serverPort()); }
  QString file(const QString& path) const { return (folder_ / "data/").c_str() + path; }

  /// With pauses too short to wait for.
  TerrainSource source() const {
    TerrainSource source = TerrainSource::mirror(address());
    source.sha256 = sha256;
    source.first_pause = std::chrono::milliseconds(1);
    return source;
  }

  /// Returns the raw image of the southern wide map: half metres, little-endian.
  QByteArray add_south_image() {
    constexpr int kSide = 3812;
    std::vector<double> across;
    std::vector<double> down;
    for (int i = 0; i < kSide; ++i) {
      across.push_back(mirrored_height_m(240 * i - 457'320, 0) - mirrored_height_m(0, 0));
      down.push_back(mirrored_height_m(0, 457'320 - 240 * i));
    }
    QByteArray image(2 * kSide * kSide, '\0');
    char* byte = image.data();
    for (const double from_y_m : down) {
      for (const double from_x_m : across) {
        const int units = int(std::lround(2 * (from_x_m + from_y_m)));
        *byte++ = char(units & 255);
        *byte++ = char(units >> 8);
      }
    }
    std::filesystem::create_directories(folder_ / "data");
    write_file(file(kSouthImageName).toStdString(), {image.data(), std::size_t(image.size())});
    sha256 = QCryptographicHash::hash(image, QCryptographicHash::Sha256).toHex().toStdString();
    return image;
  }

  void add(const MirroredMap& map, const MapBounds& filled,
           const Surface& surface = mirrored_height_m) const {
    const std::filesystem::path name = file(map.path).toStdString();
    create_directories(name.parent_path());
    const GdalScope scope({});
    CPLStringList options;
    if (map.tile_pixels > 0) {
      for (const char* option : {"TILED=YES", "SPARSE_OK=YES", "BIGTIFF=YES", "COMPRESS=DEFLATE",
                                 "ZLEVEL=1", "PREDICTOR=3"})
        options.AddString(option);
      for (const char* side : {"BLOCKXSIZE", "BLOCKYSIZE"})
        options.SetNameValue(side, std::to_string(map.tile_pixels).c_str());
    }
    const auto [left, bottom, right, top] = map.bounds_m;
    const GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
        name.c_str(), int((right - left) / map.pixel_m), int((top - bottom) / map.pixel_m), 1,
        GDT_Float32, options.List()));
    std::array<double, 6> transform{left, map.pixel_m, 0, top, 0, -map.pixel_m};
    GDALSetGeoTransform(dataset.get(), transform.data());
    dataset->SetProjection(map.projection.wkt().c_str());
    GDALRasterBand* band = dataset->GetRasterBand(1);
    band->SetNoDataValue(NAN);
    double pixel_m = map.pixel_m;
    if (int factor = map.overview_factor; factor > 0) {
      if (GDALBuildOverviews(dataset.get(), "NONE", 1, &factor, 0, nullptr, nullptr, nullptr))
        scope.fail("no overview");
      band = band->GetOverview(0);
      pixel_m *= factor;
    }
    const int columns = int((filled.x_max_m - filled.x_min_m) / pixel_m);
    const int rows = int((filled.y_max_m - filled.y_min_m) / pixel_m);
    std::vector<float> values;
    values.reserve(std::size_t(columns) * rows);
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) {
        values.push_back(float(surface(filled.x_min_m + (column + 0.5) * pixel_m,
                                       filled.y_max_m - (row + 0.5) * pixel_m)));
      }
    }
    if (band->RasterIO(GF_Write, int((filled.x_min_m - left) / pixel_m),
                       int((top - filled.y_max_m) / pixel_m), columns, rows, values.data(), columns,
                       rows, GDT_Float32, 0, 0) != CE_None)
      scope.fail("no pixels");
  }

  void behave() {
    spoil = nullptr;
    knows_ranges = true;
    requests = 0;
    sent_bytes = 0;
  }

  std::function<void(Reply&)> spoil;
  bool knows_ranges = true;
  QByteArray version = "1";
  std::string sha256;
  int requests = 0;
  qint64 sent_bytes = 0;

 private:
  Reply reply_to(const QString& request) const {
    QFile served((folder_ / request.section(' ', 1, 1).mid(1).toStdString()));
    if (!served.open(QFile::ReadOnly))
      return {"200 OK", "Content-Type: text/html\r\n", "<!DOCTYPE html>\n<html>Not here</html>"};
    const auto range = QRegularExpression(R"(bytes=(\d+)-(\d+))").match(request);
    if (!knows_ranges || !range.hasMatch()) return {"200 OK", "", served.readAll()};
    const qint64 first = range.captured(1).toLongLong();
    const qint64 last = std::min(range.captured(2).toLongLong(), served.size() - 1);
    served.seek(first);
    const QString place = QString("%1-%2/%3").arg(first).arg(last).arg(served.size());
    return {"206 Partial Content",
            "Content-Range: bytes " + place.toUtf8() + "\r\nETag: W/\"" + version + "\"\r\n",
            served.read(last - first + 1)};
  }

  void answer(QTcpSocket& socket) {
    ++requests;
    Reply reply = reply_to(socket.readAll());
    if (spoil) spoil(reply);
    const QByteArray sent = reply.sent_bytes < 0 ? reply.body : reply.body.left(reply.sent_bytes);
    sent_bytes += sent.size();
    socket.write("HTTP/1.1 " + reply.status + "\r\n" + reply.headers + "Content-Length: " +
                 QByteArray::number(reply.body.size()) + "\r\nConnection: close\r\n\r\n" + sent);
    if (!reply.stalls) socket.disconnectFromHost();
  }

  MapFolder folder_;
};

}  // namespace sunward::test

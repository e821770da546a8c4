#include <QJsonArray>
#include <csignal>

#include "app/download/terrain_download.h"
#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/core/user_folders.h"
#include "planner/gis/terrain_needs.h"
#include "planner/mission/data_files.h"
#include "planner/mission/mission_file.h"
#include "planner/terrain/data_names.h"
#include "planner/terrain/raster.h"
#include "tests/app/nasa_mirror.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward::test {

/// Every download here is from a server that the test runs on loopback.
class FetchTerrainTest : public QObject {
  Q_OBJECT

  using Reply = NasaMirror::Reply;
  static constexpr MapBounds kRegion{40'000, 30'000, 41'500, 31'000};
  static constexpr MapBounds kWindow{34'000, 24'000, 47'000, 37'000};
  static constexpr const char* kWindowName = "nasa_83s_10m_x34_47_y24_37km.tif";
  static constexpr const char* kErrorName = "nasa_83s_10m_x34_47_y24_37km_error.tif";

  NasaMirror nasa_;
  MapFolder folder_;

  QStringList plain() const {
    return {"fetch-terrain", "--from", nasa_.address() + "/ldem_75s_240m.img", "--sha256",
            nasa_.sha256.c_str()};
  }
  QStringList for_mission(const std::string& file) const {
    return {"fetch-terrain", file.c_str(), "--mirror",
            nasa_.address(), "--sha256",   nasa_.sha256.c_str()};
  }
  std::string saved_mission(const std::string& elevation, const std::string& pole = "") {
    Mission mission = mission_on(elevation);
    mission.site.bounds_m = kRegion;
    mission.site.pole = pole;
    mission.site.open_sky = false;
    mission.start.at = MapPoint{40'505, 30'505};
    mission.end_time = mission.start.time + kSecondsPerDay;
    mission.waypoints.clear();
    mission.havens.clear();
    return save_mission(mission, folder_ / "mission.json").file;
  }
  void install_wide_map() {
    std::filesystem::create_directories(user_data_folder());
    copy_file(folder_ / "wide.tif", user_data_folder() / kSouthWideMapName);
  }
  std::vector<std::string> fetch_window(const TerrainSource& source) {
    return download_terrain({*terrain_file_named(kWindowName)}, source, {}, {});
  }
  static QStringList installed() {
    return QDir(user_data_folder()).entryList(QDir::Files | QDir::Hidden);
  }
  static QStringList strings(const QJsonValue& list) { return list.toVariant().toStringList(); }

  static void verify_file(const char* name, const MapBounds& bounds, double pixel_m,
                          const Surface& surface) {
    const Raster raster({.location = user_data_folder() / name});
    QCOMPARE(raster.bounds_in(raster.natural_projection()), bounds);
    QCOMPARE(raster.pixel_m(), pixel_m);
    const GridGeometry grid{bounds.x_min_m, bounds.y_max_m, pixel_m, raster.columns(),
                            raster.rows()};
    Layer<float> expected(grid.cell_count());
    for (CellIndex cell = 0; cell < grid.cell_count(); ++cell)
      expected[cell] = float(surface(grid.centre(cell).x_m, grid.centre(cell).y_m));
    SUNWARD_COMPARE_NEAR(
        largest_difference(raster.read({0, 0, grid.columns, grid.rows}, grid.columns, grid.rows),
                           expected),
        0, 2e-4);
  }

 private slots:
  void initTestCase() {
    qunsetenv("SUNWARD_DATA");
    qputenv("SUNWARD_MIRROR", nasa_.address().toUtf8());
    const QByteArray image = nasa_.add_south_image();
    write_ldem_75s_geotiff({image.data(), std::size_t(image.size())}, folder_ / "wide.tif");
    nasa_.add(kMirrored10m, {20'000, 10'000, 60'000, 50'000});
    nasa_.add(kMirrored10mError, kWindow, mirrored_error_m);
  }

  void init() {
    nasa_.behave();
    std::filesystem::remove_all(user_data_folder());
    std::filesystem::remove_all(user_cache_folder());
  }

  void the_image_becomes_a_geotiff_in_the_users_data_folder() {
    // The advice to fetch it must work.
    const QStringList check{"check", saved_mission(kSouthWideMapName).c_str()};
    SUNWARD_VERIFY_HAS(run_sunward(check).err, "`sunward fetch-terrain");
    const ProgramResult result = run_sunward(plain() << "--json");
    SUNWARD_COMPARE_STATUS(result, 0);
    const QString file = (user_data_folder() / "south_pole_240m.tif").c_str();
    QCOMPARE(result.json()["file"], file);
    const QString corner =
        run_program("gdallocationinfo", {"-valonly", "-geoloc", file, "-457400", "457400"}).out;
    SUNWARD_COMPARE_NEAR(corner.toDouble(), mirrored_height_m(-457'320, 457'320), 0.25);
    const ProgramResult mended = run_sunward(check);
    SUNWARD_COMPARE_STATUS(mended, 0);
    QVERIFY(is_empty(user_cache_folder() / "downloads"));
  }

  void the_image_comes_from_a_local_copy_or_a_server_without_ranges() {
    nasa_.knows_ranges = false;
    for (const QString& from : {plain()[2], nasa_.file(kSouthImageName)}) {
      std::filesystem::remove_all(user_data_folder());
      const ProgramResult result =
          run_sunward({"fetch-terrain", "--from", from, "--sha256", nasa_.sha256.c_str()});
      SUNWARD_COMPARE_STATUS(result, 0);
      QCOMPARE(installed(), QStringList{kSouthWideMapName});
    }
    QCOMPARE(nasa_.requests, 1);
  }

  void another_wide_map_of_that_name_is_kept() {
    std::filesystem::create_directories(user_data_folder());
    write_atomically(user_data_folder() / kSouthWideMapName, "mine");
    SUNWARD_VERIFY_HAS(run_sunward(plain()).err, "kept as");
    const ProgramResult again = run_sunward(plain());
    SUNWARD_COMPARE_STATUS(again, 0);
    QCOMPARE(installed(), (QStringList{"south_pole_240m.old1.tif", kSouthWideMapName}));
    QCOMPARE(read_text_file(user_data_folder() / "south_pole_240m.old1.tif"), "mine");
    QCOMPARE(Raster({.location = user_data_folder() / kSouthWideMapName}).columns(), 3812);
  }

  void a_bad_image_changes_nothing() {
    std::filesystem::create_directories(user_data_folder());
    write_atomically(user_data_folder() / kSouthWideMapName, "old");
    const auto verify_refused = [&](const char* cause, std::function<void(Reply&)> spoil) {
      nasa_.spoil = std::move(spoil);
      const ProgramResult result = run_sunward(plain());
      SUNWARD_COMPARE_STATUS(result, 2);
      SUNWARD_VERIFY_HAS(result.err, cause);
      QCOMPARE(read_text_file(user_data_folder() / kSouthWideMapName), "old");
      QCOMPARE(installed().size(), 1);
    };
    verify_refused("checksum", [](Reply& reply) { reply.body[9] = char(~reply.body[9]); });
    // The spoilt bytes must not be taken up again.
    QVERIFY(is_empty(user_cache_folder() / "downloads"));
    nasa_.knows_ranges = false;
    verify_refused("it has 29062689 bytes", [](Reply& reply) { reply.body += 'x'; });
    verify_refused("a web page", [](Reply& reply) { reply.body = "<html>"; });
    verify_refused("404 Not Found", [](Reply& reply) { reply = {"404 Not Found"}; });
  }

  void ctrl_c_stops_a_download_and_the_next_carries_on() {
    constexpr qsizetype kFirstBytes = 20'000'000;
    nasa_.spoil = [](Reply& reply) {
      reply.sent_bytes = kFirstBytes;
      reply.stalls = reply.body.size() > kFirstBytes;
    };
    const auto kept_bytes = [] {
      std::error_code ignored;
      std::uintmax_t bytes = 0;
      for (const auto& entry :
           std::filesystem::recursive_directory_iterator(user_cache_folder(), ignored))
        bytes += entry.is_regular_file() ? entry.file_size() : 0;
      return qsizetype(bytes);
    };
    QProcess process;
    start_sunward(process, plain());
    QTRY_VERIFY_WITH_TIMEOUT(kept_bytes() >= kFirstBytes, 120'000);
    kill(pid_t(process.processId()), SIGINT);
    QVERIFY(!result_of(process).err.contains("error"));
    QCOMPARE(process.exitCode(), SIGINT);
    QVERIFY(installed().empty());

    nasa_.behave();
    const ProgramResult result = run_sunward(plain());
    SUNWARD_COMPARE_STATUS(result, 0);
    SUNWARD_COMPARE_NEAR(nasa_.sent_bytes, kSouthImageBytes - kFirstBytes, 1024);
  }

  void nothing_is_asked_of_the_server_without_consent() {
    const QStringList arguments = for_mission(saved_mission(kSouthWideMapName));
    const ProgramResult result = run_sunward(arguments);
    SUNWARD_COMPARE_STATUS(result, 2);
    // The image, and 3 × 4 tiles of each fine map.
    for (const char* part : {kWindowName, kErrorName, "29 MB", "about 46 MB", "--yes"})
      SUNWARD_VERIFY_HAS(result.err, part);

    const auto on_terminal = [&](const char* reply) {
      const QString line =
          "'" + (QStringList{program_path().c_str()} + arguments).join("' '") + "'";
      QProcess terminal;
      terminal.start("script", {"--quiet", "--return", "--command", line, "/dev/null"});
      terminal.write(reply);
      return result_of(terminal);
    };
    const ProgramResult declined = on_terminal("\n");
    SUNWARD_COMPARE_STATUS(declined, 2);
    SUNWARD_VERIFY_HAS(declined.out, "Download it? [y/N]");
    QCOMPARE(nasa_.requests, 0);
    const ProgramResult agreed = on_terminal("y\n");
    SUNWARD_COMPARE_STATUS(agreed, 0);
    QCOMPARE(installed(), (QStringList{kWindowName, kErrorName, kSouthWideMapName}));
  }

  void a_coarse_mission_gets_its_window_and_changes_only_if_asked() {
    const std::string file = saved_mission(kSouthWideMapName);
    const std::string text = read_text_file(file);
    const ProgramResult result = run_sunward(for_mission(file) << "--yes"
                                                               << "--json");
    SUNWARD_COMPARE_STATUS(result, 0);
    QCOMPARE(result.json()["files"].toArray().size(), 3);
    verify_file(kWindowName, kWindow, 10, mirrored_height_m);
    verify_file(kErrorName, kWindow, 10, mirrored_error_m);
    QCOMPARE(read_text_file(file), text);
    std::vector<std::string> settings;
    for (const QString& setting : strings(result.json()["settings"]))
      settings.push_back(setting.toStdString());
    const Mission advised = load_mission(file, settings).mission;

    nasa_.behave();
    const ProgramResult updated = run_sunward(for_mission(file) << "--update");
    SUNWARD_COMPARE_STATUS(updated, 0);
    QCOMPARE(nasa_.requests, 0);
    const Mission mission = load_mission(file).mission;
    QVERIFY(mission == advised);
    QCOMPARE(mission.site.elevation, kWindowName);
    QCOMPARE(mission.site.height_error->rms_raster, kErrorName);
    QCOMPARE(terrain_of(mission).grid, (GridGeometry{40'000, 31'000, 10, 150, 100}));

    // On another machine, the names alone bring the files back.
    std::filesystem::remove_all(user_data_folder());
    const ProgramResult again = run_sunward(for_mission(file) << "--yes"
                                                              << "--json");
    QCOMPARE(again.json()["files"], result.json()["files"]);
    QVERIFY(strings(again.json()["settings"]).empty());
  }

  void a_missing_elevation_at_the_north_pole_gets_the_wide_map_too() {
    constexpr MapBounds kWide{-457'440, -457'440, 457'440, 457'440};
    nasa_.add(kMirroredNorthWide, kWide);
    nasa_.add(kMirroredNorth10m, kWindow);
    const std::string file = saved_mission("lost.tif", "north");
    const ProgramResult result = run_sunward(for_mission(file) << "--yes"
                                                               << "--json");
    SUNWARD_COMPARE_STATUS(result, 0);
    constexpr const char* kName = "nasa_83n_10m_x34_47_y24_37km.tif";
    QCOMPARE(installed(), (QStringList{kName, "north_pole_480m.tif"}));
    verify_file("north_pole_480m.tif", kWide, 480, mirrored_height_m);
    verify_file(kName, kWindow, 10, mirrored_height_m);
    QCOMPARE(Raster({.location = user_data_folder() / kName}).natural_projection().pole,
             MapProjection::Pole::north);
    QCOMPARE(strings(result.json()["settings"]),
             (QStringList{QString("site.elevation=") + kName, "site.height_error.rms_m=0.4"}));
  }

  void the_samples_ridge_is_averaged_from_site_01() {
    nasa_.add(kMirroredSite01, kMirroredSite01.bounds_m);
    const std::string sample = source_folder() / "sample_missions/connecting_ridge.json";
    const ProgramResult result = run_sunward(for_mission(sample) << "--yes");
    SUNWARD_COMPARE_STATUS(result, 0);
    QCOMPARE(installed(), (QStringList{"connecting_ridge_10m.tif", kSouthWideMapName}));
    verify_file("connecting_ridge_10m.tif", kMirroredSite01.bounds_m, 10, [](double x, double y) {
      return (mirrored_height_m(x - 2.5, y - 2.5) + mirrored_height_m(x + 2.5, y + 2.5)) / 2;
    });
    QCOMPARE(terrain_of(load_mission(sample).mission).grid.cell_m, 20.0);
  }

  void every_sample_can_have_all_that_it_names() {
    for (const auto& file :
         std::filesystem::directory_iterator(source_folder() / "sample_missions")) {
      if (file.path().extension() != ".json") continue;
      Mission sample = load_mission(file).mission;
      const std::vector<TerrainFile> missing = terrain_needs(sample, std::nullopt, {}).missing;
      for (const DataFileName& data : data_file_names(sample)) {
        QVERIFY2(is_synthetic_name(*data.name) ||
                     std::ranges::count(missing, *data.name, &TerrainFile::name) == 1,
                 data.name->c_str());
      }
    }
  }

  void a_fine_elevation_of_ones_own_needs_only_the_wide_map() {
    write_raster(folder_ / "own.tif", {.transform = {40'000, 10, 0, 31'000, 0, -10}},
                 mirrored_height_m);
    const ProgramResult result = run_sunward(for_mission(saved_mission("own.tif")) << "--yes");
    SUNWARD_COMPARE_STATUS(result, 0);
    QCOMPARE(installed(), QStringList{kSouthWideMapName});
  }

  void a_file_of_the_users_is_never_replaced() {
    install_wide_map();
    write_atomically(user_data_folder() / kWindowName, "mine");
    const ProgramResult result =
        run_sunward(for_mission(saved_mission(kSouthWideMapName)) << "--yes");
    SUNWARD_COMPARE_STATUS(result, 0);
    SUNWARD_VERIFY_HAS(refusal_of([&] { fetch_window(nasa_.source()); }), "that name is taken");
    QCOMPARE(read_text_file(user_data_folder() / kWindowName), "mine");
  }

  void only_the_windows_tiles_are_read() {
    install_wide_map();
    fetch_window(nasa_.source());
    // 12 of the 81 tiles that have values, the header, and rounding to parts of the cache.
    const qint64 all_bytes = QFileInfo(nasa_.file(kMirrored10m.path)).size();
    QVERIFY2(nasa_.sent_bytes < all_bytes / 3,
             qPrintable(QString("%1 of %2").arg(nasa_.sent_bytes).arg(all_bytes)));
    QVERIFY(nasa_.requests < 12);
  }

  void a_line_that_never_carries_a_whole_tile_gets_there() {
    install_wide_map();
    nasa_.spoil = [this](Reply& reply) {
      reply.sent_bytes = 50'000;
      if (nasa_.requests % 4 == 1) reply = {"503 Service Unavailable"};
      if (nasa_.requests % 4 == 2) reply = {"429 Too Many Requests"};
    };
    fetch_window(nasa_.source());
    verify_file(kWindowName, kWindow, 10, mirrored_height_m);
  }

  void a_window_carries_on_after_the_server_was_down() {
    install_wide_map();
    fetch_window(nasa_.source());
    const qint64 needed_bytes = nasa_.sent_bytes;
    std::filesystem::remove(user_data_folder() / kWindowName);
    const auto break_off = [&] {
      nasa_.behave();
      int refusals = 0;
      nasa_.spoil = [&](Reply& reply) {
        if (nasa_.sent_bytes < needed_bytes / 2) return;
        ++refusals;
        reply = {"503 Service Unavailable"};
      };
      SUNWARD_VERIFY_HAS(refusal_of([&] { fetch_window(nasa_.source()); }),
                         "in 6 tries: the server answered 503");
      nasa_.spoil = nullptr;
      QCOMPARE(refusals, 6);
      QCOMPARE(installed(), QStringList{kSouthWideMapName});
    };
    break_off();
    fetch_window(nasa_.source());
    verify_file(kWindowName, kWindow, 10, mirrored_height_m);
    SUNWARD_COMPARE_NEAR(nasa_.sent_bytes, needed_bytes, 1024);

    // What came from an earlier version of the file is of no use.
    std::filesystem::remove(user_data_folder() / kWindowName);
    break_off();
    nasa_.behave();
    nasa_.version += '+';
    fetch_window(nasa_.source());
    QCOMPARE(nasa_.sent_bytes, needed_bytes);
  }

  void what_is_not_nasas_map_is_refused() {
    install_wide_map();
    NasaMirror other;
    const auto verify_refused = [&](const char* cause) {
      SUNWARD_VERIFY_HAS(refusal_of([&] { fetch_window(other.source()); }), cause);
      QCOMPARE(installed(), QStringList{kSouthWideMapName});
      other.behave();
    };
    verify_refused("a web page in place of the file");

    const auto changed = [](double factor, double offset_m) {
      return [=](double x, double y) { return factor * mirrored_height_m(x, y) + offset_m; };
    };
    other.add(kMirrored10m, kWindow, changed(1, 500));
    verify_refused("offset of +500 m");
    other.add(kMirrored10m, kWindow, changed(0.001, 0));
    verify_refused("are not heights in metres");
    other.add(kMirrored10m, {0, 0, 1000, 1000});
    verify_refused("it has no data for");
    other.add({kMirrored10m.path, 20, kMirrored10m.bounds_m}, kWindow);
    verify_refused("not on the grid");
    other.add({kMirrored10m.path, 10, kWindow, 512, {MapProjection::Pole::north}}, kWindow);
    verify_refused("not on the grid");
    other.add({kMirrored10m.path, 10, {0, 0, 1000, 1000}}, {0, 0, 1000, 1000});
    verify_refused("and not all of");

    other.add(kMirrored10m, kWindow);
    other.spoil = [&](Reply& /*reply*/) { other.version += '+'; };
    verify_refused("it changed on the server");
    other.spoil = [&](Reply& reply) {
      if (other.requests > 2) reply.body.fill('x');
    };
    verify_refused("damaged");
    other.spoil = [&](Reply& reply) {
      if (other.requests > 2) reply = {"200 OK", "", "<html>Sign in</html>"};
    };
    verify_refused("did not send the part");
    QFile served(other.file(kMirrored10m.path));
    QVERIFY(served.resize(served.size() / 2));
    verify_refused("cut short");
    QVERIFY(served.resize(60'000'000));
    other.knows_ranges = false;
    verify_refused("cannot send a part");
  }

  void a_mirror_may_be_a_folder_and_hold_less() {
    install_wide_map();
    NasaMirror other;
    constexpr MapBounds kHeld{36'000, 20'000, 50'000, 37'000};
    other.add({kMirrored10m.path, 10, kHeld}, kHeld);
    const std::vector<std::string> warnings = fetch_window(TerrainSource::mirror(other.file("")));
    verify_file(kWindowName, {36'000, 24'000, 47'000, 37'000}, 10, mirrored_height_m);
    QCOMPARE(warnings.size(), 2U);
    SUNWARD_VERIFY_HAS(QString::fromStdString(warnings[0]), "NASA's had 5116709568");
    SUNWARD_VERIFY_HAS(QString::fromStdString(warnings[1]), "less ground around the site");
  }
};
SUNWARD_SUITE(FetchTerrainTest);

}  // namespace sunward::test

#include "fetch_terrain_test.moc"

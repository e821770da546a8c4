#include <fmt/core.h>
#include <gdal_priv.h>

#include <QScopeGuard>

#include "planner/core/text_file.h"
#include "planner/site/survey.h"
#include "planner/terrain/elevation.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

using namespace test;

/// Rasters that GDAL alone would read wrongly. The clean one is the rolling hills.
class DoubtfulRastersTest : public QObject {
  Q_OBJECT

  std::unique_ptr<MapFolder> scratch_;
  std::string clean_file_;
  Terrain clean_;

  std::string in(const std::string& name) const { return *scratch_ / name; }
  static Mission on_all_of(const std::string& file) {
    Mission mission = mission_on(file);
    mission.site.bounds_m = {40'000, 30'000, 44'000, 33'000};
    return mission;
  }
  static Terrain read(const std::string& file) { return terrain_of(on_all_of(file)); }
  static QString refusal(const std::string& file) {
    return refusal_of([&] { return read(file); });
  }
  bool is_clean(const std::string& file, double tolerance_m = 0) const {
    return largest_difference(read(file).elevation_m, clean_.elevation_m) <= tolerance_m;
  }
  /// How many cells are blocked; −1 if any other is not the clean one's.
  int blocked_in(const Terrain& terrain, const Terrain& clean, double tolerance_m = 0) const {
    int blocked = 0;
    for (CellIndex cell = 0; cell < terrain.grid.cell_count(); ++cell) {
      const float clean_m =
          clean.elevation_m[clean.grid.cell_at(terrain.grid.centre(cell)).value()];
      blocked += int(std::isnan(terrain.elevation_m[cell]));
      if (std::abs(terrain.elevation_m[cell] - clean_m) > tolerance_m) return -1;
    }
    return blocked;
  }
  int blocked_in(const std::string& file) const { return blocked_in(read(file), clean_); }

  std::string translated(const std::string& from, const std::string& name,
                         std::vector<std::string> options = {}) const {
    options.insert(options.end(), {from, in(name)});
    run_tool("gdal_translate", options);
    return in(name);
  }
  std::string mosaic_of(const std::string& name, std::vector<std::string> members) const {
    members.insert(members.begin(), in(name));
    run_tool("gdalbuildvrt", members);
    return in(name);
  }
  std::string half_metres() const {
    return write_raster(in("counts.tif"), {.type = "Int16"},
                        [](double x, double y) { return 2 * rolling_height_m(x, y); });
  }
  std::string with_hole(const std::string& name, double fill, double base_m = 0) const {
    return write_raster(in(name), {.type = "Float32"}, [=](double x, double y) {
      return x > 41'000 && x < 41'500 && y > 31'000 && y < 32'000 ? fill
                                                                  : base_m + rolling_height_m(x, y);
    });
  }

  static std::string label_for(const std::string& stem, bool is_compressed,
                               const std::string& values) {
    const std::string compressed = fmt::format(
        "OBJECT = COMPRESSED_FILE\r\n FILE_NAME = \"{}.JP2\"\r\n ENCODING_TYPE = "
        "\"JP2\"\r\nEND_OBJECT = COMPRESSED_FILE\r\n",
        stem);
    return fmt::format(R"(PDS_VERSION_ID = PDS3
DESCRIPTION = "It says
  OFFSET = 5 in passing."
{1}OBJECT = UNCOMPRESSED_FILE
 FILE_NAME = "{0}.IMG"
 RECORD_TYPE = FIXED_LENGTH
 RECORD_BYTES = 80
 ^IMAGE = "{0}.IMG"
 OBJECT = IMAGE
  LINES = 30
  LINE_SAMPLES = 40
  SAMPLE_TYPE = LSB_INTEGER
  SAMPLE_BITS = 16
  {2} /* SCALING_FACTOR = 9 */
 END_OBJECT = IMAGE
END_OBJECT = UNCOMPRESSED_FILE
OBJECT = IMAGE_MAP_PROJECTION
 MAP_PROJECTION_TYPE = "POLAR STEREOGRAPHIC"
 A_AXIS_RADIUS = 1737.4 <km>
 B_AXIS_RADIUS = 1737.4 <km>
 C_AXIS_RADIUS = 1737.4 <km>
 CENTER_LATITUDE = -90 <deg>
 CENTER_LONGITUDE = 0 <deg>
 MAP_SCALE = 100 <m/pix>
 LINE_PROJECTION_OFFSET = 329.5 <pix>
 SAMPLE_PROJECTION_OFFSET = -400.5 <pix>
END_OBJECT = IMAGE_MAP_PROJECTION
END
)",
                       stem, is_compressed ? compressed : "", values);
  }
  static constexpr const char* kHalfMetres =
      "UNIT = METER\n SCALING_FACTOR = 0.5\n OFFSET = 1737400.";

  std::string raw_pds(const std::string& values) const {
    translated(half_metres(), "RAW.IMG", {"-of", "ENVI"});
    std::filesystem::remove(in("RAW.hdr"));
    std::filesystem::remove(in("RAW.IMG.aux.xml"));
    return write_file(in("RAW.LBL"), label_for("RAW", false, values));
  }

  // A format may lose nothing by a cut, such as one in its padding.
  void verify_no_false_ground(const std::string& name, const std::string& cut_file) {
    const std::string whole = read_text_bytes(cut_file);
    const Terrain clean = read(name);
    QVERIFY2(blocked_in(clean, clean) == 0, name.c_str());
    const std::string wrapped = translated(translated(name, "inner.vrt"), "outer.vrt");
    const auto size = double(whole.size());
    for (const double kept :
         {0.1 * size, 0.3 * size, 0.505 * size, 0.75 * size, 0.9 * size, 0.99 * size, size - 9,
          size - 6, size - 5, size - 4, size - 3, size - 2, size - 1}) {
      write_file(cut_file, whole.substr(0, std::size_t(kept)));
      for (const std::string& file : {name, wrapped}) {
        // The last number of a text may lose its decimals.
        refusal_of([&] {
          QVERIFY2(
              blocked_in(read(file), clean, 0.5) >= 0,
              fmt::format("{}, with {} cut to {:.0f} of {}", file, cut_file, kept, size).c_str());
        });
      }
    }
  }

 private slots:
  void init() {
    scratch_ = std::make_unique<MapFolder>();
    clean_file_ = write_raster(in("clean.tif"), {.type = "Float32"}, rolling_height_m);
    clean_ = read(clean_file_);
  }

  void no_cut_becomes_ground_data() {
    QTest::addColumn<QString>("options");
    QTest::addColumn<QString>("name");
    QTest::addColumn<QString>("cut");
    for (const auto& [options, name, cut] : std::vector<std::array<const char*, 3>>{
             {"GTiff -co BLOCKYSIZE=4", "a.tif", ""},
             {"GTiff -co COMPRESS=DEFLATE -co TILED=YES", "a.tif", ""},
             {"COG", "a.tif", ""},
             {"JP2OpenJPEG -ot Int16 -co REVERSIBLE=YES -co QUALITY=100", "a.jp2", ""},
             {"PDS4", "a.xml", "a.img"},
             {"ISIS3", "a.cub", ""},
             {"ISIS3 -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16", "a.cub", ""},
             {"ISIS2", "a.cub", ""},
             {"VICAR", "a.vic", ""},
             {"ENVI", "a.dat", ""},
             {"EHdr", "a.bil", ""},
             {"ERS", "a.ers", "a"},
             {"RST", "a.rst", ""},
             {"SAGA", "a.sdat", ""},
             {"RRASTER", "a.grd", "a.gri"},
             {"BT", "a.bt", ""},
             {"HFA", "a.img", ""},
             {"PCIDSK", "a.pix", ""},
             {"GPKG", "a.gpkg", ""},
             {"netCDF", "a.nc", ""},
             {"netCDF -co FORMAT=NC2", "a.nc", ""},
             {"netCDF -co FORMAT=NC4", "a.nc", ""},
             {"AAIGrid", "a.asc", ""},
             {"XYZ", "a.xyz", ""},
             {"GSAG", "a.grd", ""},
             {"GSBG -outsize 40 40", "a.grd", ""},  // GDAL 3.12 writes only square ones.
             {"GS7BG -outsize 40 40", "a.grd", ""},
             {"PNG -ot UInt16", "a.png", ""},
             {"JPEG -ot Byte -scale 800 1200", "a.jpg", ""},
             {"BMP -ot Byte -scale 800 1200", "a.bmp", ""},
             {"GIF -ot Byte -scale 800 1200", "a.gif", ""}}) {
      QTest::newRow(options) << options << name << cut;
    }
  }

  void no_cut_becomes_ground() {
    QFETCH(QString, options);
    QFETCH(QString, name);
    QFETCH(QString, cut);
    GDALDriverH driver = GDALGetDriverByName(qPrintable(options.section(' ', 0, 0)));
    if (!driver || (!GDALGetMetadataItem(driver, GDAL_DCAP_CREATE, nullptr) &&
                    !GDALGetMetadataItem(driver, GDAL_DCAP_CREATECOPY, nullptr)))
      QSKIP("This GDAL cannot write the format.");
    std::vector<std::string> words{"-of"};
    for (const QString& word : options.split(' ')) words.push_back(word.toStdString());
    const std::string file = translated(clean_file_, name.toStdString(), words);
    // Some formats have no room for these.
    write_file(file + ".aux.xml",
               "<PAMDataset><SRS>" + MapProjection().wkt() +
                   "</SRS><GeoTransform>40000,100,0,33000,0,-100</GeoTransform>"
                   "<PAMRasterBand band=\"1\"><UnitType>m</UnitType></PAMRasterBand></PAMDataset>");
    const bool is_placed = refusal(file).isEmpty();
    verify_no_false_ground(is_placed ? file
                                     : translated(file, "placed.vrt",
                                                  {"-a_srs", kSouthPolar, "-a_ullr", "40000",
                                                   "33000", "44000", "30000", "-a_scale", "1.001"}),
                           cut.isEmpty() ? file : in(cut.toStdString()));
  }

  void no_cut_in_a_raw_or_packed_file_becomes_ground() {
    const std::string label = raw_pds(kHalfMetres);
    const std::string raw_vrt = write_file(
        in("raw.vrt"),
        fmt::format(
            R"(<VRTDataset rasterXSize="40" rasterYSize="30"><SRS>{}</SRS>)"
            R"(<GeoTransform>40000,100,0,33000,0,-100</GeoTransform>)"
            R"(<VRTRasterBand dataType="Int16" band="1" subClass="VRTRawRasterBand"><Scale>0.5</Scale>)"
            R"(<SourceFilename relativeToVRT="1">copy.raw</SourceFilename></VRTRasterBand></VRTDataset>)",
            kSouthPolar));
    std::filesystem::copy_file(in("RAW.IMG"), in("copy.raw"));
    verify_no_false_ground(raw_vrt, in("copy.raw"));
    verify_no_false_ground(label, in("RAW.IMG"));
    // Even if the region lies in the part that is there.
    SUNWARD_VERIFY_REFUSED(terrain_of(mission_on(label)), "cut short: its image has 2399 of 2400");

    run_tool("gzip", {"-k", clean_file_});
    verify_no_false_ground("/vsigzip/" + clean_file_ + ".gz", clean_file_ + ".gz");
    const std::string zip = write_zip(in("a.zip"), {{"a.tif", read_text_bytes(clean_file_)}});
    verify_no_false_ground("/vsizip/" + zip + "/a.tif", zip);
  }

  void a_label_scales_a_compressed_image_however_it_is_named() {
    if (!GDALGetDriverByName("JP2OpenJPEG")) QSKIP("This GDAL lacks JPEG 2000.");
    const std::string image =
        translated(half_metres(), "LDEM.JP2", {"-co", "REVERSIBLE=YES", "-co", "QUALITY=100"});
    SUNWARD_VERIFY_HAS(warnings_of(uncached_site(mission_on(image))),
                       "keep their scale in a label");
    const std::string mosaic = mosaic_of("m.vrt", {image});
    const std::string label = write_file(in("LDEM_JP2.LBL"), label_for("LDEM", true, kHalfMetres));
    for (const std::string& name :
         {image, label, mosaic, mosaic_of("outer.vrt", {mosaic}), translated(label, "t.vrt")}) {
      QVERIFY2(is_clean(name), name.c_str());
    }
    QCOMPARE(Raster({"", mosaic}).files().back(), label);
    const std::string metres = translated(clean_file_, "metres.tif", {"-ot", "Int16"});
    SUNWARD_VERIFY_HAS(refusal(mosaic_of("mixed.vrt", {image, metres})), "in different ways");

    std::filesystem::rename(image, in("ldem.jp2"));
    std::filesystem::rename(label, in("ldem_jp2.lbl"));
    QVERIFY(is_clean(in("ldem.jp2")) && is_clean(in("ldem_jp2.lbl")));
  }

  void a_label_gives_the_unit_and_the_fills() {
    QVERIFY(is_clean(raw_pds("UNIT = \"KILOMETER\"\n SCALING_FACTOR = 0.0005"), 1e-3));
    QVERIFY(
        is_clean(raw_pds("UNIT = METER\n SCALING_FACTOR = 0.5 <m>\n OFFSET = 1737.4 <km>"), 1e-3));
    const float first_m = clean_.elevation_m[0];
    QCOMPARE(
        blocked_in(raw_pds(fmt::format("{}\n INVALID_CONSTANT = {}", kHalfMetres, 2 * first_m))),
        std::ranges::count(clean_.elevation_m, first_m));
    write_file(
        in("counts.xml"),
        "<Product_Observational><file_name>counts.tif</file_name><Element_Array><unit>m</unit>"
        "<scaling_factor>0.5</scaling_factor></Element_Array></Product_Observational>");
    QVERIFY(is_clean(in("counts.tif")));
    std::filesystem::remove(in("RAW.LBL"));
    SUNWARD_VERIFY_HAS(refusal(in("RAW.IMG")), "its label is missing");
  }

  void every_kind_of_mask_blocks() {
    const std::string declared =
        translated(with_hole("hole.tif", 1000.25), "declared.tif", {"-a_nodata", "1000.25"});
    run_tool("gdalwarp", {"-dstalpha", "-dstnodata", "None", "-wo", "INIT_DEST=1000", declared,
                          in("alpha.tif")});
    const std::string own_mask =
        translated(declared, "own.vrt", {"-a_nodata", "none", "-mask", "mask,1"});
    std::string per_band = read_text_file(own_mask);
    const std::size_t end_of_band = per_band.find("</VRTRasterBand>");
    per_band.erase(end_of_band, 16).insert(per_band.find("</VRTDataset>"), "</VRTRasterBand>");
    for (const std::string& name :
         {in("alpha.tif"), translated(in("alpha.tif"), "both.tif", {"-a_nodata", "-32768"}),
          own_mask, translated(own_mask, "sidecar.tif"),
          translated(own_mask, "inner.tif", {"--config", "GDAL_TIFF_INTERNAL_MASK", "YES"}),
          write_file(in("band.vrt"), per_band),
          translated(declared, "undone.vrt", {"-a_nodata", "none"})}) {
      QVERIFY2(blocked_in(name) == 50, name.c_str());
    }
  }

  void a_gap_is_no_ground_however_it_came_about() {
    const std::string gap = mosaic_of(
        "gap.vrt", {translated(clean_file_, "west.tif", {"-srcwin", "0", "0", "19", "30"}),
                    translated(clean_file_, "east.tif", {"-srcwin", "21", "0", "19", "30"})});
    QCOMPARE(blocked_in(translated(gap, "baked.tif")), 60);
    const std::string outer =
        mosaic_of("outer.vrt", {"-vrtnodata", "-32768", mosaic_of("middle.vrt", {gap})});
    SUNWARD_VERIFY_HAS(refusal(outer), "\"gap.vrt\" has gaps");
    follow_advice(refusal(outer));
    QCOMPARE(blocked_in(outer), 60);

    QCOMPARE(blocked_in(with_hole("zeros.tif", 0)), 50);
    QCOMPARE(blocked_in(with_hole("nines.tif", 9999)), 50);
    QCOMPARE(blocked_in(write_raster(in("dropout.tif"), {},
                                     [](double x, double y) {
                                       return x == 42'050 && y == 31'550 ? 0
                                                                         : rolling_height_m(x, y);
                                     })),
             1);
    // A download that was given its full size at the start, and a region far from its edge.
    const std::string label = raw_pds(kHalfMetres);
    std::filesystem::resize_file(in("RAW.IMG"), 400);
    std::filesystem::resize_file(in("RAW.IMG"), 2400);
    QCOMPARE(blocked_in(label), 1000);
    SUNWARD_VERIFY_REFUSED(terrain_of(mission_on(label)), "taken for a fill");
  }

  // No cliff gives these away.
  void a_gap_is_no_ground_beside_ground_near_zero() {
    const std::string low =
        write_raster(in("low.tif"), {}, [](double x, double y) { return (x + y) / 200 - 320; });
    const std::string west = translated(low, "west.tif", {"-srcwin", "0", "0", "32", "30"});
    const auto warped = [&](const std::string& from, const std::string& name,
                            std::vector<std::string> options = {}) {
      options.insert(options.end(), {"-te", "40000", "30000", "44000", "33000", "-tr", "100", "100",
                                     from, in(name)});
      run_tool("gdalwarp", options);
      return in(name);
    };
    const std::string alpha = warped(west, "alpha.tif", {"-dstalpha"});
    const std::string masked = translated(alpha, "masked.tif", {"-b", "1", "-mask", "2"});
    const std::string sparse =
        translated(warped(west, "padded.tif"), "sparse.tif",
                   {"-co", "SPARSE_OK=YES", "-co", "TILED=YES", "-co", "BLOCKXSIZE=16"});
    for (const std::string& name :
         {warped(west, "warped.vrt"), sparse,
          mosaic_of("around.vrt", {"-vrtnodata", "-32768", sparse}),
          mosaic_of("kept.vrt", {masked}), warped(masked, "marked.vrt", {"-dstnodata", "-9999"})}) {
      QVERIFY2(blocked_in(read(name), read(low), 1e-3) == 8 * 30, name.c_str());
    }
    QCOMPARE(blocked_in(read(warped(low, "whole.vrt")), read(low), 1e-3), 0);
    for (const std::string& name : {translated(alpha, "first.vrt", {"-b", "1", "-mask", "none"}),
                                    mosaic_of("outer.vrt", {warped(masked, "lost.vrt")})}) {
      SUNWARD_VERIFY_HAS(refusal(name), "drops the mask of");
    }
  }

  void a_fill_of_zeros_casts_no_shadow() {
    const std::string deep = write_raster(
        in("deep.tif"), {}, [](double x, double y) { return rolling_height_m(x, y) - 4000; });
    run_tool("gdalwarp", {"-te", "38000", "28000", "46000", "35000", "-tr", "100", "100", deep,
                          in("padded.tif")});
    const Site clean = uncached_site(mission_on(deep));
    // The second time, the horizons come from the cache.
    for (int i = 0; i < 2; ++i) {
      const Site site = load_site(mission_on(in("padded.tif")), {}, {});
      QVERIFY(site.light->visible == clean.light->visible);
      SUNWARD_VERIFY_HAS(warnings_of(site), "pixels of exactly 0 m meet the ground in cliffs");
    }
  }

  void made_and_enlarged_terrain_stays_whole() {
    const auto warnings_about = [&](const Surface& surface) {
      const Site site = uncached_site(
          on_all_of(write_raster(in("made.tif"), {.type = "Int16", .unit = "m"}, surface)));
      return warnings_of(site).count('\n');
    };
    QCOMPARE(warnings_about([](double x, double) { return x > 43'000 && x < 43'300 ? 800 : 0; }),
             0);
    QCOMPARE(warnings_about(
                 [](double x, double y) { return std::round(rolling_height_m(x, y) / 20) - 50; }),
             0);
    QCOMPARE(warnings_about([](double x, double y) {
               return 90 * std::round(rolling_height_m(500 * std::floor(x / 500),
                                                       500 * std::floor(y / 500)) /
                                      40) -
                      2250;
             }),
             0);
  }

  void another_plateau_draws_a_warning() {
    const QString warnings = warnings_of(uncached_site(mission_on(with_hole("mesa.tif", 2345))));
    SUNWARD_VERIFY_HAS(warnings, "pixels of exactly 2345 m");
    QCOMPARE(blocked_in(in("mesa.tif")), -1);
    follow_advice(warnings);
    QCOMPARE(blocked_in(in("mesa_mended.tif")), 50);
  }

  void overviews_blend_no_fill_into_the_ground() {
    const std::string plain = write_raster(
        in("fine.tif"),
        {.type = "Float32",
         .transform = {36'000, 10, 0, 37'000, 0, -10},
         .columns = 1100,
         .rows = 1100},
        [](double x, double y) {
          return int(x / 10) % 97 < 3 && y > 35'000 ? -32768 : smooth_rolling_height_m(x, y);
        });
    Mission mission = mission_on(plain);
    mission.site.cell_m = 100;
    const Site expected = uncached_site(mission);
    const std::string cog = translated(plain, "cog.tif", {"-of", "COG", "-co", "BLOCKSIZE=128"});
    for (const std::string& name : {cog, mosaic_of("cog.vrt", {cog})}) {
      mission.site.elevation = name;
      QVERIFY(uncached_site(mission).light->visible == expected.light->visible);
    }
  }

  void a_wider_raster_shows_a_factor_an_offset_or_a_shift() {
    Mission mission = mission_on(in("own.tif"));
    mission.site.horizon_elevation = {
        write_raster(in("wide.tif"),
                     {.transform = {30'000, 200, 0, 43'000, 0, -200}, .columns = 120, .rows = 120},
                     smooth_rolling_height_m)};
    mission.site.open_sky = false;
    // The made-up ground of both lies where the real wide map has other heights.
    const QByteArray data = qgetenv("SUNWARD_DATA");
    const auto restore = qScopeGuard([&] { qputenv("SUNWARD_DATA", data); });
    qunsetenv("SUNWARD_DATA");
    const auto refusal_with = [&](double factor, double offset_m, double east_m, double north_m) {
      write_raster(in("own.tif"), {}, [=](double x, double y) {
        return factor * rolling_height_m(x - east_m, y - north_m) + offset_m;
      });
      return refusal_of([&] { return terrain_of(mission); });
    };
    QCOMPARE(refusal_with(1, 5, 0, 0), "");
    SUNWARD_VERIFY_HAS(
        refusal_with(2, 0, 0, 0),
        "\"wide.tif\" where they overlap: its heights differ by a factor of about 2");
    SUNWARD_VERIFY_HAS(refusal_with(1, -600, 0, 0),
                       "overlap: its heights have an offset of -600 m");
    SUNWARD_VERIFY_HAS(refusal_with(1, 0, 400, -200),
                       "shifted by about 400 m in x and -200 m in y. ");
  }

  void real_rasters_agree_and_have_their_true_extent() {
    SUNWARD_NEEDS_SHARED();
    Mission mission = mission_on(shared_folder() / "data/connecting_ridge_10m.tif");
    const MapBounds ridge = terrain_extent(mission, {}).bounds_m;
    mission.site.bounds_m = {ridge.x_min_m + 7000, ridge.y_min_m + 7000, ridge.x_min_m + 7100,
                             ridge.y_min_m + 7100};
    mission.site.horizon_elevation = {shared_folder() / "data/south_pole_240m.tif"};
    mission.site.open_sky = false;
    QCOMPARE(warnings_of(uncached_site(mission)), "");

    const MapBounds far =
        terrain_extent(mission_on(shared_folder() / "data/herodotus_mons_54m.tif"), {}).bounds_m;
    SUNWARD_COMPARE_NEAR(far.x_min_m, -1'694'600, 100);
    SUNWARD_COMPARE_NEAR(far.x_max_m, -1'672'100, 100);
    SUNWARD_COMPARE_NEAR(far.y_min_m, -1'282'200, 100);
    SUNWARD_COMPARE_NEAR(far.y_max_m, -1'258'800, 100);
  }

  void a_globe_is_read_at_the_missions_pole() {
    Mission mission =
        mission_on(write_raster(in("globe.tif"),
                                {.crs = "IAU_2015:30100",
                                 .transform = {-180, 1, 0, 90, 0, -1},
                                 .columns = 360,
                                 .rows = 180},
                                [](double, double lat) { return lat > 0 ? 2000 : -3000; }));
    mission.site.cell_m = 100;
    QCOMPARE(terrain_of(mission).elevation_m[0], -3000.0F);
    mission.site.pole = "north";
    QCOMPARE(terrain_of(mission).elevation_m[0], 2000.0F);
    mission.site.pole.clear();
    mission.start.at = MapProjection{MapProjection::Pole::north}.to_lat_lon({42'000, 31'500});
    QCOMPARE(uncached_site(mission).terrain->elevation_m[0], 2000.0F);
    QCOMPARE(terrain_extent(mission, {}).projection.pole, MapProjection::Pole::north);
  }

  void rasters_are_read_within_archives() {
    raw_pds(kHalfMetres);
    const std::string bytes = read_text_bytes(clean_file_);
    const std::string zip =
        write_zip(in("maps.zip"), {{"a/dem.tif", bytes}, {"__MACOSX/a/._dem.tif", "x"}});
    const std::string pds = write_zip(in("pds.zip"), {{"raw.lbl", read_text_bytes(in("RAW.LBL"))},
                                                      {"raw.img", read_text_bytes(in("RAW.IMG"))}});
    run_tool("gzip", {"-k", clean_file_});
    run_tool("tar", {"-czf", in("maps.tgz"), "-C", in(""), "clean.tif"});
    run_tool("sh", {"-c", "cd " + in("") + " && gdalbuildvrt near.vrt /vsizip/maps.zip/a/dem.tif"});
    for (const std::string& name :
         {zip, zip + "/a/dem.tif", "/vsizip/" + zip + "/a/dem.tif", pds, clean_file_ + ".gz",
          in("maps.tgz"), in("near.vrt"),
          mosaic_of("outer.vrt", {mosaic_of("far.vrt", {"/vsigzip/" + clean_file_ + ".gz"})})}) {
      QVERIFY2(is_clean(name), name.c_str());
    }
    SUNWARD_VERIFY_HAS(refusal(zip + "/b.tif"), "the archive has no such file");
    SUNWARD_VERIFY_HAS(refusal(write_zip(in("two.zip"), {{"a.tif", bytes}, {"b.tif", bytes}})),
                       "\"two.zip/b.tif\"");
    std::vector<std::pair<std::string, std::string>> many;
    for (int i = 0; i <= 10'000; ++i) many.emplace_back(std::to_string(i), "");
    SUNWARD_VERIFY_HAS(refusal(write_zip(in("many.zip"), many)), "more than 10000 files");
  }

  void each_advice_mends_its_file() {
    const auto is_mended = [&](const std::string& file, const std::string& mended) {
      follow_advice(refusal(file));
      return is_clean(mended.empty() ? file : in(mended), 1e-3);
    };
    const std::string bare = write_raster(in("it's bare.tif"), {.crs = ""}, rolling_height_m);
    QVERIFY(is_mended(translated(bare, "grid.asc"), ""));
    QVERIFY(is_mended(bare, "it's bare_mended.tif"));
    QVERIFY(is_mended(translated(bare, "earth.dat", {"-of", "ENVI", "-a_srs", "EPSG:3031"}),
                      "earth_mended.tif"));
    QVERIFY(is_mended(write_zip(in("packed.zip"), {{"a.tif", read_text_bytes(bare)}}),
                      "packed_mended.tif"));
    QVERIFY(
        is_mended(translated(clean_file_, "two.tif", {"-b", "1", "-b", "1"}), "two_mended.tif"));
    QVERIFY(is_mended(translated(clean_file_, "other.mrf", {"-of", "MRF", "-co", "COMPRESS=NONE"}),
                      "other_mended.tif"));
    if (GDALGetDriverByName("netCDF")) {
      QVERIFY(is_mended(translated(in("two.tif"), "both.nc"), "both_mended.tif"));
    }

    const std::string low = write_raster(
        in("low.tif"), {}, [](double x, double y) { return rolling_height_m(x, y) / 1000; });
    for (const auto& [file, mended] :
         {std::pair{translated(low, "low.asc"), in("low_mended.tif")},
          {translated(low, "cog.tif", {"-of", "COG"}), in("cog_mended.tif")},
          {low, low}}) {
      follow_advice(refusal(file).replace("-units m", "-units km"));
      QVERIFY2(is_clean(mended, 1e-3), file.c_str());
    }
  }

  void a_small_raster_that_may_be_in_kilometres_is_refused() {
    const std::string file =
        write_raster(in("small.tif"), {.columns = 15, .rows = 15},
                     [](double x, double y) { return rolling_height_m(x, y) / 1000; });
    SUNWARD_VERIFY_HAS(refusal(file), "could be metres or kilometres");
  }

  void a_mask_whose_ones_are_no_data_forbids_them() {
    Mission mission = mission_on(clean_file_);
    mission.keep_out = {{.raster = write_raster(in("mask.tif"), {.type = "Byte", .no_data = 1},
                                                [](double x, double) { return x == 41'150; })}};
    QCOMPARE(std::ranges::count(uncached_site(mission).rasters->forbidden, 1), 10);
  }
};

SUNWARD_SUITE(DoubtfulRastersTest);

}  // namespace sunward

#include "doubtful_rasters_test.moc"

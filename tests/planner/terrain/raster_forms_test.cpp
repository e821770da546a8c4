#include <gdal.h>
#include <ogr_spatialref.h>

#include <fstream>

#include "planner/terrain/resample.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

using namespace test;

class RasterFormsTest : public QObject {
  Q_OBJECT

  std::string write(const RasterForm& form, const Surface& surface = rolling_height_m) {
    return write_raster(folder_ / (std::to_string(++count_) + ".tif"), form, surface);
  }
  Terrain read(const RasterForm& form, const Surface& surface = rolling_height_m) {
    return terrain_of(mission_on(write(form, surface)));
  }
  static Surface stored_as(double factor, double added = 0) {
    return [=](double x, double y) { return rolling_height_m(x, y) * factor + added; };
  }
  bool is_clean(const Terrain& terrain, double tolerance_m = 0) const {
    return terrain.grid == clean_.terrain->grid &&
           largest_difference(terrain.elevation_m, clean_.terrain->elevation_m) <= tolerance_m &&
           largest_difference(terrain.slope_deg, clean_.terrain->slope_deg) <= tolerance_m;
  }

  MapFolder folder_;
  int count_ = 0;
  std::string clean_file_;
  Site clean_;

 private slots:
  void initTestCase() {
    clean_file_ = write({.type = "Float32"});
    clean_ = uncached_site(mission_on(clean_file_));
    QCOMPARE(clean_.terrain->grid, (GridGeometry{41'000, 32'000, 100, 20, 10}));
    QCOMPARE(clean_.terrain->elevation_m[21], float(rolling_height_m(41'150, 31'850)));
    std::vector<std::uint16_t> light;
    for (int sample = 0; sample < clean_.light->sample_count(); ++sample) {
      for (CellIndex cell = 0; cell < clean_.light->cell_count; ++cell) {
        light.push_back(clean_.light->visible.at(cell, sample));
      }
    }
    QVERIFY(std::count(light.begin(), light.end(), 0) > 100);
    QVERIFY(std::count(light.begin(), light.end(), Light::kWholeDisk) > 100);
  }

  void projection_agrees_with_proj() {
    for (const auto& [pole, code, sign] : {std::tuple{MapProjection::Pole::south, "30135", -1},
                                           {MapProjection::Pole::north, "30130", 1}}) {
      OGRSpatialReference angles, official;
      angles.SetFromUserInput("IAU_2015:30100");
      angles.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
      official.SetFromUserInput((std::string("IAU_2015:") + code).c_str());
      const MapProjection projection{pole};
      OGRSpatialReference written(projection.wkt().c_str());
      for (OGRSpatialReference* crs : {&official, &written}) {
        const std::unique_ptr<OGRCoordinateTransformation> proj(
            OGRCreateCoordinateTransformation(&angles, crs));
        for (const LatLon place : {LatLon{sign * 84.67, -54.4}, {sign * 61.0, 170}}) {
          double x = place.lon_deg, y = place.lat_deg;
          QVERIFY(proj->Transform(1, &x, &y));
          SUNWARD_COMPARE_NEAR(projection.to_map(place).x_m, x, 1e-6);
          SUNWARD_COMPARE_NEAR(projection.to_map(place).y_m, y, 1e-6);
          SUNWARD_COMPARE_NEAR(projection.to_lat_lon({x, y}).lat_deg, place.lat_deg, 1e-10);
          SUNWARD_COMPARE_NEAR(projection.to_lat_lon({x, y}).lon_deg, place.lon_deg, 1e-10);
        }
      }
    }
  }

  void slope_agrees_with_gdaldem_up_to_the_regions_edge() {
    run_tool("gdaldem", {"slope", clean_file_, folder_ / "slope.tif"});
    const GridGeometry& grid = clean_.terrain->grid;
    Layer<float> theirs = resample(Raster({"", folder_ / "slope.tif"}), {{}, grid}, {});
    // Theirs is in map metres.
    for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
      const double gradient =
          std::tan(theirs[cell] * kRadiansPerDegree) * map_scale(grid.centre(cell));
      theirs[cell] = float(std::atan(gradient) / kRadiansPerDegree);
    }
    QVERIFY(largest_difference(theirs, clean_.terrain->slope_deg) < 1e-3);
  }

  void a_plane_keeps_its_slope_at_the_rasters_edge() {
    Mission mission = mission_on(write({}, [](double x, double y) { return 0.3 * x - 0.4 * y; }));
    mission.site.bounds_m = {40'000, 30'000, 44'000, 33'000};
    for (const float slope_deg : terrain_of(mission).slope_deg) {
      SUNWARD_COMPARE_NEAR(slope_deg,
                           std::atan(0.5 * map_scale({42'000, 31'500})) / kRadiansPerDegree, 1e-3);
    }
  }

  void bounds_snap_to_pixels_and_larger_cells_are_means() {
    Mission mission = mission_on(clean_file_);
    mission.site.bounds_m = {41'030, 31'070, 42'910, 31'950};
    QVERIFY(is_clean(terrain_of(mission)));
    for (const int factor : {2, 3, 4}) {
      mission.site.bounds_m = {41'000, 30'800, 42'200, 32'000};
      mission.site.cell_m = 100 * factor;
      double sum_m = 0;
      for (int i = 0; i < factor * factor; ++i) {
        sum_m += clean_.terrain->elevation_m[clean_.terrain->grid.index(i % factor, i / factor)];
      }
      SUNWARD_COMPARE_NEAR(terrain_of(mission).elevation_m[0], sum_m / (factor * factor), 1e-3);
    }
  }

  void scaled_integers() { QVERIFY(is_clean(read({.type = "Int16", .scale = 0.5}, stored_as(2)))); }

  void radius_instead_of_height() {
    QVERIFY(is_clean(read({.type = "Int16", .scale = 0.5, .offset = 1737400}, stored_as(2))));
    QVERIFY(is_clean(read({.type = "Float32"}, stored_as(1, 1737400))));
  }

  void kilometres() {
    QVERIFY(is_clean(read({.type = "Float32", .offset = 1737.4}, stored_as(1e-3)), 1e-3));
    QVERIFY(is_clean(read({.unit = "km"}, stored_as(1e-3)), 1e-3));
    QVERIFY(is_clean(read({.unit = "KILOMETER"}, stored_as(1e-3, 1737.4)), 1e-3));
  }

  void doubtful_units_are_refused() {
    SUNWARD_VERIFY_REFUSED(read({}, stored_as(1e-3)), "metres or kilometres");
    SUNWARD_VERIFY_REFUSED(read({}, stored_as(1e-3, 1737.4)), "metres or kilometres");
    SUNWARD_VERIFY_REFUSED(read({.offset = 1737.4, .unit = "m"}, stored_as(1e-3)),
                           "radius in kilometres, but its unit");
    SUNWARD_VERIFY_REFUSED(read({.offset = 1737400, .unit = "km"}, stored_as(1e-3)),
                           "radius in metres, but its unit");
    SUNWARD_VERIFY_REFUSED(read({.unit = "ft"}), "\"ft\"");
    SUNWARD_VERIFY_REFUSED(read({.type = "Int16"}, stored_as(14)), "scale, offset, unit");
    SUNWARD_VERIFY_REFUSED(read({.type = "Byte"}, stored_as(0.1)), "like a picture");
  }

  void pds3_by_label_or_image_in_either_case() {
    SUNWARD_NEEDS_SHARED();
    for (const auto& [label, image] : {std::pair{"LDEM_80S_20M.LBL", "LDEM_80S_20M.IMG"},
                                       {"ldem_80s_20m.lbl", "ldem_80s_20m.img"},
                                       {"LDEM_80S_20M.LBL", "ldem_80s_20m.img"}}) {
      const MapFolder folder;
      std::filesystem::copy_file(shared_folder() / "data/LDEM_80S_20M.LBL", folder / label);
      std::ofstream(folder / image, std::ios::binary).seekp(2 * (30400 + 2)).write("\xd0\x07", 2);
      std::filesystem::resize_file(folder / image, std::uintmax_t(30400) * 60800);
      for (const char* picked : {label, image}) {
        Mission mission = mission_on(folder / picked);
        mission.site.bounds_m = {-304'000, 303'900, -303'900, 304'000};
        const auto bytes_read = [] {
          std::string name;
          double bytes = 0;
          std::ifstream("/proc/self/io") >> name >> bytes;
          return bytes;
        };
        const double before = bytes_read();
        const Terrain terrain = terrain_of(mission);
        QCOMPARE(terrain.grid, (GridGeometry{-304'000, 304'000, 20, 5, 5}));
        QCOMPARE(terrain.elevation_m[terrain.grid.index(2, 1)], 1000.0F);
        QCOMPARE(terrain.elevation_m[0], 0.0F);
        QVERIFY(bytes_read() - before < 20e6);
      }
    }
  }

  void other_formats() {
    for (const auto& [format, name] : {std::pair{"PDS4", "a.xml"},
                                       {"ISIS3", "b.cub"},
                                       {"COG", "c.tif"},
                                       {"ENVI", "d.dat"},
                                       {"netCDF", "e.nc"}}) {
      // conda-forge ships this driver apart, and later than GDAL itself.
      if (format == std::string("netCDF") && !GDALGetDriverByName(format)) continue;
      run_tool("gdal_translate", {"-of", format, clean_file_, folder_ / name});
      QVERIFY2(is_clean(terrain_of(mission_on(folder_ / name))), format);
    }
    QVERIFY(is_clean(terrain_of(mission_on(folder_ / "a.img"))));
    std::filesystem::resize_file(folder_ / "d.dat", 2000);
    SUNWARD_VERIFY_REFUSED(terrain_of(mission_on(folder_ / "d.dat")), "cut short");
  }

  void mosaic() {
    const std::string west = write({.columns = 20});
    const std::string east = write({.transform = {42'000, 100, 0, 33'000, 0, -100}, .columns = 20});
    const std::string far = write({.transform = {42'500, 100, 0, 33'000, 0, -100}, .columns = 15});
    run_tool("gdalbuildvrt", {folder_ / "whole.vrt", west, east});
    run_tool("gdalbuildvrt", {folder_ / "gap.vrt", west, far});
    QVERIFY(is_clean(terrain_of(mission_on(folder_ / "whole.vrt"))));
    SUNWARD_VERIFY_REFUSED(terrain_of(mission_on(folder_ / "gap.vrt")), "gaps");
    run_tool("gdalbuildvrt", {"-vrtnodata", "-32768", folder_ / "marked.vrt", west, east});
    std::filesystem::remove(east);
    for (const char* name : {"whole.vrt", "marked.vrt"}) {
      SUNWARD_VERIFY_REFUSED(terrain_of(mission_on(folder_ / name)), east.c_str());
    }
  }

  void fill_values_are_blocked_and_cast_no_shadow() {
    const auto with_holes = [](double first, double second) {
      return [=](double x, double y) {
        return y != 31'550 ? 1000 : x == 41'550 ? first : x == 42'050 ? second : 1000;
      };
    };
    const Site level = uncached_site(mission_on(write({}, with_holes(1000, 1000))));
    for (const auto& [first, second] :
         {std::pair{-3.4028235e38, double(NAN)}, {3.4028235e38, 32767.0}, {-32768.0, -9999.0}}) {
      const Site site = uncached_site(mission_on(
          write({.type = "Float32", .no_data = -3.4028227e38}, with_holes(first, second))));
      SUNWARD_VERIFY_HAS(warnings_of(site), "2 of the region's 200 cells have no height");
      for (CellIndex cell = 0; cell < 200; ++cell) {
        const bool is_hole = cell == 85 || cell == 90;
        QCOMPARE(std::isnan(site.terrain->slope_deg[cell]), is_hole);
        for (int sample = 0; !is_hole && sample < site.light->sample_count(); ++sample) {
          QCOMPARE(site.light->fraction(cell, sample), level.light->fraction(cell, sample));
        }
      }
    }
  }

  void one_projection_spelt_several_ways() {
    for (const char* crs :
         {"IAU_2015:30135", "+proj=stere +lat_0=-90 +lat_ts=-90 +a=1737400 +b=1737400 +units=m",
          R"(ESRI::PROJCS["Moon_South_Pole_Stereographic",GEOGCS["GCS_Moon_2000",)"
          R"(DATUM["D_Moon_2000",SPHEROID["Moon_2000_IAU_IAG",1737400.0,0.0]],)"
          R"(PRIMEM["Reference_Meridian",0.0],UNIT["Degree",0.0174532925199433]],)"
          R"(PROJECTION["Stereographic"],PARAMETER["False_Easting",0.0],)"
          R"(PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",0.0],)"
          R"(PARAMETER["Scale_Factor",1.0],PARAMETER["Latitude_Of_Origin",-90.0],)"
          R"(UNIT["Meter",1.0]])"}) {
      QVERIFY2(is_clean(read({.crs = crs})), crs);
    }
  }

  void other_projections_are_warped() {
    const auto on_angles = [](double degrees_per_unit) {
      return [=](double x, double y) {
        const MapPoint at =
            MapProjection().to_map(LatLon{y * degrees_per_unit, x * degrees_per_unit});
        return smooth_rolling_height_m(at.x_m, at.y_m);
      };
    };
    constexpr double kDegreeM = kMoonRadiusM * kRadiansPerDegree;
    const auto strip = [](const char* crs, double west_deg, double unit) {
      return RasterForm{
          .crs = crs,
          .transform = {west_deg * unit, 0.05 * unit, 0, -88.1 * unit, 0, -0.002 * unit},
          .columns = 7200,
          .rows = 150};
    };
    const char* cylinder = "+proj=eqc +R=1737400";
    for (const auto& [form, surface] : std::vector<std::pair<RasterForm, Surface>>{
             {strip("IAU_2015:30100", 0, 1), on_angles(1)},
             {strip("IAU_2015:30100", -180, 1), on_angles(1)},
             {strip(cylinder, 0, kDegreeM), on_angles(1 / kDegreeM)},
             {strip(cylinder, -180, kDegreeM), on_angles(1 / kDegreeM)},
             {{.crs = "+proj=stere +lat_0=-90 +lon_0=180 +R=1737400 +units=km",
             .transform = {40, 0.05, 0, -30, 0, -0.05},
             .columns = 80,
             .rows = 60},
              [](double x, double y) { return smooth_rolling_height_m(-1000 * x, -1000 * y); }}}) {
      Mission mission = mission_on(write(form, surface));
      mission.site.bounds_m = {-43'000, 31'000, -41'000, 32'000};  // At about 307° E.
      QVERIFY(terrain_of(mission).grid.cell_m < 61);
      mission.site.cell_m = 100;
      const Terrain terrain = terrain_of(mission);
      for (CellIndex cell = 0; cell < 200; ++cell) {
        const MapPoint at = terrain.grid.centre(cell);
        SUNWARD_COMPARE_NEAR(terrain.elevation_m[cell], smooth_rolling_height_m(at.x_m, at.y_m), 1);
      }
    }
  }

  void earths_crs_or_none_is_refused() {
    SUNWARD_VERIFY_REFUSED(read({.crs = "EPSG:4326"}), "is Earth's");
    SUNWARD_VERIFY_REFUSED(read({.crs = "EPSG:3031"}), "is Earth's");
    SUNWARD_VERIFY_REFUSED(read({.crs = "IAU_2015:49935"}), "another body's");
    SUNWARD_VERIFY_REFUSED(read({.crs = ""}), "site.elevation: it has no coordinate system");
    SUNWARD_VERIFY_REFUSED(read({.crs = "IAU_2015:30100"}), "is not on the Moon");
  }

  void south_up_or_rotated() {
    for (const RasterForm& form :
         {RasterForm{.transform = {40'000, 100, 0, 30'000, 0, 100}},
          RasterForm{.transform = {44'000, 0, -100, 30'000, 100, 0}, .columns = 30, .rows = 40}}) {
      const Site site = uncached_site(mission_on(write(form)));
      QVERIFY(is_clean(*site.terrain));
      QVERIFY(site.light->visible == clean_.light->visible);
    }
    const RasterForm slanted{
        .transform = {37'000, 40, 30, 32'000, 30, -40}, .columns = 150, .rows = 150};
    Mission mission = mission_on(write(slanted, smooth_rolling_height_m));
    mission.site.cell_m = 100;
    const Terrain turned = terrain_of(mission);
    QVERIFY(largest_difference(turned.elevation_m, clean_.terrain->elevation_m) <= 1);
    // Slopes are those of the pixels, so these must be as fine.
    const RasterForm upright{
        .transform = {40'000, 50, 0, 33'000, 0, -50}, .columns = 80, .rows = 60};
    mission.site.elevation = write(upright, smooth_rolling_height_m);
    QVERIFY(largest_difference(turned.slope_deg, terrain_of(mission).slope_deg) <= 1);
  }

  void a_wider_raster_casts_its_shadows() {
    Mission mission = mission_on(clean_file_);
    const RasterForm wide{
        .transform = {-300e3, 5000, 0, 300e3, 0, -5000}, .columns = 120, .rows = 120};
    mission.site.horizon_elevation = {write(wide, [](double x, double y) {
      return std::abs(std::hypot(x - 42e3, y - 31e3) - 100e3) < 10e3 ? 10'000 : 900;
    })};
    const Site walled = uncached_site(mission);
    QCOMPARE(warnings_of(walled), "");
    QCOMPARE(walled.light->visible.sums(), Layer<float>(walled.light->cell_count, 0));
    SUNWARD_VERIFY_HAS(facts_of(walled), "site.horizon_elevation[0]: GTiff, 120 × 120 pixels");
  }

  void says_how_the_file_was_understood() {
    const QString facts = facts_of(uncached_site(
        mission_on(write({.type = "Int16", .scale = 0.5, .offset = 1737400}, stored_as(2)))));
    for (const char* fact : {"radius in metres, as stored × 0.5 + 1737400", "south polar",
                             "x from 40000 to 44000 m", "20 × 10 cells of 100 m"}) {
      SUNWARD_VERIFY_HAS(facts, fact);
    }
  }

  void damaged_files_and_empty_regions_are_refused() {
    const std::string cut = write({});
    std::filesystem::resize_file(cut, std::filesystem::file_size(cut) / 2);
    SUNWARD_VERIFY_REFUSED(terrain_of(mission_on(cut)), "cannot be read");
    std::ofstream(folder_ / "text.tif") << "not a raster";
    SUNWARD_VERIFY_REFUSED(terrain_of(mission_on(folder_ / "text.tif")),
                           "text.tif: site.elevation");
    SUNWARD_VERIFY_REFUSED(terrain_of(mission_on("synthetic:mars")), "synthetic:practice");
    Mission mission = mission_on(clean_file_);
    mission.site.bounds_m = {0, 0, 1000, 1000};
    SUNWARD_VERIFY_REFUSED(terrain_of(mission), "It covers x from 40000 to 44000 m");
    mission.site.bounds_m = {-3e6, -3e6, 3e6, 3e6};
    SUNWARD_VERIFY_REFUSED(terrain_of(mission), "60000 × 60000 cells");
  }
};

SUNWARD_SUITE(RasterFormsTest);

}  // namespace sunward

#include "raster_forms_test.moc"

# The engine. It links no Qt, so it cannot come to depend on the window.
find_package(GDAL REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(Iconv REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy)
sunward_find_erfa()
if(NOT TARGET yaml-cpp::yaml-cpp)  # Before its version 0.8.
  add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
endif()

sunward_sources(sources .)
add_library(sunward_planner STATIC ${sources})
target_include_directories(sunward_planner PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(sunward_planner
  PUBLIC fmt::fmt
  PRIVATE GDAL::GDAL Eigen3::Eigen TBB::tbb nlohmann_json::nlohmann_json yaml-cpp::yaml-cpp
          OpenSSL::Crypto Iconv::Iconv ERFA::erfa PkgConfig::HWY)
if(fmt_VERSION VERSION_GREATER_EQUAL 12)  # Its <fmt/core.h> has no fmt::format unless asked.
  target_compile_definitions(sunward_planner PUBLIC FMT_DEPRECATED_HEAVY_CORE)
endif()
set_source_files_properties(core/version.cpp PROPERTIES
  COMPILE_DEFINITIONS SUNWARD_VERSION="${PROJECT_VERSION}")
sunward_group_by_folder(sunward_planner)
sunward_warnings(sunward_planner)

set(practice_file ${PROJECT_SOURCE_DIR}/sample_missions/practice.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${practice_file})
file(READ ${practice_file} practice_text)
file(CONFIGURE OUTPUT generated/practice_mission.inc CONTENT "R\"json(@practice_text@)json\"\n" @ONLY)
target_include_directories(sunward_planner SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

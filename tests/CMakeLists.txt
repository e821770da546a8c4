find_package(Qt6 REQUIRED COMPONENTS Test)
find_package(GDAL REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nlohmann_json REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy)

sunward_sources(sources support)
add_library(sunward_test_support STATIC ${sources})
sunward_group_by_folder(sunward_test_support)
# Alone, so that a benchmark can link the rest beside its own main().
set_source_files_properties(support/suite_main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(sunward_test_support
  PUBLIC sunward_planner Qt6::Test Qt6::Widgets GDAL::GDAL nlohmann_json::nlohmann_json rapidcheck
         PkgConfig::HWY
  PRIVATE Eigen3::Eigen)

# One program for each folder of tests; each *_test.cpp in it is one CTest test.
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
foreach(file IN LISTS test_files)
  cmake_path(GET file PARENT_PATH folder)
  cmake_path(GET file STEM suite)
  string(REPLACE "/" "_" program "test_${folder}")
  if(NOT TARGET ${program})
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.h)
    add_executable(${program} ${sources})
    set_target_properties(${program} PROPERTIES AUTOMOC ON)
    sunward_group_by_folder(${program})
    target_link_libraries(${program} PRIVATE sunward_test_support)
    if(folder MATCHES "^widgets")
      target_link_libraries(${program} PRIVATE sunward_widgets)
    elseif(folder MATCHES "^library")
      target_link_libraries(${program} PRIVATE Sunward::engine)
      add_dependencies(${program} sunward)
    elseif(folder MATCHES "^app")
      target_link_libraries(${program} PRIVATE sunward_app)
      add_dependencies(${program} sunward)
    endif()
  endif()
  add_test(NAME ${folder}/${suite} COMMAND ${program} ${suite})
  # Qt 6.4 counts its own limit of five minutes over the whole suite.
  set_tests_properties(${folder}/${suite} PROPERTIES TIMEOUT 900
    ENVIRONMENT QTEST_FUNCTION_TIMEOUT=900000)
endforeach()

# One of the window's tests compares it with all the other front ends.
target_link_libraries(test_app_window PRIVATE Sunward::engine)

if(SUNWARD_PYTHON)
  get_directory_property(python DIRECTORY ../python DEFINITION Python_EXECUTABLE)
  target_compile_definitions(test_app_window PRIVATE SUNWARD_PYTHON_PROGRAM="${python}"
    SUNWARD_PYTHON_FOLDER="${PROJECT_BINARY_DIR}/python")
  add_test(NAME python/module COMMAND ${python} -B -m pytest -q -p no:cacheprovider
    ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(python/module PROPERTIES TIMEOUT 900 ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;SUNWARD=$<TARGET_FILE:sunward>")
endif()

# The tests find the checkout through this file, which lies beside their programs.
file(WRITE ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/source_folder.txt ${PROJECT_SOURCE_DIR})

add_subdirectory(benchmarks)

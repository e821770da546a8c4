cmake_minimum_required(VERSION 3.25)
project(Sunward VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "Risk-bounded traverses for a solar-powered rover at the lunar poles")

option(SUNWARD_TESTS "Build the tests and the benchmarks" ON)
option(SUNWARD_PYTHON "Build the Python module" ON)
option(SUNWARD_UNITY "Compile each folder as one unit: quick from clean, slow after an edit" ON)
option(SUNWARD_WERROR "Treat compiler warnings in the source as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD ${SUNWARD_UNITY})
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Fused multiply-add rounds differently across instruction sets; results must match on all of them.
add_compile_options(-ffp-contract=off)

include(GNUInstallDirs)
include(cmake/Libraries.cmake)
include(cmake/Targets.cmake)

find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Concurrent Svg PrintSupport Network)

add_subdirectory(planner)
add_subdirectory(library)
add_subdirectory(widgets)
add_subdirectory(app)
if(SUNWARD_PYTHON)
  add_subdirectory(python)
endif()
include(cmake/Install.cmake)
if(SUNWARD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

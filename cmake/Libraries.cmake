# The two libraries that conda-forge lacks: the system's, or else built from their makers' releases.
# Without a network, unpack those as erfa/ and qcustomplot/ in the folder $SUNWARD_SOURCES.
include(FetchContent)

# Sets FOLDER to the unpacked release.
function(sunward_fetch folder name url sha256)
  if(IS_DIRECTORY "$ENV{SUNWARD_SOURCES}/${name}" AND DEFINED ENV{SUNWARD_SOURCES})
    string(TOUPPER ${name} upper)
    set(FETCHCONTENT_SOURCE_DIR_${upper} "$ENV{SUNWARD_SOURCES}/${name}" CACHE PATH "")
  endif()
  message(NOTICE "The system has no ${name}, so it is built from its source.")
  # There is no such subfolder: their own build files are not wanted.
  FetchContent_Declare(${name} URL ${url} URL_HASH SHA256=${sha256} SOURCE_SUBDIR none)
  FetchContent_MakeAvailable(${name})
  set(${folder} ${${name}_SOURCE_DIR} PARENT_SCOPE)
endfunction()

# Makes the target ERFA::erfa.
function(sunward_find_erfa)
  pkg_check_modules(ERFA QUIET IMPORTED_TARGET erfa)
  if(ERFA_FOUND)
    add_library(ERFA::erfa ALIAS PkgConfig::ERFA)
    return()
  endif()
  sunward_fetch(folder erfa
    https://github.com/liberfa/erfa/releases/download/v2.0.1/erfa-2.0.1.tar.gz
    3aae5f93abcd1e9519a4a0a5d6c5c1b70f0b36ca2a15ae4589c5e594f3d8f1c0)
  file(GLOB sources ${folder}/src/*.c)
  list(FILTER sources EXCLUDE REGEX "/(t_erfa[a-z_]*|erfaversion)\\.c$")
  add_library(erfa STATIC ${sources})
  set_target_properties(erfa PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(erfa SYSTEM PUBLIC ${folder}/src)
  add_library(ERFA::erfa ALIAS erfa)
  install(FILES ${folder}/LICENSE
    DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/sunward RENAME copyright-erfa)
endfunction()

# Makes the target QCustomPlotQt6::QCustomPlotQt6.
function(sunward_find_qcustomplot)
  find_package(QCustomPlotQt6 QUIET)
  if(QCustomPlotQt6_FOUND)
    return()
  endif()
  sunward_fetch(folder qcustomplot
    https://www.qcustomplot.com/release/2.1.1/QCustomPlot-source.tar.gz
    5e2d22dec779db8f01f357cbdb25e54fbcf971adaee75eae8d7ad2444487182f)
  add_library(qcustomplot STATIC ${folder}/qcustomplot.cpp ${folder}/qcustomplot.h)
  set_target_properties(qcustomplot PROPERTIES AUTOMOC ON CXX_STANDARD 17)
  target_compile_options(qcustomplot PRIVATE -w)
  target_include_directories(qcustomplot SYSTEM PUBLIC ${folder})
  target_link_libraries(qcustomplot PUBLIC Qt6::Widgets Qt6::PrintSupport)
  add_library(QCustomPlotQt6::QCustomPlotQt6 ALIAS qcustomplot)
endfunction()

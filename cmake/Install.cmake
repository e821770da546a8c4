# What `cmake --install` puts where, and the Debian package made from it.
include(CMakePackageConfigHelpers)

set(data ${CMAKE_INSTALL_DATADIR})
install(TARGETS sunward)
if(SKBUILD)  # pip installs this component alone.
  install(TARGETS sunward DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
  install(DIRECTORY sample_missions DESTINATION ${SKBUILD_DATA_DIR}/share/sunward COMPONENT python)
  install(DIRECTORY docs DESTINATION ${SKBUILD_DATA_DIR}/share/doc/sunward COMPONENT python)
  install(FILES README.md DESTINATION ${SKBUILD_DATA_DIR}/share/doc/sunward COMPONENT python)
endif()
install(DIRECTORY sample_missions DESTINATION ${data}/sunward)
install(FILES resources/mission.schema.json DESTINATION ${data}/sunward)
install(FILES resources/sunward.desktop DESTINATION ${data}/applications)
install(FILES resources/sunward.svg DESTINATION ${data}/icons/hicolor/scalable/apps)
install(FILES resources/sunward.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY docs examples DESTINATION ${data}/doc/sunward PATTERN __pycache__ EXCLUDE)
install(FILES README.md DESTINATION ${data}/doc/sunward OPTIONAL)
install(FILES LICENSE DESTINATION ${data}/doc/sunward RENAME copyright)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/Sunward)
install(TARGETS sunward_engine EXPORT Sunward INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY library/sunward TYPE INCLUDE)
install(EXPORT Sunward NAMESPACE Sunward:: FILE SunwardConfig.cmake DESTINATION ${package})
write_basic_package_version_file(SunwardConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/SunwardConfigVersion.cmake DESTINATION ${package})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME sunward)
set(CPACK_PACKAGE_CONTACT "The Sunward project")
set(CPACK_PACKAGE_DESCRIPTION
  "Sunward plans routes into shadowed lunar craters that keep the chance of losing
the rover within a bound, and flies them under random faults. It has a window,
a command line, a Python module and a C++ library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# What is loaded at run time, which dpkg-shlibdeps cannot see.
file(STRINGS scripts/packages.txt run_time REGEX "^run ")
string(REGEX REPLACE "(^|;)run " " " run_time "${run_time}")
string(STRIP "${run_time}" run_time)
string(REPLACE " " ", " CPACK_DEBIAN_PACKAGE_DEPENDS "${run_time}")
if(SUNWARD_PYTHON)
  get_directory_property(minor DIRECTORY python DEFINITION Python_VERSION_MINOR)
  math(EXPR next "${minor} + 1")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3 (>= 3.${minor}), python3 (<< 3.${next})")
endif()
# The programs that messages about data files recommend.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gdal-bin)
include(CPack)

# The package `sunward` is put together in this folder of the build, ready for PYTHONPATH.
if(NOT DEFINED Python_ROOT_DIR)
  set(Python_ROOT_DIR /usr)  # An active environment comes first, and a version manager last.
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/sunward)
Python_add_library(sunward_python_engine MODULE WITH_SOABI engine.cpp)
set_target_properties(sunward_python_engine PROPERTIES
  OUTPUT_NAME _engine LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden)
target_link_libraries(sunward_python_engine PRIVATE sunward_planner pybind11::headers)
target_link_options(sunward_python_engine PRIVATE LINKER:--exclude-libs,ALL)
# It only passes calls on, and its templates take long to optimise.
target_compile_options(sunward_python_engine PRIVATE -O1)
sunward_warnings(sunward_python_engine)

file(GLOB sources CONFIGURE_DEPENDS sunward/*.py sunward/*.pyi sunward/py.typed)
set(stub ${package}/_questions.pyi)
add_custom_command(OUTPUT ${stub}
  COMMAND ${CMAKE_COMMAND} -E copy ${sources} ${package}
  COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR}
          ${Python_EXECUTABLE} -B -P ${CMAKE_CURRENT_SOURCE_DIR}/write_stub.py ${stub}
  DEPENDS sunward_python_engine ${sources} write_stub.py
  COMMENT "Putting the Python package together")
add_custom_target(sunward_python ALL DEPENDS ${stub})

# The folder depends on the prefix, which `cmake --install` and CPack may change.
if(SKBUILD)
  set(destination sunward)
else()
  set(destination "\${site_folder}/sunward")
  install(CODE "execute_process(
    COMMAND \"${Python_EXECUTABLE}\" -P \"${CMAKE_CURRENT_SOURCE_DIR}/site_folder.py\" \"\${CMAKE_INSTALL_PREFIX}\"
    OUTPUT_VARIABLE site_folder OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)"
    COMPONENT python)
endif()
install(TARGETS sunward_python_engine DESTINATION ${destination} COMPONENT python)
install(FILES ${sources} ${stub} DESTINATION ${destination} COMPONENT python)

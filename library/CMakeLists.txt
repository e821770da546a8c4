# The engine as other programs link it. The planner's own symbols stay hidden inside.
find_package(nlohmann_json REQUIRED)
add_library(sunward_engine SHARED sunward.cpp)
add_library(Sunward::engine ALIAS sunward_engine)
set_target_properties(sunward_engine PROPERTIES
  OUTPUT_NAME sunward
  EXPORT_NAME engine
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_include_directories(sunward_engine PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_compile_features(sunward_engine PUBLIC cxx_std_17)
target_link_libraries(sunward_engine PRIVATE sunward_planner nlohmann_json::nlohmann_json)
target_link_options(sunward_engine PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
sunward_warnings(sunward_engine)

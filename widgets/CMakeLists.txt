sunward_find_qcustomplot()

sunward_sources(sources .)
add_library(sunward_widgets STATIC ${sources})
set_target_properties(sunward_widgets PROPERTIES AUTOMOC ON)
target_link_libraries(sunward_widgets
  PUBLIC sunward_planner Qt6::Widgets Qt6::Svg Qt6::PrintSupport QCustomPlotQt6::QCustomPlotQt6)
sunward_group_by_folder(sunward_widgets)
sunward_warnings(sunward_widgets)

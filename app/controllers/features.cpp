#include "app/controllers/features.h"

namespace sunward {

// In the order of their menu entries, tabs and docks.
void mount_features(Workspace& workspace) {
  mount_mission_panel(workspace);
  mount_result_views(workspace);
  mount_why_not(workspace);
  mount_map_tools(workspace);
  mount_stations(workspace);
  mount_kept_plans(workspace);
  mount_own_route(workspace);
  mount_steering(workspace);
  mount_operations(workspace);
  mount_plan_exports(workspace);
  mount_trial_tabs(workspace);
  mount_trade_studies(workspace);
  mount_inspection(workspace);
  mount_figures(workspace);
  mount_status_bar(workspace);
  mount_imports(workspace);
  mount_new_mission(workspace);
  mount_stray_places(workspace);
  mount_doubt_prompts(workspace);
  mount_haven_finder(workspace);
  mount_gathering(workspace);
  mount_data_prompts(workspace);
  mount_crash_recovery(workspace);
  mount_preferences(workspace);
}

}  // namespace sunward

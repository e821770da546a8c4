#pragma once

namespace sunward {

class Workspace;

void mount_features(Workspace& workspace);

// Each of these is in the file of its name.
void mount_mission_panel(Workspace& workspace);
void mount_map_tools(Workspace& workspace);
void mount_result_views(Workspace& workspace);
void mount_stations(Workspace& workspace);
void mount_kept_plans(Workspace& workspace);
void mount_own_route(Workspace& workspace);
void mount_steering(Workspace& workspace);
void mount_operations(Workspace& workspace);
void mount_plan_exports(Workspace& workspace);
void mount_trial_tabs(Workspace& workspace);
void mount_inspection(Workspace& workspace);
void mount_why_not(Workspace& workspace);
void mount_trade_studies(Workspace& workspace);
void mount_figures(Workspace& workspace);
void mount_status_bar(Workspace& workspace);
void mount_new_mission(Workspace& workspace);
void mount_stray_places(Workspace& workspace);
void mount_doubt_prompts(Workspace& workspace);
void mount_haven_finder(Workspace& workspace);
void mount_gathering(Workspace& workspace);
void mount_imports(Workspace& workspace);
void mount_data_prompts(Workspace& workspace);
void mount_crash_recovery(Workspace& workspace);
void mount_preferences(Workspace& workspace);

}  // namespace sunward

#pragma once

#include <filesystem>

#include "planner/answers/answer.h"
#include "widgets/figure/figure_options.h"
#include "widgets/results/text_table.h"

namespace sunward {

/// All that the report shows, computed.
struct Report {
  /// With the user's choice of layers, and with trials if the mission has a haven.
  Picture picture;
  Picture irradiance_map;
  Picture slope_map;
  Picture trials_map;
  TextTable checksums;
  std::vector<Problem> warnings;      ///< About the mission, its site and its havens.
  FigureOptions map;                  ///< Only its extent, credit and warnings count.
  std::vector<Picture> landing_maps;  ///< Of science and of risk, if there is an ellipse.
  std::optional<Answer> kept_plans;   ///< If the mission keeps any.
  QStringList folders;                ///< Of the user's machine, which the report does not print.
};

/// The part that needs no QApplication. The picture must have results. If it has no trials, these
/// are run for the plan's policy.
Report prepare_report(Picture picture, const FigureOptions& map, const TrialOptions& trials,
                      const JobControl& control);

/// Needs what a `Canvas` does. Atomic; throws `InputError`.
void write_report(const Report& report, const std::filesystem::path& file,
                  const JobControl& control);

}  // namespace sunward

#pragma once

#include "widgets/figure/canvas.h"
#include "widgets/figure/figure_options.h"

namespace sunward {

/// `count` times, ascending: the first and last step, then faults, then science, and for the rest
/// the middles of the longest gaps. Fewer only if the steps take no time.
std::vector<UnixTime> frame_times(const std::vector<TrialStep>& steps, int count);

int frame_sheet_height(const Picture& picture, const FigureOptions& options, int width);

/// Maps of the flight, or else the plan, under the light of their times; and its charge below.
void draw_frame_sheet(Canvas& canvas, const Picture& picture, const FigureOptions& options,
                      const QRect& box);

}  // namespace sunward

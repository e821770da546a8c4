#pragma once

#include "widgets/figure/figure.h"

namespace sunward {

inline constexpr int kMostAnimationFrames = 9999;
inline constexpr int kUsualAnimationFrames = 150;
inline constexpr int kUsualAnimationWidthPx = 1600;

/// From the first step to the last. Half of the frames are spread over the time and half over the
/// way, so that a long sleep does not leave the drives without any.
std::vector<UnixTime> animation_times(const std::vector<TrialStep>& steps, int count);

struct AnimationFiles {
  std::vector<std::filesystem::path> frames;
  std::filesystem::path video;  ///< Empty where ffmpeg is not installed.

  std::vector<std::filesystem::path> all() const;
  /// "150 frames, a-0001.png to a-0150.png, and the video a.mp4".
  std::string words() const;
};

/// For `NAME.png`: `NAME-0001.png` and so on, and `NAME.mp4`.
AnimationFiles animation_files(const std::filesystem::path& name, int count);

/// Writes those. Each file is atomic. Throws `InputError`.
AnimationFiles write_animation(const Picture& picture, const FigureOptions& options, int count,
                               const std::filesystem::path& name, const JobControl& control);

}  // namespace sunward

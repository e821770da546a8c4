#include "widgets/figure/animation.h"

#include <QFile>
#include <QProcess>
#include <QStandardPaths>
#include <algorithm>

#include "planner/answers/formats.h"
#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/core/warning_log.h"
#include "widgets/layers/layer_recipes.h"

namespace sunward {
namespace {

std::filesystem::path numbered(const std::filesystem::path& name, int number) {
  return name.parent_path() /
         (name.stem().string() + QString("-%1.png").arg(number, 4, 10, QChar('0')).toStdString());
}

QString ffmpeg_program() {
  return QStandardPaths::findExecutable("ffmpeg");
}

void encode_video(const AnimationFiles& files, const std::vector<std::string>& warnings,
                  const JobControl& control) {
  const std::filesystem::path draft = std::filesystem::absolute(temporary_name_for(files.video)) +=
      "-draft";
  // In ffmpeg's pattern a percent sign of the name must be doubled.
  QString pattern = QFile::decodeName(std::filesystem::absolute(files.frames.front()).c_str());
  pattern = pattern.chopped(sizeof "0001.png" - 1).replace('%', "%%") + "%04d.png";
  constexpr int kMostCommentLetters = 20'000;  // An argument's length is limited.
  QProcess encoder;
  // Players want even sides, and these colours, with the tags that say which they are.
  encoder.start(
      ffmpeg_program(),
      {"-nostdin",
       "-y",
       "-v",
       "error",
       "-framerate",
       "15",
       "-i",
       pattern,
       "-frames:v",
       QString::number(files.frames.size()),
       "-vf",
       "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white,scale=out_color_matrix=bt709:out_range=tv",
       "-pix_fmt",
       "yuv420p",
       "-colorspace",
       "bt709",
       "-color_primaries",
       "bt709",
       "-color_trc",
       "iec61966-2-1",
       "-color_range",
       "tv",
       "-metadata",
       "comment=" + QString::fromStdString(in_one_line(warnings)).left(kMostCommentLetters),
       "-f",
       "mp4",
       QFile::decodeName(draft.c_str())});
  std::error_code failure;
  try {
    while (encoder.state() != QProcess::NotRunning && !encoder.waitForFinished(100))
      control.report("Encoding the video", 1);
  } catch (const Cancelled&) {
    encoder.kill();
    encoder.waitForFinished();
    std::filesystem::remove(draft, failure);
    throw;
  }
  const bool is_encoded =
      encoder.error() == QProcess::UnknownError || encoder.error() == QProcess::Timedout;
  const std::string why =
      QString(encoder.readAllStandardError()).simplified().right(300).toStdString();
  QFile encoded(QFile::decodeName(draft.c_str()));
  const bool is_read = is_encoded && encoder.exitCode() == 0 && encoded.open(QIODevice::ReadOnly);
  const QByteArray bytes = is_read ? encoded.readAll() : QByteArray();
  std::filesystem::remove(draft, failure);
  if (!bytes.isEmpty())
    return write_atomically(files.video, std::string_view(bytes.constData(), bytes.size()));
  throw InputError(files.video.string(), {},
                   "the frames are written, but ffmpeg made no video of them: " +
                       (why.empty() ? encoder.errorString().toStdString() : why));
}

}  // namespace

std::vector<UnixTime> animation_times(const std::vector<TrialStep>& steps, int count) {
  const double length_s = std::max(1.0, steps.back().state.time - steps.front().state.time);
  const auto drives = double(std::ranges::count(steps, ActionKind::drive, &TrialStep::action));
  std::vector<double> progress = {0};
  for (std::size_t i = 1; i < steps.size(); ++i) {
    progress.push_back(progress.back() +
                       (steps[i].state.time - steps[i - 1].state.time) / length_s +
                       (steps[i - 1].action == ActionKind::drive ? 1 / drives : 0));
  }
  std::vector<UnixTime> times;
  for (int frame = 0; frame < count; ++frame) {
    const double wanted = progress.back() * frame / std::max(1, count - 1);
    const auto next = std::size_t(std::ranges::upper_bound(progress, wanted) - progress.begin());
    times.push_back(
        next == steps.size()
            ? steps.back().state.time
            : std::lerp(steps[next - 1].state.time, steps[next].state.time,
                        (wanted - progress[next - 1]) / (progress[next] - progress[next - 1])));
  }
  return times;
}

AnimationFiles animation_files(const std::filesystem::path& name, int count) {
  AnimationFiles files;
  for (int number = 1; number <= count; ++number) files.frames.push_back(numbered(name, number));
  if (!ffmpeg_program().isEmpty())
    files.video = std::filesystem::path(name).replace_extension(".mp4");
  return files;
}

std::vector<std::filesystem::path> AnimationFiles::all() const {
  std::vector<std::filesystem::path> files = frames;
  if (!video.empty()) files.push_back(video);
  return files;
}

std::string AnimationFiles::words() const {
  return counted(std::ssize(frames), "frame") + ", " + frames.front().string() + " to " +
         frames.back().filename().string() +
         (video.empty() ? ". With ffmpeg installed, a video is made too"
                        : ", and the video " + video.filename().string());
}

AnimationFiles write_animation(const Picture& picture, const FigureOptions& options, int count,
                               const std::filesystem::path& name, const JobControl& control) {
  const std::vector<TrialStep> steps = followed_steps(picture);
  if (steps.empty()) throw InputError({}, {}, "there is no plan, so there is nothing to animate");
  if (!has_map(options.part))
    throw InputError({}, {}, "only a figure with one map can be animated");
  if (lower_case(name.extension().string()) != ".png") {
    throw InputError(name.string(), {}, "the frames' name must end in .png");
  }
  // A key may gain a line as time passes, and every frame must keep the first one's size.
  FigureOptions fixed = options;
  fixed.height_mm = figure_drawing(picture, options).size.height() / units_per_mm(options.type_pt);
  AnimationFiles files = animation_files(name, count);
  const std::vector<UnixTime> times = animation_times(steps, count);
  Picture moment = picture;
  for (int frame = 0; frame < count; ++frame) {
    control.report("Drawing the frames", double(frame) / count);
    moment = picture_at(moment, times[frame], control);
    const QByteArray bytes = png_bytes(figure_image(moment, fixed, control));
    write_atomically(files.frames[frame], std::string_view(bytes.constData(), bytes.size()));
  }
  if (!files.video.empty()) encode_video(files, options.warnings, control);
  return files;
}

}  // namespace sunward

#pragma once

#include <functional>
#include <set>
#include <tuple>
#include <vector>

namespace sunward {

struct PixelWindow {
  int column = 0;
  int row = 0;
  int columns = 0;
  int rows = 0;
};

/// Evenly spaced pixels of a window, row by row. NaN is no data.
struct PixelBlock {
  PixelWindow window;
  int columns = 0;
  int rows = 0;
  std::vector<float> values;
};

/// Pixels of one exact height, with cliffs between them and uneven ground. The Moon has none.
struct Plateau {
  float height_m = 0;
  int column = 0;  ///< A place on its edge.
  int row = 0;
  bool is_fill = false;     ///< Its value is one that programs write for no data.
  bool is_blended = false;  ///< Resampling has smeared it into the pixels beside it.
  bool has_cliffs = true;
};

/// Watches the heights that are read from a raster, and looks closer wherever they are suspicious.
/// So a large file is not read for the purpose.
class PlateauFinder {
 public:
  using Reader = std::function<PixelBlock(const PixelWindow& window, int columns, int rows)>;

  /// `fills_m` are the heights that customary fill values stand for, that of 0 first. If
  /// `zeros_may_be_gaps`, a patch of zeros is a fill even without cliffs.
  PlateauFinder(int columns, int rows, double pixel_m, std::vector<float> fills_m,
                bool zeros_may_be_gaps);

  /// Also turns every fill found so far into no data.
  void clean(PixelBlock& block, const Reader& read);

  const std::vector<Plateau>& found() const { return found_; }
  /// A survey of the whole raster met only stored zeros.
  bool is_blank() const { return is_blank_; }

 private:
  bool is_found(float height_m) const;
  void inspect(const PixelBlock& block, const Reader& read);
  void survey(float height_m, const Reader& read);
  void look_closer(float height_m, int column, int row, int reach, const Reader& read);

  int columns_;
  int rows_;
  double pixel_m_;
  std::vector<float> fills_m_;
  bool zeros_may_be_gaps_;
  std::vector<Plateau> found_;
  std::set<float> surveyed_;
  std::set<std::tuple<float, int, int>> looked_at_;
  bool is_blank_ = false;
};

}  // namespace sunward

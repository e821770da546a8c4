#include "widgets/theme/colour_scale.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace sunward {
namespace {

std::vector<QRgb> ramp_through(const std::vector<QRgb>& anchors) {
  std::vector<QRgb> colours;
  for (int i = 0; i < 256; ++i) {
    const double place = i / 255.0 * double(anchors.size() - 1);
    const std::size_t below = std::min(std::size_t(place), anchors.size() - 2);
    const auto channel = [&](int (*of)(QRgb)) {
      const int from = of(anchors[below]);
      return qRound(from + (of(anchors[below + 1]) - from) * (place - double(below)));
    };
    colours.push_back(qRgba(channel(qRed), channel(qGreen), channel(qBlue), channel(qAlpha)));
  }
  return colours;
}

}  // namespace

const std::vector<QRgb>& colours_of(ColourMap map) {
  // Evenly spaced samples of the public-domain maps of the same names.
  static const std::array<std::vector<QRgb>, 6> kMaps = {
      ramp_through({0xff440154, 0xff482878, 0xff3e4989, 0xff31688e, 0xff26828e, 0xff1f9e89,
                    0xff35b779, 0xff6ece58, 0xffb5de2b, 0xfffde725}),
      ramp_through({0xff000004, 0xff1b0c41, 0xff4a0c6b, 0xff781c6d, 0xffa52c60, 0xffcf4446,
                    0xffed6925, 0xfffb9b06, 0xfff7d13d, 0xfffcffa4}),
      ramp_through({0xff00224e, 0xff123570, 0xff3b496c, 0xff575d6d, 0xff707173, 0xff8a8678,
                    0xffa59c74, 0xffc3b369, 0xffe1cc55, 0xfffee838}),
      ramp_through({0xfffcfdbf, 0xfffeca8d, 0xfffd9668, 0xfff1605d, 0xffcd4071, 0xff9e2f7f,
                    0xff721f81, 0xff440f76}),
      ramp_through({0xff000000, 0xff777777, 0xffffffff}),
      ramp_through({0xc8080c18, 0x64101428, 0x00fff0c8}),
  };
  return kMaps[std::size_t(map)];
}

double ColourScale::share_of(double value) const {
  if (!(value > low)) return 0;
  if (value >= high) return 1;
  return is_logarithmic ? std::log(value / low) / std::log(high / low)
                        : (value - low) / (high - low);
}

std::vector<double> ColourScale::ticks() const {
  std::vector<double> values;
  if (!(high > low) || !std::isfinite(high - low)) return {low};
  if (is_logarithmic) {
    for (int power = int(std::ceil(std::log10(low) - 1e-9)); power <= std::log10(high) + 1e-9;
         ++power) {
      values.push_back(std::pow(10.0, power));
    }
    return values;
  }
  const double step = round_step((high - low) / 5);
  const double first = std::ceil(low / step - 1e-9);
  for (int i = 0; i <= 5 && (first + i) * step <= high + step * 1e-9; ++i) {
    values.push_back((first + i) * step + 0.0);
  }
  return values;
}

double round_step(double at_least) {
  if (!(at_least > 0)) return 1;
  const double power = std::pow(10.0, std::floor(std::log10(at_least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= at_least * (1 - 1e-9)) return factor * power;
  }
  return 10 * power;
}

}  // namespace sunward

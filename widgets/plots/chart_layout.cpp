#include "widgets/plots/chart_layout.h"

#include <QPainter>
#include <algorithm>
#include <cmath>

#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr int kKeyColumnWidth = 168;
constexpr int kLowKeyColumnWidth = 156;
constexpr int kLeastTallTimeline = 430;
constexpr int kLowAxisHeight = 19;
constexpr int kLevelTitleWidth = 44;
constexpr int kAxisHeight = 36;
constexpr int kPanelGap = 11;
constexpr int kStripGap = 2;
constexpr int kNarrowestEvent = 4;
constexpr int kLeastTitledPanelHeight = 85;

std::vector<KeyEntry> curve_keys(const ChartSpec& spec) {
  std::vector<KeyEntry> entries;
  for (const ChartPanel& panel : spec.panels) {
    for (auto series = panel.series.rbegin(); series != panel.series.rend(); ++series) {
      const auto is_same = [&](const KeyEntry& entry) { return entry.label == series->key.label; };
      if (!series->key.label.isEmpty() && std::none_of(entries.begin(), entries.end(), is_same)) {
        entries.push_back(series->key);
      }
    }
  }
  return entries;
}

int left_margin(const ChartSpec& spec, bool has_split_titles) {
  double widest = 0;
  for (const ChartStrip& strip : spec.strips) {
    widest = std::max(widest, text_width(picture_font(), strip.title) + 12);
  }
  const auto include = [&](const QString& tick) {
    widest = std::max(widest, text_width(picture_font(10), tick) + (has_split_titles ? 43 : 30));
  };
  for (const ChartPanel& panel : spec.panels) {
    for (const ChartTick& tick : panel.y.ticks) include(tick.text);
    if (!panel.y.ticks.empty()) continue;
    const double range = panel.y.high - panel.y.low;
    const int decimals = range < 0.1 ? 3 : range < 1 ? 2 : range < 10 ? 1 : 0;
    include(fixed_text(panel.y.low, decimals));
    include(fixed_text(panel.y.high, decimals));
  }
  return int(std::ceil(widest));
}

void paint_span(QPainter& painter, const ChartSpan& span, const QRectF& box) {
  if (box.isEmpty()) return;
  painter.fillRect(box, span.colour);
  if (span.text.isEmpty() || text_width(painter.font(), span.text) + 2 > box.width()) return;
  painter.setPen(qGray(span.colour.rgb()) > 135 ? casing_colour() : QColor(Qt::white));
  paint_text(painter, box, span.text, Qt::AlignHCenter);
}

// An event too short for its text gets a flag, which steps aside for its neighbours. If there are
// too many for that, or it has no text, one that is too short to see gets a line.
std::vector<std::pair<ChartSpan, QRectF>> flags_of(const ChartStrip& strip, const QRectF& box,
                                                   const QFont& font, const auto& part_of) {
  std::vector<std::pair<ChartSpan, QRectF>> lines;
  std::vector<std::pair<ChartSpan, QRectF>> flags;
  double flags_width = 0;
  for (const ChartSpan& span : strip.spans) {
    const QRectF part = part_of(span);
    if (!span.is_event || part.isEmpty()) continue;
    const auto widened = [&](double width) {
      return QRectF(part.center().x() - width / 2, box.top(), width, box.height());
    };
    if (part.width() < kNarrowestEvent) lines.emplace_back(span, widened(2));
    const double width = text_width(font, span.text) + 3;
    if (span.text.isEmpty() || part.width() >= width) continue;
    flags.emplace_back(span, widened(width));
    flags_width += width + 1;
  }
  if (flags_width > box.width()) return lines;
  double edge = box.left();
  for (auto& [span, flag] : flags) {
    flag.moveLeft(std::max(flag.left(), edge));
    edge = flag.right() + 1;
  }
  edge = box.right();
  for (auto one = flags.rbegin(); one != flags.rend(); ++one) {
    QRectF& flag = one->second;
    flag.moveRight(std::min(flag.right(), edge));
    edge = flag.left() - 1;
  }
  lines.insert(lines.end(), flags.begin(), flags.end());
  return lines;
}

}  // namespace

ChartAxis axis_over(const QString& title, const std::vector<Series>& series) {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const Series& one : series) {
    for (const QPointF point : one.points + one.lows) {
      if (!std::isfinite(point.y())) continue;
      low = std::min(low, point.y());
      high = std::max(high, point.y());
    }
  }
  if (low > high) return {title};
  const double room = high > low ? 0.08 * (high - low) : 1;
  return {title, low - room, high + room};
}

ChartLayout::ChartLayout(const ChartSpec& spec, QSize size)
    : size_(size),
      low_(spec.x.low),
      high_(spec.x.high),
      is_low_(spec.heading_width > 0 && size.height() < kLeastTallTimeline),
      has_split_titles_(size.height() < kLeastTitledPanelHeight * std::ssize(spec.panels) +
                                            kAxisHeight + 60 * int(!spec.strips.empty()) &&
                        spec.panels.size() > 1) {
  body_.setCoords(left_margin(spec, has_split_titles_) + (is_low_ ? kLevelTitleWidth - 33 : 0), 0,
                  size.width() - 1 -
                      (!spec.has_key_beside ? 14
                       : is_low_            ? kLowKeyColumnWidth
                                            : kKeyColumnWidth),
                  size.height() - 1 - (is_low_ ? kLowAxisHeight : kAxisHeight));
  std::vector<KeyEntry> on_top = spec.has_key_beside ? std::vector<KeyEntry>() : curve_keys(spec);
  on_top.insert(on_top.end(), spec.strip_key.begin(), spec.strip_key.end());
  body_.setTop(is_low_ ? 27 : int(place_keys_on_top(on_top, spec.heading_width)));
  if (spec.has_key_beside) place_keys_beside(curve_keys(spec));
  if (is_low_) place_keys_in_heading(on_top, spec.heading_width);

  const int strip_count = int(spec.strips.size());
  if (spec.panels.empty()) {
    strip_height_ = (body_.height() - 2) / std::max(1, strip_count);
    panels_.emplace_back(body_.left(), body_.bottom(), body_.width(), 1);
    return;
  }
  strip_height_ = is_low_ ? 13 : body_.height() > 260 ? 19 : 15;
  const int count = int(spec.panels.size());
  int top = body_.top() + (strip_count > 0 ? strip_count * strip_height_ + (is_low_ ? 4 : 6) : 0);
  const int height = std::max(1, (body_.bottom() + 1 - top - (count - 1) * kPanelGap) / count);
  for (int i = 0; i < count; ++i, top += height + kPanelGap) {
    panels_.emplace_back(body_.left(), top, body_.width(), height);
  }
  body_.setBottom(panels_.back().bottom());
}

// Returns where the chart's body begins.
double ChartLayout::place_keys_on_top(const std::vector<KeyEntry>& entries, double heading_width) {
  constexpr double kGap = 12;
  const double right = size_.width() - 8;
  double total = -kGap;
  for (const KeyEntry& entry : entries) total += key_entry_width(entry) + kGap;
  const double left = body_.left() + total <= right ? body_.left() : 8;
  const bool is_beside_heading = heading_width > 0 && heading_width + total <= right;
  QPointF corner(left, heading_width > 0 ? 27 : 3);
  if (is_beside_heading) corner = {right - total, 5};
  for (const KeyEntry& entry : entries) {
    const double width = key_entry_width(entry);
    if (corner.x() + width > right + 0.5) corner = {left, corner.y() + kKeyRowHeight};
    keys_.push_back({entry, QRectF(corner, QSizeF(std::min(width, right - left), kKeyRowHeight))});
    corner.rx() += width + kGap;
  }
  return corner.y() + (entries.empty() && !is_beside_heading ? 0 : kKeyRowHeight) + 6;
}

// Those that lack room there go on below the curves' key.
void ChartLayout::place_keys_in_heading(const std::vector<KeyEntry>& entries,
                                        double heading_width) {
  QRectF box(heading_width, 5, 0, kKeyRowHeight);
  std::vector<KeyEntry> beside;
  for (const PlacedKey& key : std::exchange(keys_, {})) beside.push_back(key.entry);
  for (const KeyEntry& entry : entries) {
    box.setWidth(key_entry_width(entry));
    if (box.right() > size_.width() - 2) {
      beside.push_back(entry);
      continue;
    }
    keys_.push_back({entry, box});
    box.translate(box.width() + 4, 0);
  }
  place_keys_beside(beside);
}

void ChartLayout::place_keys_beside(const std::vector<KeyEntry>& entries) {
  const double room = size_.height() - body_.top();
  const double height = std::min(kKeyRowHeight + 1, room / std::max(1.0, double(entries.size())));
  QRectF box(body_.right() + 11, body_.top(), size_.width() - body_.right() - 11,
             std::max(12.0, height));
  for (const KeyEntry& entry : entries) {
    if (box.bottom() <= size_.height() + 0.5) keys_.push_back({entry, box});
    box.translate(0, box.height());
  }
}

QString ChartLayout::title_of(const ChartAxis& y) const {
  if (is_low_) return {};
  return has_split_titles_ ? QString(y.title).replace(" (", "\n(") : y.title;
}

double ChartLayout::pixel_of(double x) const {
  return body_.left() + (x - low_) / (high_ - low_) * body_.width();
}

double ChartLayout::x_at(double pixel) const {
  const double share = (pixel - body_.left()) / std::max(1, body_.width());
  return low_ + std::clamp(share, 0.0, 1.0) * (high_ - low_);
}

void ChartLayout::paint_strip(QPainter& painter, const ChartStrip& strip, const QRectF& box,
                              const Theme& theme) const {
  set_lettering(painter, theme.text);
  paint_text(painter, QRectF(0, box.top(), box.left() - 6, box.height()), strip.title,
             Qt::AlignRight);
  painter.fillRect(box, mixed(theme.background, theme.grid, 0.5));
  painter.setFont(picture_font(10, true));
  const auto part_of = [&](const ChartSpan& span) {
    return box & QRectF(QPointF(pixel_of(span.from), box.top()),
                        QPointF(pixel_of(span.to), box.bottom()));
  };

  const std::vector<std::pair<ChartSpan, QRectF>> flags =
      flags_of(strip, box, painter.font(), part_of);
  for (ChartSpan span : strip.spans) {
    const QRectF part = part_of(span);
    const double reach = span.text.isEmpty() ? 0 : text_width(painter.font(), span.text) / 2;
    const auto covers_text = [&](const auto& flag) {
      return std::abs(flag.second.center().x() - part.center().x()) <
             reach + flag.second.width() / 2;
    };
    if (reach > 0 && !span.is_event && std::ranges::any_of(flags, covers_text)) span.text.clear();
    paint_span(painter, span, part);
  }
  for (const auto& [span, flag] : flags) paint_span(painter, span, flag);
}

void ChartLayout::paint_annotations(QPainter& painter, const ChartSpec& spec,
                                    const Theme& theme) const {
  painter.save();
  // Smoothed edges would leave seams between the spans.
  painter.setRenderHint(QPainter::Antialiasing, false);
  QRectF box(body_.left(), body_.top(), body_.width(),
             strip_height_ - (spec.panels.empty() ? 2 : 1) * kStripGap);
  for (const ChartStrip& strip : spec.strips) {
    paint_strip(painter, strip, box, theme);
    box.translate(0, strip_height_);
  }
  painter.setRenderHint(QPainter::Antialiasing);
  for (std::size_t i = 0; i < spec.panels.size(); ++i) {
    const ChartAxis& y = spec.panels[i].y;
    const QRectF frame = panels_[i];
    if (is_low_) {
      set_lettering(painter, theme.text);
      painter.drawText(QRectF(2, frame.top() - 4, kLevelTitleWidth, frame.height() + 8),
                       Qt::AlignVCenter, QString(y.title).replace(" (", "\n("));
    }
    for (const ChartMark& mark : spec.panels[i].marks) {
      const double share = (mark.at.y() - y.low) / (y.high - y.low);
      if (mark.at.x() < low_ || mark.at.x() > high_ || share < 0 || share > 1) continue;
      const double inset = mark.text.isEmpty() ? 0 : 7;
      const double x =
          std::min(std::max(pixel_of(mark.at.x()), frame.left() + inset), frame.right() - inset);
      paint_symbol(painter, mark.symbol, {x, frame.bottom() - share * frame.height()}, {},
                   mark.text, mark.symbol == Symbol::sun ? 1 : 0.75);
    }
  }
  if (spec.is_outdated) {
    painter.fillRect(body_.adjusted(1, -2, 2, -1),
                     with_alpha(theme.background, 1 - kOutdatedOpacity));
  }
  if (is_low_) {
    set_lettering(painter, theme.text);
    paint_text(painter, QRectF(2, body_.bottom() + 5, body_.left(), 14),
               spec.x.calendar_zero ? "UTC" : "Hour");
  }
  for (const PlacedKey& key : keys_) paint_key_entry(painter, key.entry, key.box, theme.text);
  painter.restore();
}

void ChartLayout::paint_cursor(QPainter& painter, double x, const Theme& theme) const {
  if (x < low_ - 1e-9 || x > high_ + 1e-9) return;
  const QPointF top(pixel_of(x), body_.top());
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  for (const QPen& pen : {QPen(with_alpha(theme.background, 0.7), 3), QPen(theme.text, 1.2)}) {
    painter.setPen(pen);
    painter.drawLine(top, QPointF(top.x(), body_.bottom()));
  }
  painter.setBrush(theme.text);
  painter.drawPolygon(
      QPolygonF({top + QPointF(0, 1), top + QPointF(-4, -4), top + QPointF(4, -4)}));
  painter.restore();
}

}  // namespace sunward

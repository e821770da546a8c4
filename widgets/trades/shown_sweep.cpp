#include "widgets/trades/shown_sweep.h"

#include <algorithm>

#include "widgets/theme/wording.h"

namespace sunward {
namespace {

std::vector<AxisWords> words_of(const std::vector<SweepKey>& keys) {
  std::vector<AxisWords> axes;
  axes.reserve(keys.size());
  for (const SweepKey& key : keys) {
    axes.push_back({key.label.toStdString(), key.unit.toStdString(),
                    [key](const std::string& value) { return key.text_of(value).toStdString(); }});
  }
  return axes;
}

}  // namespace

const SweepPoint* ShownSweep::point(int number) const {
  const auto found = std::ranges::lower_bound(result.points, number, {}, &SweepPoint::number);
  return found != result.points.end() && found->number == number ? &*found : nullptr;
}

QString ShownSweep::values_text(int number) const {
  return one_line(point_values_words(result.spec, number, words_of(keys)));
}

Answer ShownSweep::answer() const {
  return sweep_answer(result, words_of(keys));
}

QString ShownSweep::point_story(const SweepPoint& point) const {
  const TextTable table =
      text_table(sweep_answer({result.spec, {point}}, words_of(keys)).tables[0]);
  QStringList lines{values_text(point.number)};
  for (auto column = qsizetype(keys.size()); column < table.headers.size(); ++column) {
    const QString& cell = table.rows[0][column];
    if (!cell.isEmpty()) lines << table.headers[column] + ": " + cell;
  }
  return lines.join('\n');
}

}  // namespace sunward

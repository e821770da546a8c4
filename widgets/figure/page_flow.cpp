#include "widgets/figure/page_flow.h"

#include <QPagedPaintDevice>
#include <QPainter>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace sunward {
namespace {

constexpr int kPageMargin = 52;
constexpr int kTextBottom = PageFlow::kPage.height() - 66;
constexpr double kCellPadding = 5;
constexpr int kMostCellLines = 40;

QFont table_font(bool is_header) {
  QFont font = picture_font(10, is_header);
  // A ligature would spoil a checksum that is copied from the page.
  font.setStyleStrategy(QFont::PreferNoShaping);
  return font;
}

// Spare room is shared out. If there is too little, columns wrap: between words, while that will
// do. A column of long texts keeps more room.
std::vector<double> column_widths(const TextTable& table) {
  const auto room_for = [](const QString& text, bool is_header = false) {
    return std::min<double>(text_width(table_font(is_header), text) + 2 * kCellPadding + 2,
                            PageFlow::kWidth);
  };
  std::vector<double> widths;
  std::vector<double> widest_words;
  for (int column = 0; column < table.headers.size(); ++column) {
    widths.push_back(room_for(table.headers[column], true));
    widest_words.push_back(widths.back());
    for (const QStringList& row : table.rows) {
      widths.back() = std::max(widths.back(), room_for(row.value(column)));
      for (const QString& word : row.value(column).split(' ')) {
        widest_words.back() = std::max(widest_words.back(), room_for(word));
      }
    }
  }
  std::vector<double> claims;
  for (int column = 0; column < table.headers.size(); ++column) {
    double letters = 1;
    for (const QStringList& row : table.rows) letters += double(row.value(column).size());
    claims.push_back(std::sqrt(letters));
  }
  const auto total = [&] { return std::accumulate(widths.begin(), widths.end(), 0.0); };
  while (total() > PageFlow::kWidth) {
    const auto readiness = [&](const double& width) {
      return std::pair(width - 2 >= widest_words[&width - widths.data()],
                       width / claims[&width - widths.data()]);
    };
    *std::ranges::max_element(widths, {}, readiness) -= 2;
  }
  const double spare = (PageFlow::kWidth - total()) / double(widths.size());
  for (double& width : widths) width += spare;
  return widths;
}

std::vector<QStringList> wrapped_cells(const QStringList& cells, const std::vector<double>& widths,
                                       const QFont& font) {
  std::vector<QStringList> wrapped;
  for (std::size_t column = 0; column < widths.size(); ++column) {
    QStringList lines =
        wrapped_lines(font, cells.value(qsizetype(column)), widths[column] - 2 * kCellPadding);
    if (lines.size() > kMostCellLines) lines = lines.mid(0, kMostCellLines) << "…";
    wrapped.push_back(lines);
  }
  return wrapped;
}

double row_height(const std::vector<QStringList>& cells, const QFont& font) {
  qsizetype lines = 1;
  for (const QStringList& cell : cells) lines = std::max(lines, cell.size());
  return double(lines) * line_height_of(font) + 3;
}

}  // namespace

QString without_folders(QString text, const QStringList& folders) {
  for (const QString& folder : folders) text.remove(folder);
  return text;
}

PageFlow::PageFlow(Canvas& canvas, QPagedPaintDevice& device, QString footer, QStringList folders)
    : canvas_(canvas),
      device_(device),
      footer_(std::move(footer)),
      folders_(std::move(folders)),
      top_(kPageMargin) {
  draw_footer();
}

bool PageFlow::make_room(double height) {
  if (top_ + height <= kTextBottom || top_ == kPageMargin) return false;
  device_.newPage();
  ++page_;
  top_ = kPageMargin;
  draw_footer();
  return true;
}

void PageFlow::draw_footer() {
  QPainter& painter = canvas_.painter();
  const QRectF box(kPageMargin, kPage.height() - 50, kWidth, 14);
  set_lettering(painter, light_theme().faint_text, picture_font(10));
  paint_text(painter, box.adjusted(0, 0, -40, 0), footer_);
  paint_text(painter, box, QString::number(page_), Qt::AlignRight);
}

void PageFlow::heading(const QString& text, int keep_with) {
  if (!make_room(44 + keep_with)) top_ += 12;
  paragraph(text, picture_font(16, true), light_theme().plan);
}

void PageFlow::paragraph(const QString& text, const QFont& font, const QColor& colour) {
  if (text.isEmpty()) return;
  QPainter& painter = canvas_.painter();
  for (const QString& line : wrapped_lines(font, without_folders(text, folders_), kWidth)) {
    make_room(line_height_of(font));
    set_lettering(painter, colour, font);
    paint_text(painter, QRectF(kPageMargin, top_, kWidth + 1, line_height_of(font)), line);
    top_ += line_height_of(font);
  }
  top_ += 6;
}

void PageFlow::caption(const QString& text) {
  paragraph(text, picture_font(10), light_theme().faint_text);
}

void PageFlow::draw_row(const TextTable& table, const QStringList& cells,
                        const std::vector<double>& widths, bool is_header) {
  const QFont font = table_font(is_header);
  const std::vector<QStringList> wrapped = wrapped_cells(cells, widths, font);
  const double height = row_height(wrapped, font);
  if (make_room(height) && !is_header) draw_row(table, table.headers, widths, true);
  QPainter& painter = canvas_.painter();
  set_lettering(painter, light_theme().text, font);
  double left = kPageMargin;
  for (std::size_t column = 0; column < widths.size(); left += widths[column++]) {
    QRectF box(left + kCellPadding, top_ + 1.5, widths[column] - 2 * kCellPadding + 1,
               line_height_of(font));
    if (column + 1 < widths.size() && table.alignment(int(column)) == Qt::AlignRight) {
      box.translate(-kCellPadding, 0);
    }
    paint_text_rows(painter, box, wrapped[column], table.alignment(int(column)));
  }
  top_ += height;
  painter.setPen(QPen(is_header ? light_theme().faint_text : light_theme().grid, 0.7));
  painter.drawLine(QPointF(kPageMargin, top_), QPointF(kPageMargin + kWidth, top_));
}

void PageFlow::table(TextTable table) {
  if (table.rows.empty()) return;
  for (QStringList& row : table.rows) {
    for (QString& cell : row) cell = without_folders(cell, folders_);
  }
  const std::vector<double> widths = column_widths(table);
  // The headers stay with the first row, however tall it is.
  const auto height_of = [&](const QStringList& cells, const QFont& font) {
    return row_height(wrapped_cells(cells, widths, font), font);
  };
  make_room(height_of(table.headers, table_font(true)) +
            height_of(table.rows.front(), table_font(false)));
  draw_row(table, table.headers, widths, true);
  for (const QStringList& row : table.rows) draw_row(table, row, widths, false);
  top_ += 10;
}

int PageFlow::room_for_block() const {
  return int(kTextBottom - top_) - 36;
}

QRect PageFlow::block(int height) {
  make_room(height + 36);
  const QRect box(kPageMargin, qRound(top_), kWidth, height);
  top_ += height + 6;
  return box;
}

}  // namespace sunward

#pragma once

#include "widgets/figure/drawing_file.h"
#include "widgets/figure/figure_parts.h"
#include "widgets/results/text_table.h"

namespace sunward {

/// `folders` end with a slash, and the longest comes first.
QString without_folders(QString text, const QStringList& folders);

/// Pours headings, paragraphs, tables and pictures onto A4 pages. All text is plain.
class PageFlow {
 public:
  static constexpr QSize kPage = {794, 1123};
  static constexpr int kWidth = 690;

  /// Wherever one of `folders` begins a path, it is left out.
  PageFlow(Canvas& canvas, QPagedPaintDevice& device, QString footer, QStringList folders = {});

  /// It stays on one page with the next `keep_with` pixels.
  void heading(const QString& text, int keep_with = 70);
  void paragraph(const QString& text, const QFont& font = picture_font(12),
                 const QColor& colour = light_theme().text);
  void caption(const QString& text);
  /// Cells wrap, and the headers are repeated on each page.
  void table(TextTable table);
  /// The full width, on one page with a caption's worth below.
  QRect block(int height);

  /// The most that a block may take of this page.
  int room_for_block() const;

 private:
  bool make_room(double height);
  void draw_footer();
  void draw_row(const TextTable& table, const QStringList& cells, const std::vector<double>& widths,
                bool is_header);

  Canvas& canvas_;
  QPagedPaintDevice& device_;
  QString footer_;
  QStringList folders_;
  int page_ = 1;
  double top_;
};

}  // namespace sunward

#include "widgets/figure/sheet_page.h"

#include "planner/answers/rules_answer.h"
#include "planner/core/atomic_file.h"
#include "planner/core/version.h"
#include "widgets/figure/drawing_file.h"
#include "widgets/figure/page_flow.h"

namespace sunward {

void write_sheet(const SheetAnswer& sheet, const Mission& mission,
                 const std::filesystem::path& file, const JobControl& control) {
  if (QString::fromStdString(file.extension().string()).toLower() == ".csv")
    return write_sheet_table(sheet, file);
  const QString name = one_line(mission.name.empty() ? mission.file.stem().string() : mission.name);
  const QString title = one_line(sheet.title);
  const auto draw = [&](Canvas& canvas, QPagedPaintDevice& device) {
    PageFlow flow(
        canvas, device,
        name + "  ·  " + title + "  ·  Sunward " + one_line(std::string(program_version())));
    flow.paragraph(title, picture_font(22, true));
    flow.paragraph(name, picture_font(14, true));
    flow.paragraph(engine_text(joined({sheet.sentences.begin() + 1, sheet.sentences.end()})));
    flow.paragraph(warnings_text(sheet), picture_font(11), light_theme().warning);
    flow.table(text_table(sheet.tables.front()));
    if (sheet.tables.back().rows.empty()) return;
    flow.heading("Flight rules", 100);
    flow.caption(kHowToReadRules);
    flow.table(text_table(sheet.tables.back()));
  };
  const QByteArray bytes =
      pdf_bytes(PageFlow::kPage, name + ": " + title, sheet.warnings, control, draw);
  write_atomically(file, std::string_view(bytes.constData(), bytes.size()));
}

}  // namespace sunward

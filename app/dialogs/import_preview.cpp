#include "app/dialogs/import_preview.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QGridLayout>
#include <QHeaderView>
#include <QPainter>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QTableWidget>

#include "planner/mission/limits.h"
#include "widgets/layers/map_layer.h"
#include "widgets/map/map_furniture.h"
#include "widgets/map/map_painter.h"
#include "widgets/theme/controls.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

// The table's first rows hold the choices, and its first column where each point falls.
constexpr int kRoleRow = 0;
constexpr int kUnitRow = 1;
constexpr int kChoiceRows = 2;
constexpr int kMostShownColumns = 60;

// The roles that cannot give the place together with this one.
bool excludes(ColumnRole role, ColumnRole other) {
  using enum ColumnRole;
  const auto form = [](ColumnRole one) {
    return one == latitude || one == longitude ? 1
           : one == x || one == y              ? 2
           : one == place                      ? 3
                                               : 0;
  };
  return role != unused &&
         (role == other || (form(role) != 0 && form(other) != 0 && form(role) != form(other)));
}

}  // namespace

class ImportPreview::Map : public QWidget {
 public:
  Map(const Picture& picture, QWidget* parent)
      : QWidget(parent), picture_{picture.scene, picture.time} {
    picture_.scene.results = picture_.scene.pinned = nullptr;
    for (const auto& layer : picture.layers) {
      if (layer->kind == LayerKind::context || layer->kind == LayerKind::relief)
        picture_.layers.push_back(layer);
    }
    setMinimumSize(340, 340);
    setVisible(picture.scene.site.terrain && picture.scene.mission);
  }

  void show_points(std::vector<Waypoint> points) {
    if (!picture_.scene.mission) return;
    Mission mission = *picture_.scene.mission;
    mission.waypoints = std::move(points);
    picture_.scene.mission = std::make_shared<const Mission>(std::move(mission));
    update();
  }

 protected:
  // Points near the region stay in sight, but one far off must not shrink it to a dot.
  void paintEvent(QPaintEvent* /*event*/) override {
    const Terrain& terrain = *picture_.scene.site.terrain;
    const MapBounds region = terrain.grid.bounds();
    const double reach_m =
        std::max(region.x_max_m - region.x_min_m, region.y_max_m - region.y_min_m);
    MapBounds shown = region;
    for (const Waypoint& point : picture_.scene.mission->waypoints) {
      const auto [x, y] = terrain.projection.to_map(point.at ? *point.at : point.area.front());
      if (std::max({region.x_min_m - x, x - region.x_max_m, region.y_min_m - y,
                    y - region.y_max_m}) > reach_m)
        continue;
      shown = {std::min(shown.x_min_m, x), std::min(shown.y_min_m, y), std::max(shown.x_max_m, x),
               std::max(shown.y_max_m, y)};
    }
    QPainter painter(this);
    const MapTransform view = MapTransform::fitting(shown, rect(), 24);
    paint_map(painter, picture_, view);
    paint_scale_bar(painter, view,
                    QRectF(6, height() - kScaleBarHeight, kMapKeyWidth, kScaleBarHeight),
                    Qt::white);
  }

 private:
  Picture picture_;
};

ImportPreview::ImportPreview(WaypointSheet sheet, ImportTarget target, const Picture& picture,
                             QWidget* parent)
    : QDialog(parent),
      sheet_(std::move(sheet)),
      target_(std::move(target)),
      cells_(with_name(new QTableWidget(this), "import_cells",
                       tr("The table, with the meaning and unit of each column"))),
      map_(new Map(picture, this)),
      notes_(with_name(new QPlainTextEdit(this), "import_notes", tr("Problems"))),
      leaves_out_(with_name(new QCheckBox(this), "leave_out_strays")),
      accept_(with_name(new QPushButton(this), "add_waypoints")) {
  setObjectName("import_preview");
  setWindowTitle(
      tr("Import waypoints: %1").arg(one_line(std::filesystem::path(sheet_.source).filename())));
  notes_->setReadOnly(true);
  notes_->setTabChangesFocus(true);
  notes_->setFixedHeight(6 * fontMetrics().lineSpacing());
  leaves_out_->setText(
      tr("&Leave out the points outside the region: with one of them, there is no plan"));
  leaves_out_->setChecked(true);

  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel, this);
  buttons->addButton(accept_, QDialogButtonBox::AcceptRole);
  accept_->setDefault(true);
  auto* grid = new QGridLayout(this);
  grid->addWidget(cells_, 0, 0);
  grid->addWidget(map_, 0, 1);
  grid->addWidget(notes_, 1, 0, 1, 2);
  grid->addWidget(leaves_out_, 2, 0);
  grid->addWidget(buttons, 2, 1);
  grid->setColumnStretch(0, 1);
  connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(leaves_out_, &QCheckBox::toggled, this, &ImportPreview::read_again);

  fill_cells();
  read_again();
  resize(1220, 560);
}

QComboBox* ImportPreview::box_at(int row, int column) const {
  return static_cast<QComboBox*>(cells_->cellWidget(row, column + 1));
}

void ImportPreview::fill_cells() {
  const CsvTable& table = sheet_.table;
  const int columns = std::min(int(table.columns.size()), kMostShownColumns);
  const int rows = int(std::min(table.rows.size(), kMaxWaypoints));
  cells_->setColumnCount(columns + 1);
  cells_->setRowCount(rows + kChoiceRows);
  cells_->setEditTriggers(QAbstractItemView::NoEditTriggers);
  cells_->setSelectionMode(QAbstractItemView::NoSelection);
  cells_->setTabKeyNavigation(false);
  cells_->setWordWrap(false);
  cells_->horizontalHeader()->setMaximumSectionSize(220);
  QStringList titles = {tr("Falls at")};
  for (int column = 0; column < columns; ++column) {
    titles << (table.titles[column].empty() ? tr("Column %1").arg(column + 1)
                                            : one_line(table.titles[column]));
    add_choices(column);
  }
  QStringList numbers = {tr("Means"), tr("Unit")};
  for (int row = 0; row < rows; ++row) {
    numbers << QString::number(row + 1);
    for (int column = 0; column < columns; ++column) {
      cells_->setItem(row + kChoiceRows, column + 1,
                      new QTableWidgetItem(one_line(std::string(table.rows[row].cell(column)))));
    }
  }
  cells_->setHorizontalHeaderLabels(titles);
  cells_->setVerticalHeaderLabels(numbers);
  cells_->resizeColumnsToContents();
}

void ImportPreview::add_choices(int column) {
  const QString number = QString::number(column + 1);
  auto* role = with_name(new QComboBox, "role_" + number, tr("Meaning of column %1").arg(number));
  auto* unit = with_name(new QComboBox, "unit_" + number, tr("Unit of column %1").arg(number));
  unit->setPlaceholderText(tr("Choose…"));
  for (int i = 0; i < kColumnRoleCount; ++i) role->addItem(label_of(ColumnRole(i)));
  role->setMaxVisibleItems(kColumnRoleCount);
  role->view()->setMinimumWidth(role->sizeHint().width());
  role->setMaximumWidth(fontMetrics().horizontalAdvance(label_of(ColumnRole::longitude)) + 36);
  cells_->setCellWidget(kRoleRow, column + 1, role);
  cells_->setCellWidget(kUnitRow, column + 1, unit);
  offer_units(column);
  connect(role, &QComboBox::currentIndexChanged, this, [this, column](int index) {
    const bool needs_unit =
        ColumnRole(index) == ColumnRole::duration || ColumnRole(index) == ColumnRole::energy;
    choose(column, {ColumnRole(index), needs_unit ? kUnknownUnit : kUsualUnit});
  });
  connect(unit, &QComboBox::currentIndexChanged, this, [this, column](int index) {
    choose(column, {sheet_.meanings[column].role, index});
  });
}

void ImportPreview::offer_units(int column) {
  const ColumnMeaning meaning = sheet_.meanings[column];
  QComboBox& unit = *box_at(kUnitRow, column);
  const QSignalBlocker quiet_role(box_at(kRoleRow, column));
  const QSignalBlocker quiet_unit(unit);
  box_at(kRoleRow, column)->setCurrentIndex(int(meaning.role));
  unit.clear();
  for (const ColumnUnit& offered : units_of(meaning.role)) unit.addItem(offered.label);
  unit.setEnabled(unit.count() > 0);
  if (unit.count() == 0) unit.addItem("");
  unit.setCurrentIndex(meaning.unit);
}

void ImportPreview::choose(int column, ColumnMeaning meaning) {
  for (int other = 0; other < std::ssize(sheet_.meanings); ++other) {
    if (other != column && !excludes(meaning.role, sheet_.meanings[other].role)) continue;
    sheet_.meanings[other] = other == column ? meaning : ColumnMeaning();
    if (other < kMostShownColumns) offer_units(other);
  }
  sheet_.guesses.clear();
  read_again();
}

void ImportPreview::show_places() {
  const std::optional<std::size_t> names = column_with(sheet_.meanings, ColumnRole::name);
  std::vector<Waypoint> points;
  bool has_stray = false;
  for (int row = 0; row + kChoiceRows < cells_->rowCount(); ++row) {
    const CsvRow& cells = sheet_.table.rows[row];
    const std::optional<Position> at = place_in(cells, sheet_.meanings, sheet_.table.decimal_mark);
    const bool is_inside = at && target_.holds(*at);
    const QString place =
        at ? place_text(target_.projection.to_lat_lon(target_.projection.to_map(*at)))
           : tr("no place");
    auto* item = new QTableWidgetItem(at && !is_inside ? tr("outside: %1").arg(place) : place);
    if (!is_inside) item->setForeground(theme_of(palette()).danger);
    cells_->setItem(row + kChoiceRows, 0, item);
    has_stray = has_stray || (at && !is_inside);
    if (at) points.push_back({names ? std::string(cells.cell(*names)) : "", *at});
  }
  cells_->resizeColumnToContents(0);
  leaves_out_->setVisible(has_stray);
  map_->show_points(std::move(points));
}

void ImportPreview::read_again() {
  WaypointTable read;
  try {
    read = waypoints_in(sheet_, target_);
    if (leaves_out_->isChecked()) leave_out_strays(read, sheet_.source, target_);
  } catch (const InputError& error) {
    read = {{}, error.problems()};
  }
  std::ranges::stable_sort(read.warnings, {}, &Problem::severity);
  QStringList lines;
  for (Problem& problem : read.warnings) {
    problem.file.clear();
    lines << (problem.severity == Severity::error ? tr("Error: ") : tr("Note: ")) +
                 one_line(problem.text());
  }
  notes_->setPlainText(lines.isEmpty()
                           ? tr("Every column was understood, and every point is taken.")
                           : lines.join('\n'));
  waypoints_ = std::move(read.waypoints);
  accept_->setText(tr("Add %1").arg(count_text(std::ssize(waypoints_), "waypoint")));
  accept_->setEnabled(!waypoints_.empty());
  show_places();
}

}  // namespace sunward

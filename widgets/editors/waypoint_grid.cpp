#include "widgets/editors/waypoint_grid.h"

#include <QHeaderView>
#include <QMouseEvent>
#include <algorithm>
#include <array>
#include <map>

#include "widgets/editors/fields.h"
#include "widgets/theme/plain_label.h"

namespace sunward {
namespace {

constexpr std::array kKeys{"name",   "duration_s", "energy_wh", "value",       "earliest",
                           "latest", "optional",   "needs_sun", "needs_earth", "done"};
constexpr int kOutlookColumn = kKeys.size();

using Row = std::array<std::optional<Field>, kKeys.size()>;

Row row_of(const Mission& mission, int waypoint) {
  Row row;
  for (Field& field : fields_of(mission, {MissionPart::Kind::waypoints, waypoint}, {})) {
    const auto key = std::ranges::find(kKeys, field.key.section('.', 1));
    if (key != kKeys.end()) row[key - kKeys.begin()] = std::move(field);
  }
  return row;
}

}  // namespace

class WaypointGrid::Model : public QAbstractTableModel {
 public:
  explicit Model(WaypointGrid& grid) : QAbstractTableModel(&grid), grid_(grid) {
    Mission sample;
    sample.waypoints.emplace_back();
    headers_ = row_of(sample, 0);
  }

  void refresh() {
    const int count = int(mission().waypoints.size());
    rows_.clear();
    if (count != count_) {
      beginResetModel();
      count_ = count;
      endResetModel();
    } else if (count > 0) {
      emit dataChanged(index(0, 0), index(count - 1, kOutlookColumn));
      emit headerDataChanged(Qt::Vertical, 0, count - 1);
    }
  }

  int rowCount(const QModelIndex& parent) const override { return parent.isValid() ? 0 : count_; }
  int columnCount(const QModelIndex& /*parent*/) const override { return kOutlookColumn + 1; }

  QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
    if (orientation == Qt::Vertical) {
      if (role != Qt::DisplayRole || section >= std::ssize(mission().waypoints)) return {};
      return mission().waypoints[section].via
                 ? "via"
                 : QString::number(waypoint_number(mission(), section));
    }
    if (section == kOutlookColumn) return role == Qt::DisplayRole ? "In the plan" : QVariant();
    const Field field = headers_.at(section).value_or(Field());
    if (role == Qt::ToolTipRole) return plain_tooltip(field.help);
    return role == Qt::DisplayRole
               ? field.label + (field.unit.isEmpty() ? "" : " (" + field.unit + ')')
               : QVariant();
  }

  Qt::ItemFlags flags(const QModelIndex& cell) const override {
    const Field* field = field_at(cell.row(), cell.column());
    return QAbstractTableModel::flags(cell) |
           (!field                             ? Qt::NoItemFlags
            : field->kind == Field::Kind::flag ? Qt::ItemIsUserCheckable
                                               : Qt::ItemIsEditable);
  }

  QVariant data(const QModelIndex& cell, int role) const override {
    if (cell.column() == kOutlookColumn) {
      const QString outlook = outlooks.value(cell.row());
      return role == Qt::DisplayRole   ? outlook
             : role == Qt::ToolTipRole ? plain_tooltip(outlook)
                                       : QVariant();
    }
    const Field* field = field_at(cell.row(), cell.column());
    if (field == nullptr) return {};
    if (field->kind == Field::Kind::flag)
      return role != Qt::CheckStateRole ? QVariant()
             : field->value.isEmpty()   ? Qt::Unchecked
                                        : Qt::Checked;
    return role == Qt::DisplayRole || role == Qt::EditRole ? field->value : QVariant();
  }

  bool setData(const QModelIndex& cell, const QVariant& value, int role) override {
    const QString text = role != Qt::CheckStateRole     ? value.toString()
                         : value.toInt() == Qt::Checked ? "1"
                                                        : "";
    // A name tells one waypoint from the others, so it goes to no further row.
    const bool is_for_all = cell.column() > 0 && grid_.selectionModel()->isRowSelected(cell.row());
    std::vector<Field> fields;
    for (const QModelIndex& row :
         is_for_all ? grid_.selectionModel()->selectedRows() : QModelIndexList{cell}) {
      if (const Field* field = field_at(row.row(), cell.column())) fields.push_back(*field);
    }
    if (fields.empty()) return false;
    const std::vector<Problem> problems =
        grid_.target_.edit(QString("Change “%1”").arg(fields.front().label), [&](Mission& edited) {
          // A value that is shown rounded must not change by being left as it is.
          for (const Field& field : fields) {
            if (field.value != text) field.write(edited, text);
          }
        });
    emit grid_.edited(problems);
    return problems.empty();
  }

  QStringList outlooks;

 private:
  const Mission& mission() const { return grid_.target_.mission(); }

  // Made only for the rows in sight, since a mission may have a thousand.
  const Field* field_at(int row, int column) const {
    if (row < 0 || row >= std::ssize(mission().waypoints) || column == kOutlookColumn)
      return nullptr;
    if (!rows_.contains(row)) rows_[row] = row_of(mission(), row);
    const std::optional<Field>& field = rows_[row].at(column);
    return field ? &*field : nullptr;
  }

  WaypointGrid& grid_;
  Row headers_;
  int count_ = 0;
  mutable std::map<int, Row> rows_;
};

WaypointGrid::WaypointGrid(EditTarget& target, QWidget* parent)
    : QTableView(parent), target_(target), model_(new Model(*this)) {
  setObjectName("waypoint_grid");
  setAccessibleName("Table of waypoints");
  setModel(model_);
  setSelectionBehavior(SelectRows);
  setEditTriggers(DoubleClicked | EditKeyPressed | AnyKeyPressed);
  setWordWrap(false);
  verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
  horizontalHeader()->setStretchLastSection(true);
  resizeColumnsToContents();
  for (const int wide : {0, 4, 5})
    setColumnWidth(wide, fontMetrics().horizontalAdvance("2029-08-30 12:00:00"));
  connect(selectionModel(), &QItemSelectionModel::currentRowChanged, this,
          [this](const QModelIndex& current) {
            if (current.isValid() && hasFocus())
              target_.select({MissionPart::Kind::waypoints, current.row()});
          });
  refresh();
}

// A click in a cell of a selected row must leave the others selected, to edit them all.
QItemSelectionModel::SelectionFlags WaypointGrid::selectionCommand(const QModelIndex& index,
                                                                   const QEvent* event) const {
  const auto* mouse = dynamic_cast<const QMouseEvent*>(event);
  const bool is_plain_click = mouse != nullptr && mouse->modifiers() == Qt::NoModifier &&
                              mouse->type() != QEvent::MouseMove;
  return is_plain_click && index.column() > 0 && selectionModel()->isRowSelected(index.row())
             ? QItemSelectionModel::NoUpdate
             : QTableView::selectionCommand(index, event);
}

void WaypointGrid::refresh() {
  model_->refresh();
  const MissionPart selected = target_.selection();
  if (selected.kind == MissionPart::Kind::waypoints && selected.is_entry() &&
      currentIndex().row() != selected.index && !hasFocus())
    selectRow(selected.index);
}

void WaypointGrid::set_outlooks(QStringList outlooks) {
  if (std::exchange(model_->outlooks, std::move(outlooks)) != model_->outlooks)
    viewport()->update();
}

}  // namespace sunward

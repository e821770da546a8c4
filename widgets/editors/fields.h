#pragma once

#include <QStringList>
#include <functional>
#include <vector>

#include "planner/core/errors.h"
#include "planner/mission/key.h"
#include "planner/terrain/map_projection.h"
#include "widgets/editors/mission_part.h"

namespace sunward {

/// One editable value of a mission, as text.
struct Field {
  enum class Kind {
    heading,
    line,
    paragraph,
    flag,    ///< "1", or empty.
    choice,  ///< One of `options`.
    file,
    table,  ///< Rows as lines, with tabs between the columns that `options` names.
    files,  ///< A table of one column.
  };
  Kind kind = Kind::line;
  QString key;  ///< As in the mission file.
  QString label;
  QString help;
  QString value;
  /// Throws `InputError` if the text cannot be read.
  std::function<void(Mission&, const QString&)> write;
  QString unit;
  QString placeholder;  ///< What an empty value means.
  QStringList options;
  bool is_long = false;  ///< A line that needs the whole width.
  KeyGroup group = KeyGroup::none;
};

/// The fields that apply to this part as it is now. Between them, the parts cover every key.
std::vector<Field> fields_of(const Mission& mission, MissionPart part,
                             const MapProjection& projection);

/// The problem in the editor's words: with labels where the file has keys.
QString labelled_text(const Problem& problem, const Mission& mission);

/// The same away from the editor: it also names the entry, or the data file.
QString placed_text(const Problem& problem, const Mission& mission);

}  // namespace sunward

#pragma once

#include <QString>
#include <cstddef>
#include <string_view>

#include "planner/mission/mission.h"
#include "planner/mission/new_entries.h"

namespace sunward {

/// A part of a mission that can be selected: a section, or one entry of a list.
struct MissionPart {
  enum class Kind {
    mission,
    site,
    rover,
    faults,
    margins,
    link,
    paths,
    start,
    present,
    waypoints,
    success,
    havens,
    keep_out,
    layers,
    solver
  };
  Kind kind = Kind::mission;
  int index = -1;  ///< −1 means the section itself.

  bool is_entry() const { return index >= 0; }
  bool operator==(const MissionPart&) const = default;
};

bool is_list(MissionPart::Kind kind);
int entry_count(const Mission& mission, MissionPart::Kind kind);

/// "Waypoints" for a section; the name, or else "Waypoint 3", for an entry.
QString title_of(const Mission& mission, MissionPart part);

/// "Waypoint 3" or "Via point", whatever the entry's name.
QString unnamed_title(const Mission& mission, MissionPart entry);

/// "3  Pit": a waypoint's number on the map, and its title.
QString numbered_title(const Mission& mission, int waypoint);

/// "waypoint", for the names of commands.
QString entry_noun(MissionPart::Kind kind);

/// The part that holds a key such as `waypoints[2].at`.
MissionPart part_with_key(std::string_view key);

void remove_entry(Mission& mission, MissionPart entry);
void duplicate_entry(Mission& mission, MissionPart entry);
void move_entry(Mission& mission, MissionPart entry, int new_index);

/// Moves the start, and every other time of the mission with it.
void depart_at(Mission& mission, UnixTime time);

}  // namespace sunward

#include "widgets/editors/mission_part.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace sunward {
namespace {

using PartKind = MissionPart::Kind;

struct PartNames {
  const char* key;
  const char* title;
  const char* noun = nullptr;  // Only lists have one.
};

// In the order of `MissionPart::Kind`.
constexpr std::array<PartNames, 15> kPartNames{{{"", "Overview"},
                                                {"site", "Site"},
                                                {"rover", "Rover"},
                                                {"faults", "Faults", "fault"},
                                                {"margins", "Margins"},
                                                {"link", "Link to Earth"},
                                                {"link.via", "Ways to Earth", "way"},
                                                {"start", "Start and dates"},
                                                {"present", "Present"},
                                                {"waypoints", "Waypoints", "waypoint"},
                                                {"success", "Success", "criterion"},
                                                {"havens", "Havens", "haven"},
                                                {"keep_out", "Keep-out areas", "keep-out area"},
                                                {"layers", "Your layers", "layer"},
                                                {"planner", "Solver"}}};

void with_list(auto& mission, PartKind kind, auto use) {
  if (kind == PartKind::faults) use(mission.faults);
  if (kind == PartKind::paths && mission.link) use(mission.link->via);
  if (kind == PartKind::waypoints) use(mission.waypoints);
  if (kind == PartKind::success) use(mission.success);
  if (kind == PartKind::havens) use(mission.havens);
  if (kind == PartKind::keep_out) use(mission.keep_out);
  if (kind == PartKind::layers) use(mission.layers);
}

}  // namespace

bool is_list(PartKind kind) {
  return kPartNames[std::size_t(kind)].noun != nullptr;
}

int entry_count(const Mission& mission, PartKind kind) {
  int count = 0;
  with_list(mission, kind, [&](const auto& list) { count = int(list.size()); });
  return count;
}

QString entry_noun(PartKind kind) {
  return kPartNames[std::size_t(kind)].noun;
}

QString title_of(const Mission& mission, MissionPart part) {
  if (!part.is_entry()) return kPartNames[std::size_t(part.kind)].title;
  QString name;
  with_list(mission, part.kind,
            [&](const auto& list) { name = QString::fromStdString(list[part.index].name); });
  return name.isEmpty() ? unnamed_title(mission, part) : name;
}

QString unnamed_title(const Mission& mission, MissionPart entry) {
  const int number =
      entry.kind == PartKind::waypoints ? waypoint_number(mission, entry.index) : entry.index + 1;
  const QString noun = entry_noun(entry.kind);
  return number == 0 ? "Via point"
                     : noun.left(1).toUpper() + noun.mid(1) + ' ' + QString::number(number);
}

QString numbered_title(const Mission& mission, int waypoint) {
  const int number = waypoint_number(mission, waypoint);
  return (number == 0 ? "•" : QString::number(number)) + "  " +
         title_of(mission, {PartKind::waypoints, waypoint}).simplified();
}

MissionPart part_with_key(std::string_view key) {
  if (key == "end_time") return {PartKind::start};
  if (key == "planner.risk_bound") return {PartKind::mission};
  const std::string_view section =
      key.substr(0, key.find_first_of(".[", key.starts_with("link.via") ? sizeof "link" : 0));
  MissionPart part;
  for (std::size_t i = 0; i < kPartNames.size(); ++i) {
    if (section == kPartNames[i].key) part.kind = PartKind(i);
  }
  if (is_list(part.kind) && key.substr(section.size()).starts_with('[')) {
    std::from_chars(key.data() + section.size() + 1, key.data() + key.size(), part.index);
  }
  return part;
}

void remove_entry(Mission& mission, MissionPart entry) {
  with_list(mission, entry.kind, [&](auto& list) { list.erase(list.begin() + entry.index); });
}

void duplicate_entry(Mission& mission, MissionPart entry) {
  with_list(mission, entry.kind, [&](auto& list) {
    auto copy = list[entry.index];
    if (!copy.name.empty()) copy.name += " (copy)";
    list.insert(list.begin() + entry.index + 1, std::move(copy));
  });
}

void move_entry(Mission& mission, MissionPart entry, int new_index) {
  with_list(mission, entry.kind, [&](auto& list) {
    auto moved = std::move(list[entry.index]);
    list.erase(list.begin() + entry.index);
    list.insert(list.begin() + new_index, std::move(moved));
  });
}

void depart_at(Mission& mission, UnixTime time) {
  const double shift_s = time - mission.start.time;
  const auto shift = [&](std::optional<UnixTime>& other) {
    if (other) *other += shift_s;
  };
  mission.start.time = time;
  mission.end_time += shift_s;
  for (Waypoint& waypoint : mission.waypoints) {
    shift(waypoint.earliest);
    shift(waypoint.latest);
  }
  for (Haven& haven : mission.havens) shift(haven.by);
  for (RoutePoint& point : mission.own_route) shift(point.time);
  for (RoutePoint& point : mission.locked) shift(point.time);
  if (!mission.present) return;
  mission.present->time += shift_s;
  shift(mission.present->halted_until);
}

}  // namespace sunward

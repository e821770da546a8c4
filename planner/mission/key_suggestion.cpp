#include "planner/mission/key_suggestion.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "planner/core/text_file.h"
#include "planner/mission/mission_keys.h"

namespace sunward {
namespace {

// Letters and digits alone, so that batteryWh, battery-wh and BATTERY_WH are alike.
std::string bare_letters(std::string_view key) {
  std::string bare = lower_case(key);
  std::erase_if(bare, [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
  return bare;
}

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

std::string_view without_unit(std::string_view key) {
  for (const std::string_view unit : {"_m_s", "_m2", "_m", "_deg", "_wh", "_w", "_s"}) {
    if (key.ends_with(unit)) return key.substr(0, key.size() - unit.size());
  }
  return key;
}

bool has_other_unit(std::string_view bare, std::string_view known) {
  static const std::set<std::string_view> kUnits = {
      "",    "m",   "km",  "cm",    "mm",      "ft",      "meters",  "metres",   "m2",
      "cm2", "ms",  "mps", "cms",   "kmh",     "kph",     "mh",      "s",        "sec",
      "min", "h",   "hr",  "hrs",   "hours",   "minutes", "seconds", "d",        "days",
      "w",   "kw",  "wh",  "kwh",   "watts",   "j",       "kj",      "mj",       "ah",
      "deg", "rad", "pct", "ratio", "degrees", "radians", "percent", "fraction", "utc"};
  const std::string stem = bare_letters(without_unit(known));
  return stem.size() > 3 && bare.starts_with(stem) && kUnits.contains(bare.substr(stem.size()));
}

bool is_synonym(std::string_view bare, std::string_view known) {
  static const std::set<std::pair<std::string_view, std::string_view>> kSynonyms = {
      {"nogo", "keep_out"},
      {"keepoutareas", "keep_out"},
      {"keepoutzones", "keep_out"},
      {"obstacles", "keep_out"},
      {"deadline", "by"},
      {"deadline", "latest"},
      {"until", "by"},
      {"bytime", "by"},
      {"until", "latest"},
      {"notbefore", "earliest"},
      {"notafter", "latest"},
      {"earliesttime", "earliest"},
      {"latesttime", "latest"},
      {"requiressun", "needs_sun"},
      {"needssunlight", "needs_sun"},
      {"needslight", "needs_sun"},
      {"safehavens", "havens"},
      {"position", "at"},
      {"requiresearth", "needs_earth"}};
  return kSynonyms.contains({bare, known});
}

// Names and notes are harmless anywhere, so they have no place of their own.
std::map<std::string_view, std::string> places_of_keys() {
  std::map<std::string_view, std::string> places;
  const auto add = [&](const auto& part, const char* place) {
    for_each_key(part, [&](auto /*member*/, const Key& key) {
      const std::string_view name = key.name;
      if (name == "name" || name == "notes" || name == "file" || name == "index") return;
      if (name == "speed") return;  // More likely it is the rover's, without its unit.
      places[name] += fmt::format("{}{}", places[name].empty() ? "" : " or ", place);
    });
  };
  add(Mission(), "the top level");
  add(SiteSpec(), "site");
  add(IlluminationSpec(), "site.illumination");
  add(HeightError(), "site.height_error");
  add(Margins(), "margins");
  add(Rover(), "rover");
  add(Sleep(), "rover.sleep");
  add(FaultKind(), "a fault");
  add(LinkSpec(), "link");
  add(Outage(), "an outage");
  add(Start(), "start");
  add(Waypoint(), "a waypoint");
  add(Haven(), "a haven");
  add(KeepOut(), "a keep-out area");
  add(UserLayer(), "a layer");
  add(PlannerSettings(), "planner");
  return places;
}

std::set<std::string> words_in_key(std::string_view key) {
  std::set<std::string> words;
  for (std::size_t from = 0; from < key.size();) {
    const std::size_t to = std::min(key.find_first_of("_- ", from), key.size());
    words.insert(lower_case(key.substr(from, to - from)));
    from = to + 1;
  }
  return words;
}

// As heater_power_w does to heater_w. A single word is too common to tell anything.
bool adds_words_to(std::string_view typed, std::string_view known) {
  const std::set<std::string> words = words_in_key(known);
  return words.size() > 1 && std::ranges::includes(words_in_key(typed), words);
}

// Another first letter makes a short word another word: "cost" is no slip for "most".
bool is_another_word(std::string_view bare, std::string_view known) {
  return known.size() <= 5 && bare.size() == known.size() && bare[0] != known[0] &&
         bare.substr(1) == known.substr(1);
}

}  // namespace

bool is_misspelling(std::string_view typed, std::string_view known) {
  const std::string a = bare_letters(typed);
  const std::string b = bare_letters(known);
  const std::size_t slips = b.size() < 4 ? 0 : b.size() < 8 ? 1 : 2;
  return std::max(a.size(), b.size()) - std::min(a.size(), b.size()) <= slips &&
         edit_distance(a, b) <= slips;
}

std::optional<KeySuggestion> suggest_key(std::string_view unknown,
                                         const std::vector<std::string_view>& neighbours,
                                         const std::vector<std::string_view>& unset) {
  if (unknown.starts_with('_')) return std::nullopt;
  static const std::map<std::string_view, std::string> kPlaces = places_of_keys();
  if (const auto place = kPlaces.find(unknown); place != kPlaces.end()) {
    return KeySuggestion{"", fmt::format("It belongs in {}.", place->second)};
  }

  const std::string bare = bare_letters(unknown);
  for (const std::string_view known : neighbours) {
    if (bare == bare_letters(known) || !has_other_unit(bare, known)) continue;
    return KeySuggestion{std::string(known),
                         fmt::format("Did you mean \"{}\"? Mind its unit.", known)};
  }
  std::string_view nearest;
  for (const std::string_view known : neighbours) {
    const bool is_slip = is_misspelling(unknown, known) && !is_another_word(bare, known);
    if (!is_slip && !is_synonym(bare, known)) continue;
    if (nearest.empty() ||
        edit_distance(bare, bare_letters(known)) < edit_distance(bare, bare_letters(nearest))) {
      nearest = known;
    }
  }
  for (const std::string_view known : unset) {
    if (nearest.empty() && adds_words_to(unknown, known)) nearest = known;
  }
  if (nearest.empty()) return std::nullopt;
  // A slip in the unit itself, as in heatr_kw, may be no slip.
  const bool has_same_unit = bare == bare_letters(nearest) ||
                             unknown.ends_with(nearest.substr(without_unit(nearest).size()));
  return KeySuggestion{
      std::string(nearest),
      fmt::format("Did you mean \"{}\"?{}", nearest, has_same_unit ? "" : " Mind its unit."),
      has_same_unit};
}

}  // namespace sunward

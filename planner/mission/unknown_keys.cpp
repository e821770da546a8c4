#include "planner/mission/unknown_keys.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

#include "planner/core/text_file.h"
#include "planner/mission/key_suggestion.h"
#include "planner/mission/mission_file.h"
#include "planner/mission/mission_json.h"
#include "planner/mission/mission_keys.h"

namespace sunward {
namespace {

constexpr std::size_t kMostUnknownKeysTold = 20;

/// One name, in one part or in several entries of one list.
struct UnknownKey {
  std::string name;
  std::vector<std::string> parts;
  std::optional<KeySuggestion> suggestion;

  std::string key() const { return member_key(parts.front(), name); }
};

bool describes_the_world(const std::string& part) {
  static constexpr std::array kParts{"site", "rover", "faults", "margins",
                                     "link", "start", "havens", "keep_out"};
  return std::ranges::any_of(kParts, [&](const char* one) { return is_within_key(part, one); });
}

std::string without_indices(std::string part) {
  std::erase_if(part, [](char letter) { return letter >= '0' && letter <= '9'; });
  return part;
}

void for_each_part_with_unknown_keys(auto& mission, const auto& visit) {
  walk_keys(mission, "", {}, [&](const std::string& path, const Key& /*key*/, auto& value) {
    if constexpr (HasKeys<std::remove_cvref_t<decltype(value)>>) {
      if (!value.unknown_keys.empty()) visit(path, value);
    }
    // Nothing but parts and lists of parts can hold a key, and an area may have many corners.
    return !std::is_same_v<std::remove_cvref_t<decltype(value)>, Area>;
  });
}

/// The first few that are doubtful, or else the first few that are not.
std::vector<UnknownKey> unknown_keys_of(const Mission& mission, bool are_doubtful) {
  std::vector<UnknownKey> found;
  const auto add = [&](const std::string& part, const std::string& name,
                       const std::vector<std::string_view>& known,
                       const std::vector<std::string_view>& unset) {
    if (name.starts_with('_') || name == "$schema" || std::ranges::count(known, name) > 0) return;
    std::optional<KeySuggestion> suggestion = suggest_key(name, known, unset);
    if ((suggestion || describes_the_world(part)) != are_doubtful) return;
    const auto same = std::ranges::find_if(found, [&](const UnknownKey& other) {
      return other.name == name && without_indices(other.parts.front()) == without_indices(part);
    });
    if (same != found.end()) return same->parts.push_back(part);
    if (found.size() < kMostUnknownKeysTold) found.push_back({name, {part}, std::move(suggestion)});
  };
  for_each_part_with_unknown_keys(mission, [&](const std::string& path, const auto& part) {
    const std::remove_cvref_t<decltype(part)> defaults;
    std::vector<std::string_view> known;
    std::vector<std::string_view> unset;
    for_each_key(part, [&](auto member, const Key& key) {
      known.emplace_back(key.name);
      if (part.*member == defaults.*member) unset.emplace_back(key.name);
    });
    for (const auto& [name, value] : part.unknown_keys) add(path, name, known, unset);
  });
  return found;
}

/// To the real key that was meant, whose value it then gives; or else to one that begins with `_`.
Mission with_key_renamed(Mission mission, const UnknownKey& key, bool is_real) {
  std::vector<std::string> settings;
  for_each_part_with_unknown_keys(mission, [&](const std::string& path, auto& part) {
    UnknownKeys& keys = part.unknown_keys;
    const auto named = [&](const std::string& name) {
      return std::ranges::find(keys, name, &UnknownKeys::value_type::first);
    };
    const auto entry = named(key.name);
    if (entry == keys.end() || std::ranges::count(key.parts, path) == 0) return;
    if (is_real) {
      settings.push_back(member_key(path, key.suggestion->key) + '=' + entry->second);
      keys.erase(entry);
      return;
    }
    std::string name = '_' + key.name;
    while (named(name) != keys.end()) name.insert(0, "_");
    entry->first = name;
  });
  return settings.empty() ? mission : with_settings(mission, settings);
}

Doubt doubt_about(const UnknownKey& key) {
  std::string message = "is not a key here. ";
  if (key.suggestion) message += key.suggestion->advice + ' ';
  message +=
      fmt::format("To keep it as a note without effect, name it {}.", in_quotes('_' + key.name));
  if (key.parts.size() > 1) message += fmt::format(" {} entries have it.", key.parts.size());
  Doubt doubt{{Severity::error, "", key.key(), message}};
  const auto offer = [&](const std::string& name, bool is_real) {
    doubt.remedies.push_back({"Rename to " + printable(name, 40), [key, is_real](Mission mission) {
                                return with_key_renamed(std::move(mission), key, is_real);
                              }});
  };
  if (key.suggestion && key.suggestion->takes_same_value) offer(key.suggestion->key, true);
  offer('_' + key.name, false);
  return doubt;
}

}  // namespace

std::vector<Doubt> doubtful_keys(const Mission& mission) {
  std::vector<Doubt> doubts;
  for (const UnknownKey& key : unknown_keys_of(mission, true)) doubts.push_back(doubt_about(key));
  return doubts;
}

std::vector<Problem> own_key_warnings(const Mission& mission) {
  std::vector<Problem> warnings;
  for (const UnknownKey& key : unknown_keys_of(mission, false)) {
    warnings.push_back({Severity::warning, "", key.key(),
                        "is not a key that Sunward knows. It has no effect, and a save keeps it. "
                        "Begin its name with _ to silence this."});
  }
  return warnings;
}

}  // namespace sunward

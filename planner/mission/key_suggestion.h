#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sunward {

struct KeySuggestion {
  std::string key;        ///< The known key that was probably meant.
  std::string advice;     ///< A sentence that gives the fix.
  bool is_newer = false;  ///< The first release lacked that key, so it let the unknown one pass.
};

/// What an unknown key was meant to be: one of `neighbours`, misspelt or in another unit, or a key
/// from elsewhere in the file. Nothing if it looks like the user's own.
std::optional<KeySuggestion> suggest_key(std::string_view unknown,
                                         const std::vector<std::string_view>& neighbours);

/// Whether a slip or two of the fingers would turn `known` into `typed`.
bool is_misspelling(std::string_view typed, std::string_view known);

}  // namespace sunward

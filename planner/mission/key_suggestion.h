#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sunward {

struct KeySuggestion {
  std::string key;                ///< The known key that was probably meant.
  std::string advice;             ///< A sentence that gives the fix.
  bool takes_same_value = false;  ///< Renaming is all that it needs: there is no other unit.
};

/// What an unknown key was meant to be: one of `neighbours`, misspelt or in another unit, or a key
/// from elsewhere in the file. Nothing if it looks like the user's own. One that only adds words to
/// a neighbour counts if that neighbour is among the `unset`.
std::optional<KeySuggestion> suggest_key(std::string_view unknown,
                                         const std::vector<std::string_view>& neighbours,
                                         const std::vector<std::string_view>& unset = {});

/// Whether a slip or two of the fingers would turn `known` into `typed`.
bool is_misspelling(std::string_view typed, std::string_view known);

}  // namespace sunward

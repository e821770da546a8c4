#pragma once

#include <string>
#include <string_view>

namespace sunward {

/// `text`, with each comment of `original` at the key or entry at which it stood there. An entry is
/// known by its name, if it has one. A comment whose key is gone moves up to what held that key.
/// Throws `InputError` if either is not JSON.
std::string with_comments_of(std::string_view original, const std::string& text);

}  // namespace sunward

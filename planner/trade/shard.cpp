#include "planner/trade/shard.h"

#include <fmt/core.h>

#include <charconv>

#include "planner/core/text_file.h"

namespace sunward {

Shard parse_shard(std::string_view text) {
  const auto whole_number = [](std::string_view digits) {
    int number = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number);
    return error == std::errc() && end == digits.end() ? number : 0;
  };
  const std::size_t slash = text.find('/');
  if (slash != std::string_view::npos) {
    const Shard shard{whole_number(trimmed(text.substr(0, slash))),
                      whole_number(trimmed(text.substr(slash + 1)))};
    if (shard.index >= 1 && shard.index <= shard.count && shard.count <= kMaxShards) return shard;
  }
  refuse_text(text,
              fmt::format("must be I/N, such as 3/8: I counts from 1 to N, and N is at most {}.",
                          kMaxShards));
}

}  // namespace sunward

#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "planner/core/errors.h"

namespace sunward {

inline constexpr std::size_t kMaxTextFileBytes = 16'000'000;

/// UTF-8 with "\n" line ends, from bytes in UTF-8, UTF-16 or Windows-1252. Nothing marks the
/// last, so it adds to `warnings`.
std::string decode_text(std::string_view bytes, std::vector<Problem>* warnings = nullptr);

/// The file's decoded text. Throws `InputError` if it is unreadable or implausibly large.
std::string read_text_file(const std::filesystem::path& file);
/// The same, not yet decoded.
std::string read_text_bytes(const std::filesystem::path& file);

/// The problems, each now naming `file`: parsers of text do not know where it came from.
std::vector<Problem> in_file(std::vector<Problem> problems, const std::string& file);

/// Runs `read`, and names `file` in any `InputError` that it throws.
auto naming_file(const std::string& file, const auto& read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(in_file(error.problems(), file));
  }
}

/// Without the spaces around it, no-break and zero-width ones included.
std::string_view trimmed(std::string_view text);

/// Changes only A to Z, whatever the locale.
std::string lower_case(std::string_view text);

/// Without control characters, which could command a terminal, and cut after `most_bytes`.
std::string printable(std::string_view text, std::size_t most_bytes = std::string::npos);

/// A user's text for a message: printable, short and in quotes.
std::string in_quotes(std::string_view text);

/// Throws an `InputError` that quotes `text`, and leaves the file and key to the caller.
[[noreturn]] void refuse_text(std::string_view text, std::string_view why);

}  // namespace sunward

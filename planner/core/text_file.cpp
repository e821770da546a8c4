#include "planner/core/text_file.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <fstream>

namespace sunward {
namespace {

// What the encoding does not define becomes U+FFFD.
std::string to_utf8(std::string_view bytes, const char* encoding, std::size_t unit_bytes) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError("", "", fmt::format("this system cannot read {}; save as UTF-8.", encoding));
  }
  std::string text(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  while (iconv(converter, &in, &in_left, &out, &out_left) == std::size_t(-1) && out_left >= 3) {
    const std::size_t skipped = std::min(unit_bytes, in_left);
    in += skipped;
    in_left -= skipped;
    out = std::copy_n("\xEF\xBF\xBD", 3, out);
    out_left -= 3;
  }
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return text;
}

// The length of the UTF-8 character that `bytes` begin with; 0 if they begin with none.
std::size_t character_bytes(std::string_view bytes) {
  constexpr std::array<std::uint32_t, 4> kLeastCode = {0, 0x80, 0x800, 0x10000};
  const auto lead = std::uint8_t(bytes.front());
  if (lead < 0x80) return 1;
  const std::size_t following = 1 + int(lead >= 0xE0) + int(lead >= 0xF0);
  if (lead < 0xC0 || lead > 0xF4 || following >= bytes.size()) return 0;
  std::uint32_t code = lead & (0x3F >> following);
  for (const char byte : bytes.substr(1, following)) {
    if ((byte & 0xC0) != 0x80) return 0;
    code = code << 6 | (byte & 0x3F);
  }
  return code < kLeastCode[following] || code > 0x10FFFF || (code >> 11) == 0x1B ? 0
                                                                                 : following + 1;
}

// One stray byte must not garble a file that is otherwise UTF-8.
std::string from_utf8_or_code_page(std::string_view bytes, bool& is_guess) {
  std::string mended;
  std::size_t wide_count = 0;
  std::size_t stray_count = 0;
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::size_t length = character_bytes(rest);
    wide_count += length > 1 ? 1 : 0;
    stray_count += length == 0 ? 1 : 0;
    mended += length == 0 ? "\uFFFD" : rest.substr(0, length);
    rest.remove_prefix(std::max<std::size_t>(length, 1));
  }
  is_guess = stray_count > 0;
  return stray_count < wide_count || !is_guess ? mended : to_utf8(bytes, "WINDOWS-1252", 1);
}

std::string in_utf8(std::string_view bytes, bool& is_guess) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return to_utf8(bytes, "UTF-32LE", 4);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return to_utf8(bytes, "UTF-32BE", 4);
  // Without a byte-order mark, UTF-16 shows in the zero byte of its first character.
  const bool has_pair = bytes.size() >= 2;
  if (bytes.starts_with("\xFF\xFE") || (has_pair && bytes[0] != 0 && bytes[1] == 0)) {
    return to_utf8(bytes, "UTF-16LE", 2);
  }
  if (bytes.starts_with("\xFE\xFF") || (has_pair && bytes[0] == 0 && bytes[1] != 0)) {
    return to_utf8(bytes, "UTF-16BE", 2);
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  return from_utf8_or_code_page(bytes, is_guess);
}

}  // namespace

std::string decode_text(std::string_view bytes, std::vector<Problem>* warnings) {
  bool is_guess = false;
  const std::string utf8 = in_utf8(bytes, is_guess);
  if (is_guess && warnings) {
    warnings->push_back({Severity::warning, "", "",
                         "it is not clean UTF-8, so letters beyond A to Z were guessed. If a name "
                         "looks wrong, save the file as UTF-8."});
  }
  std::string_view rest = utf8;
  while (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
  if (rest.ends_with('\x1A')) rest.remove_suffix(1);  // The end-of-file mark of DOS.
  std::string text;
  text.reserve(rest.size());
  char previous = 0;
  for (const char byte : rest) {
    if (byte != '\n' || previous != '\r') text += byte == '\r' ? '\n' : byte;
    previous = byte;
  }
  return text;
}

std::string read_text_bytes(const std::filesystem::path& file) {
  const auto refusal = [&](const std::string& why) { return InputError(file.string(), "", why); };
  std::error_code ignored;
  if (!std::filesystem::exists(file, ignored)) throw refusal("there is no such file.");
  // A pipe or a device might never end.
  if (!std::filesystem::is_regular_file(file, ignored)) {
    throw refusal("this is a folder or a device, where a file is expected.");
  }
  std::ifstream in(file, std::ios::binary);
  if (!in) throw refusal("cannot be read: " + std::generic_category().message(errno) + ".");

  std::string bytes;
  std::array<char, 65536> block{};
  while (in.read(block.data(), block.size()) || in.gcount() > 0) {
    bytes.append(block.data(), in.gcount());
    if (bytes.size() > kMaxTextFileBytes) {
      throw refusal(fmt::format("is larger than {} MB, the limit for a text file.",
                                kMaxTextFileBytes / 1'000'000));
    }
  }
  if (in.bad()) throw refusal("could not be read to its end.");
  return bytes;
}

std::string read_text_file(const std::filesystem::path& file) {
  return decode_text(read_text_bytes(file));
}

std::vector<Problem> in_file(std::vector<Problem> problems, const std::string& file) {
  for (Problem& problem : problems) problem.file = file;
  return problems;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::array<std::string_view, 9> kSpaces = {
      " ", "\t", "\n", "\r", "\u00A0", "\u202F", "\u2009", "\u200B", "\uFEFF"};
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return lower;
}

std::string printable(std::string_view text, std::size_t most_bytes) {
  std::size_t length = std::min(text.size(), most_bytes);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](char byte) { return std::uint8_t(byte) < 0x20; }, ' ');
  return length < text.size() ? shown + "…" : shown;
}

std::string in_quotes(std::string_view text) {
  return fmt::format("\"{}\"", printable(text, 60));
}

void refuse_text(std::string_view text, std::string_view why) {
  throw InputError("", "", fmt::format("{} {}", in_quotes(text), why));
}

}  // namespace sunward

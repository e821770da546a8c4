#pragma once

#include <filesystem>
#include <string_view>

namespace sunward {

/// Leaves either the old file or the new one, whole. Throws `InputError` naming the cause.
void write_atomically(const std::filesystem::path& file, std::string_view bytes);

/// A hidden name beside `file`, under which it is made. It is the same each time.
std::filesystem::path temporary_name_for(const std::filesystem::path& file);

}  // namespace sunward

#pragma once

#include <filesystem>
#include <string_view>

// How Sunward knows its own exports again, with nothing added to them or put beside them. A mark is
// the checksum of an export's kind and bytes. The file carries it as an extended attribute, which
// follows it to other folders and users. The user's list of marks covers plain copies, and file
// systems without such attributes. A mark that is lost costs no more than an `--overwrite`.
namespace sunward {

/// `file` has just been given these `bytes`.
void mark_export(const std::filesystem::path& file, std::string_view kind, std::string_view bytes);

bool is_unchanged_export(const std::filesystem::path& file, std::string_view kind);

/// Whether SQLite keeps edits of `file`, such as a GeoPackage's, in a log beside it.
bool has_logged_edits(const std::filesystem::path& file);

}  // namespace sunward

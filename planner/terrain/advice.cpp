#include "planner/terrain/advice.h"

#include <fmt/core.h>

#include "planner/core/text_file.h"
#include "planner/terrain/archives.h"
#include "planner/terrain/data_names.h"

namespace sunward {

std::string shell_word(const std::string& text) {
  constexpr const char* kPlain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/._-+:";
  if (text.find_first_not_of(kPlain) == std::string::npos) return text;
  std::string word = "'";
  for (const char letter : printable(text)) word += letter == '\'' ? "'\\''" : std::string{letter};
  return word + '\'';
}

std::string quoted_command(const std::string& command) {
  return '"' + command + '"';
}

std::string shell_name(const DataSource& source) {
  return shell_word(gdal_name_of(source, DataKind::either));
}

std::string mended_name(const DataSource& source, const std::string& extension) {
  const std::filesystem::path file = source.location;
  const std::filesystem::path folder =
      is_network_name(source.location) ? "" : file_on_disk(file).parent_path();
  return shell_word(folder / (file.stem().string() + "_mended" + extension));
}

std::string copy_command(const DataSource& source, const std::string& options) {
  return fmt::format("gdal_translate {}{}{} {}", options, options.empty() ? "" : " ",
                     shell_name(source), mended_name(source, ".tif"));
}

}  // namespace sunward

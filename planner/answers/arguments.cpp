#include "planner/answers/arguments.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "planner/core/number_text.h"
#include "planner/core/text_file.h"

namespace sunward {

Options operator+(Options first, const Options& more) {
  for (const Option& option : more) {
    if (std::ranges::count(first, option.name, &Option::name) == 0) first.push_back(option);
  }
  return first;
}

std::string Arguments::text(const std::string& option, const std::string& if_absent) const {
  return has(option) ? values_.at(option).back() : if_absent;
}

std::vector<std::string> Arguments::texts(const std::string& option) const {
  return has(option) ? values_.at(option) : std::vector<std::string>();
}

std::optional<double> Arguments::number(const std::string& option, double low, double high) const {
  const auto value = parsed(option, [](const std::string& given) { return parse_number(given); });
  if (value) require_between(option, *value, low, high);
  return value;
}

std::optional<std::int64_t> Arguments::whole_number(const std::string& option, std::int64_t low,
                                                    std::int64_t high) const {
  const std::optional<double> value = number(option, double(low), double(high));
  if (!value) return std::nullopt;
  if (*value == std::floor(*value)) return std::int64_t(*value);
  throw InputError("", option, fmt::format("is {}, but must be a whole number.", *value));
}

std::size_t Arguments::choice(const std::string& option,
                              const std::vector<std::string>& choices) const {
  const auto found = std::find(choices.begin(), choices.end(), text(option, choices.front()));
  if (found != choices.end()) return found - choices.begin();
  throw InputError("", option,
                   fmt::format("is {}, but must be one of {}.", in_quotes(text(option)),
                               fmt::join(choices, ", ")));
}

std::filesystem::path Arguments::output_file(const std::vector<std::string>& extensions) const {
  if (!has("--out")) return {};
  std::filesystem::path file = text("--out");
  const std::string extension = lower_case(file.extension().string());
  if (std::find(extensions.begin(), extensions.end(), extension) == extensions.end()) {
    throw InputError("", "--out",
                     fmt::format("is {}, but must end in {}.", in_quotes(file.string()),
                                 fmt::join(extensions, " or ")));
  }
  if (!std::filesystem::is_directory(std::filesystem::absolute(file).parent_path())) {
    throw InputError(file.string(), "", "cannot be written: its folder does not exist.");
  }
  return file;
}

double require_between(const std::string& option, double value, double low, double high) {
  if (value >= low && value <= high) return value;
  throw InputError("", option,
                   fmt::format("is {}, but must be between {} and {}.", value, low, high));
}

}  // namespace sunward

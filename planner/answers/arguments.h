#pragma once

#include <cmath>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "planner/core/errors.h"

namespace sunward {

/// Something that a question or a command can be told.
struct Option {
  std::string name;        ///< `--out`; without dashes, as in `MISSION`, it goes by its place.
  std::string value_name;  ///< `FILE`; empty for a flag, and for what goes by its place.
  std::string help;
  bool is_required = false;
  bool is_repeatable = false;
};
using Options = std::vector<Option>;
/// An option that is in both stays as the first has it.
Options operator+(Options first, const Options& more);

/// The options that were given, as text. A value that is badly written throws an `InputError` that
/// names its option.
class Arguments {
 public:
  using Values = std::map<std::string, std::vector<std::string>>;

  explicit Arguments(Values values = {}) : values_(std::move(values)) {}

  bool has(const std::string& option) const { return values_.contains(option); }
  std::string text(const std::string& option, const std::string& if_absent = "") const;
  std::vector<std::string> texts(const std::string& option) const;
  std::optional<double> number(const std::string& option, double low = -HUGE_VAL,
                               double high = HUGE_VAL) const;
  std::optional<std::int64_t> whole_number(const std::string& option, std::int64_t low,
                                           std::int64_t high) const;
  /// The index of the given choice; 0 if the option is absent.
  std::size_t choice(const std::string& option, const std::vector<std::string>& choices) const;

  /// `parse(text(option))` if the option is given, with its name added to a refusal.
  template <typename Parse>
  auto parsed(const std::string& option, const Parse& parse) const
      -> std::optional<decltype(parse(option))> {
    try {
      if (has(option)) return parse(text(option));
      return std::nullopt;
    } catch (const InputError& error) {
      throw InputError("", option, error.what());
    }
  }

  /// `--out`, or nothing. Refuses at once, before any long work, a missing folder or another
  /// extension.
  std::filesystem::path output_file(const std::vector<std::string>& extensions) const;

 private:
  Values values_;
};

/// Returns `value`, or throws an `InputError` that names the option.
double require_between(const std::string& option, double value, double low, double high);

}  // namespace sunward

#include "app/commands/parsing.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "app/commands/terminal.h"

namespace sunward {
namespace {

void add_to_parser(CLI::App& parser, const Option& option) {
  const bool is_named = option.name.starts_with('-');
  if (is_named && option.value_name.empty()) {
    parser.add_flag(option.name)->description(option.help)->disable_flag_override();
    return;
  }
  CLI::Option* added = parser.add_option(option.name)->description(option.help);
  added->type_name(option.value_name)->required(option.is_required);
  if (option.is_repeatable) added->take_all();
  if (option.is_repeatable && !is_named) added->expected(1, -1)->allow_extra_args();
}

}  // namespace

std::optional<Invocation::Values> read_arguments(const Command& command,
                                                 const std::vector<std::string>& arguments,
                                                 const std::string& footer) {
  const std::string program = command.name.empty() ? "sunward" : "sunward " + command.name;
  CLI::App parser(command.summary, program);
  parser.footer(footer);
  parser.get_formatter()->label("REQUIRED", "(required)");
  parser.get_formatter()->label("Positionals", "Arguments");
  for (const Option& option : command.options) add_to_parser(parser, option);
  try {
    parser.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::CallForHelp&) {
    print_result(parser.help());
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw InputError("", "", std::string(error.what()) + ". See " + program + " --help.");
  }

  Invocation::Values values;
  for (const Option& option : command.options) {
    const CLI::Option* given = parser.get_option(option.name);
    if (!given->empty()) values[option.name] = given->results();
  }
  return values;
}

}  // namespace sunward

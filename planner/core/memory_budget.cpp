#include "planner/core/memory_budget.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "planner/core/errors.h"
#include "planner/core/operating_system.h"

namespace sunward {
namespace {

constexpr double kShareOfMachine = 0.6;
// The rest is room for thread stacks and small allocations.
constexpr double kShareOfAddressSpace = 0.8;

std::string size_text(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MB", bytes / 1e6)
                     : fmt::format("{:.1f} GB", bytes / 1e9);
}

}  // namespace

double memory_budget_bytes(const RunOptions& options) {
  static const double kDefault = kShareOfMachine * machine_memory_bytes();
  return std::min(options.memory_budget_bytes ? double(*options.memory_budget_bytes) : kDefault,
                  resident_bytes() + kShareOfAddressSpace * free_address_space_bytes());
}

double free_budget_bytes(const RunOptions& options) {
  return std::max(0.0, memory_budget_bytes(options) - resident_bytes());
}

void require_memory(double bytes, const RunOptions& options, std::string_view what,
                    std::string_view remedy) {
  if (bytes <= free_budget_bytes(options)) return;
  release_free_memory();
  const double free = free_budget_bytes(options);
  if (bytes <= free) return;
  const std::string fitting = free > 0 ? fmt::format(" It would fit at 1/{:.1f} of the size.",
                                                     std::ceil(10 * bytes / free) / 10)
                                       : "";
  throw LimitError(
      fmt::format("{} would take {}, and the memory budget is {}, of which {} is in use.{} Try {}, "
                  "or raise the budget.",
                  what, size_text(bytes), size_text(memory_budget_bytes(options)),
                  size_text(resident_bytes()), fitting, remedy));
}

}  // namespace sunward

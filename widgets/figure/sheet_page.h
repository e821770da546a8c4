#pragma once

#include <filesystem>

#include "planner/answers/sheet_answer.h"

namespace sunward {

/// The day's sheet, as a PDF page or a CSV table by the file's extension. Needs what a `Canvas`
/// does. Atomic; throws `InputError`.
void write_sheet(const SheetAnswer& sheet, const Mission& mission,
                 const std::filesystem::path& file, const JobControl& control);

}  // namespace sunward

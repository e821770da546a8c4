#pragma once

#include <string>

#include "planner/shards/shard_file.h"
#include "planner/trade/trade_sweep.h"

// Sweeps and trials as lines of CSV, and back. Numbers keep every digit. The readers throw
// `InputError` for a line that the writers did not make.
namespace sunward {

std::string sweep_columns(const SweepSpec& spec);
std::string sweep_row(const SweepSpec& spec, const SweepPoint& point);
SweepPoint point_from_row(const SweepSpec& spec, std::string_view row);
/// A row of a shard of format 1, which has no figures of the recommended plan, as it is today.
std::string sweep_row_from_format_1(const SweepSpec& spec, std::string_view row);

std::string trial_columns();
std::string trial_row(const TrialOutcome& outcome, const GridGeometry& grid);
/// Without the last state's cell, which only a grid can tell.
TrialOutcome outcome_from_row(std::string_view row);

/// A whole file.
std::string csv_of(const std::string& columns, const NumberedRows& rows);
std::string csv_of(const SweepResult& result);

}  // namespace sunward

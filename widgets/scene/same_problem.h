#pragma once

namespace sunward {

struct Mission;
struct Results;

/// Whether trials and what-ifs of one hold for the other: the two differ at most in the mission's
/// name, notes, layers and figure, and in having the fastest plan yet. Either may be null.
bool solve_same_problem(const Results* first, const Results* second);

bool is_same_problem(Mission first, const Mission& second);

}  // namespace sunward

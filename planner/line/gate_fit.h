#pragma once

#include <functional>

#include "planner/line/charge_rows.h"

namespace sunward {

/// What a rover can do at one gate, and how many missions come there; all by slot and level.
struct GateChoices {
  struct Exit {
    GoRule::Otherwise kind;
    int way;
    const ChargeRows* worths;
    const Hop* hops;  ///< To those worths, by slot. Null if they are the gate's own rows.
    float scale;
  };

  std::vector<Exit> exits;
  const std::vector<Worths>* arrivals = nullptr;
  /// A rover without faults must go at this slot with this charge, and none goes sooner.
  int planned_slot = 0;
  double planned_wh = 0;
  double toll_of_rule = 0;
  double toll_of_slot = 0;
  double loss_price = 0;
};

/// The worth of going at a slot. It may read the later slots of the gate's own rows.
using WorthsOfGoing = std::function<Worths(int slot)>;

/// What the arrivals would gain if they could hold, or take an exit. `rows` are those of always
/// going.
double gain_of_choosing(const LineGrid& grid, const Post& post, const GateChoices& choices,
                        const ChargeRows& rows);

/// Finds a few rules that lose little against the best choice in each state, and leaves in `rows`
/// the worths under them.
std::vector<GoRule> fit_rules(const LineGrid& grid, const Post& post, const GateChoices& choices,
                              const WorthsOfGoing& going, ChargeRows& rows);

}  // namespace sunward

#include "planner/line/gate_fit.h"

#include <cmath>
#include <cstdint>
#include <utility>

namespace sunward {
namespace {

constexpr int kLevels = int(std::tuple_size_v<Worths>);

/// The rule of one slot. The rover goes from `level` up, and otherwise holds (0) or takes an exit.
struct SlotRule {
  int level = kLevels;
  int otherwise = 0;
  bool operator==(const SlotRule&) const = default;
};

int change_count(const std::vector<SlotRule>& rules) {
  int count = 0;
  for (std::size_t slot = 1; slot < rules.size(); ++slot)
    count += int(rules[slot] != rules[slot - 1]);
  return count;
}

Worths worths_of_exit(const LineGrid& grid, const GateChoices::Exit& exit, int slot,
                      double from_wh) {
  Worths worths{};
  exit.worths->add_after(exit.hops ? exit.hops[slot] : Hop{grid.world().battery().idle(), slot},
                         from_wh, exit.scale, worths);
  return worths;
}

class GateFit {
 public:
  GateFit(const LineGrid& grid, const Post& post, const GateChoices& choices,
          const WorthsOfGoing& going, ChargeRows& rows)
      : grid_(grid),
        post_(post),
        choices_(choices),
        going_(going),
        rows_(rows),
        asleep_(grid.axes(), post.asleep_origins_wh, choices.loss_price),
        slots_(grid.axes().slot_count),
        kinds_(1 + int(choices.exits.size())),
        best_(slots_),
        go_(slots_),
        rest_(slots_),
        others_(std::size_t(slots_) * kinds_),
        weights_(slots_) {}

  std::vector<GoRule> fit() {
    constexpr int kRounds = 2;
    sweep(nullptr);
    std::vector<SlotRule> best_rules;
    std::vector<SlotRule> rules;
    double best_worth = -kInfinity;
    for (int round = 0; round < kRounds; ++round) {
      // A rule makes rovers hold in states that none would reach otherwise, so those count next.
      add_weights(round == 0 ? nullptr : &rules);
      // Nobody could work from a longer list.
      for (double toll = choices_.toll_of_rule;
           change_count(rules = cheapest_rules(toll)) >= tuning::kMostRulesOfAGate;)
        toll = 2 * toll + 1e-9;
      sweep(&rules);
      const double worth = worth_of(rules);
      if (worth > std::exchange(best_worth, std::max(best_worth, worth))) best_rules = rules;
    }
    if (rules != best_rules) sweep(&best_rules);
    return printed(best_rules);
  }

 private:
  Worths& other(int slot, int kind) { return others_[std::size_t(slot) * kinds_ + kind]; }

  /// Under the rules; or without, at their best, and then it remembers every choice's worths.
  void sweep(const std::vector<SlotRule>* rules) {
    const bool can_sleep = grid_.world().can_sleep();
    for (int slot = slots_ - 1; slot >= post_.first_slot; --slot) {
      const double from_wh = rows_.origin_wh(slot);
      const SlotRule rule = rules ? (*rules)[slot] : SlotRule();
      const auto after_rest = [&](const ChargeRows& rows, const Hop& rest) {
        return exposed(grid_, post_, slot, rows_, rows.origin_wh(slot),
                       rows.all_after(rest, rows.origin_wh(slot), choices_.toll_of_slot));
      };
      const Worths waiting = after_rest(rows_, post_.waits[slot]);
      Worths resting = waiting;
      if (can_sleep && rule == SlotRule()) {
        asleep_[slot] = after_rest(asleep_, post_.sleeps[slot]);
        keep_greater(asleep_[slot], rows_.all_after(post_.wakes[slot], asleep_.origin_wh(slot),
                                                    choices_.toll_of_slot));
        keep_greater(resting, asleep_.all_after({grid_.world().battery().idle(), slot}, from_wh));
      } else if (can_sleep) {
        asleep_[slot] = all_worth(-choices_.loss_price);
      }
      Worths& row = rows_[slot];
      if (rules) {
        row = rule.otherwise > 0 ? other(slot, rule.otherwise) : resting;
        if (rule.level == kLevels) continue;
        // Where it cannot go yet, the rover waits until it can.
        const Worths go = is_open(slot) ? going_(slot) : waiting;
        std::copy(go.begin() + rule.level, go.end(), row.begin() + rule.level);
        continue;
      }
      other(slot, 0) = waiting;
      row = rest_[slot] = resting;
      keep_greater(row, go_[slot] = is_open(slot) ? going_(slot) : waiting);
      for (int kind = 1; kind < kinds_; ++kind) {
        keep_greater(row, other(slot, kind) =
                              worths_of_exit(grid_, choices_.exits[kind - 1], slot, from_wh));
      }
      best_[slot] = row;
    }
  }

  bool is_open(int slot) const {
    return (post_.past_stop >= 0 ? post_.sciences : post_.drives)[slot].stretch.need_wh < kInfinity;
  }

  // Rovers that hold come to the later slots too.
  void add_weights(const std::vector<SlotRule>* rules) {
    Worths holding{};
    for (int slot = post_.first_slot; slot < slots_; ++slot) {
      Worths next{};
      for (int level = 0; level < kLevels; ++level) {
        const float here = holding[level] + (*choices_.arrivals)[slot][level];
        weights_[slot][level] += here;
        const SlotRule rule = rules ? (*rules)[slot] : SlotRule();
        const bool goes = is_open(slot) && slot >= choices_.planned_slot &&
                          (rules ? level >= rule.level : go_[slot][level] >= best_[slot][level]);
        const bool holds =
            !goes && (rules ? rule.otherwise == 0 : rest_[slot][level] >= best_[slot][level]);
        if (!holds || here == 0) continue;
        const bool sleeps = rest_[slot][level] > other(slot, 0)[level] && rule == SlotRule();
        const Hop& hop = (sleeps ? post_.sleeps : post_.waits)[slot];
        const double left_wh = hop.stretch.after(rows_.charge_wh(slot, level));
        if (left_wh > -kInfinity) next[std::lround(rows_.level_of(hop.slot, left_wh))] += here;
      }
      holding = next;
    }
  }

  /// The least regret, with a toll for each change of the rule.
  std::vector<SlotRule> cheapest_rules(double toll) {
    const int options = (kLevels + 1) * kinds_;
    const auto option_of = [](int index) {
      return SlotRule{index % (kLevels + 1), index / (kLevels + 1)};
    };
    const int first = std::max(post_.first_slot, choices_.planned_slot);
    const int planned_level = int(rows_.level_of(first, choices_.planned_wh));
    std::vector<float> totals(options);
    std::vector<int> bests(slots_);
    std::vector<std::uint8_t> stays(std::size_t(slots_) * options);
    for (int slot = slots_ - 1; slot >= first; --slot) {
      const float changed = slot + 1 == slots_ ? 0 : totals[bests[slot + 1]] + float(toll);
      const Worths& weights = weights_[slot];
      for (int kind = 0; kind < kinds_; ++kind) {
        float regret = 0;
        for (int level = 0; level < kLevels; ++level)
          regret += weights[level] * (best_[slot][level] - go_[slot][level]);
        for (int level = 0; level <= kLevels; ++level) {
          if (level == kLevels && kind == 0) {
            regret = 0;
            for (int any = 0; any < kLevels; ++any)
              regret += weights[any] * (best_[slot][any] - rest_[slot][any]);
          }
          const int option = kind * (kLevels + 1) + level;
          stays[std::size_t(slot) * options + option] = totals[option] <= changed;
          totals[option] = std::min(totals[option], changed) + regret;
          if (slot == first && level > planned_level) totals[option] = float(kInfinity);
          if (level < kLevels)
            regret += weights[level] * (go_[slot][level] - other(slot, kind)[level]);
        }
      }
      bests[slot] = int(std::ranges::min_element(totals) - totals.begin());
    }
    std::vector<SlotRule> rules(slots_);
    for (int slot = first, option = bests[first]; slot < slots_; ++slot) {
      rules[slot] = option_of(option);
      if (slot + 1 < slots_ && stays[std::size_t(slot) * options + option] == 0)
        option = bests[slot + 1];
    }
    return rules;
  }

  double worth_of(const std::vector<SlotRule>& rules) const {
    double worth = 0;
    for (int slot = post_.first_slot; slot < slots_; ++slot) {
      for (int level = 0; level < kLevels; ++level)
        worth += (*choices_.arrivals)[slot][level] * rows_[slot][level];
    }
    return worth - change_count(rules) * choices_.toll_of_rule;
  }

  // In whole minutes, and tens of watt-hours where those are small.
  std::vector<GoRule> printed(const std::vector<SlotRule>& rules) const {
    const LineAxes& axes = grid_.axes();
    const double unit_wh = axes.step_wh >= 20 ? 10 : 1;
    std::vector<GoRule> lines;
    for (int slot = 0; slot < slots_; ++slot) {
      const SlotRule rule = rules[slot];
      if (slot + 1 < slots_ && rules[slot + 1] == rule) continue;
      // A rover that holds goes as soon as it has this much, so it must be no less than any
      // level's.
      const bool holds_plan = lines.empty() ? rule.level < kLevels
                                            : lines.size() == 1 && lines[0].least_wh == kInfinity;
      const double least_wh = std::min({axes.reserve_wh + rule.level * axes.step_wh,
                                        grid_.world().battery().capacity_wh - unit_wh,
                                        holds_plan ? choices_.planned_wh : kInfinity});
      GoRule line{.least_wh = rule.level == kLevels ? kInfinity
                              : rule.level <= 1     ? 0
                                                    : std::floor(least_wh / unit_wh) * unit_wh};
      if (rule.otherwise > 0) {
        line.otherwise = choices_.exits[rule.otherwise - 1].kind;
        line.way = choices_.exits[rule.otherwise - 1].way;
      }
      // A slot stands for the time before it, but a rover that holds does so until the next.
      line.until = slot + 1 == slots_   ? kInfinity
                   : rule == SlotRule() ? std::floor(grid_.time_of(post_, slot + 1) / 60) * 60
                                        : std::floor(grid_.time_of(post_, slot) / 60 + 1) * 60;
      if (!lines.empty() && line.until <= lines.back().until) continue;
      lines.push_back(line);
    }
    return lines;
  }

  const LineGrid& grid_;
  const Post& post_;
  const GateChoices& choices_;
  const WorthsOfGoing& going_;
  ChargeRows& rows_;
  ChargeRows asleep_;
  int slots_;
  int kinds_;
  std::vector<Worths> best_, go_, rest_, others_, weights_;
};

}  // namespace

double gain_of_choosing(const LineGrid& grid, const Post& post, const GateChoices& choices,
                        const ChargeRows& rows) {
  ChargeRows best = rows;
  double gain = 0;
  for (int slot = grid.axes().slot_count - 1;
       slot >= std::max(post.first_slot, choices.planned_slot); --slot) {
    const double from_wh = rows.origin_wh(slot);
    keep_greater(best[slot],
                 exposed(grid, post, slot, best, from_wh,
                         best.all_after((grid.world().can_sleep() ? post.sleeps : post.waits)[slot],
                                        from_wh, choices.toll_of_slot)));
    for (const GateChoices::Exit& exit : choices.exits)
      keep_greater(best[slot], worths_of_exit(grid, exit, slot, from_wh));
    for (int level = 0; level < kLevels; ++level)
      gain += (*choices.arrivals)[slot][level] * (best[slot][level] - rows[slot][level]);
  }
  return gain;
}

std::vector<GoRule> fit_rules(const LineGrid& grid, const Post& post, const GateChoices& choices,
                              const WorthsOfGoing& going, ChargeRows& rows) {
  return GateFit(grid, post, choices, going, rows).fit();
}

}  // namespace sunward

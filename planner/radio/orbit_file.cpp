#include "planner/radio/orbit_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "planner/core/errors.h"
#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"

namespace sunward {
namespace {

constexpr std::size_t kMostBlocks = 10'000;
constexpr std::size_t kMostKeysOfABlock = 100;
constexpr double kFarthestKm = 1e12;

[[noreturn]] void refuse_line(int line, const std::string& why) {
  throw InputError("", "", fmt::format("line {}: {}", line, why));
}

std::string_view take_until(std::string_view& text, const char* separators) {
  const std::string_view taken = text.substr(0, text.find_first_of(separators));
  text.remove_prefix(std::min(text.size(), taken.size() + 1));
  return taken;
}

class OrbitParser {
 public:
  std::vector<OrbitBlock> parse(std::string_view text) {
    while (!text.empty()) {
      ++line_;
      const std::string_view line = trimmed(take_until(text, "\n"));
      if (!line.empty() && !line.starts_with("COMMENT")) read(line);
    }
    if (blocks_.empty()) refuse_line(line_, "the file ends without a block from META_START on.");
    if (part_ != Part::states) refuse_line(line_, "the file ends within a block's description.");
    close_block();
    return std::move(blocks_);
  }

 private:
  enum class Part { nothing, header, description, states, covariance };

  void read(std::string_view line) {
    if (part_ == Part::nothing) {
      if (line.starts_with('<'))
        refuse_line(line_, "this is XML. Export the orbit as an OEM in plain text (KVN).");
      if (!line.starts_with("CCSDS_OEM_VERS"))
        refuse_line(line_, "an orbit ephemeris message begins with CCSDS_OEM_VERS.");
      part_ = Part::header;
    } else if (part_ == Part::covariance) {
      if (line == "COVARIANCE_STOP") part_ = Part::states;
    } else if (part_ == Part::description) {
      line == "META_STOP" ? begin_states() : add_key(line);
    } else if (line == "META_START") {
      open_block();
    } else if (part_ == Part::states) {
      line == "COVARIANCE_START" ? void(part_ = Part::covariance) : add_state(line);
    }
  }

  void open_block() {
    if (!blocks_.empty()) close_block();
    if (blocks_.size() == kMostBlocks)
      refuse_line(line_, fmt::format("the limit is {} blocks.", kMostBlocks));
    blocks_.push_back({line_});
    keys_.clear();
    part_ = Part::description;
  }

  void add_key(std::string_view line) {
    if (line.find('=') == std::string_view::npos || keys_.size() == kMostKeysOfABlock)
      refuse_line(line_, in_quotes(line) + " is no KEY = value, and META_STOP has not come.");
    const std::string key(trimmed(take_until(line, "=")));
    if (!keys_.emplace(key, trimmed(line)).second)
      refuse_line(line_, in_quotes(key) + " is given twice.");
  }

  const std::string& value_of(const char* key) const {
    if (!keys_.contains(key))
      refuse_line(blocks_.back().line, fmt::format("the block lacks {}.", key));
    return keys_.at(key);
  }

  void begin_states() {
    static const std::map<std::string, double> kAheadOfAtomicS{
        {"tai", 0}, {"tt", 32.184}, {"tdb", 32.184}, {"gps", -19}};
    const std::string system = lower_case(value_of("TIME_SYSTEM"));
    if (system != "utc" && !kAheadOfAtomicS.contains(system)) {
      refuse_line(blocks_.back().line, "TIME_SYSTEM is " + in_quotes(value_of("TIME_SYSTEM")) +
                                           ", but must be UTC, TAI, TT, TDB or GPS.");
    }
    ahead_of_atomic_s_ = system == "utc" ? std::nullopt : std::optional(kAheadOfAtomicS.at(system));
    OrbitBlock& block = blocks_.back();
    block.object = keys_["OBJECT_ID"].empty() ? keys_["OBJECT_NAME"] : keys_["OBJECT_ID"];
    block.centre = value_of("CENTER_NAME");
    block.frame = value_of("REF_FRAME");
    block.arc.from = time_in(
        value_of(keys_.contains("USEABLE_START_TIME") ? "USEABLE_START_TIME" : "START_TIME"));
    block.arc.to =
        time_in(value_of(keys_.contains("USEABLE_STOP_TIME") ? "USEABLE_STOP_TIME" : "STOP_TIME"));
    part_ = Part::states;
  }

  UnixTime time_in(std::string_view text) const {
    if (text.find('T') == std::string_view::npos)
      refuse_line(line_, in_quotes(text) + " is no time such as 2029-08-30T12:33:20.");
    try {
      const UnixTime time = parse_time(text);
      if (!ahead_of_atomic_s_) return time;
      const UnixTime atomic = time - *ahead_of_atomic_s_;
      return atomic - leap_seconds_at(atomic - leap_seconds_at(atomic));
    } catch (const InputError& error) {
      refuse_line(line_, error.what());
    }
  }

  void add_state(std::string_view line) {
    OrbitState state{time_in(take_until(line, " \t"))};
    std::vector<double> numbers;
    while (!(line = trimmed(line)).empty() && numbers.size() <= 9) {
      const std::string_view word = take_until(line, " \t");
      const std::optional<double> number = plain_number(word.substr(word.starts_with('+') ? 1 : 0));
      if (!number || !(std::abs(*number) < kFarthestKm))
        refuse_line(line_, in_quotes(word) + " is no number of kilometres.");
      numbers.push_back(*number);
    }
    if (numbers.size() != 6 && numbers.size() != 9)
      refuse_line(line_, "a state is a time and six numbers, or nine with its acceleration.");
    std::copy_n(numbers.begin(), 3, state.position_km.begin());
    std::copy_n(numbers.begin() + 3, 3, state.velocity_km_s.begin());
    std::vector<OrbitState>& states = blocks_.back().arc.states;
    if (!states.empty() && state.time <= states.back().time)
      refuse_line(line_, "its time is not after that of the state before.");
    states.push_back(state);
  }

  void close_block() {
    OrbitArc& arc = blocks_.back().arc;
    if (arc.states.size() < 2)
      refuse_line(blocks_.back().line, "the block has fewer than two states.");
    arc.from = std::max(arc.from, arc.states.front().time);
    arc.to = std::min(arc.to, arc.states.back().time);
  }

  int line_ = 0;
  Part part_ = Part::nothing;
  std::map<std::string, std::string> keys_;
  std::optional<double> ahead_of_atomic_s_;  ///< Nothing for UTC.
  std::vector<OrbitBlock> blocks_;
};

}  // namespace

std::vector<OrbitBlock> parse_orbit_file(std::string_view text) {
  return OrbitParser().parse(text);
}

std::vector<OrbitArc> lunar_arcs(std::vector<OrbitBlock> blocks) {
  std::vector<OrbitArc> arcs;
  for (OrbitBlock& block : blocks) {
    if (lower_case(block.centre) != "moon") {
      refuse_line(block.line, "CENTER_NAME is " + in_quotes(block.centre) +
                                  ", but a relay's orbit must be given about the MOON.");
    }
    // These differ by hundredths of a second of arc.
    if (const std::string frame = lower_case(block.frame); frame != "icrf" && frame != "icrf2" &&
                                                           frame != "icrf3" && frame != "eme2000" &&
                                                           frame != "j2000" && frame != "gcrf") {
      refuse_line(block.line,
                  "REF_FRAME is " + in_quotes(block.frame) + ", but must be ICRF or EME2000.");
    }
    if (block.object != blocks.front().object) {
      refuse_line(block.line, "this block is of " + in_quotes(block.object) + " and the first of " +
                                  in_quotes(blocks.front().object) + ". Give each its own file.");
    }
    for (const OrbitState& state : block.arc.states) {
      constexpr double kFarthestRelayKm = 5e5;
      const auto [x, y, z] = state.position_km;
      if (const double km = std::hypot(x, y, z);
          km < kMoonRadiusM / 1000 || km > kFarthestRelayKm) {
        refuse_line(block.line,
                    fmt::format("at {} the orbiter is {:.6g} km from the Moon's centre. States "
                                "must be in kilometres, above the ground and within {:.0f} km.",
                                iso_time(state.time), km, kFarthestRelayKm));
      }
    }
    arcs.push_back(std::move(block.arc));
  }
  return arcs;
}

}  // namespace sunward

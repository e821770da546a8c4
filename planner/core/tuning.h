#pragma once

#include <array>
#include <cstddef>

// The constants that trade the engine's time against the quality of its plans. No risk can become
// too low through any of them. Those of the paper's search are with it, in `planner/baseline`.
namespace sunward::tuning {

// The graph.

/// A node leaves the middle of its square by a whole spacing only for this much more of the time
/// in light. Nodes in line keep routes straight; nodes in light keep the rover alive.
inline constexpr double kLightWorthASpacing = 0.12;
/// No cell lies more spacings of driving from a node, or a fault there would need a long ramp.
inline constexpr double kMostSpacingsToNode = 1.3;
/// Ramps reach so far beyond a band, since its edges may cut across ground outside it.
inline constexpr double kMostSpacingsOnRamp = 3;
/// An edge that only fills a direction spans at most so many spacings; longer ones make V loose.
inline constexpr double kMostSpacingsToFill = 2.1;
/// An edge takes this share of a drive longer to save a turn: about what small slopes add.
inline constexpr double kDriveWorthATurn = 0.01;
/// Two lengths of halting become one delay if that adds less than this share of the mean.
inline constexpr double kHarmlessDelayWaste = 0.15;
/// Faults between nodes may count as losses up to this share, and up to this share of the bound.
inline constexpr double kMostFaultTolerance = 1e-3;
inline constexpr double kBoundsPerFaultTolerance = 50;

// All tables.

/// A row whose edges are several drives takes as long as so many whose edges are single ones.
inline constexpr double kCostOfCoarseRow = 3;
/// On two cores, as measured on the samples; for telling the user how long a table will take.
inline constexpr double kSecondsPerRow = 3e-7;
/// Larger tables of risks take 16 bits a value, which halves their memory.
inline constexpr double kMostSinglePrecisionStates = 1.6e7;
/// A risk below this is worth neither memory nor a look at a second table.
inline constexpr double kNegligibleRisk = 2e-7;
/// Few tables fill less of their rows, so one that cannot fit with this share is refused at once.
inline constexpr double kLeastShareOfRowsFilled = 0.1;

// The recovery table of the whole mission, for the maps of risk and the paper's methods.

/// Its nodes are spaced for so many rows a cell and hour, within these limits. It then costs about
/// as much as the light, whatever the rover's speed.
inline constexpr double kRowsPerCellHour = 0.5;
inline constexpr double kRowsAlwaysAffordable = 4e6;
inline constexpr double kMostRows = 6e7;
/// V grows loose where one edge takes more of the battery, which is worth so many rows to avoid.
inline constexpr double kMostBatteryPerEdge = 0.04;
inline constexpr double kRowsForShortEdges = 2e7;
/// Steps are as fine as these sizes allow: a small mission stays instant, and a large one within
/// a few gigabytes.
inline constexpr double kComfortableRows = 3e5;
inline constexpr double kComfortableStates = 4e7;
inline constexpr double kMostStates = 1.5e9;
inline constexpr double kFewestLevels = 24;
inline constexpr double kUsualLevels = 64;
inline constexpr double kFinestLevels = 256;
/// Shorter steps of light make a halt slow to work out, and change V little.
inline constexpr double kLightStepOfRecoveryS = 600;
/// The paper's wait, and classes that keep its search within seconds.
inline constexpr double kUsualWaitS = 1800;
inline constexpr double kMostTimeClasses = 200;
inline constexpr double kEnergyClasses = 200;

// The loop from coarse to fine.

struct Pass {
  double share_of_rows;  ///< Of the mission's usual size, below.
  double energy_levels;
  double light_step_s;
  int most_prices;
  double gap;  ///< Prices are tried until they could gain less than this share of the science.
};
/// The first gives a plan at once, and shows where to look. The last ones have the same size, in
/// a band that closes in.
inline constexpr std::array<Pass, 5> kPasses{{{0.08, 40, 3600, 4, 0.02},
                                              {0.22, 80, 1800, 3, 0.006},
                                              {0.4, 112, 1200, 3, 0.003},
                                              {0.4, 128, 900, 3, 0.003},
                                              {0.4, 128, 900, 3, 0.003}}};
struct Effort {
  int most_passes;
  double gain_worth_a_pass;  ///< As a share of the science.
  double rows;               ///< A factor on each pass after the first.
  double fineness;           ///< The same for its levels, light, prices and gap.
};
/// Quick, normal and thorough. Normal stays within about 1 % of thorough on seeded tight missions.
inline constexpr std::array<Effort, 3> kEfforts{
    {{2, 0.02, 1, 1}, {5, 0.01, 1, 1}, {4, 0.0005, 6, 2}}};
/// The usual size of a pass in rows: so many a cell and hour, within these limits, for up to so
/// many waypoints; and in proportion for more.
inline constexpr double kPlanRowsPerCellHour = 0.1;
inline constexpr double kLeastPlanRows = 9e5;
inline constexpr double kMostPlanRows = 8e6;
inline constexpr double kWaypointsInUsualSize = 10;
/// The most that was measured, for telling how many plans a study can make at once.
inline constexpr double kBytesPerUsualRow = 300;
/// It may gain this share of the last gain whatever the waste, since the band moves too.
inline constexpr double kLeastGainPerGain = 0.5;
/// A finer pass may gain this share of a grid's waste even if the last one gained nothing, and more
/// where a whole waypoint may come to fit. Such a hope earns a pass, but not a wide band.
inline constexpr double kMostGainUnseen = 0.03;
inline constexpr double kLeastGainPerWaste = 0.45;
inline constexpr double kGainPerWasteShortOfAWaypoint = 1.5;

/// A pass that wastes more is too rough to fly, and is followed by another even with little to
/// gain.
inline constexpr double kWasteOfAFinePass = 0.07;
/// It stops after so many prices once it has a plan, since it only shows the next where to look.
inline constexpr int kPricesOfARoughPass = 2;
/// A grid that wastes more than this share of what the last one did is no real step finer.
inline constexpr double kWasteWorthAPass = 0.7;
/// A step just longer than a drive wastes far more than one just shorter. To save this much
/// waste, a pass takes so many times its rows.
inline constexpr double kWasteSavedByAFittingStep = 0.015;
inline constexpr double kRowsForAFittingStep = 1.25;
/// A level of charge, as a share of the battery, counts as this much waste.
inline constexpr double kWasteOfALevel = 0.7;
/// A grid that wastes less of the time and the charge is not worth making finer.
inline constexpr double kNegligibleWaste = 0.004;
/// What edges of several drives waste, as measured on seeded missions on real terrain: a share of
/// the driving in detours, a share of an edge's energy in its worst light, and a share of all.
inline constexpr double kDetourOfEdges = 0.06;
inline constexpr double kEdgeEnergyWasted = 0.3;
inline constexpr double kWasteOfAnyEdges = 0.03;

/// A drive that is slower than the quickest by less than this share of a step counts as no slower.
/// Otherwise each small change of route would cost a whole step.
inline constexpr double kStepsForgiven = 0.25;
/// A pass forgives nothing once that has cost its plan this share of the science in one move.
inline constexpr double kMostDisappointment = 0.1;
/// Drives off the quickest route waste about this share of a step, averaged over all drives.
inline constexpr double kStepsWastedPerDrive = 0.1;

/// The first band has about so many tiles for a waypoint, and for all waypoints together.
inline constexpr double kFirstTiles = 2500;
inline constexpr double kFirstTilesInAll = 50'000;
/// It leaves out places whose detour alone would take so many batteries. But a small battery goes
/// far in the Sun, so a plan that misses a waypoint looks again, at up to so many direct ways.
inline constexpr double kDirectWaysOnDetour = 2;
inline constexpr double kBatteriesOnDetour = 2;
/// It has direct routes from so many waypoints before an optional one, to skip those between.
inline constexpr int kOriginsOfASkip = 4;
/// Science in one place is one run, in which the rover stays, up to this share of the battery and
/// of the mission's time. Beyond that it may pay to charge elsewhere.
inline constexpr double kBatteryInARun = 0.34;
inline constexpr double kTimeInARun = 0.125;
/// A later band reaches up to so many of the last pass's spacings beyond where its policies went.
inline constexpr double kSpacingsAroundBand = 1.25;
/// After the first pass it is wider by so many legs for each share of the science left to gain,
/// and a narrower one is taken to lose so many times as much, for that pass says little.
inline constexpr double kLegsForGain = 3;
inline constexpr double kFirstBandCaution = 12;
/// The gain that a band allows for lies between these. Even with none, the route may get calmer.
inline constexpr double kLeastGainExpected = 0.05;
inline constexpr double kMostGainExpected = 0.25;
/// If a first pass on a coarse graph leaves that much to gain, the second gets so many times its
/// rows. What it does not find there, no narrower band will.
inline constexpr double kRowsForSecondLook = 3.5;
struct BandWidth {
  double least_bounds;        ///< It holds the places that this share of the bound comes to,
  double most_cells;          ///< those within so many cells, which no node spacing then exceeds,
  double time_for_gain;       ///< and this share of the mission's time for each share left to gain.
  double share_of_gain_lost;  ///< By being no wider; a guess that did well on seeded missions.
};
inline constexpr std::array<BandWidth, 5> kBandWidths{{{1e-3, 1e9, 1.5, 0},
                                                       {0.01, 6, 1, 0.05},
                                                       {0.01, 2, 0.7, 0.1},
                                                       {0.05, 1, 0.3, 0.2},
                                                       {0.2, 0, 0.15, 0.35}}};
/// Rare places matter for science as well as for risk, so a greater bound counts as this one.
inline constexpr double kUsualBound = 0.02;

// Prices of loss, as the share of the science that the whole bound is worth.

/// Typical of missions that are held back by their bound.
inline constexpr double kFirstPriceShare = 0.08;
/// Puts safety before a trifle of science.
inline constexpr double kLeastPriceShare = 0.002;
/// The first pass also tries this, to learn where the science lies that a finer pass may afford.
inline constexpr double kExploringPriceShare = 0.01;
/// No continuation saves a traverse that has so many times the bound with a retreat after any
/// fault.
inline constexpr double kBoundsOfHopelessTraverse = 4;
/// No policy changes beyond this, and floats would lose the science.
inline constexpr double kMostPriceShare = 100;
/// The worth of every start is estimated from these, which span those of the samples.
inline constexpr std::array kPriceSharesOfStarts{0.005, 0.025, 0.08, 0.25};
/// Across a jump in the risk, a traverse gets the continuations of the other side, or of a price
/// this much beyond.
inline constexpr double kBridgingFactor = 3;
/// Prices closer than this factor give the same policy.
inline constexpr double kSamePrice = 1.04;

// What calm is worth, as shares of the science. Together they cost a few tenths of a per cent.

inline constexpr double kTollOfRest = 5e-5;
inline constexpr double kTollOfTurn = 1e-5;
/// Of the whole direct tour. A drive costs at least what floats can still tell, and no more than
/// would make a short tour's longer way round dear. Were it far below a rest, rovers would pace.
inline constexpr double kTollOfTour = 5e-3;
inline constexpr double kLeastTollOfDrive = 1e-6;
inline constexpr double kMostTollOfDrive = 2e-5;
inline constexpr double kTollOfAllTime = 3e-4;
/// An operator cannot use a shorter wait or sleep, so the plan has one only if it is worth this.
inline constexpr double kShortestWaitS = 600;
inline constexpr double kShortestSleepS = 3600;
inline constexpr double kTollOfShortRest = 2e-3;
/// After a fault the rover leaves the plan's route only to gain this much, or this share of the
/// bound.
inline constexpr double kTollOfLeavingRoute = 1e-3;
inline constexpr double kBoundsWorthLeavingRoute = 0.05;
/// A waypoint of no value counts as this share of the mean, a little more than the tolls of a leg.
inline constexpr double kValueOfWorthless = 0.02;
/// A via point after the last science is worth this share, since nothing else would lead there.
inline constexpr double kValueOfLastVia = 0.25;
/// Crossing ground that is to be avoided costs this share of a mean waypoint: more than most ways
/// round, and too little to give up a waypoint inside it.
inline constexpr double kTollOfCrossing = 0.3;
/// A plan that is to stay near a route pays this share of the science for being far from it all the
/// way. Far is this share of the route's length.
inline constexpr double kTollOfStraying = 0.15;
inline constexpr double kFarFromRoute = 0.05;

// Tables along a line, which judge a route and find flight rules.

/// A line has about so many posts, and its table so many rows and levels. A team's route is then
/// judged within a second.
inline constexpr int kPostsOfALine = 500;
inline constexpr double kRowsOfALine = 320'000;
inline constexpr double kFewestSlotsOfALine = 60;
inline constexpr double kMostSlotsOfALine = 800;
inline constexpr int kLevelsOfALine = 48;
/// A line's book has about so many plays. Missions rarer than this share of the bound count as
/// lost.
inline constexpr double kPlaysOfALine = 60'000;
inline constexpr double kBoundsWorthAPlay = 3e-8;
/// Rovers whose charges differ by more of the battery share no play, unless they are this rare.
inline constexpr double kMostBatteryInAPlay = 0.05;
inline constexpr double kBoundsWorthACharge = 5e-6;
/// Rules have fewer places to choose from, and are made for several prices.
inline constexpr int kPostsOfRules = 150;
inline constexpr double kRowsOfRules = 160'000;
inline constexpr double kMostSlotsOfRules = 1500;
/// A further gate must be worth so many rules. About so many places beside the gates that a plan
/// must have get ways out, each with a post for this many halts to expect.
inline constexpr double kRulesWorthAGate = 20;
inline constexpr std::size_t kFurtherWaysOut = 60;
inline constexpr double kHaltsPerPostOfAWay = 0.04;
/// A printed rule must be worth this share of the science.
inline constexpr double kTollOfRule = 5e-4;
inline constexpr int kMostRulesOfAGate = 10;
/// If the first rules fall short, the next ones pay so many times less.
inline constexpr double kFinerRules = 2.5;
/// Rules aim at this share of the bound, since their risk is worked out closely but not proved.
inline constexpr double kBoundsForRules = 0.99;

// Playbooks.

/// A play thinks again after each halt on an edge only if its halts matter this many tolerances.
inline constexpr double kTolerancesWorthThinking = 300;
/// In a playbook, a rarer strike or length of a halt simply counts as a loss.
inline constexpr double kLeastChanceOfAHalt = 2e-10;
/// A retreat that adds no more than this to the mission's risk is not worked out more closely.
inline constexpr double kRiskWorthALook = 1e-8;
/// In choosing a route, longer delays with less chance than this count like the last one.
inline constexpr double kDelaysWorthALook = 1e-3;
/// Where a retreat is risky, one step of the grid makes it about this share riskier.
inline constexpr double kRiskLostPerStep = 0.1;
/// Rovers with less than so many tolerances at stake wait a step for others, unless that loses
/// this share of it.
inline constexpr double kTolerancesWorthAWait = 10;
inline constexpr double kMostGainLostToAWait = 0.01;
/// A play is simply to retreat where that loses less than this share of the tolerance. It is less
/// than a whole one because such plays are the most numerous.
inline constexpr double kTolerancesOfARetreat = 0.05;
/// The tolerance of the book that tells the risk of a retreat from the start.
inline constexpr double kRiskWorthAPlay = 1e-6;
/// One sharing of a play may cost this share of the science at first. That is doubled whenever the
/// book outgrows one play for so many rows of the pass, at which it takes less time than the table.
inline constexpr double kPlayTolerance = 1.5e-6;
inline constexpr double kRowsPerPlay = 20;
/// Each doubling lets it grow so much, or a book that cannot shrink would lose all exactness.
inline constexpr double kGrowthPerDoubling = 1.4;
/// A book grows, by up to this factor, while it earns less than its table promises by this share
/// of the science for each play that it has: a third of a per cent at 20,000 plays.
inline constexpr double kMostPlaysFactor = 16;
inline constexpr double kShortfallWorthAPlay = 8e-8;

}  // namespace sunward::tuning

#pragma once

#include <cstddef>

// The largest mission that is accepted. docs/mission-file.md lists these for users.
namespace sunward {

inline constexpr int kMaxNestingDepth = 32;
inline constexpr std::size_t kMaxJsonValues = 500'000;
inline constexpr std::size_t kMaxKeysInObject = 200;
inline constexpr std::size_t kMaxCriteria = 32;
inline constexpr std::size_t kMaxWaypoints = 1000;
inline constexpr std::size_t kMaxFaultKinds = 32;
/// Of havens, keep-out areas, layers, outages, rasters and the rows of a slope table.
inline constexpr std::size_t kMaxListLength = 10'000;
inline constexpr std::size_t kMaxPolygonCorners = 100'000;
inline constexpr std::size_t kMaxRoutePoints = 20'000;
inline constexpr std::size_t kMaxLinkPaths = 32;  ///< And ground stations of one path.
inline constexpr double kMaxOutageRepeats = 100'000;
inline constexpr std::size_t kMaxPanelFaces = 36;
/// From the pole along either axis: about as far as the equator.
inline constexpr double kMaxRegionReachM = 3'500'000;
inline constexpr double kMaxRegionCells = 100'000'000;
inline constexpr double kMaxSpanDays = 3660;
inline constexpr double kMaxLightSamples = 1'000'000;

}  // namespace sunward

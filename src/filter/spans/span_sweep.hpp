// Drives a slider along a series whose times ascend.
#pragma once

#include "base/parallel.hpp"
#include "filter/companions.hpp"
#include "filter/statistic.hpp"
#include "series/bounds.hpp"
#include "series/samples.hpp"

namespace boxwin::detail {

/// Some positions, with the window of each and its value.
struct SpanTile {
  Range positions;
  const Range* windows;
  const double* values;
};

/// Cuts `positions` into the stretches that each get a slider of their own. Where a tile starts
/// decides the last bits of its means.
std::vector<Range> span_tiles(Range positions, const Times& times, const Extent& extent,
                              const Statistic& statistic);

/// Calls `use` for each of those tiles, on any thread. Their values are put into `out`, if it is
/// given.
void sweep_spans(const Samples& samples, Range positions, const Times& times, const Extent& extent,
                 const Statistic& statistic, Index min_count, const Workers& workers,
                 const std::function<void(const SpanTile&)>& use, double* out = nullptr,
                 const Companions& companions = {});

}  // namespace boxwin::detail

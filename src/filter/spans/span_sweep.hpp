// Drives a slider along a series whose times ascend.
#pragma once

#include "base/parallel.hpp"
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

/// Calls `use` for one tile after another, on any thread. Tiles depend on the times alone.
void sweep_spans(const Samples& samples, const Times& times, const Extent& extent,
                 const Statistic& statistic, Index min_count, const Workers& workers,
                 const std::function<void(const SpanTile&)>& use);

}  // namespace boxwin::detail

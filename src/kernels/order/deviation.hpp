// The median distance from the median, of samples that are sorted.
//
// The half of them that lies nearest the median is one run, so only its start must be found:
//
//   sorted     1  4  6  7  9  20  30      median 7; the run 4 6 7 9 is the nearest half, and the
//   distance   6  3  1  0  2  13  23      farther of its ends, 3, is the answer
//
// From one window to the next that start seldom moves far.
#pragma once

#include <hwy/base.h>

#include <algorithm>

#include "base/numbers.hpp"

namespace boxwin::detail::kernels {

struct Deviation {
  double median = kNaN;
  double mad = kNaN;
};

/// Two samples of neighbouring ranks.
struct Neighbours {
  double low;
  double high;
};

/// `pair_at(place, n)` gives the samples of the ranks n and n + 1, and anything for a rank that is
/// not there. `place` is 0, 1 or 2 for the middle, the start and the end of the run. The search
/// begins at `start`, and leaves the answer there. It takes O(log count) steps at worst.
template <typename PairAt>
HWY_INLINE Deviation deviation_of(const PairAt& pair_at, Index count, Index& start) {
  const bool is_even = count % 2 == 0;
  const Neighbours middle = pair_at(0, (count - 1) / 2);
  const double median = is_even ? midpoint(middle.low, middle.high) : middle.low;
  if (std::isnan(median)) return {};
  const auto distance = [median](double sample) {
    return sample == median ? 0.0 : std::abs(sample - median);
  };

  const Index run = (count + 1) / 2;
  Range possible{0, count - run + 1};
  start = std::min(start, possible.last - 1);
  for (Index leap = 1;; leap *= 2) {
    const Neighbours first = pair_at(1, start - 1);
    const Neighbours last = pair_at(2, start + run - 1);
    const double before = start > 0 ? distance(first.low) : kInfinity;
    const double after = start + run < count ? distance(last.high) : kInfinity;
    if (after < distance(first.high)) {
      possible.first = start + 1;
      start = std::min(start + leap, possible.first + possible.size() / 2);
    } else if (before < distance(last.low)) {
      possible.last = start;
      start = std::max(start - leap, possible.first + (possible.size() - 1) / 2);
    } else {
      const double inside = std::max(distance(first.high), distance(last.low));
      return {median, is_even ? midpoint(inside, std::min(before, after)) : inside};
    }
  }
}

/// The same for samples in an array, `stride` apart.
inline Deviation deviation_of(const double* sorted, Index stride, Index count, Index& start) {
  const auto pair_at = [=](int /*place*/, Index n) {
    return Neighbours{sorted[stride * std::max<Index>(n, 0)],
                      sorted[stride * std::min(n + 1, count - 1)]};
  };
  return deviation_of(pair_at, count, start);
}

}  // namespace boxwin::detail::kernels

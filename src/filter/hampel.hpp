#pragma once

#include "filter/statistic.hpp"

namespace boxwin::detail {

/// Hampel's rule: the sample, unless it lies too many deviations from its window's median.
inline double without_spike(double sample, double median, double mad, double threshold,
                            Replace replace) {
  constexpr double kDeviationsInMad = 1.4826;
  const bool is_spike =
      std::abs(sample - median) > threshold * kDeviationsInMad * mad || std::isinf(sample);
  if (!is_spike) return sample;
  return replace == Replace::nan ? kNaN : median;
}

}  // namespace boxwin::detail

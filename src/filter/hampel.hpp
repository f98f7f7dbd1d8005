#pragma once

#include "filter/statistic.hpp"

namespace boxwin::detail {

/// Hampel's rule, if the statistic has a threshold: a sample is a spike if it lies too many
/// deviations from its window's median. `out` holds the MADs, and gets the samples without spikes.
inline void take_out_spikes(const Statistic& statistic, const double* samples,
                            const double* medians, Index count, double* out) {
  constexpr double kDeviationsInMad = 1.4826;
  if (!statistic.threshold) return;
  const double factor = *statistic.threshold * kDeviationsInMad;
  const bool leaves_gaps = statistic.replace == Replace::nan;
  for (Index i = 0; i < count; ++i) {
    const bool is_spike =
        std::abs(samples[i] - medians[i]) > factor * out[i] || std::isinf(samples[i]);
    const double replacement = leaves_gaps ? kNaN : medians[i];
    out[i] = is_spike ? replacement : samples[i];
  }
}

}  // namespace boxwin::detail

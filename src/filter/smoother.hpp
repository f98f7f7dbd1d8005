#pragma once

#include "filter/spans/span_sweep.hpp"
#include "filter/sweep.hpp"
#include "series/continued.hpp"

namespace boxwin::detail {

/// A statistic with its window, of samples or of time: all that it takes to smooth a series.
struct Smoother {
  /// Writes the results for `positions`. `samples` follow the base of `edges`.
  template <typename T>
  void apply(const Samples& samples, Range positions, T* out, const Workers& workers) const;

  /// Whether its edges could carry an estimate beyond the samples.
  [[nodiscard]] bool is_kept_in_range() const {
    return is_continued(edges) && statistic.spec().can(StatisticSpec::kEstimate);
  }

  /// Of a season, or 0.
  [[nodiscard]] Index period() const { return edges == Edges::season ? length : 0; }

  Statistic statistic{};
  Index min_count = 1;

  Window window{};
  Edges edges = Edges::reflect;
  /// The window's length as the caller counts it, which for a season is its period. Under a span,
  /// the typical number of samples.
  Index length = 1;

  /// In place of `window`, with ascending times.
  std::optional<Extent> extent{};
  Times times{};
  Companions companions{};
};

}  // namespace boxwin::detail

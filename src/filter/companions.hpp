// What comes with each sample besides its value: another series, a weight, and an abscissa.
#pragma once

#include "series/samples.hpp"
#include "series/times.hpp"

namespace boxwin::detail {

/// Those of some samples in memory, each at the index that its sample has. Null is none.
struct Beside {
  [[nodiscard]] double other_at(Index i) const { return other != nullptr ? other[i] : 0.0; }
  [[nodiscard]] double weight_at(Index i) const { return weights != nullptr ? weights[i] : 1.0; }

  [[nodiscard]] bool has_time(Index i) const {
    if (times.size() == 0) return true;
    if (first_time + i < 0 || std::cmp_greater_equal(first_time + i, times.size())) return false;
    return times.ticks.empty() ? !is_missing(times.values[first_time + i])
                               : !is_missing(times.ticks[first_time + i]);
  }

  /// Whether a sample of this value counts.
  [[nodiscard]] bool is_present(double y, Index i) const {
    return !std::isnan(y) && !std::isnan(other_at(i)) && weight_at(i) > 0 && has_time(i);
  }

  /// In ticks, or without times in samples.
  [[nodiscard]] double distance(Index from, Index to) const {
    if (times.size() == 0) return static_cast<double>(to - from);
    return visit_times(times, [&](auto all) {
      return step_between(all[first_time + from], all[first_time + to]);
    });
  }

  /// With this index as 0.
  [[nodiscard]] Beside from(Index i) const {
    return {other != nullptr ? other + i : other, weights != nullptr ? weights + i : weights, times,
            first_time + i};
  }

  const double* other = nullptr;
  const double* weights = nullptr;
  /// Where the samples are unevenly spaced. Index 0 has the time of this number.
  Times times{};
  Index first_time = 0;
};

/// Those of a series, or of the piece of one that starts at `origin`.
struct Companions {
  using Scratch = std::array<Buffer<double>, 2>;

  [[nodiscard]] Beside read(Range range, Scratch& scratch) const {
    const auto part = [&](std::span<const double> all, Buffer<double>& own) {
      return all.empty()
                 ? nullptr
                 : Array<double>(all, edges).read({range.first - origin, range.last - origin}, own);
    };
    return {part(other, scratch[0]), part(weights, scratch[1]), times, range.first - origin};
  }

  std::span<const double> other{};
  std::span<const double> weights{};
  Times times{};
  Edges edges = Edges::shrink;
  Index origin = 0;
};

}  // namespace boxwin::detail

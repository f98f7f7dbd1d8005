// What the stacks keep of some samples. Each kind comes plain, for the samples that it
// `takes`, and careful, for any. Where the plain one would do, both give the same bits.
#pragma once

#include <algorithm>

#include "kernels/kernels.hpp"

namespace boxwin::detail {

struct PlainSum {
  static bool takes(kernels::Oddities odd) { return !odd.has_gaps && !odd.has_extremes; }

  [[nodiscard]] PlainSum with(double sample) const { return {values + sample}; }
  PlainSum operator+(PlainSum more) const { return {values + more.values}; }
  [[nodiscard]] static double present(Index size) { return static_cast<double>(size); }
  [[nodiscard]] double total() const { return values; }

  double values = 0.0;
};

struct CarefulSum {
  static constexpr double kShrink = 0x1p-64;

  [[nodiscard]] CarefulSum with(double sample) const {
    const bool is_present = !std::isnan(sample);
    const double value = is_present ? sample : 0.0;
    return *this + CarefulSum{value, value * kShrink, is_present ? 1.0 : 0.0};
  }
  CarefulSum operator+(const CarefulSum& more) const {
    return {values + more.values, shrunk + more.shrunk, count + more.count};
  }
  [[nodiscard]] double present(Index /*size*/) const { return count; }
  [[nodiscard]] double total() const { return std::isfinite(values) ? values : shrunk / kShrink; }
  [[nodiscard]] double mean(double present) const {
    constexpr double kGreatest = std::numeric_limits<double>::max();
    if (std::isfinite(values)) return values / present;
    return std::isfinite(shrunk) ? std::clamp(shrunk / present / kShrink, -kGreatest, kGreatest)
                                 : shrunk;
  }

  double values = 0.0;
  /// On a scale where finite samples cannot overflow.
  double shrunk = 0.0;
  double count = 0.0;
};

template <bool kIsMax>
struct PlainExtreme {
  static bool takes(kernels::Oddities odd) { return !odd.has_gaps; }

  /// A missing sample loses both comparisons.
  [[nodiscard]] PlainExtreme with(double sample) const {
    return {kIsMax ? std::max(value, sample) : std::min(value, sample)};
  }
  PlainExtreme operator+(PlainExtreme more) const { return with(more.value); }
  [[nodiscard]] static double present(Index size) { return static_cast<double>(size); }
  [[nodiscard]] double extreme() const { return value; }

  double value = kIsMax ? -kInfinity : kInfinity;
};

template <bool kIsMax>
struct CarefulExtreme {
  [[nodiscard]] CarefulExtreme with(double sample) const {
    return {plain.with(sample), count + (std::isnan(sample) ? 0.0 : 1.0)};
  }
  CarefulExtreme operator+(CarefulExtreme more) const {
    return {plain + more.plain, count + more.count};
  }
  [[nodiscard]] double present(Index /*size*/) const { return count; }
  [[nodiscard]] double extreme() const { return plain.value; }

  PlainExtreme<kIsMax> plain{};
  double count = 0.0;
};

/// Sums of the distances from an anchor, as in kernels/sums/variances.cpp.
struct PlainMoments {
  static bool takes(kernels::Oddities odd) { return !odd.has_gaps && !odd.has_extremes; }
  static PlainMoments anchored_at(double sample) { return {sample}; }

  [[nodiscard]] PlainMoments with(double sample) const {
    return {anchor, sum + (sample - anchor), squares + square(sample - anchor)};
  }
  PlainMoments operator+(const PlainMoments& more) const {
    return {anchor, sum + more.sum, squares + more.squares};
  }
  [[nodiscard]] static double present(Index size) { return static_cast<double>(size); }
  [[nodiscard]] double variance(double count, double ddof) const {
    return std::abs(count * squares - square(sum)) / (count * (count - ddof));
  }

  double anchor = 0.0;
  double sum = 0.0;
  double squares = 0.0;
};

/// Where the anchor is missing, each side of the split takes its first sample that is not.
struct MomentsWithGaps {
  static bool takes(kernels::Oddities odd) { return !odd.has_extremes; }
  static MomentsWithGaps anchored_at(double sample) { return {sample}; }

  [[nodiscard]] MomentsWithGaps with(double sample) const {
    if (std::isnan(sample)) return *this;
    const double first = std::isnan(anchor) ? sample : anchor;
    return {first, count + 1, sum + (sample - first), squares + square(sample - first)};
  }
  MomentsWithGaps operator+(const MomentsWithGaps& more) const {
    if (count == 0 || more.count == 0) return count == 0 ? more : *this;
    const double shift = more.anchor - anchor;
    const double moved = more.sum + more.count * shift;
    return {anchor, count + more.count, sum + moved,
            squares + more.squares + shift * (more.sum + moved)};
  }
  [[nodiscard]] double present(Index /*size*/) const { return count; }
  [[nodiscard]] double variance(double present, double ddof) const {
    return PlainMoments{anchor, sum, squares}.variance(present, ddof);
  }

  double anchor = 0.0;
  double count = 0.0;
  double sum = 0.0;
  double squares = 0.0;
};

/// On three scales, of which one keeps any squares in range.
struct CarefulMoments {
  static constexpr double kScale = 0x1p600;

  static CarefulMoments anchored_at(double sample) {
    return {{sample}, {sample / kScale}, {sample * kScale}};
  }

  [[nodiscard]] CarefulMoments with(double sample) const {
    return {plain.with(sample), shrunk.with(sample / kScale), grown.with(sample * kScale)};
  }
  CarefulMoments operator+(const CarefulMoments& more) const {
    return {plain + more.plain, shrunk + more.shrunk, grown + more.grown};
  }
  [[nodiscard]] double present(Index /*size*/) const { return plain.count; }
  [[nodiscard]] double variance(double ddof, bool takes_root) const {
    const auto scaled = [&](const MomentsWithGaps& moments, double back) {
      const double value = moments.variance(plain.count, ddof);
      return (takes_root ? std::sqrt(value) : value * back) * back;
    };
    const double usual = plain.variance(plain.count, ddof);
    if (!std::isfinite(usual)) return scaled(shrunk, kScale);
    const bool is_tiny = usual < square(kernels::kTiny) && std::isfinite(grown.squares);
    return is_tiny ? scaled(grown, 1 / kScale) : scaled(plain, 1.0);
  }

  MomentsWithGaps plain{};
  MomentsWithGaps shrunk{};
  MomentsWithGaps grown{};
};

}  // namespace boxwin::detail

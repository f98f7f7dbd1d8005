// Statistics that are made of a few sums: pairs, skewness and kurtosis.
//
// As for the variance, the sums are of distances from an anchor, a sample that the window holds. So
// no offset costs accuracy, and equal samples give exactly 0.
#pragma once

#include <array>

#include "kernels/kernels.hpp"

namespace boxwin::detail::kernels {

/// A sample, and that of `other`.
struct Point {
  double y = 0.0;
  double x = 0.0;
};

/// The number of a window's samples, the sum of their weights, and that of the weights' squares.
struct Mass {
  double count = 0.0;
  double weight = 0.0;
  double squares = 0.0;
};

inline constexpr double kOrdinary = 1e50;

/// Whether fourth powers of its distances from others neither overflow nor underflow.
inline bool is_ordinary(double value) {
  const double size = std::abs(value);
  return size < kOrdinary && (size > 1 / kOrdinary || size == 0);
}

template <typename Sums>
using PartsOf = typename Sums::Parts;  // NOLINT(readability-redundant-typename): Clang 14 needs it.

/// Of y, x, yy, xx and xy.
struct PairSums {
  using Parts = std::array<double, 5>;
  static Parts of(Point d) { return {d.y, d.x, d.y * d.y, d.x * d.x, d.x * d.y}; }

  PairSums(const Parts& sums, Mass mass, Point anchor)
      : mean{anchor.y + sums[0] / mass.weight, anchor.x + sums[1] / mass.weight},
        yy(mass.weight * sums[2] - sums[0] * sums[0]),
        xx(mass.weight * sums[3] - sums[1] * sums[1]),
        xy(mass.weight * sums[4] - sums[0] * sums[1]),
        mass(mass) {}

  [[nodiscard]] double divisor(double ddof) const {
    const double rest = square(mass.weight) - ddof * mass.squares;
    return rest > 0 && mass.count > ddof ? rest : kNaN;
  }
  [[nodiscard]] double correlation() const {
    // One root of a quotient that is capped, since rounding could carry it beyond 1.
    const double most = xx * yy;
    return std::copysign(std::sqrt((square(xy) > most ? most : square(xy)) / most), xy);
  }
  [[nodiscard]] double slope() const { return xy / xx; }
  [[nodiscard]] double intercept() const { return mean.y - slope() * mean.x; }

  Point mean;
  /// About the means, times the weight.
  double yy, xx, xy;
  Mass mass;
};

/// Of the first four powers. Both are corrected for bias, as in pandas.
struct PowerSums {
  using Parts = std::array<double, 4>;
  static Parts of(Point d) { return {d.y, square(d.y), square(d.y) * d.y, square(square(d.y))}; }

  PowerSums(const Parts& sums, double count) : n(count) {
    const double mean = sums[0] * (1 / n);
    second = sums[1] - mean * sums[0];
    third = sums[2] - mean * (3 * sums[1] - 2 * mean * sums[0]);
    fourth = sums[3] - mean * (4 * sums[2] - mean * (6 * sums[1] - 3 * mean * sums[0]));
  }

  [[nodiscard]] double skewness() const {
    return (n > 2 ? n * std::sqrt(n - 1) / (n - 2) : kNaN) * third / (second * std::sqrt(second));
  }
  [[nodiscard]] double kurtosis() const {
    return (n > 3 ? (n - 1) / ((n - 2) * (n - 3)) : kNaN) *
           ((n + 1) * n * fourth / square(second) - 3 * (n - 1));
  }

  double n;
  /// About the mean.
  double second, third, fourth;
};

inline constexpr Index kHighestDegree = 4;

/// Windows of equal weights, in blocks as long as they are.
struct InLanes {
  /// The mean stands for a polynomial.
  Stat stat;
  Index window;
  /// Of the samples in a window, how many come before its own.
  Index before;
  Index ddof;
  /// For each window of a block, the factors of the sums of distance times offset^k, from k = 0 to
  /// `degree`, with the offsets from the block's anchor. A result is their total, plus `of_anchor`
  /// anchors.
  Index degree;
  const double* factors;
  double of_anchor;
};

/// For a polynomial, pairs, skew, kurt, argmin and argmax. A window with a sample that is missing,
/// or not ordinary, gives NaN. It works best on `kBlocksAtOnce` blocks, or a multiple.
void fold_in_lanes(const InLanes& work, const double* y, const double* other, Index count,
                   double* out, Buffer<double>& scratch);
inline constexpr Index kBlocksAtOnce = 8;

/// The rank of the sample `before` places into each window, among those present.
void count_ranks(const double* in, Index count, Index window, Index before, double* out);

}  // namespace boxwin::detail::kernels

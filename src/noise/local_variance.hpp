#pragma once

#include "base/parallel.hpp"
#include "boxwin/options.hpp"
#include "series/samples.hpp"

namespace boxwin::detail {

/// Sums over the cells of a series, which add up over its parts.
struct Roughness {
  void operator+=(const Roughness& more) {
    *this = {cells + more.cells, present + more.present, sum + more.sum, squares + more.squares};
  }

  double cells = 0.0;
  double present = 0.0;
  double sum = 0.0;
  double squares = 0.0;
};

/// How the noise's variance changes along a series, as that of counts does with their level.
class LocalVariance {
 public:
  /// From the absolute second differences, averaged over about `window` samples placed by `align`.
  /// For a stretch of a longer series, `of_whole` is the roughness of all of that.
  LocalVariance(const Samples& samples, Index window, Align align, const Workers& workers,
                const std::optional<Roughness>& of_whole = {});

  /// A stretch must start at a multiple of this, and is right from `kCellsReached` of them inward.
  static Index cell_for(Index window);
  static constexpr Index kCellsReached = 8;

  /// That of the cells that start at these positions.
  static Roughness roughness(const Samples& samples, Range positions, Index window, Align align,
                             const Workers& workers);

  /// The variance at a position, as a share of its mean. It is 1 unless it varies beyond chance.
  [[nodiscard]] double at(Index position) const {
    if (levels_.empty()) return 1.0;
    const double place = std::max(0.0, static_cast<double>(position) * per_cell_ - lag_);
    const auto cell = static_cast<Index>(place);
    return levels_[cell] +
           (place - static_cast<double>(cell)) * (levels_[cell + 1] - levels_[cell]);
  }

 private:
  double per_cell_;
  double lag_;
  /// For each cell of several samples, and one to spare.
  std::vector<double> levels_;
};

/// Where a value for each `cell` of samples holds, in cells: at its middle, or for a trailing
/// window so late that it uses only the past.
inline double lag_of_cells(Index cell, Align align) {
  const double rest = 1 - 1 / static_cast<double>(cell);
  return align == Align::center ? rest / 2 : 2 * rest;
}

/// Averages twice over `length` of them. NaN is skipped.
void average_twice(std::vector<double>& values, Index length, Align align, const Workers& workers);

}  // namespace boxwin::detail

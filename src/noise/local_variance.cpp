#include "noise/local_variance.hpp"

#include "filter/sweep.hpp"

namespace boxwin::detail {
namespace {

/// Fewer samples than this say too little of a variance.
constexpr Index kFewestForVariance = 25;

/// The mean absolute second difference around each cell.
std::vector<double> mean_bends(const Samples& samples, Index cell, Align align,
                               const Workers& workers) {
  std::vector<double> means(divide_up(samples.size(), cell));
  workers.run_parts(std::ssize(means), divide_up(1 << 14, cell), [&](Range cells) {
    const Range range{cells.first * cell, std::min(samples.size(), cells.last * cell)};
    Buffer<double> scratch;
    const Buffer<double> bends(range.size());
    const double* y = samples.read({range.first - 2, range.last}, scratch);
    for (Index i = 0; i < range.size(); ++i)
      bends.data()[i] = std::abs(y[i] - 2 * y[i + 1] + y[i + 2]);
    if (range.first == 0) std::fill_n(bends.data(), std::min<Index>(2, range.size()), kNaN);
    for (Index c = cells.first, at = 0; c < cells.last; ++c, at += cell)
      means[c] =
          kernels::total_present(bends.data() + at, std::min(cell, range.size() - at), kInfinity)
              .mean();
  });
  average_twice(means, 3, align, workers);
  return means;
}

Roughness sum_up(std::span<const double> sizes) {
  Roughness sums;
  for (const double size : sizes)
    sums += std::isnan(size) ? Roughness{1} : Roughness{1, 1, size, square(size)};
  return sums;
}

}  // namespace

void average_twice(std::vector<double>& values, Index length, Align align, const Workers& workers) {
  std::vector<double> averaged(values.size());
  for (int pass = 0; pass < 2; ++pass) {
    apply(Array<double>(values, Edges::shrink), {0, std::ssize(values)}, {},
          Window::rectangle(length, align), 1, averaged.data(), workers);
    values.swap(averaged);
  }
}

Index LocalVariance::cell_for(Index window) { return std::max(kFewestForVariance, window) / 3; }

Roughness LocalVariance::roughness(const Samples& samples, Range positions, Index window,
                                   Align align, const Workers& workers) {
  const Index cell = cell_for(window);
  const std::vector<double> sizes = mean_bends(samples, cell, align, workers);
  return sum_up({sizes.begin() + divide_up(positions.first, cell),
                 sizes.begin() + divide_up(positions.last, cell)});
}

LocalVariance::LocalVariance(const Samples& samples, Index window, Align align,
                             const Workers& workers, const std::optional<Roughness>& of_whole)
    : per_cell_(1 / static_cast<double>(cell_for(window))),
      lag_(lag_of_cells(cell_for(window), align)) {
  // An average of n differences of normal noise has this relative variance, times 1 / n.
  constexpr double kChance = 0.7;
  // A stretch without noise must not make its residuals count without end.
  constexpr double kLeastDeviation = 0.05;
  const std::vector<double> sizes = mean_bends(samples, cell_for(window), align, workers);
  const Roughness whole = of_whole ? *of_whole : sum_up(sizes);
  const double mean = whole.sum / whole.present;
  const double variation = whole.squares / whole.sum / mean - 1;
  const double by_chance = 2 * kChance / static_cast<double>(std::max(kFewestForVariance, window));
  if (!(by_chance < variation && variation < kInfinity)) return;
  const double real_share = 1 - by_chance / variation;
  const double mean_level = 1 + square(real_share) * variation * whole.present / whole.cells;
  for (const double size : sizes) {
    const double deviation = std::isnan(size) ? 1.0 : std::lerp(1.0, size / mean, real_share);
    levels_.push_back(square(std::max(kLeastDeviation, deviation)) / mean_level);
  }
  levels_.push_back(levels_.back());
}

}  // namespace boxwin::detail

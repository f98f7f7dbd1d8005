#include "noise/levels.hpp"

#include "filter/sweep.hpp"

namespace boxwin::detail {
namespace {

/// The mean absolute second difference in each cell, from the samples up to its end.
std::vector<double> roughness(const Samples& samples, Index cell, const Workers& workers) {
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
  return means;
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

NoiseLevels::NoiseLevels(const Samples& samples, Index window, Align align,
                         const Workers& workers) {
  // Fewer samples than this say too little of a variance.
  constexpr Index kShortestSpan = 25;
  // An average of n differences of normal noise has this relative variance, times 1 / n.
  constexpr double kChance = 0.7;
  // A stretch without noise must not make its residuals count without end.
  constexpr double kLeastDeviation = 0.05;
  const Index span = std::max(kShortestSpan, window);
  const Index cell = span / 3;
  per_cell_ = 1 / static_cast<double>(cell);
  lag_ = lag_of_cells(cell, align);
  std::vector<double> sizes = roughness(samples, cell, workers);
  average_twice(sizes, 3, align, workers);
  const auto mean_of = [](const std::vector<double>& values) {
    return kernels::total_present(values.data(), std::ssize(values), kInfinity).mean();
  };
  const double mean = mean_of(sizes);
  std::vector<double> levels(sizes.size());
  for (std::size_t c = 0; c < sizes.size(); ++c) levels[c] = square(sizes[c] / mean - 1);
  const double real_share = 1 - 2 * kChance / static_cast<double>(span) / mean_of(levels);
  if (!(real_share > 0)) return;
  for (std::size_t c = 0; c < sizes.size(); ++c)
    levels[c] =
        std::isnan(sizes[c])
            ? 1.0
            : square(std::max(kLeastDeviation, std::lerp(1.0, sizes[c] / mean, real_share)));
  const double mean_level = mean_of(levels);
  for (double& level : levels) level /= mean_level;
  levels.push_back(levels.back());
  levels_ = std::move(levels);
}

}  // namespace boxwin::detail

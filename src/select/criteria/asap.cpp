// Rong and Bailis, "ASAP: Prioritizing Attention via Time Series Smoothing" (2017): the smoothest
// line that keeps the kurtosis, and so still shows what stands out.
#include <fmt/format.h>

#include <numeric>

#include "filter/sweep.hpp"
#include "select/criteria/criteria.hpp"
#include "summary/block_means.hpp"

namespace boxwin::detail {
namespace {

struct Moments {
  explicit Moments(std::span<const double> values) {
    const auto count = static_cast<double>(values.size());
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    double variance = 0.0;
    for (const double value : values) variance += square(value - mean) / count;
    deviation = std::sqrt(variance);
    for (const double value : values)
      kurtosis += square(square((value - mean) / deviation)) / count;
  }

  double deviation = 0.0;
  double kurtosis = 0.0;  ///< NaN for a constant
};

/// The deviation of the steps of the moving mean, or NaN if its kurtosis is under `least_kurtosis`.
double roughness(const std::vector<double>& blocks, Index window, double least_kurtosis) {
  const Index size = std::ssize(blocks);
  std::vector<double> line(size - window + 1);
  apply(Array<double>(blocks, Edges::shrink), {window - 1, size}, {},
        Window::rectangle(window, Align::trailing), 1, line.data());
  if (!(Moments(line).kurtosis >= least_kurtosis * (1 - kScoreTie))) return kNaN;
  std::adjacent_difference(line.begin(), line.end(), line.begin());
  return Moments(std::span(line).subspan(1)).deviation;
}

Selection smoothest_window(const Samples& samples, const Candidates& candidates,
                           const Workers& workers) {
  constexpr Index kPixels = 1000;
  const Index block = std::max<Index>(1, samples.size() / kPixels);
  const std::vector<double> blocks =
      bridged_block_means(samples, {0, samples.size()}, block, workers);
  const double kurtosis = Moments(blocks).kurtosis;

  std::vector<std::int64_t> windows;
  std::vector<double> scores;
  const Index most = std::min(std::ssize(blocks) / 5, candidates.longest / block);
  for (Index count = std::max<Index>(2, divide_up(candidates.shortest, block)); count <= most;
       ++count) {
    windows.push_back(count * block);
    scores.push_back(roughness(blocks, count, kurtosis));
  }
  if (windows.empty() && block == 1)
    return no_smoothing(
        "No allowed window spans from 2 blocks to a fifth of the series, as asap requires");
  Selection selection = choose_least(std::move(windows), std::move(scores), true);
  if (selection.windows.empty()) {
    if (block == 1) return no_smoothing("No window keeps the kurtosis, as asap requires");
    selection.window = candidates.up_to(block);
    add_note(selection, remark("reason",
                               "No longer window keeps the kurtosis, so this is the mean over one "
                               "of asap's {} pixels.",
                               kPixels));
    return selection;
  }
  add_note(
      selection,
      remark("reason",
             "Of the {} windows that keep the kurtosis of {:.3g}, this gives the smoothest line.",
             selection.windows.size(), kurtosis));
  return selection;
}

}  // namespace

Choice by_asap(const Problem& problem) {
  const Cleaned samples(*problem.source.samples, problem.cleaning);
  return {smoothest_window(samples, problem.candidates, problem.workers), 1};
}

}  // namespace boxwin::detail

#include "select/objective.hpp"

#include "filter/sweep.hpp"
#include "spectrum/variogram.hpp"
#include "summary/loss_filters.hpp"

namespace boxwin::detail {

std::vector<double> objectives(const Problem& problem,
                               std::span<const std::vector<double>> vertices) {
  constexpr Index kMostDirectTaps = 32;
  // Reflection makes a cycle only for symmetric weights.
  const bool is_quadratic =
      problem.statistic.is_mean() && problem.is_cyclic() && problem.source.edges == Edges::wrap;
  const Cleaned cleaned(*problem.source.samples, problem.cleaning);
  std::optional<Variogram> variogram;
  std::vector<double> scores;
  for (const std::vector<double>& weights : vertices) {
    const Window window = Window::weighted(weights, problem.align);
    // Nearly one-hot weights leave too little of w'Rw for an FFT to resolve.
    const auto sizeable = std::count_if(window.weights.begin(), window.weights.end(),
                                        [](double w) { return w > 1e-3; });
    if (is_quadratic && sizeable > kMostDirectTaps) {
      if (!variogram)
        variogram.emplace(problem.source.ask(LagsQuery{problem.cleaning, window.length}));
      scores.push_back(variogram->objective(window.weights));
    } else {
      const auto make = [&] { return make_spread_filter(problem.statistic, window); };
      scores.push_back(
          Sweep(cleaned, {0, cleaned.size()}, window, make).total(kInfinity, problem.workers).sum);
    }
  }
  return scores;
}

}  // namespace boxwin::detail

// Leave-one-out cross-validation.
#include "select/criteria/all_means.hpp"
#include "select/criteria/criteria.hpp"
#include "select/search.hpp"

namespace boxwin::detail {
namespace {

Selection score_held_out(const Problem& problem, double cap) {
  const auto usable = static_cast<double>(problem.usable);
  if (problem.statistic.is_mean() && problem.is_cyclic() && problem.align == Align::center) {
    // Leaving a sample out of its own mean stretches its residual by L / (L - 1).
    const auto error = [usable](Variogram::Rectangles& rectangles, Index window) {
      const auto length = static_cast<double>(window);
      return window == 1 ? kNaN
                         : rectangles.residuals(window) * square(length / (length - 1)) / usable;
    };
    return score_all_means(problem, problem.candidates, error);
  }

  LossQuery pass = problem.loss(LossQuery::Kind::held_out);
  pass.cap = cap;
  Search search(problem, pass, [&](const std::vector<Index>& windows) {
    std::vector<double> scores;
    for (const auto& [sum, predicted] : totals_of(problem.source, pass, windows)) {
      scores.push_back(2 * predicted >= usable ? sum / predicted : kNaN);
    }
    return scores;
  });
  search.run();
  return search.result();
}

}  // namespace

Selection cross_validate(const Problem& problem, double cap) {
  Selection selection = score_held_out(problem, cap);
  if (selection.windows.empty())
    return no_smoothing("No window predicts half of the samples from their neighbours");
  return selection;
}

Choice by_cv(const Problem& problem) {
  Selection selection = cross_validate(problem);
  note_on_range(
      selection, problem.candidates,
      ". Cross-validation takes correlated noise for signal; the criterion auto does not.");
  return {std::move(selection), problem.statistic.power()};
}

}  // namespace boxwin::detail

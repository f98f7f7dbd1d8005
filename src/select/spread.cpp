#include "select/spread.hpp"

#include "select/criteria/criteria.hpp"
#include "select/search.hpp"

namespace boxwin::detail {
namespace {

/// A longer line would take no more noise out of the distances, and costs samples at the ends.
constexpr Index kLongestLine = 33;
/// Neighbours count as sharing a sample's noise from this correlation on.
constexpr double kShared = 0.3;
/// A standard deviation or a MAD is noisier than a mean distance, and wants a window that is longer
/// by the cube root of the ratio of their variances. These lie between normal and heavy tails.
constexpr double kDeviationStretch = 1.1;
constexpr double kMadStretch = 1.35;

}  // namespace

SpreadProblem::SpreadProblem(const Problem& problem)
    : distances(problem.cleaning),
      stretch(problem.statistic.kind == Stat::mad ? kMadStretch : kDeviationStretch) {
  Problem of_mean = problem;
  of_mean.statistic = {};
  of_mean.align = Align::center;
  of_mean.candidates = Candidates{3, kLongestLine}.cut_at(problem.source.size / 10);
  const Choice line = by_auto(of_mean);
  distances.line_reach = line.selection.window / 2;

  // A short line passes each sample's noise on to its neighbours.
  const std::vector<double>& correlations = line.noise.correlations;
  const auto is_apart = [](double correlation) { return std::abs(correlation) < kShared; };
  const Index shared =
      std::find_if(correlations.begin(), correlations.end(), is_apart) - correlations.begin();
  prediction.left_out =
      std::max<Index>(std::min(shared, distances.line_reach), distances.line_reach <= 2 ? 1 : 0);
  prediction.floor =
      1e-3 * problem.source.ask(BlocksQuery{distances, problem.source.size}).totals[0].mean();
}

Choice choose_for_spread(const Problem& problem) {
  const SpreadProblem spread(problem);
  Selection selection;
  if (spread.prediction.floor > 0) {
    LossQuery pass = problem.loss(LossQuery::Kind::deviance);
    pass.cleaning = spread.distances;
    pass.prediction = spread.prediction;
    Search search(problem, pass, [&](std::vector<Index> windows) {
      const Candidates any{1, problem.candidates.longest, problem.candidates.step};
      for (Index& window : windows) window = any.up_to(std::lround(window / spread.stretch + 0.5));
      std::vector<double> scores;
      for (const Total& total : totals_of(problem.source, pass, windows))
        scores.push_back(SpreadProblem::score_of(total.mean()));
      return scores;
    });
    search.run();
    selection = search.result();
  }
  if (selection.windows.empty()) {
    selection = choose_least({}, {}, true);
    selection.window = problem.candidates.longest;
    selection.notes.emplace_back(
        "No noise was found to follow, so the window is the longest allowed.");
    return {std::move(selection)};
  }
  selection.notes.emplace_back(
      problem.align == Align::center
          ? "This window best follows the changing size of the noise."
          : "This window best predicts the size of the next sample's noise.");
  if (selection.window == problem.candidates.longest && !problem.candidates.is_capped)
    selection.notes.back() = "The noise seems to have one size throughout.";
  if (auto doubt = note_on_few_samples(static_cast<double>(problem.usable)))
    selection.notes.push_back(*doubt);
  return {std::move(selection), 1};
}

}  // namespace boxwin::detail

#include "select/spread.hpp"

#include "select/criteria/criteria.hpp"
#include "select/search.hpp"

namespace boxwin::detail {
namespace {

/// A longer line would take no more noise out of the distances, and costs samples at the ends.
constexpr Index kLongestLine = 33;
/// Neighbours count as sharing a sample's noise from this correlation on.
constexpr double kShared = 0.3;

}  // namespace

SpreadProblem::SpreadProblem(const Problem& problem)
    : distances(problem.cleaning), stretch(problem.statistic.spec().stretch) {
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
    add_note(
        selection,
        remark("noise", "No noise was found to follow, so the window is the longest allowed."));
    return {std::move(selection)};
  }
  if (selection.window == problem.candidates.longest && !problem.candidates.is_capped) {
    add_note(selection, remark("noise", "The noise seems to have one size throughout."));
  } else {
    add_note(selection,
             remark("reason", "This window best {} noise.",
                    problem.align == Align::center ? "follows the changing size of the"
                                                   : "predicts the size of the next sample's"));
  }
  add_note(selection, note_on_few_samples(static_cast<double>(problem.usable)));
  return {std::move(selection), 1};
}

}  // namespace boxwin::detail

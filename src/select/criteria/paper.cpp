// The paper's criterion: the vertex of least G. docs/paper.md proves the bound used here.
#include <fmt/format.h>

#include "select/criteria/all_means.hpp"
#include "select/criteria/criteria.hpp"
#include "select/search.hpp"

namespace boxwin::detail {
namespace {

/// Every longer window can be cut into a shorter candidate and pieces of the shortest.
Candidates within_bound(const Candidates& candidates) {
  return candidates.cut_at(candidates.step == 2 ? 3 * candidates.shortest - 2
                                                : 2 * candidates.shortest - 1);
}

std::string note_on(const Problem& problem, bool proved, bool exhaustive) {
  std::string note =
      "The paper's criterion measures the spread inside the window, which favours short windows";
  if (proved) {
    const Candidates bound = within_bound(problem.candidates);
    note += fmt::format(": its optimum provably lies from {} to {}", bound.shortest, bound.longest);
  } else if (!exhaustive) {
    note += "; no bound is proved for these settings, and the search was not exhaustive";
  }
  return note + ". To remove noise, use the criterion auto.";
}

Choice with_note(Selection selection, const Problem& problem, bool proved) {
  add_note(selection, remark("reason", "{}", note_on(problem, proved, selection.exhaustive)));
  return {std::move(selection), problem.statistic.power()};
}

}  // namespace

Choice by_paper(const Problem& problem) {
  constexpr Index kMostPasses = 3;
  const bool bounded = problem.is_cyclic() && problem.epsilon == 0.0;
  const Candidates likely = within_bound(problem.candidates);
  const bool pruned = bounded && !problem.exhaustive;

  if (problem.statistic.is_mean() && problem.is_cyclic() &&
      !(pruned && likely.count() <= kMostPasses)) {
    const auto objective = [epsilon = problem.epsilon](Variogram::Rectangles& rectangles,
                                                       Index window) {
      return rectangles.objective(window, epsilon);
    };
    return with_note(score_all_means(problem, pruned ? likely : problem.candidates, objective),
                     problem, bounded);
  }

  LossQuery pass = problem.loss(LossQuery::Kind::spread);
  Search search(problem, pass, [&problem, pass](const std::vector<Index>& windows) {
    std::vector<double> scores;
    for (const Total& total : totals_of(problem.source, pass, windows)) scores.push_back(total.sum);
    return scores;
  });
  bool proved = bounded;
  if (problem.is_cyclic() || likely.count() <= kMostPasses) search.score(likely.all());
  if (problem.is_cyclic() && !bounded) {
    // A longer window is no better if the flat pieces cut from it are no better.
    pass.epsilon = 0.0;
    proved = totals_of(problem.source, pass, {likely.shortest})[0].sum >= search.result().score;
  }
  if (!proved || problem.exhaustive) search.run();
  return with_note(search.result(), problem, proved);
}

}  // namespace boxwin::detail

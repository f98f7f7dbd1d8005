#pragma once

#include "select/problem.hpp"
#include "spectrum/variogram.hpp"

namespace boxwin::detail {

/// Scores every one of `candidates` for the mean of a cyclic series, as
/// `score(rectangles, window)`. One autocorrelation, and then O(1) for each.
template <typename Score>
Selection score_all_means(const Problem& problem, const Candidates& candidates,
                          const Score& score) {
  const Variogram variogram(problem.source.ask(LagsQuery{problem.cleaning, candidates.longest}));
  Variogram::Rectangles rectangles(variogram);
  std::vector<std::int64_t> windows(candidates.count());
  std::vector<double> scores(candidates.count());
  for (Index i = 0; i < std::ssize(windows); ++i) {
    windows[i] = candidates.shortest + i * candidates.step;
    scores[i] = score(rectangles, windows[i]);
  }
  return choose_least(std::move(windows), std::move(scores),
                      candidates.longest == problem.candidates.longest);
}

}  // namespace boxwin::detail

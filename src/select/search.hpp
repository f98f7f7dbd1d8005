// Finds a good window when each one costs a pass over the series.
#pragma once

#include <map>

#include "select/problem.hpp"

namespace boxwin::detail {

class Search {
 public:
  /// The score of each window; NaN for one that is no candidate.
  using Scorer = std::function<std::vector<double>(const std::vector<Index>& windows)>;
  /// `pass` is the query behind `scorer`; it tells what a window costs.
  Search(const Problem& problem, const LossQuery& pass, Scorer scorer);
  Search(Candidates candidates, bool scores_all, Scorer scorer)
      : candidates_(std::move(candidates)), scorer_(std::move(scorer)), scores_all_(scores_all) {}

  /// Scores those of these windows that have no score yet.
  void score(const std::vector<Index>& windows);

  /// Scores every candidate if that was asked for or is cheap. Otherwise it goes up a geometric
  /// grid until longer windows cannot win, and then calls `refine`.
  void run();

  [[nodiscard]] Selection result() const;

  /// The mean of L samples keeps 1/L of the noise, and the best score is mostly noise.
  static double noise_of_mean(Index window, double best) {
    return std::abs(best) / static_cast<double>(window);
  }

 private:
  void climb();
  /// Halves the gaps on both sides of the best window, until they are closed or not worth a pass.
  void refine();

  Candidates candidates_;
  Scorer scorer_;
  bool scores_all_;
  bool thorough_ = false;
  std::map<Index, double> scores_;
};

/// The sum and the count that `pass` gives for each window.
std::vector<Total> totals_of(const Source& source, LossQuery pass,
                             const std::vector<Index>& windows);

}  // namespace boxwin::detail

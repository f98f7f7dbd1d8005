#pragma once

#include "api/plan.hpp"

namespace boxwin::detail {

/// Takes a plan to its criterion, and brings the answer back to the caller's scale and words.
class Chooser {
 public:
  /// All arguments must outlive it. `step` is that of `Problem`.
  Chooser(const Plan& plan, const Source& source, const Statistic& statistic, double step = 0.0);

  /// Without the weights and the options, which `complete` adds.
  Selection select();

  /// With the candidates of the plan.
  const Problem& problem();

  /// What `select` found, or else measured now.
  const Noise& noise();
  [[nodiscard]] const Cleaning& cleaning() const { return problem_.cleaning; }
  [[nodiscard]] Index usable() const { return problem_.usable; }

  /// After `select`: smooths adaptively and says so in `notes`, unless there is no noise to remove.
  bool adapt(const Smoother& best, double* out, std::vector<std::string>& notes) const;

  /// The scores of these vertices, which are numbered from 1 in place of windows.
  [[nodiscard]] Selection score(std::span<const std::vector<double>> vertices) const;

 private:
  Choice by_criterion();
  void restore_scale(Selection& selection, int power) const;

  const Plan& plan_;
  Census census_;
  Problem problem_;
  Noise noise_;
};

}  // namespace boxwin::detail

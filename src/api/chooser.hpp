#pragma once

#include "api/plan.hpp"
#include "noise/band.hpp"

namespace boxwin::detail {

/// What a band must know of the whole series.
struct BandBasis {
  auto fields() { return std::tie(cleaning, noise, usable, length); }

  Cleaning cleaning;
  Noise noise;
  Index usable = 0;
  /// As in `Smoother`.
  Index length = 0;
};

/// Takes a plan to its criterion, and brings the answer back to the caller's scale and words.
class Chooser {
 public:
  /// All arguments must outlive it. `step` is that of `Problem`.
  Chooser(const Plan& plan, const Source& source, double step = 0.0);

  /// The given window or else the chosen one, with the options that apply it but no weights.
  Selection select(const Options& options);

  /// With the candidates of the plan.
  const Problem& problem();

  /// After `select`: smooths adaptively and notes that, unless there is no noise to remove.
  bool adapt(const Smoother& best, double* out, Selection& selection) const;

  /// After `select`, to whose notes it adds.
  BandBasis start_band(Selection& selection);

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

#include "noise/intermittency.hpp"

namespace boxwin::detail {

double intermittency_of(std::span<const double> samples) {
  constexpr Index kFewestChanges = 8;
  std::vector<double> sums(samples.begin(), samples.end());
  for (double& sum : sums) sum -= samples[0];
  // How much heavier the tails of the curvature are over 2 to 8 samples than over one.
  double of_bumps = 0.0;
  // How far the greatest difference between neighbouring means exceeds what chance gives.
  double of_steps = 0.0;
  double finest_tails = 0.0;
  double finest_step = 0.0;
  // At each scale, sums[i] covers `scale` samples from i on.
  for (Index scale = 1; scale <= 8 && std::ssize(sums) >= 2 * scale + kFewestChanges; scale *= 2) {
    const Index count = std::ssize(sums) - 2 * scale;
    const double drift = (sums[count] - sums[0]) * scale / count;
    double sizes = 0.0;
    double squares = 0.0;
    double steps = 0.0;
    double greatest = 0.0;
    for (Index i = 0; i < count; ++i) {
      const double step = sums[i + scale] - sums[i];
      const double bend = sums[i + 2 * scale] - sums[i + scale] - step;
      sizes += std::abs(bend);
      squares += square(bend);
      steps += std::abs(step - drift);
      greatest = std::max(greatest, std::abs(step - drift));
    }
    if (!(squares > 0 && steps > 0)) break;
    const double tails = std::log(squares * count / square(sizes));
    // The greatest of n normal values is about sqrt(2 log n) deviations, or 1.25 times as many
    // means.
    const double step =
        std::log(greatest * count / steps / (1.25 * std::sqrt(2 * std::log(count))));
    if (scale == 1) {
      finest_tails = tails;
      finest_step = step;
    }
    const double certainty = std::sqrt(std::min<Index>(count, 3000) / (100.0 * scale));
    of_bumps = std::max(of_bumps, (tails - finest_tails) * certainty);
    of_steps = std::max(of_steps, step - std::max(0.0, finest_step) / 2);
    for (Index i = 0; i < count + scale; ++i) sums[i] += sums[i + scale];
    sums.resize(count + scale);
  }
  return of_bumps + of_steps;
}

}  // namespace boxwin::detail

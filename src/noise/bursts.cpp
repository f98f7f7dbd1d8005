#include "noise/bursts.hpp"

namespace boxwin::detail {

Bursts Bursts::of(std::span<const double> samples) {
  constexpr Index kFewestChanges = 8;
  std::vector<double> sums(samples.begin(), samples.end());
  for (double& sum : sums) sum -= samples[0];
  Bursts bursts;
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
    bursts.bumps = std::max(bursts.bumps, (tails - finest_tails) * certainty);
    bursts.steps = std::max(bursts.steps, step - std::max(0.0, finest_step) / 2);
    for (Index i = 0; i < count + scale; ++i) sums[i] += sums[i + scale];
    sums.resize(count + scale);
  }
  return bursts;
}

}  // namespace boxwin::detail

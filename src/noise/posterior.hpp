// Tells noise from signal by the shape of the spectrum.
//
// No one model wins. Each counts by Whittle's likelihood and a prior, so that one more sample moves
// the answer only a little.
#pragma once

#include "noise/noise.hpp"
#include "summary/sample_spectrum.hpp"

namespace boxwin::detail {

class Posterior {
 public:
  explicit Posterior(const SampleSpectrum& observed);

  /// The models whose signal gives way to noise at a frequency from `lowest` to `highest`.
  struct Subset {
    double lowest = 0.0;
    double highest = kInfinity;
  };

  [[nodiscard]] double probability(Subset subset) const;

  /// For each bin of the observed spectrum, the share of its power that is noise.
  [[nodiscard]] std::vector<double> noise_shares(Subset subset) const;

  /// The average of the models' noises. It has no variance if the series is constant.
  [[nodiscard]] const Noise& noise() const { return noise_; }

 private:
  /// The models of one crossover.
  struct Crossover {
    double frequency = 0.0;
    double probability = 0.0;
    /// For each coarse bin, times the probability. Empty if that is negligible.
    std::vector<double> noise_shares{};
  };

  const Spectrum& fine_;
  Spectrum coarse_;
  std::vector<Crossover> crossovers_;
  Noise noise_;
};

/// The noise in a series. Statistics other than the mean ignore its spikes.
Noise noise_of(const Source& source, const Cleaning& cleaning, bool ignores_spikes);

/// A cycle of fewer samples than this is noise: no window keeps it, and people smooth a week away.
inline constexpr double kShortestKeptCycle = 7.5;

}  // namespace boxwin::detail

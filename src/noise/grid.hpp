// Models of a spectrum: each noise under each signal, a few thousand in all.
//
// A signal's power is a plateau that falls off as a power of the frequency. It is placed by its
// crossover, the frequency at which it is as strong as the noise.
#pragma once

#include <bit>
#include <cstdint>
#include <numbers>

#include "noise/processes.hpp"
#include "spectrum/bins.hpp"

namespace boxwin::detail {

/// One number for each noise. Floats are exact enough, and loops over them become vector code.
using PerNoise = std::array<float, kProcessCount>;

/// A bin this many times as high as the upper frequencies is signal under any model. Data and
/// models are both cut off there, so that the shape of a strong signal does not sway the fit.
inline constexpr double kHighestPower = 2e4;

/// All that depends on the length of a series, but not on its values.
struct ModelGrid {
  struct Signal {
    /// Counted from the highest.
    Index crossover;
    /// The prior, less the tempered half of the log determinant.
    PerNoise offset;
  };

  /// For these bins of a series of `samples`. Each thread keeps its last one.
  static const ModelGrid& of(const Spectrum& bins, double samples);

  /// The reciprocal power of a signal plus each noise, for one bin after another.
  [[nodiscard]] const PerNoise* inverse(Index signal) const {
    return &inverses[signal * weights.size()];
  }

  /// How many values each bin counts for, tempered.
  std::vector<double> weights;
  std::vector<double> crossovers;
  std::vector<Signal> signals;
  /// The power of each noise in each bin.
  std::vector<PerNoise> noise;
  std::vector<PerNoise> inverses;
};

/// The natural logarithm of a positive, normal float, in steps that a compiler can vectorise.
inline float plain_log(float x) {
  constexpr std::int32_t kRootOfHalf = 0x3F3504F3;
  const std::int32_t exponent = (std::bit_cast<std::int32_t>(x) - kRootOfHalf) >> 23;
  const auto rest = std::bit_cast<float>(std::bit_cast<std::int32_t>(x) - exponent * (1 << 23));
  const float t = (rest - 1) / (rest + 1);
  return static_cast<float>(exponent) * std::numbers::ln2_v<float> +
         t * (2 + t * t * (2.0F / 3 + t * t * 0.41F));
}

}  // namespace boxwin::detail

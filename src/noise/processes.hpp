// The kinds of noise that `auto` knows.
#pragma once

#include <array>

#include "base/numbers.hpp"

namespace boxwin::detail {

/// x[n] = feedback . (x[n-1], x[n-2]) + e[n] + average . (e[n-1], e[n-2]) for white e, scaled so
/// that it has variance 1 together with a share of white noise.
struct Process {
  enum Family { kSimple, kAveraged, kTwoScales, kRinging };

  Family family;
  std::array<double, 2> feedback{};
  std::array<double, 2> average{};
  double white_share = 0.0;
};

inline constexpr Index kProcessCount = 32;
/// Beyond this lag, no process has a correlation above 0.01.
inline constexpr Index kLags = 48;

/// A process with what follows from it.
struct NoiseModel {
  explicit NoiseModel(const Process& process);

  /// The power at the frequency of this cosine.
  [[nodiscard]] double density(double cosine) const;

  Process process;
  /// The variance of e.
  double innovation = 1.0;
  /// At lags 1, 2, ...
  std::array<double, kLags> correlations{};
  /// The logarithm of the power at frequency 0, or 0 if that is more: how like a signal it looks.
  double persistence = 0.0;
};

const std::array<NoiseModel, kProcessCount>& noise_models();

}  // namespace boxwin::detail

#pragma once

#include "summary/source.hpp"

namespace boxwin::detail {

/// The deviation of white noise, from the steps between samples. Spikes and trends barely move it.
/// It is zero only for a series whose steps are all the same.
double robust_deviation(const Source& source, const Cleaning& cleaning);

/// What that asks.
inline StepsQuery steps_query(Index size, const Cleaning& cleaning) {
  constexpr Index kMostSteps = 1 << 14;
  return {cleaning, std::min(size, kMostSteps)};
}

/// `cleaning`, which then also replaces spikes.
Cleaning without_spikes(const Source& source, Cleaning cleaning);

/// Stationary noise.
struct Noise {
  /// Whether its correlations are too small to matter.
  [[nodiscard]] bool is_white() const;

  /// The covariance of a sample with its own mean over `length` samples, which may be an average.
  [[nodiscard]] double own_covariance(double length, Align align) const;

  /// The same for any estimate: `weight_at(k)` is what the samples k places away weigh together.
  template <typename WeightAt>
  [[nodiscard]] double own_covariance(const WeightAt& weight_at) const {
    double sum = weight_at(0);
    for (Index lag = 1; lag <= std::ssize(correlations); ++lag)
      sum += weight_at(lag) * correlations[lag - 1];
    return variance * sum;
  }

  /// Its power at the frequency of this cosine. White noise has its variance everywhere.
  [[nodiscard]] double density(double cosine) const;

  /// The variance of a mean of `length` samples.
  [[nodiscard]] double variance_of_mean(double length) const;

  /// The variance of a white noise that would leave as much in a polynomial's value or derivative.
  [[nodiscard]] double variance_seen_by(Index length, Index degree, Index derivative) const {
    // A parabola lets as much through as a mean that is 2.25 times shorter.
    const double shorter = std::max(
        1.0, static_cast<double>(length) / (1 + 0.625 * static_cast<double>(degree + derivative)));
    return shorter * variance_of_mean(shorter);
  }

  /// The noise in the means of consecutive blocks, which need no cleaning.
  [[nodiscard]] Noise of_block_means(Index block) const;

  /// Noise whose means vary as this noise's medians do, by the arcsine law for normal noise.
  [[nodiscard]] Noise seen_by_median() const;

  auto fields() { return std::tie(variance, correlations, cleaning); }

  double variance = 0.0;
  /// At lags 1, 2, ...; zero from there on.
  std::vector<double> correlations{};
  /// The cleaning under which this was measured.
  Cleaning cleaning{};
};

}  // namespace boxwin::detail

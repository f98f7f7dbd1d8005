#include "noise/noise.hpp"

#include <numbers>
#include <numeric>
#include <utility>

namespace boxwin::detail {

double robust_deviation(const Source& source, const Cleaning& cleaning) {
  std::vector<double> steps;
  for (const Total& step : source.ask(steps_query(source.size, cleaning))) {
    if (step.count > 0 && std::isfinite(step.sum)) steps.push_back(step.sum);
  }
  if (steps.empty()) return 0.0;
  const double trend = upper_median(steps);
  for (double& step : steps) step = std::abs(step - trend);

  // For normal noise, a step has sqrt(2) deviations, and its median size is 0.6745 of that.
  const double typical = upper_median(steps);
  const auto count = static_cast<double>(steps.size());
  std::erase_if(steps, [typical](double step) { return step <= 1e-9 * typical; });
  if (steps.empty()) return 0.0;
  const double moving_share = static_cast<double>(steps.size()) / count;
  if (moving_share > 0.75) return typical / (0.6745 * std::numbers::sqrt2);
  // Coarsely rounded values often do not move at all: take the root mean square of typical moves.
  return upper_median(steps) * std::sqrt(moving_share / 2);
}

Cleaning without_spikes(const Source& source, Cleaning cleaning) {
  constexpr double kSpikeDeviations = 4.0;
  cleaning.spike_limit = kSpikeDeviations * robust_deviation(source, cleaning);
  return cleaning;
}

bool Noise::is_white() const {
  constexpr double kLength = 20;
  return correlations.empty() ||
         (std::abs(correlations[0]) < 0.1 && kLength * variance_of_mean(kLength) < 1.5 * variance);
}

double Noise::own_covariance(double length, Align align) const {
  const double sides = align == Align::center ? 2.0 : 1.0;
  const Index lags = std::min<Index>(std::lround((length - 1) / sides), std::ssize(correlations));
  const double neighbours = std::accumulate(correlations.begin(), correlations.begin() + lags, 0.0);
  return variance * (1 + sides * neighbours) / length;
}

double Noise::density(double cosine) const {
  double sum = 1.0;
  double before = 1.0;
  double at_lag = cosine;
  for (const double correlation : correlations) {
    sum += 2 * correlation * at_lag;
    before = std::exchange(at_lag, 2 * cosine * at_lag - before);
  }
  return variance * std::max(0.0, sum);
}

double Noise::variance_of_mean(double length) const {
  double pairs = length;
  double pairs_at_lag = length - 1;
  for (auto next = correlations.begin(); next != correlations.end() && pairs_at_lag > 0; ++next) {
    pairs += 2 * pairs_at_lag * *next;
    pairs_at_lag -= 1;
  }
  return variance * pairs / square(length);
}

Noise Noise::of_block_means(Index block) const {
  // A covariance is half the second difference of the variance of a growing sum.
  const auto of_sum = [&](Index blocks) {
    return blocks == 0 ? 0.0
                       : square(static_cast<double>(blocks)) * variance_of_mean(blocks * block);
  };
  Noise means{.variance = of_sum(1)};
  for (Index lag = 1; lag <= divide_up(std::ssize(correlations), block); ++lag)
    means.correlations.push_back((of_sum(lag + 1) - 2 * of_sum(lag) + of_sum(lag - 1)) / 2 /
                                 of_sum(1));
  return means;
}

Noise Noise::seen_by_median() const {
  constexpr double kHalfPi = std::numbers::pi / 2;
  Noise signs = *this;
  signs.variance *= kHalfPi;
  for (double& correlation : signs.correlations) correlation = std::asin(correlation) / kHalfPi;
  return signs;
}

}  // namespace boxwin::detail

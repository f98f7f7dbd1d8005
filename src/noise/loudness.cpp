#include "noise/loudness.hpp"

namespace boxwin::detail {
namespace {

using kernels::Total;

/// The power p for which the noise's variance goes as weight^-p: 1 for inverse variances, and about
/// 0 for volumes. It is the likeliest by the steps between samples, which may have heavy tails.
double power_of_weights(std::span<const double> y, std::span<const double> weights) {
  std::pair best(kInfinity, 1.0);
  for (const double power : {1.0, 0.75, 0.5, 0.25, 0.0}) {
    Total sizes;
    double logarithms = 0.0;
    for (std::size_t i = 1; i < y.size(); i += y.size() / 4096 | 1) {
      const double scale =
          std::sqrt(std::pow(weights[i], -power) + std::pow(weights[i - 1], -power));
      sizes += {std::abs(y[i] - y[i - 1]) / scale, 1.0};
      logarithms += std::log(scale);
    }
    const double cost = sizes.count * std::log(sizes.mean()) + logarithms;
    if (cost < best.first - 1e-6) best = {cost, power};
  }
  return best.second;
}

}  // namespace

Loudness::Loudness(std::span<const double> all, const Companions& companions) {
  std::vector<double> y;
  std::vector<double> weights;
  for (std::size_t i = 0; i < companions.weights.size(); ++i) {
    if (std::isnan(all[i])) continue;
    y.push_back(all[i]);
    weights.push_back(companions.weights[i]);
  }
  if (y.empty()) return;
  const double power = power_of_weights(y, weights);
  Total variances;
  for (const double weight : weights) variances += {std::pow(weight, -power), 1.0};
  const double heaviest = *std::max_element(weights.begin(), weights.end());
  Total weighted;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const double weight = companions.weights[i];
    each.push_back(std::isnan(all[i]) ? kNaN : std::pow(weight, 1 - power) / variances.mean());
    if (!std::isnan(all[i])) weighted += {weight / heaviest * each.back(), weight / heaviest};
  }
  overall = weighted.mean();
}

}  // namespace boxwin::detail

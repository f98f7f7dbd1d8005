#include "spectrum/variogram.hpp"

#include <numeric>
#include <utility>

#include "spectrum/autocorrelation.hpp"

namespace boxwin::detail {

Variogram::Variogram(std::vector<double> lag_products) : values_(std::move(lag_products)) {
  // The products are half the second differences of V, and V(-1) = V(1).
  double value = 0.0;
  double slope = -values_[0];
  for (double& entry : values_) {
    slope += 2 * std::exchange(entry, std::max(0.0, value));
    value += slope;
  }
}

double Variogram::objective(std::span<const double> weights) const {
  const Index length = std::ssize(weights);
  const auto padded = [&](Range positions, double* out) {
    for (Index i = positions.first; i < positions.last; ++i) *out++ = i < length ? weights[i] : 0.0;
  };
  const std::vector<double> pairs =
      cyclic_autocorrelation(2 * length, padded, length - 1, Workers());
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  return std::inner_product(pairs.begin(), pairs.end(), values_.begin(), 0.0) / square(total);
}

}  // namespace boxwin::detail

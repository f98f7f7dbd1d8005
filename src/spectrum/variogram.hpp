// Every window of the mean from one autocorrelation: the paper's O(N log N) remark.
//
// The paper writes G = r0 - w'Rw, which cancels badly when the signal dwarfs the noise. The same
// sums are taken here over the variogram V(k) = sum of (y[n + k] - y[n])^2 = 2 (r0 - rk), which
// comes from the autocorrelation of the differences and never holds r0.
#pragma once

#include <span>
#include <vector>

#include "base/numbers.hpp"

namespace boxwin::detail {

class Variogram {
 public:
  /// From `lag_products`. It serves windows up to one more than their last lag.
  explicit Variogram(std::vector<double> lag_products);

  /// G of any weights: half of w'Vw.
  [[nodiscard]] double objective(std::span<const double> weights) const;

  /// Steps through the rectangles in O(1) each. Lengths may only rise from call to call.
  class Rectangles {
   public:
    explicit Rectangles(const Variogram& variogram) : values_(variogram.values_.data()) {}

    /// G of the rectangle.
    double objective(Index length) {
      for (; length_ < length; ++length_) {
        lag_sum_ += values_[length_];
        pair_sum_ += lag_sum_;
      }
      return pair_sum_ / square(static_cast<double>(length));
    }

    /// The sum of (y - x)^2, where x is the centred mean of an odd length.
    double residuals(Index length) {
      for (; half_ < length / 2; ++half_) half_sum_ += values_[half_ + 1];
      return std::max(0.0, 2 * half_sum_ / static_cast<double>(length) - objective(length));
    }

    /// G of the vertex whose centre weighs 1 + epsilon.
    double objective(Index length, double epsilon) {
      if (epsilon == 0.0) return objective(length);
      const double flat_share =
          static_cast<double>(length) / (static_cast<double>(length) + epsilon);
      return flat_share * (objective(length) + (1 - flat_share) * residuals(length));
    }

   private:
    const double* values_;
    Index length_ = 1;
    Index half_ = 0;
    double lag_sum_ = 0.0;   ///< V(1) + ... + V(length - 1)
    double pair_sum_ = 0.0;  ///< V over all pairs in the window
    double half_sum_ = 0.0;  ///< V(1) + ... + V(half)
  };

 private:
  std::vector<double> values_;
};

}  // namespace boxwin::detail

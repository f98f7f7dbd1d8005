#pragma once

#include "filter/filter.hpp"

namespace boxwin::detail {

/// Huber's estimate for one window, by Newton's method from its median. Both arrays need slack.
double huber_estimate(const double* values, const double* weights, Index length, double delta,
                      double median);

/// O(window) a sample.
class HuberFilter final : public Filter {
 public:
  HuberFilter(double delta, const Window& window, Index min_count);

  [[nodiscard]] Tiling tiling() const override;
  void run(const double* in, Index count, double* out) override;

 private:
  double delta_;
  Index length_;
  /// Whether all weights are equal.
  bool is_plain_;
  Buffer<double> medians_;
  std::vector<double> weights_;
  std::unique_ptr<Filter> median_;
};

}  // namespace boxwin::detail

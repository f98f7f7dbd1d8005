#pragma once

#include "filter/filter.hpp"

namespace boxwin::detail {

/// Huber's estimate, by Newton's method from the median. O(window) a sample.
class HuberFilter final : public Filter {
 public:
  HuberFilter(double delta, const Window& window, Index min_count);

  [[nodiscard]] Tiling tiling() const override;
  void run(const double* in, Index count, double* out) override;

 private:
  [[nodiscard]] double solve(const double* values, double median) const;

  double delta_;
  Index length_;
  std::vector<double> weights_;
  std::unique_ptr<Filter> median_;
};

}  // namespace boxwin::detail

#pragma once

#include "filter/filter.hpp"

namespace boxwin::detail {

/// Keeps the window sorted, and adds up weights from the least sample on. O(window) a sample.
class WeightedQuantileFilter final : public Filter {
 public:
  WeightedQuantileFilter(double q, const Window& window, Index min_count);

  [[nodiscard]] Tiling tiling() const override;
  void run(const double* in, Index count, double* out) override;

 private:
  struct Entry {
    double value;
    Index position;
  };

  [[nodiscard]] double quantile_at(Index start) const;

  double q_;
  std::vector<double> weights_;
  Index min_count_;
  Index full_count_ = 0;
  double full_weight_ = 0.0;
  /// The samples present, by value and then by age.
  std::vector<Entry> sorted_;
};

}  // namespace boxwin::detail

#pragma once

#include "filter/filter.hpp"

namespace boxwin::detail {

/// Minimises the user's own loss in each window.
class CustomFilter final : public Filter {
 public:
  CustomFilter(Statistic statistic, const Window& window, Index min_count);

  [[nodiscard]] Tiling tiling() const override;
  void run(const double* in, Index count, double* out) override;

 private:
  [[nodiscard]] double solve(const double* values) const;

  Statistic statistic_;
  std::vector<kernels::Tap> taps_;
  Index min_count_;
};

}  // namespace boxwin::detail

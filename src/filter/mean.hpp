#pragma once

#include <optional>

#include "filter/convolution.hpp"
#include "filter/filter.hpp"

namespace boxwin::detail {

class MeanFilter final : public Filter {
 public:
  MeanFilter(const Window& window, Index min_count);

  [[nodiscard]] Tiling tiling() const override;
  void run(const double* in, Index count, double* out) override;

 private:
  // These three return whether all that they computed is finite.
  bool average(const double* in, Index count, double* out);
  bool average_with_gaps(const double* in, Index count, double* out);
  bool sums(const double* in, Index count, double divisor, double* out);

  void mend_overflows(const double* in, Index count, double* out);

  Index length_;
  /// The offset of a sample that equal weights leave out.
  std::optional<Index> skipped_;
  Index min_count_;
  Index full_count_;
  double full_weight_;
  std::optional<Convolution> weigh_;
  /// Counts the samples present, where weights hide their number.
  std::optional<Convolution> count_;
  bool expects_gaps_ = false;
  /// Of the latest tile, if it had no gaps.
  bool may_repeat_ = true;
  Buffer<double> box_scratch_;
  Buffer<double> gap_scratch_;
  Buffer<double> overflow_scratch_;
};

}  // namespace boxwin::detail

#pragma once

#include <optional>

#include "filter/filter.hpp"

namespace boxwin::detail {

using kernels::QuantileRanks;

/// A quantile under equal weights.
class QuantileFilter final : public Filter {
 public:
  enum class AtTie { midpoint, lower };

  QuantileFilter(kernels::Quantile quantile, const Window& window, Index min_count,
                 AtTie at_tie = AtTie::midpoint, bool is_of_floats = false);

  [[nodiscard]] Tiling tiling() const override;
  void run(const double* in, Index count, double* out) override;

 private:
  /// Outputs `first` and on, up to the next stretch, lie between these ranks.
  struct Stretch {
    Index first;
    std::optional<QuantileRanks> ranks;
  };

  [[nodiscard]] std::optional<QuantileRanks> ranks_among(Index present) const;
  bool run_short(const double* in, Index count, double* out);
  static bool has_many_gaps(const double* in, Index samples);
  void run_among_many_gaps(const double* in, Index count, double* out);
  /// `whole` is `in` with its gaps filled.
  void run_by_stretches(const double* in, const double* whole, Index count, double* out);
  const double* fill_gaps(const double* in, Index count);

  kernels::Quantile quantile_;
  Index length_;
  std::optional<Index> skipped_;
  Index min_count_;
  AtTie at_tie_;
  std::vector<Stretch> stretches_;
  std::vector<Index> gaps_;
  /// For many gaps: the ranks by the samples present, and what lies before each sample.
  struct Fillers {
    std::int32_t all;
    std::int32_t negative;
  };
  std::vector<std::optional<QuantileRanks>> by_present_;
  Buffer<Fillers> before_;
  Buffer<double> filled_;
  Buffer<double> rows_;
  kernels::OrderScratch scratch_;
};

}  // namespace boxwin::detail

// The filters of the sum, the count, the extremes and the variance.
#include <utility>

#include "filter/makers.hpp"

namespace boxwin::detail {
namespace {

/// Where a vector kernel cannot answer, the statistic's slider does.
class FoldFilter : public Filter {
 public:
  FoldFilter(Statistic statistic, const Window& window, Index min_count)
      : statistic_(std::move(statistic)), length_(window.length), min_count_(min_count) {}

  [[nodiscard]] Tiling tiling() const override { return tiling_by_blocks(length_, 1.5); }

  void run(const double* in, Index count, double* out) final {
    if (length_ < min_count_) {
      std::fill_n(out, count, kNaN);
    } else {
      fold(in, count, out);
    }
  }

 protected:
  /// The samples present in each window, or NaN or 0 for too few. `zeroed` gets the samples, with 0
  /// for a gap.
  const double* count_samples(const double* in, Index count) {
    const Index samples = count + length_ - 1 + kernels::kSlack;
    double* values = gap_scratch_.reserve(2 * samples);
    kernels::count_present(in, count, length_, min_count_, values, values + samples);
    return values + samples;
  }
  [[nodiscard]] double* zeroed() const { return gap_scratch_.data(); }

  /// Replaces the outputs that `is_doubtful`. Each block gets a slider of its own, so that no bit
  /// depends on the tile.
  template <typename IsDoubtful>
  void mend(const double* in, Index count, double* out, const IsDoubtful& is_doubtful) {
    const Index block = kernels::box_period(length_);
    for (Index first = 0; first < count; first += block) {
      const std::span own(out + first, std::min(block, count - first));
      if (std::none_of(own.begin(), own.end(), is_doubtful)) continue;
      double* careful = mended_.reserve(block);
      make_slider(statistic_, min_count_)
          ->run(in, 0, windows_from(first, std::ssize(own), length_, windows_), careful);
      for (std::size_t i = 0; i < own.size(); ++i)
        own[i] = is_doubtful(own[i]) ? careful[i] : own[i];
    }
  }

  Statistic statistic_;
  Index length_;
  Index min_count_;
  /// Whether the latest tile had any.
  bool expects_gaps_ = false;
  Buffer<double> scratch_;

 private:
  virtual void fold(const double* in, Index count, double* out) = 0;

  Buffer<double> gap_scratch_;
  Buffer<double> mended_;
  Buffer<Range> windows_;
};

class CountFilter final : public FoldFilter {
  using FoldFilter::FoldFilter;

  void fold(const double* in, Index count, double* out) override {
    std::copy_n(count_samples(in, count), count, out);
  }
};

class SumFilter final : public FoldFilter {
  using FoldFilter::FoldFilter;

  void fold(const double* in, Index count, double* out) override {
    if (!expects_gaps_ && kernels::box_sums(in, count, length_, 1.0, out, scratch_).all_finite)
      return;
    expects_gaps_ = kernels::any_missing(in, count + length_ - 1);
    const double* counts = count_samples(in, count);
    const kernels::Seen seen = kernels::box_sums(zeroed(), count, length_, 1.0, out, scratch_);
    // A part of a sum may overflow, though the whole does not.
    if (!seen.all_finite) mend(in, count, out, [](double sum) { return !std::isfinite(sum); });
    kernels::keep_where_counted(out, counts, count);
  }
};

class ExtremeFilter final : public FoldFilter {
  using FoldFilter::FoldFilter;

  void fold(const double* in, Index count, double* out) override {
    const bool is_max = statistic_.kind == Stat::max;
    if (!expects_gaps_ && kernels::box_extremes(in, count, length_, is_max, out, scratch_)) return;
    const Index samples = count + length_ - 1;
    expects_gaps_ = kernels::any_missing(in, samples);
    const double* counts = count_samples(in, count);
    kernels::fill_missing(in, samples + kernels::kSlack, is_max ? -kInfinity : kInfinity, zeroed());
    kernels::box_extremes(zeroed(), count, length_, is_max, out, scratch_);
    kernels::keep_where_counted(out, counts, count);
  }
};

class VarianceFilter final : public FoldFilter {
  using FoldFilter::FoldFilter;

  void fold(const double* in, Index count, double* out) override {
    const bool takes_root = statistic_.kind == Stat::std;
    const auto compute = [&] {
      return kernels::box_variances(in, count, length_, {statistic_.ddof, min_count_, takes_root},
                                    expects_gaps_, out, scratch_);
    };
    // Gaps and extreme samples show in the results, so most tiles are not searched for them.
    kernels::VariancesSeen seen = compute();
    if (!seen.is_doubtful) {
      expects_gaps_ = expects_gaps_ && kernels::any_missing(in, count + length_ - 1);
      return;
    }
    const auto [has_gaps, has_extremes] = kernels::oddities_of(in, count + length_ - 1);
    if (!std::exchange(expects_gaps_, has_gaps) && has_gaps) seen = compute();
    const double tiny = has_extremes ? std::pow(kernels::kTiny, takes_root ? 1 : 2) : 0.0;
    if (!seen.has_anchors || has_extremes)
      mend(in, count, out, [tiny](double value) { return !(tiny <= value && value < kInfinity); });
  }
};

}  // namespace

std::unique_ptr<Filter> sum_filter(const Statistic& statistic, const Window& window,
                                   Index min_count) {
  return std::make_unique<SumFilter>(statistic, window, min_count);
}

std::unique_ptr<Filter> count_filter(const Statistic& statistic, const Window& window,
                                     Index /*min_count*/) {
  return std::make_unique<CountFilter>(statistic, window, 1);
}

std::unique_ptr<Filter> extreme_filter(const Statistic& statistic, const Window& window,
                                       Index min_count) {
  return std::make_unique<ExtremeFilter>(statistic, window, min_count);
}

std::unique_ptr<Filter> variance_filter(const Statistic& statistic, const Window& window,
                                        Index min_count) {
  if (statistic.ladder.longest > 0) return ladder_filter(statistic, window, min_count);
  return std::make_unique<VarianceFilter>(statistic, window,
                                          std::max(min_count, statistic.ddof + 1));
}

}  // namespace boxwin::detail

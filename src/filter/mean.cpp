#include "filter/mean.hpp"
#include "filter/makers.hpp"
#include "filter/plateau.hpp"

namespace boxwin::detail {

std::unique_ptr<Filter> mean_filter(const Statistic& statistic, const Window& window,
                                    Index min_count) {
  if (statistic.modulo > 0) return angle_filter(statistic, window, min_count);
  return std::make_unique<MeanFilter>(window, min_count);
}

MeanFilter::MeanFilter(const Window& window, Index min_count)
    : length_(window.length),
      min_count_(min_count),
      full_count_(window.length - (window.skips_own_sample ? 1 : 0)),
      full_weight_(static_cast<double>(full_count_)) {
  if (window.weights.empty()) {
    if (window.skips_own_sample) skipped_ = window.before;
    return;
  }
  std::vector<kernels::Tap> taps = window.taps();
  full_count_ = std::ssize(taps);
  full_weight_ = 0.0;
  for (const kernels::Tap& tap : taps) full_weight_ += tap.weight;
  weigh_.emplace(taps, length_);
  if (min_count > 1) {
    for (kernels::Tap& tap : taps) tap.weight = 1.0;
    count_.emplace(taps, length_);
  }
}

Tiling MeanFilter::tiling() const {
  return weigh_ ? weigh_->tiling() : tiling_by_blocks(length_, 1.5);
}

void MeanFilter::run(const double* in, Index count, double* out) {
  if (full_count_ < min_count_) {
    std::fill_n(out, count, kNaN);
  } else if (!average(in, count, out)) {
    mend_overflows(in, count, out);
  }
  if (!skipped_ && (may_repeat_ || expects_gaps_))
    mend_plateaus(in, count, length_, expects_gaps_, out);
}

bool MeanFilter::average(const double* in, Index count, double* out) {
  // A gap shows in the sums, so a tile that follows a whole one is not searched for gaps first.
  // With an FFT, a wasted attempt would cost too much.
  const bool is_direct = !weigh_ || !weigh_->uses_fft();
  if (!expects_gaps_ && is_direct && sums(in, count, full_weight_, out)) return true;
  expects_gaps_ = kernels::any_missing(in, count + length_ - 1);
  return expects_gaps_ ? average_with_gaps(in, count, out) : sums(in, count, full_weight_, out);
}

bool MeanFilter::average_with_gaps(const double* in, Index count, double* out) {
  if (!weigh_ && !skipped_)
    return kernels::box_means(in, count, length_, min_count_, out, box_scratch_).all_finite;
  const Index samples = count + length_ - 1 + kernels::kSlack;
  double* values = gap_scratch_.reserve(2 * samples + count);
  double* present = values + samples;
  double* totals = present + samples;
  kernels::split_missing(in, samples, values, present);
  sums(values, count, 1.0, out);
  sums(present, count, 1.0, totals);

  const double* counts = totals;
  if (count_) {
    count_->sums(present, count, 1.0, values);
    counts = values;
  }
  const double least = min_count_ > 1 ? static_cast<double>(min_count_) - 0.5
                                      : std::numeric_limits<double>::denorm_min();
  return kernels::divide_where_enough(out, totals, counts, least, count);
}

bool MeanFilter::sums(const double* in, Index count, double divisor, double* out) {
  const kernels::Seen seen =
      weigh_ ? weigh_->sums(in, count, divisor, out)
             : kernels::box_sums(in, count, length_, divisor, out, box_scratch_);
  may_repeat_ = seen.may_repeat;
  if (skipped_) {
    // Only scores skip a sample, and that sample's own error dwarfs what subtracting it loses.
    const double* own = in + *skipped_;
    for (Index i = 0; i < count; ++i) out[i] -= own[i] / divisor;
  }
  return seen.all_finite;
}

/// Averages again on a scale where no sum of finite samples overflows.
void MeanFilter::mend_overflows(const double* in, Index count, double* out) {
  constexpr double kGreatest = std::numeric_limits<double>::max();
  const double scale = std::ldexp(1.0, std::ilogb(full_weight_) + 2);
  const Index samples = count + length_ - 1 + kernels::kSlack;
  double* shrunk = overflow_scratch_.reserve(samples + count);
  double* means = shrunk + samples;
  for (Index i = 0; i < samples; ++i) shrunk[i] = in[i] / scale;
  average(shrunk, count, means);
  for (Index i = 0; i < count; ++i) {
    if (std::isfinite(out[i])) continue;
    out[i] =
        std::isfinite(means[i]) ? std::clamp(means[i] * scale, -kGreatest, kGreatest) : means[i];
  }
}

}  // namespace boxwin::detail

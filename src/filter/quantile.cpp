#include "filter/quantile.hpp"

#include "filter/makers.hpp"
#include "filter/weighted_quantile.hpp"

namespace boxwin::detail {

std::unique_ptr<Filter> quantile_filter(const Statistic& statistic, const Window& window,
                                        Index min_count) {
  if (!window.weights.empty())
    return std::make_unique<WeightedQuantileFilter>(statistic.q, window, min_count);
  return std::make_unique<QuantileFilter>(statistic.quantile(), window, min_count,
                                          QuantileFilter::AtTie::midpoint, statistic.is_of_floats);
}

QuantileFilter::QuantileFilter(kernels::Quantile quantile, const Window& window, Index min_count,
                               AtTie at_tie, bool is_of_floats)
    : quantile_(quantile), length_(window.length), min_count_(min_count), at_tie_(at_tie) {
  scratch_.rounds_to_floats = is_of_floats;
  if (window.skips_own_sample) skipped_ = window.before;
}

Tiling QuantileFilter::tiling() const {
  return {.tile = kernels::order_tile(length_, scratch_.rounds_to_floats),
          .cost = std::min(15.0, 2 + 0.2 * static_cast<double>(length_))};
}

std::optional<QuantileRanks> QuantileFilter::ranks_among(Index present) const {
  if (skipped_) --present;  // Where the skipped sample is missing, nobody uses the result.
  if (present < min_count_) return std::nullopt;
  QuantileRanks ranks = quantile_.ranks_among(present);
  if (at_tie_ == AtTie::lower) ranks.upper = ranks.lower;
  return ranks;
}

/// Replaces the missing samples by infinities, a share q of them negative. That keeps the quantile
/// within a rank or two of where it lies in a whole window, so a few ranks serve all windows.
const double* QuantileFilter::fill_gaps(const double* in, Index count) {
  const Index samples = count + length_ - 1;
  double* filled = filled_.reserve(samples);
  std::copy_n(in, samples, filled);
  gaps_.clear();
  double negatives_due = 0.0;
  for (Index i = kernels::next_missing(in, 0, samples); i < samples;
       i = kernels::next_missing(in, i + 1, samples)) {
    gaps_.push_back(i);
    negatives_due += quantile_.q;
    const bool low = negatives_due >= 1.0;
    negatives_due -= low ? 1.0 : 0.0;
    filled[i] = low ? -kInfinity : kInfinity;
  }
  gaps_.push_back(samples + length_);  // Never enters a window.

  // The ranks change only where a gap enters or leaves.
  Index entered = 0;
  Index left = 0;
  Index lows = 0;
  for (Index at = 0; at < count; at = std::min(gaps_[entered] - length_, gaps_[left]) + 1) {
    for (; gaps_[entered] < at + length_; ++entered) lows += filled[gaps_[entered]] < 0 ? 1 : 0;
    for (; gaps_[left] < at; ++left) lows -= filled[gaps_[left]] < 0 ? 1 : 0;
    std::optional<QuantileRanks> ranks = ranks_among(length_ - (entered - left));
    if (ranks) {
      ranks->lower += lows;
      ranks->upper += lows;
    }
    stretches_.push_back({at, ranks});
  }
  return filled;
}

/// Short windows count their own gaps. Returns false if the quantile is not a midpoint.
bool QuantileFilter::run_short(const double* in, Index count, double* out) {
  std::array<QuantileRanks, kernels::kLongestNetwork + 1> by_count{};
  for (Index present = min_count_; present <= length_; ++present) {
    const QuantileRanks ranks = by_count[present] = ranks_among(present).value_or(QuantileRanks{});
    if (ranks.share != 0.5 && ranks.lower != ranks.upper) return false;
  }
  double* rows = rows_.reserve(2 * count);
  kernels::ranks_with_gaps(in, count, std::span(by_count).first(length_ + 1), min_count_, rows,
                           rows + count);
  kernels::midpoints(rows, rows + count, count, out);
  return true;
}

/// The same fillers. But the ranks change at every other step, so each window looks its own up.
void QuantileFilter::run_among_many_gaps(const double* in, Index count, double* out) {
  for (Index present = std::ssize(by_present_); present <= length_; ++present)
    by_present_.push_back(ranks_among(present));
  const Index samples = count + length_ - 1;
  double* filled = filled_.reserve(samples);
  Fillers* before = before_.reserve(samples + 1);
  Fillers so_far = before[0] = {0, 0};
  for (Index i = 0; i < samples; ++i) {
    const std::int32_t is_missing = std::isnan(in[i]) ? 1 : 0;
    const std::int32_t all = so_far.all + is_missing;
    const Fillers next{all, static_cast<std::int32_t>(all * quantile_.q)};
    const std::array choices = {in[i], kInfinity, -kInfinity};
    filled[i] = choices[is_missing + next.negative - so_far.negative];
    so_far = before[i + 1] = next;
  }
  const auto for_each_window = [&](const auto& use) {
    for (Index i = 0; i < count; ++i) {
      const auto& ranks = by_present_[length_ - (before[i + length_].all - before[i].all)];
      if (ranks) use(i, *ranks, before[i + length_].negative - before[i].negative);
    }
  };

  Range needed{length_, 0};
  for_each_window([&](Index /*i*/, const QuantileRanks& ranks, Index shift) {
    needed = {std::min(needed.first, ranks.lower + shift),
              std::max(needed.last, ranks.upper + shift + 1)};
  });
  std::fill_n(out, count, kNaN);
  if (needed.size() <= 0) return;
  double* rows = rows_.reserve(needed.size() * count);
  kernels::order_statistics(filled, count, length_, {needed.first, needed.size()}, rows, scratch_);
  for_each_window([&](Index i, const QuantileRanks& ranks, Index shift) {
    const auto at = [&](Index rank) { return rows[(rank + shift - needed.first) * count + i]; };
    out[i] = ranks.between(at(ranks.lower), at(ranks.upper));
  });
}

bool QuantileFilter::has_many_gaps(const double* in, Index samples) {
  constexpr Index kSamplesForOneGap = 20;
  return samples <= std::numeric_limits<std::int32_t>::max() &&
         kSamplesForOneGap * (samples - kernels::count_at_least(in, samples, 0.0)) > samples;
}

void QuantileFilter::run(const double* in, Index count, double* out) {
  stretches_.clear();
  if (!kernels::any_missing(in, count + length_ - 1)) {
    stretches_.push_back({0, ranks_among(length_)});
    run_by_stretches(in, in, count, out);
  } else if (length_ <= kernels::kLongestNetwork && !skipped_ && run_short(in, count, out)) {
    return;
  } else if (!skipped_ && has_many_gaps(in, count + length_ - 1)) {
    run_among_many_gaps(in, count, out);
  } else {
    run_by_stretches(in, fill_gaps(in, count), count, out);
  }
}

void QuantileFilter::run_by_stretches(const double* in, const double* whole, Index count,
                                      double* out) {
  Range needed{length_, 0};
  for (const Stretch& stretch : stretches_) {
    if (!stretch.ranks) continue;
    needed.first = std::min(needed.first, stretch.ranks->lower);
    needed.last = std::max(needed.last, stretch.ranks->upper + (skipped_ ? 2 : 1));
  }
  const kernels::RankRange wanted{needed.first, std::max<Index>(0, needed.size())};
  if (wanted.size == 1 && stretches_.size() == 1) {
    kernels::order_statistics(whole, count, length_, wanted, out, scratch_);
    return;
  }

  double* rows = rows_.reserve(wanted.size * count);
  const auto row = [&](Index rank) { return rows + (rank - wanted.lowest) * count; };
  if (wanted.size > 0) kernels::order_statistics(whole, count, length_, wanted, rows, scratch_);
  for (Index rank = needed.first; skipped_ && rank + 1 < needed.last; ++rank) {
    kernels::close_rank(row(rank), row(rank + 1), in + *skipped_, count);
  }
  Index last = count;
  for (auto stretch = stretches_.rbegin(); stretch != stretches_.rend(); ++stretch) {
    const auto& [first, ranks] = *stretch;
    if (ranks && (ranks->share != 0.5 || last - first < 8)) {
      const QuantileRanks own = ranks.value_or(QuantileRanks{});
      for (Index i = first; i < last; ++i)
        out[i] = own.between(row(own.lower)[i], row(own.upper)[i]);
    } else if (ranks) {
      kernels::midpoints(row(ranks->lower) + first, row(ranks->upper) + first, last - first,
                         out + first);
    } else {
      std::fill(out + first, out + last, kNaN);
    }
    last = first;
  }
}

}  // namespace boxwin::detail

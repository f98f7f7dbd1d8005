// Which samples can be the answer for a stretch of long windows. Only those need sorting.
//
// Samples fall into buckets by value, and a histogram of the window slides along (as in Huang, Yang
// and Tang, "A fast two-dimensional median filtering algorithm", 1979). It tells which buckets hold
// the wanted rank at some time in the stretch:
//
//   bucket          0  1  2  3  4
//   first window    2  3  4  1  1      the median, rank 5 of 11, is in bucket 2
//   last window     1  1  2  5  2      and now in bucket 3
//
// The samples in buckets 2 and 3 are the candidates. Of any other, it is enough to know whether it
// lies below or above them.
#if defined(BOXWIN_SIEVE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BOXWIN_SIEVE_INL
#undef BOXWIN_SIEVE_INL
#else
#define BOXWIN_SIEVE_INL
#endif

#include <bit>
#include <utility>

#include "kernels/order/rank_set-inl.hpp"
#include "kernels/order/rank_sort.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {

class Sieve {
 public:
  /// The `wanted` ranks of each of `count` windows will be among the candidates.
  Sieve(const double* in, Index count, Index window, Range wanted, OrderScratch& scratch)
      : in_(in),
        count_(count),
        window_(window),
        guarded_{wanted.first - kStride, wanted.last + kStride},
        bucket_count_(std::bit_ceil<std::size_t>(2 + window / kSamplesInBucket)),
        work_(scratch.work) {
    const Index capacity = count + window + 2 * RankSet::kWord;
    values_ = scratch.values.reserve(2 * capacity);
    sorted_ = values_ + capacity;
    std::uint32_t* unused = scratch.indices.reserve(4 * capacity + bucket_count_);
    for (std::uint32_t** array : {&buckets_, &positions_, &order_, &ranks_})
      *array = std::exchange(unused, unused + capacity);
    histogram_ = unused;

    rising_keys(in, count + window - 1, std::countr_zero<std::size_t>(bucket_count_), buckets_);
    std::fill_n(buckets_ + count + window - 1, kKeys, 0);
    std::fill_n(histogram_, bucket_count_, 0);
    for (Index i = 0; i < window; ++i) ++histogram_[buckets_[i]];
  }

  /// The stretch that follows the last one.
  Ranked next() {
    const Index first = at_;
    widen();
    narrow();
    const Index first_width = width();
    do {
      slide();
      widen();
    } while (at_ < count_ && !is_long_enough(at_ - first, first_width));
    rank_candidates(first, at_ - first);
    return {.count = at_ - first,
            .below = count_less(buckets_ + first, window_, kept_.first),
            .sorted = sorted_,
            .order = order_,
            .ranks = ranks_};
  }

  /// How many candidates all stretches have had.
  [[nodiscard]] Index candidates() const { return candidates_; }

 private:
  using Keys = hn::CappedTag<std::int32_t, 8>;
  static constexpr Index kKeys = hn::MaxLanes(Keys{});
  static constexpr Index kSamplesInBucket = 16;
  /// The histogram is read once in so many steps, in which a rank moves by as many places at most.
  static constexpr Index kStride = 96;
  /// Sorting a candidate costs as much as looking through this many samples.
  static constexpr Index kCostOfCandidate = 14;

  static HWY_INLINE hn::Vec<Keys> load(const std::uint32_t* keys) {
    return hn::LoadU(Keys{}, reinterpret_cast<const std::int32_t*>(keys));
  }

  static HWY_INLINE Index count_less(const std::uint32_t* keys, Index count, Index limit) {
    const Keys d;
    auto less = hn::Zero(d);
    Index i = 0;
    for (; i + kKeys <= count; i += kKeys)
      less = hn::Sub(less, hn::VecFromMask(d, hn::Lt(load(keys + i), hn::Set(d, limit))));
    Index total = hn::GetLane(hn::SumOfLanes(d, less));
    for (; i < count; ++i) total += std::cmp_less(keys[i], limit) ? 1 : 0;
    return total;
  }

  /// The candidates in the present window.
  [[nodiscard]] Index width() const { return up_to_ - below_; }

  /// A longer stretch spreads the cost of starting one. But where the answer drifts, it has more
  /// candidates that count in only some of its windows. Their sum is least where the two are equal.
  [[nodiscard]] bool is_long_enough(Index steps, Index first_width) const {
    const Index cost_of_starting = window_ / kCostOfCandidate + first_width;
    const bool repays_sorting = 2 * steps >= width();  // A bucket of ties comes all at once.
    return repays_sorting && steps * (width() - first_width) >= cost_of_starting * window_;
  }

  void widen() {
    while (below_ > guarded_.first && kept_.first > 0) below_ -= histogram_[--kept_.first];
    while (up_to_ < guarded_.last && kept_.last < bucket_count_) up_to_ += histogram_[kept_.last++];
  }

  void narrow() {
    while (below_ + histogram_[kept_.first] <= guarded_.first) below_ += histogram_[kept_.first++];
    while (up_to_ - histogram_[kept_.last - 1] >= guarded_.last) up_to_ -= histogram_[--kept_.last];
  }

  HWY_NOINLINE void slide() {
    const Index steps = std::min(kStride, count_ - 1 - at_);
    const std::uint32_t* leaving = buckets_ + at_;
    const std::uint32_t* entering = leaving + window_;
#pragma GCC unroll 4
    for (Index i = 0; i < steps; ++i) {
      --histogram_[leaving[i]];
      ++histogram_[entering[i]];
    }
    below_ += count_less(entering, steps, kept_.first) - count_less(leaving, steps, kept_.first);
    up_to_ += count_less(entering, steps, kept_.last) - count_less(leaving, steps, kept_.last);
    at_ = std::min(at_ + kStride, count_);
  }

  /// Lists the positions of the candidates, and returns their number.
  HWY_NOINLINE Index find_candidates(const std::uint32_t* buckets, Index samples) {
    const hn::RebindToUnsigned<Keys> d;
    const auto lowest = hn::Set(d, kept_.first);
    const auto size = hn::Set(d, kept_.size());
    std::uint32_t* end = positions_;
    for (Index i = 0; i < samples; i += kKeys)
      end = list_bits(bits_of(d, hn::Lt(hn::Sub(hn::LoadU(d, buckets + i), lowest), size)), i, end);
    while (std::cmp_greater_equal(end[-1], samples)) --end;  // The last vector may reach too far.
    return end - positions_;
  }

  HWY_NOINLINE void rank_candidates(Index first, Index count) {
    const std::uint32_t* buckets = buckets_ + first;
    const Index found = find_candidates(buckets, count + window_ - 1);
    candidates_ += found;
#pragma GCC unroll 4
    for (Index k = 0; k < found; ++k) values_[k] = in_[first + positions_[k]];
    sort_values(values_, found, sorted_ + 1, order_ + 1, work_.reserve(rank_sort_work(found)));

    // All samples below the candidates share rank 0, and all above them the highest number.
    const Keys d;
    const auto last_below = hn::Set(d, kept_.first - 1);
    for (const Index from : {Index{0}, window_}) {
      for (Index i = from; i < from + count; i += kKeys) {
        hn::StoreU(hn::VecFromMask(d, hn::Gt(load(buckets + i), last_below)), d,
                   reinterpret_cast<std::int32_t*>(ranks_ + i));
      }
    }
#pragma GCC unroll 4
    for (Index rank = 1; rank <= found; ++rank) {
      order_[rank] = positions_[order_[rank]];
      ranks_[order_[rank]] = rank;
    }
    order_[0] = RankSet::kNowhere;
    std::fill_n(order_ + found + 1, RankSet::kWord, RankSet::kNowhere);
  }

  const double* in_;
  Index count_;
  Index window_;
  Range guarded_;  // The ranks that the kept buckets must hold whenever the histogram is read.
  Index bucket_count_;
  Buffer<std::uint32_t>& work_;

  Index at_ = 0;     // The window that the histogram shows.
  Range kept_;       // The buckets of the candidates.
  Index below_ = 0;  // The window's samples below those buckets,
  Index up_to_ = 0;  // and below or in them.
  Index candidates_ = 0;

  std::uint32_t* histogram_;
  std::uint32_t* buckets_ = nullptr;    // Of every sample.
  std::uint32_t* positions_ = nullptr;  // Of the candidates, as they come in the series.
  double* values_;
  double* sorted_;
  std::uint32_t* order_ = nullptr;
  std::uint32_t* ranks_ = nullptr;
};

}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// Moving quantiles of windows that differ in length.
//
// As in by_ranks.cpp, a tile is sorted once, and a window is a set of ranks. Here the set is kept
// as a bit for each rank. A cursor rests on the word of the last quantile and knows how many
// members lie below that word, so the next quantile is seldom more than a word away.
//
//   ranks    0 1 2 3 | 4 5 6 7      with words of four: 2 members lie below the cursor, so
//   members  1 0 0 1 | 1 1 0 1      member 2, the median, is the first of its word: rank 4
#include <array>
#include <bit>
#include <stdexcept>

#include "kernels/order/rank_sort.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/order/ragged.cpp"
#include <hwy/foreach_target.h>

#include "kernels/order/rank_set-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

class Members {
 public:
  explicit Members(Index ranks) : words_(ranks / 64 + 1), occupied_(ranks / 4096 + 1) {}

  /// `sign` is 1 for a rank that enters, -1 for one that leaves, and 0 to do nothing.
  HWY_INLINE void toggle(std::uint32_t rank, Index sign) {
    const Index word = rank / 64;
    words_[word] ^= static_cast<std::uint64_t>(sign & 1) << (rank % 64);
    if (sign > 0) occupied_[word / 64] |= std::uint64_t{1} << (word % 64);
    below_ += word < cursor_ ? sign : 0;
    size_ += sign;
  }

  [[nodiscard]] HWY_INLINE Index size() const { return size_; }

  /// The member after the one that `nth` has just found, which is member n.
  HWY_INLINE Index after(Index rank, Index n) {
    const std::uint64_t above = words_[cursor_] >> (rank % 64) >> 1;
    return HWY_LIKELY(above != 0) ? rank + 1 + std::countr_zero(above) : nth(n + 1);
  }

  /// The rank of member n.
  HWY_INLINE Index nth(Index n) {
    while (n < below_) below_ -= std::popcount(step<-1>());
    for (std::uint64_t bits = words_[cursor_]; n >= below_ + std::popcount(bits); bits = step<1>())
      below_ += std::popcount(bits);
    return 64 * cursor_ + nth_bit(words_[cursor_], n - below_);
  }

 private:
  /// Moves the cursor to the next word that may have members, and returns them.
  template <Index kStep>
  HWY_INLINE std::uint64_t step() {
    cursor_ += kStep;
    while (HWY_UNLIKELY(words_[cursor_] == 0)) {
      // A series of two levels leaves long runs of empty words, which are passed 64 at a time.
      std::uint64_t& near = occupied_[cursor_ / 64];
      const Index bit = cursor_ % 64;
      near &= ~(std::uint64_t{1} << bit);
      cursor_ += kStep > 0 ? std::min<Index>(64 - bit, std::countr_zero(near >> bit))
                           : -std::min<Index>(bit + 1, std::countl_zero(near << (63 - bit)));
    }
    return words_[cursor_];
  }

  std::vector<std::uint64_t> words_;
  /// A bit for each word, which is set unless the word is known to be empty.
  std::vector<std::uint64_t> occupied_;
  Index cursor_ = 0;
  Index below_ = 0;
  Index size_ = 0;
};

/// With at most 64 samples, a window's members are one word: those up to its end, but not its
/// start.
HWY_INLINE void answer_in_one_word(const double* in, Index samples, const std::uint32_t* ranks,
                                   const double* sorted, Index origin,
                                   std::span<const Range> windows, Quantile quantile, Index least,
                                   double* out) {
  std::array<std::uint64_t, 65> up_to;
  up_to[0] = 0;
  for (Index i = 0; i < samples; ++i)
    up_to[i + 1] = up_to[i] | (std::uint64_t{std::isnan(in[i]) ? 0U : 1U} << ranks[i]);
  for (const Range& window : windows) {
    const std::uint64_t members = up_to[window.last - origin] ^ up_to[window.first - origin];
    if (std::popcount(members) < least) {
      *out++ = kNaN;
      continue;
    }
    const QuantileRanks wanted = quantile.ranks_among(std::popcount(members));
    const Index lower = nth_bit(members, wanted.lower);
    const Index from = lower + wanted.upper - wanted.lower;
    *out++ = wanted.between(sorted[lower], sorted[from + std::countr_zero(members >> from)]);
  }
}

void ragged_quantiles(const double* in, Index samples, Index origin, std::span<const Range> windows,
                      Quantile quantile, Index least, double* out, OrderScratch& scratch) {
  const auto [sorted, ranks] = rank_with_gaps(in, samples, scratch);

  if (samples <= 64) {
    answer_in_one_word(in, samples, ranks, sorted, origin, windows, quantile, least, out);
    return;
  }
  Members members(samples);
  Range held;
  for (const Range& window : windows) {
    for (; held.last < window.last - origin; ++held.last)
      members.toggle(ranks[held.last], std::isnan(in[held.last]) ? 0 : 1);
    for (; held.first < window.first - origin; ++held.first)
      members.toggle(ranks[held.first], std::isnan(in[held.first]) ? 0 : -1);
    if (members.size() < least) {
      *out++ = kNaN;
      continue;
    }
    const QuantileRanks wanted = quantile.ranks_among(members.size());
    const Index lower = members.nth(wanted.lower);
    // The next is looked up even where it is not wanted: that is cheaper than guessing whether it
    // is.
    const std::array both = {
        lower, wanted.lower + 1 < members.size() ? members.after(lower, wanted.lower) : lower};
    *out++ = wanted.between(sorted[lower], sorted[both[wanted.upper - wanted.lower]]);
  }
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(ragged_quantiles);

void ragged_quantiles(const double* in, Index samples, Index origin, std::span<const Range> windows,
                      Quantile quantile, Index least, double* out, OrderScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(ragged_quantiles)(in, samples, origin, windows, quantile, least, out,
                                         scratch);
}

}  // namespace boxwin::detail::kernels
#endif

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

/// The same with a few words. Counts of the members up to each word lead to the right one.
class Prefixes {
 public:
  static constexpr Index kWords = kMostInPrefixes / 64;
  using Counts = hn::CappedTag<std::int16_t, kWords>;
  using Words = hn::CappedTag<std::uint64_t, kWords>;

  HWY_INLINE Prefixes(const double* in, Index samples, const std::uint32_t* ranks,
                      OrderScratch& scratch)
      : words_(scratch.words.reserve((samples + 1) * kWords * 5 / 4)),
        counts_(reinterpret_cast<std::int16_t*>(words_ + (samples + 1) * kWords)) {
    // A missing sample goes to a word beyond the last.
    const auto word_of = [=](Index i) { return std::isnan(in[i]) ? kWords : Index{ranks[i] / 64}; };
    const Words dw;
    const Counts dc;
    hn::Vec<Words> words[kWords / hn::MaxLanes(Words{})];
    hn::Vec<Counts> counts[kWords / hn::MaxLanes(Counts{})];
    for (auto& part : words) part = hn::Zero(dw);
    for (auto& part : counts) part = hn::Zero(dc);
    std::fill_n(words_, kWords, 0);
    std::fill_n(counts_, kWords, 0);
    for (Index i = 0; i < samples; ++i) {
      const Index from = kWords - word_of(i);
      const auto bit = hn::Set(dw, std::uint64_t{1} << (ranks[i] % 64));
      for (Index at = 0; auto& part : words) {
        part = hn::Or(part, hn::And(bit, hn::LoadU(dw, kOneWord.data() + from + at)));
        hn::StoreU(part, dw, words_ + (i + 1) * kWords + at);
        at += hn::MaxLanes(dw);
      }
      for (Index at = 0; auto& part : counts) {
        part = hn::Add(part, hn::LoadU(dc, kFromWord.data() + from + at));
        hn::StoreU(part, dc, counts_ + (i + 1) * kWords + at);
        at += hn::MaxLanes(dc);
      }
    }
  }

  [[nodiscard]] HWY_INLINE Index size(Range window) const { return up_to(window, kWords - 1); }

  /// A member is bit number n among those set in a word.
  struct Place {
    [[nodiscard]] HWY_INLINE Index rank() const { return first_rank + nth_bit(members, n); }

    std::uint64_t members;
    std::int32_t first_rank;
    std::int32_t n;
  };

  [[nodiscard]] HWY_INLINE Place place_of(Range window, Index n) const {
    const Counts d;
    Index word = 0;
    for (Index at = 0; at < kWords; at += hn::MaxLanes(d)) {
      const auto held = hn::Sub(hn::LoadU(d, counts_ + window.last * kWords + at),
                                hn::LoadU(d, counts_ + window.first * kWords + at));
      word += hn::CountTrue(d, hn::Lt(held, hn::Set(d, static_cast<std::int16_t>(n + 1))));
    }
    const std::uint64_t members =
        words_[window.last * kWords + word] ^ words_[window.first * kWords + word];
    return {members, static_cast<std::int32_t>(64 * word),
            static_cast<std::int32_t>(n - up_to(window, word) + std::popcount(members))};
  }

 private:
  static constexpr std::array<std::uint64_t, 2 * kWords> kOneWord = {0, 0, 0, 0, 0, 0, 0, 0, ~0ULL};
  static constexpr std::array<std::int16_t, 2 * kWords> kFromWord = {0, 0, 0, 0, 0, 0, 0, 0,
                                                                     1, 1, 1, 1, 1, 1, 1, 1};

  [[nodiscard]] HWY_INLINE Index up_to(Range window, Index word) const {
    return counts_[window.last * kWords + word] - counts_[window.first * kWords + word];
  }

  /// kWords of each for every prefix of the samples.
  std::uint64_t* words_;
  std::int16_t* counts_;
};

HWY_INLINE void answer_by_prefixes(const Prefixes prefixes, const double* sorted, Index origin,
                                   std::span<const Range> windows, Quantile quantile, Index least,
                                   double* out) {
  // Each step waits for the one before. In short loops, those of several windows overlap.
  constexpr Index kAtOnce = 64;
  std::array<QuantileRanks, kAtOnce> wanted;
  std::array<Prefixes::Place, kAtOnce> places;
  std::array<std::int32_t, kAtOnce> lower;
  for (Index first = 0; first < std::ssize(windows); first += kAtOnce) {
    const Index count = std::min(kAtOnce, std::ssize(windows) - first);
    const auto window = [&](Index i) {
      return Range{windows[first + i].first - origin, windows[first + i].last - origin};
    };
    for (Index i = 0; i < count; ++i) {
      const Index size = prefixes.size(window(i));
      places[i] = {1, 0, 0};
      wanted[i] = size < least ? QuantileRanks{-1, -1} : quantile.ranks_among(size);
      if (size >= least) places[i] = prefixes.place_of(window(i), wanted[i].lower);
    }
    for (Index i = 0; i < count; ++i) lower[i] = static_cast<std::int32_t>(places[i].rank());
    for (Index i = 0; i < count; ++i) {
      const auto step = static_cast<std::uint64_t>(wanted[i].upper - wanted[i].lower);
      const std::uint64_t from_upper = (places[i].members >> (lower[i] % 64)) & ~step;
      const Index upper = HWY_LIKELY(from_upper != 0)
                              ? lower[i] + std::countr_zero(from_upper)
                              : prefixes.place_of(window(i), wanted[i].upper).rank();
      out[first + i] =
          wanted[i].lower < 0 ? kNaN : wanted[i].between(sorted[lower[i]], sorted[upper]);
    }
  }
}

void ragged_quantiles(const double* in, Index samples, Index origin, std::span<const Range> windows,
                      Quantile quantile, Index least, double* out, OrderScratch& scratch) {
  const auto [sorted, ranks] = rank_with_gaps(in, samples, scratch);

  if (samples <= 64) {
    answer_in_one_word(in, samples, ranks, sorted, origin, windows, quantile, least, out);
    return;
  }
  if (samples <= kMostInPrefixes) {
    answer_by_prefixes({in, samples, ranks, scratch}, sorted, origin, windows, quantile, least,
                       out);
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

// Which samples of a sorted tile lie in a sliding window.
#if defined(BOXWIN_RANK_SET_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BOXWIN_RANK_SET_INL
#undef BOXWIN_RANK_SET_INL
#else
#define BOXWIN_RANK_SET_INL
#endif

#include <array>
#include <bit>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {

inline constexpr auto kNthBitOfByte = [] {
  std::array<std::array<std::uint8_t, 8>, 256> table{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    for (unsigned bit = 0, n = 0; bit < 8; ++bit) {
      if (((byte >> bit) & 1U) != 0) table[byte][n++] = bit;
    }
  }
  return table;
}();

/// The position of set bit number n. (Vigna's broadword selection: PDEP is slow on many AMD cores.)
HWY_INLINE Index nth_bit(std::uint64_t word, std::uint64_t n) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  std::uint64_t counts = word - ((word >> 1) & (0x55 * kOnes));
  counts = (counts & (0x33 * kOnes)) + ((counts >> 2) & (0x33 * kOnes));
  const std::uint64_t up_to_byte = ((counts + (counts >> 4)) & (0x0F * kOnes)) * kOnes;
  const std::uint64_t beyond = (up_to_byte + (0x7F - n) * kOnes) & (0x80 * kOnes);
  const Index shift = std::countr_zero(beyond) - 7;
  return shift + kNthBitOfByte[(word >> shift) & 0xFF][n - (((up_to_byte << 8) >> shift) & 0xFF)];
}

/// Writes `base` plus the position of each set bit, and returns the end. It may touch 8 elements.
HWY_INLINE std::uint32_t* list_bits(std::uint8_t bits, std::uint32_t base, std::uint32_t* out) {
  const hn::CappedTag<std::uint32_t, 8> d;
  const hn::Rebind<std::uint8_t, decltype(d)> d8;
  for (std::size_t i = 0; i < 8; i += hn::MaxLanes(d)) {
    const auto positions = hn::PromoteTo(d, hn::LoadU(d8, kNthBitOfByte[bits].data() + i));
    hn::StoreU(hn::Add(positions, hn::Set(d, base)), d, out + i);
  }
  return out + std::popcount(bits);
}

/// Consecutive windows, and those of their samples that can be an answer, sorted.
struct Ranked {
  Index count;
  /// The samples of the first window that lie below all the sorted ones.
  Index below;
  /// By rank: the values, and their positions from the first window's start.
  const double* sorted;
  const std::uint32_t* order;
  /// By position, for the samples that leave or enter, and one to spare.
  const std::uint32_t* ranks;
};

/// The ranks in one window, as words of a bit for each. A word is made only when it is read, so
/// sliding costs nothing.
class RankSet {
 public:
  static constexpr Index kWord = 64;
  /// A position that no window holds. `order` is padded to whole words with it.
  static constexpr std::uint32_t kNowhere = std::numeric_limits<std::uint32_t>::max();

  RankSet(const Ranked& ranked, Index window)
      : order_(ranked.order), ranks_(ranked.ranks), window_(window) {}

  HWY_INLINE void slide_to(Index start) {
    if (start - start_ > gap_.size()) gap_ = {};  // Cheaper to find again than to keep true.
    for (Index i = start_ + window_; gap_.size() > 0 && i < start + window_; ++i) {
      const Index word = ranks_[i] / kWord;
      if (!in_gap(word)) continue;
      gap_ =
          2 * word < gap_.first + gap_.last ? Range{word + 1, gap_.last} : Range{gap_.first, word};
    }
    start_ = start;
  }

  /// The member that has n members from `rank` up to it; below `rank` if n is negative.
  HWY_INLINE Index member_from(Index rank, Index n) {
    Index word = rank / kWord;
    std::uint64_t bits = members_in(word);
    n += std::popcount(bits & ~(~std::uint64_t{0} << (rank & 63)));
    while (n < 0) {
      bits = next_occupied<-1>(word);
      n += std::popcount(bits);
    }
    while (n >= std::popcount(bits)) {
      n -= std::popcount(bits);
      bits = next_occupied<1>(word);
    }
    return word * kWord + nth_bit(bits, n);
  }

  /// Lists `count` members from `first` on, and may write up to a word more.
  HWY_INLINE void list(Index first, Index count, std::uint32_t* out) {
    Index word = first / kWord;
    std::uint64_t members = members_in(word) & (~std::uint64_t{0} << (first & 63));
    for (const std::uint32_t* end = out + count;; members = next_occupied<1>(word)) {
#pragma GCC unroll 8
      for (Index bit = 0; bit < kWord; bit += 8)
        out = list_bits(members >> bit, word * kWord + bit, out);
      if (out >= end) return;
    }
  }

 private:
  [[nodiscard]] HWY_INLINE std::uint64_t members_in(Index word) const {
    const hn::CappedTag<std::uint32_t, 8> d;
    std::uint64_t members = 0;
    for (std::size_t bit = 0; bit < kWord; bit += hn::MaxLanes(d)) {
      const auto offset = hn::Sub(hn::LoadU(d, order_ + word * kWord + bit), hn::Set(d, start_));
      members |= std::uint64_t{bits_of(d, hn::Lt(offset, hn::Set(d, window_)))} << bit;
    }
    return members;
  }

  [[nodiscard]] HWY_INLINE bool in_gap(Index word) const {
    return static_cast<std::uint64_t>(word - gap_.first) < static_cast<std::uint64_t>(gap_.size());
  }

  /// Moves `word` up or down to the next that has members, and returns them.
  template <Index kStep>
  HWY_INLINE std::uint64_t next_occupied(Index& word) {
    const Index from = word;
    std::uint64_t members = members_in(word += kStep);
    if (HWY_LIKELY(members != 0)) return members;
    while (members == 0) {
      if (in_gap(word)) word = kStep > 0 ? gap_.last - 1 : gap_.first;
      members = members_in(word += kStep);
    }
    const Range empty{std::min(from, word) + 1, std::max(from, word)};
    constexpr Index kShortestGap = 4;
    if (empty.size() >= kShortestGap) gap_ = empty;
    return members;
  }

  const std::uint32_t* order_;
  const std::uint32_t* ranks_;
  Index window_;
  Index start_ = 0;
  // Words known to be empty. The median of a series that alternates between two levels would
  // otherwise walk across them at every step.
  Range gap_;
};

}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

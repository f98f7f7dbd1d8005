// Two ways to keep a moving window sorted for deviation.hpp.
//
// A short window is a sorted array, with a stretch of the series in each vector lane. One pass
// without a branch takes the old sample out and puts the new one in.
//
// A long window is a set of ranks in a sorted tile, as in ragged.cpp.
#include "kernels/order/deviation.hpp"
#include "kernels/order/rank_sort.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/order/deviations.cpp"
#include <hwy/foreach_target.h>

#include "kernels/order/rank_set-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

/// Sorted windows, side by side. One more vector of infinities follows them.
class SortedLanes {
 public:
  HWY_INLINE SortedLanes(double* memory, Index window) : memory_(memory), window_(window) {
    std::fill_n(memory, (window + 1) * kLanes, kInfinity);
  }

  [[nodiscard]] HWY_INLINE Vector at(Index rank) const {
    return hn::Load(Doubles{}, memory_ + rank * kLanes);
  }

  HWY_INLINE void exchange(Vector leaving, Vector entering) const {
    Vector below = hn::Set(Doubles{}, -kInfinity);
    Vector own = at(0);
#pragma GCC unroll 4
    for (Index rank = 0; rank < window_; ++rank) {
      const Vector next = at(rank + 1);
      const Vector kept = hn::IfThenElse(hn::Lt(own, leaving), own, next);
      hn::Store(hn::Max(below, hn::Min(kept, entering)), Doubles{}, memory_ + rank * kLanes);
      below = kept;
      own = next;
    }
  }

  /// The least distance within which a run of so many samples lies.
  [[nodiscard]] HWY_INLINE Vector reach_of_run(Vector median, Index run) const {
    Vector least = hn::Set(Doubles{}, kInfinity);
#pragma GCC unroll 4
    for (Index start = 0; start + run <= window_; ++start)
      least =
          hn::Min(least, hn::Max(hn::Sub(median, at(start)), hn::Sub(at(start + run - 1), median)));
    return least;
  }

  [[nodiscard]] HWY_INLINE unsigned lanes_with_infinity() const {
    return bits_of(Doubles{}, hn::Or(hn::IsInf(at(0)), hn::IsInf(at(window_ - 1))));
  }

 private:
  double* memory_;
  Index window_;
};

void deviations_by_insertion(const double* in, Index count, Index window, Index least,
                             double* medians, double* mads, OrderScratch& scratch) {
  const Doubles d;
  const Index stretch = divide_up(count, kLanes);
  const Index steps = stretch + window - 1;
  const auto start_of = [&](Index lane) { return std::min(lane * stretch, count - stretch); };
  double* memory = scratch.values.reserve((2 * window + 1 + steps + 2 * stretch) * kLanes);
  const SortedLanes sorted(memory, window);
  // A gap is infinite here, and so is all before the first sample.
  double* samples = std::fill_n(memory + (window + 1) * kLanes, window * kLanes, kInfinity);
  double* results = samples + steps * kLanes;
  for (Index lane = 0; lane < kLanes; ++lane) {
    for (Index i = 0; i < steps; ++i) samples[i * kLanes + lane] = in[start_of(lane) + i];
  }
  const bool has_gaps = any_missing(in, count + window - 1);
  std::uint32_t* gaps_before = scratch.indices.reserve(count + window);
  if (has_gaps) {
    fill_missing(samples, steps * kLanes, kInfinity, samples);
    gaps_before[0] = 0;
    for (Index i = 0; i + 1 < count + window; ++i)
      gaps_before[i + 1] = gaps_before[i] + static_cast<unsigned>(std::isnan(in[i]));
  }

  const Index run = (window + 1) / 2;
  std::array<Index, kLanes> run_starts{};
  for (Index i = 1 - window; i < stretch; ++i) {
    sorted.exchange(hn::Load(d, samples + (i - 1) * kLanes),
                    hn::Load(d, samples + (i + window - 1) * kLanes));
    if (i < 0) continue;
    Vector median = sorted.at(run - 1);
    if (window % 2 == 0) median = midpoint_of(d, median, sorted.at(run));
    Vector mad = sorted.reach_of_run(median, run);
    if (window % 2 == 0) mad = midpoint_of(d, mad, sorted.reach_of_run(median, run + 1));
    double* result = results + 2 * i * kLanes;
    hn::Store(median, d, result);
    hn::Store(mad, d, result + kLanes);
    for (unsigned odd = sorted.lanes_with_infinity(); odd != 0; odd &= odd - 1) {
      const Index lane = std::countr_zero(odd);
      const std::uint32_t* gaps = gaps_before + start_of(lane) + i;
      const Index present = window - (has_gaps ? gaps[window] - gaps[0] : 0);
      const Deviation found = present < least
                                  ? Deviation{}
                                  : deviation_of(memory + lane, kLanes, present, run_starts[lane]);
      result[lane] = found.median;
      result[kLanes + lane] = found.mad;
    }
  }
  for (Index lane = 0; lane < kLanes; ++lane) {
    for (Index i = 0; i < stretch; ++i) {
      medians[start_of(lane) + i] = results[2 * i * kLanes + lane];
      mads[start_of(lane) + i] = results[(2 * i + 1) * kLanes + lane];
    }
  }
}

/// A set of ranks, as a bit for each. Three cursors rest where members were last sought. For one
/// that lies far from there, a tree of counts leads the way.
class RankTree {
 public:
  explicit RankTree(Index ranks) : words_(ranks / 64 + 1) {
    for (Index nodes = ranks / 64 >> kBits; nodes > 0; nodes >>= kBits)
      counts_.emplace_back(nodes + 1);
  }

  /// `sign` is 1 for a rank that enters, -1 for one that leaves, and 0 to do nothing.
  HWY_INLINE void toggle(std::uint32_t rank, Index sign) {
    Index node = rank / 64;
    words_[node] ^= static_cast<std::uint64_t>(sign & 1) << (rank % 64);
    for (Cursor& cursor : cursors_) cursor.below += node < cursor.word ? sign : 0;
    for (std::vector<Index>& level : counts_) level[node >>= kBits] += sign;
    size += sign;
  }

  /// The ranks of the members n and n + 1, or of the nearest that there are.
  HWY_INLINE Range pair_at(int place, Index n) {
    Cursor& cursor = cursors_[place];
    const Index rank = nth(cursor, std::max<Index>(n, 0));
    if (n < 0 || n + 1 == size) return {rank, rank};
    const std::uint64_t above = words_[cursor.word] >> (rank % 64) >> 1;
    if (HWY_LIKELY(above != 0)) return {rank, rank + 1 + std::countr_zero(above)};
    Cursor next = cursor;
    return {rank, nth(next, n + 1)};
  }

  Index size = 0;

 private:
  /// A node of the tree has 16 below it.
  static constexpr int kBits = 4;

  struct Cursor {
    Index word = 0;
    Index below = 0;
  };

  HWY_INLINE Index nth(Cursor& cursor, Index n) {
    for (int steps = 0;
         n < cursor.below || n >= cursor.below + std::popcount(words_[cursor.word]);) {
      if (++steps == 1 << kBits) {
        cursor = descend(n);
        steps = -(1 << kBits);
      } else if (n < cursor.below) {
        cursor.below -= std::popcount(words_[--cursor.word]);
      } else {
        cursor.below += std::popcount(words_[cursor.word++]);
      }
    }
    return 64 * cursor.word + nth_bit(words_[cursor.word], n - cursor.below);
  }

  /// The first of the 16 words among which member n lies.
  [[nodiscard]] Cursor descend(Index n) const {
    Cursor found;
    for (auto level = counts_.rbegin(); level != counts_.rend(); ++level, found.word <<= kBits) {
      while (found.below + (*level)[found.word] <= n) found.below += (*level)[found.word++];
    }
    return found;
  }

  std::vector<std::uint64_t> words_;
  std::vector<std::vector<Index>> counts_;
  std::array<Cursor, 3> cursors_;
};

void ragged_deviations(const double* in, Index samples, Index origin,
                       std::span<const Range> windows, Index least, double* medians, double* mads,
                       OrderScratch& scratch) {
  const SortedTile tile = rank_with_gaps(in, samples, scratch);
  RankTree members(samples);
  const auto pair_at = [&](int place, Index n) HWY_ATTR {
    const Range ranks = members.pair_at(place, n);
    return Neighbours{tile.sorted[ranks.first], tile.sorted[ranks.last]};
  };
  Range held;
  Index run_start = 0;
  for (const Range& window : windows) {
    for (; held.last < window.last - origin; ++held.last)
      members.toggle(tile.ranks[held.last], std::isnan(in[held.last]) ? 0 : 1);
    for (; held.first < window.first - origin; ++held.first)
      members.toggle(tile.ranks[held.first], std::isnan(in[held.first]) ? 0 : -1);
    const Deviation found =
        members.size < least ? Deviation{} : deviation_of(pair_at, members.size, run_start);
    *medians++ = found.median;
    *mads++ = found.mad;
  }
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(deviations_by_insertion);
HWY_EXPORT(ragged_deviations);

void deviations_by_insertion(const double* in, Index count, Index window, Index least,
                             double* medians, double* mads, OrderScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(deviations_by_insertion)(in, count, window, least, medians, mads, scratch);
}

void ragged_deviations(const double* in, Index samples, Index origin,
                       std::span<const Range> windows, Index least, double* medians, double* mads,
                       OrderScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(ragged_deviations)(in, samples, origin, windows, least, medians, mads,
                                          scratch);
}

}  // namespace boxwin::detail::kernels
#endif

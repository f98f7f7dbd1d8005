// Moving order statistics from min and max alone, so without a branch. Each vector lane works on
// its own stretch of the input.
//
// The idea is that neighbouring windows share most of their samples (Adams, "Fast median filters
// using separable sorting networks", 2021). Take the median of 7 at four neighbouring positions:
//
//   samples     9 1 8 | 4 6 2 7 | 3 5 0     all four windows hold the middle part
//   window 0    9 1 8   4 6 2 7
//   window 1      1 8   4 6 2 7   3
//   window 2        8   4 6 2 7   3 5
//   window 3            4 6 2 7   3 5 0
//
// Each window has three samples of its own, which can shift a rank by three at most. So n windows
// need only n of their shared samples, their shortlist: here 2 4 6 7. Windows 0 and 1 share two
// samples more, the sorted run 1 8. Merged in, that gives 1 2 4 6 7 8, whose middle third, 4 6, is
// the shortlist of those two. Window 0 adds 9, and the middle third of 4 6 9 is its median, 6.
//
// The input is cut into blocks of window + 1, so that a window is a suffix of one block and a
// prefix of the next. The sorted runs that the halving needs are then just those of a merge sort of
// each block, which is done along the way.
#include <array>
#include <bit>
#include <utility>

#include "kernels/order/methods.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/order/by_merging.cpp"
#include <hwy/foreach_target.h>

#include "kernels/order/bitonic-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

/// So many positions are solved without a loop or a branch.
constexpr Index kLeaf = 8;
/// More ranks take several runs.
constexpr Index kMostRows = 4;

/// The shortlist of `kSize` positions, from that of twice as many and the run that they add.
template <Index kSize, typename V>
HWY_INLINE void shorten(const V* list, const V* run, Index rows, V* half_list) {
  merge_middle<kSize>(list, run, half_list);
  // Each further row adds an element.
  // The k-th of the sorted lists A and B is the least max(A[i], B[k - i]).
  constexpr Index kChains = std::min<Index>(kSize, 4);
  for (Index row = 1; row < rows; ++row) {
    const V* top = list + 2 * kSize + row - 2;
    V least[kChains];
    unrolled<kChains>([&](Index c) HWY_ATTR { least[c] = load(top + 1); });
    for (Index i = 0; i < kSize; i += kChains) {
      for (Index c = 0; c < kChains; ++c)
        least[c] = lesser(least[c], greater(top[-i - c], run[i + c]));
    }
    for (Index c = 1; c < kChains; ++c) least[0] = lesser(least[0], least[c]);
    store(least[0], half_list + kSize + row - 1);
  }
}

/// The right halves at all levels of a merge sort.
constexpr Index kept_by(Index size) { return size / 2 * std::countr_zero<std::size_t>(size); }

/// `Blocks::solve`, in registers.
template <Index kSize, Index kRows, typename V>
HWY_INLINE void solve_few(const V* list, const V* samples, V* kept, V* sorted, V* out,
                          Index row_length) {
  if constexpr (kSize == 1) {
    unrolled<kRows>([&](Index row) HWY_ATTR { store(list[row], out + row * row_length); });
    store(load(samples), sorted);
  } else {
    constexpr Index kHalf = kSize / 2;
    V half_list[kHalf + kRows - 1];
    V left[kHalf];
    V right[kHalf];
    shorten<kHalf>(list, kept, kRows, half_list);
    solve_few<kHalf, kRows>(half_list, samples, kept + kHalf, left, out, row_length);
    shorten<kHalf>(list, left, kRows, half_list);
    solve_few<kHalf, kRows>(half_list, samples + kHalf, kept + kHalf + kept_by(kHalf), right,
                            out + kHalf, row_length);
    unrolled<kHalf>([&](Index i) HWY_ATTR { store(right[i], kept + i); });
    merge<kHalf>(left, right, sorted);
  }
}

template <Index kRows, typename V>
void solve_leaf(const V* list, const V* samples, V* HWY_RESTRICT kept, V* HWY_RESTRICT sorted,
                V* HWY_RESTRICT out, Index row_length) {
  solve_few<kLeaf, kRows>(list, samples, kept, sorted, out, row_length);
}

/// Takes one block after another. Each is padded with infinities to a power of two.
///
/// Of a block's sorted runs, the next block needs only the right halves. They are kept in the order
/// of their use, and each is overwritten by its successor.
template <typename V>
class Blocks {
 public:
  Blocks(Index window, RankRange wanted, Index row_length)
      : length_(window + 1),
        half_(std::max<Index>(kLeaf, std::bit_ceil<std::size_t>(length_) / 2)),
        wanted_(wanted),
        row_length_(row_length) {}

  /// In vectors: the kept runs, and a stack with a run and a shortlist for each level.
  [[nodiscard]] Index memory_size() const {
    return kept_size() + 4 * half_ + kMostRows * std::countr_zero<std::size_t>(half_);
  }

  /// Answers for the windows between the last block and this one. The first block's are garbage.
  void take(const V* samples, bool is_first, V* memory, V* out) {
    samples_ = samples;
    is_first_ = is_first;
    out_ = out;
    V* right = memory;
    next_kept_ = right + half_;
    V* list = memory + kept_size();
    V* left = list + half_ + kMostRows;
    // The whole block shares no sample, so each half's shortlist comes from one run.
    if (!is_first) start_shortlist(right, list);
    solve_half(0, list, left, left + half_);
    if (!is_first) start_shortlist(left, list);
    solve_half(half_, list, right, left + half_);
  }

 private:
  [[nodiscard]] Index kept_size() const {
    Index size = half_ + divide_up(std::max(length_, 2 * kLeaf), kLeaf) * kept_by(kLeaf);
    for (Index run = kLeaf; run < half_; run *= 2) size += divide_up(length_, run) / 2 * run;
    return size;
  }

  void start_shortlist(const V* run, V* list) const {
    for (Index i = 0; i < half_ + wanted_.size - 1; ++i) {
      const Index rank = wanted_.lowest - half_ + 1 + i;
      const bool is_in_run = 0 <= rank && rank < half_;
      fill(rank < 0 ? -kInfinity : kInfinity, list + i);
      if (is_in_run) store(load(run + rank), list + i);
    }
  }

  template <Index kSize>
  HWY_NOINLINE void descend(Index first, const V* list, const V* run, V* sorted, V* stack) {
    if (!is_first_) shorten<kSize>(list, run, wanted_.size, stack);
    solve<kSize>(first, stack, sorted, stack + kSize + kMostRows);
  }

  /// Answers for `kSize` positions from `first`, given their shortlist, and sorts their samples.
  template <Index kSize>
  HWY_NOINLINE void solve(Index first, const V* list, V* sorted, V* stack) {
    constexpr Index kHalf = kSize / 2;
    if constexpr (kSize == kLeaf) {
      leaf(first, list, sorted);
    } else if (first + kHalf >= length_) {
      solve<kHalf>(first, list + kHalf, sorted, stack);
      for (Index i = kHalf; i < kSize; ++i) fill(kInfinity, sorted + i);
    } else {
      V* left = stack;
      V* right = std::exchange(next_kept_, next_kept_ + kHalf);
      descend<kHalf>(first, list, right, left, stack + kHalf);
      descend<kHalf>(first + kHalf, list, left, right, stack + kHalf);
      merge<kHalf>(left, right, sorted);
    }
  }

  template <Index kSize = kLeaf>
  void solve_half(Index first, const V* list, V* sorted, V* stack) {
    if constexpr (2 * kSize < kLongestMerged) {
      if (kSize < half_) return solve_half<2 * kSize>(first, list, sorted, stack);
    }
    solve<kSize>(first, list, sorted, stack);
  }

  void leaf(Index first, const V* list, V* sorted) {
    static constexpr std::array kByRows = {solve_leaf<1, V>, solve_leaf<2, V>, solve_leaf<3, V>,
                                           solve_leaf<4, V>};
    static_assert(kByRows.size() == kMostRows);
    const V* samples = samples_ + first;
    V padded[kLeaf];
    if (first + kLeaf > length_) {
      for (Index i = 0; i < kLeaf; ++i) {
        fill(kInfinity, padded + i);
        if (first + i < length_) store(load(samples + i), padded + i);
      }
      samples = padded;
    }
    kByRows[wanted_.size - 1](list, samples, next_kept_, sorted, out_ + first, row_length_);
    next_kept_ += kept_by(kLeaf);
  }

  Index length_;
  Index half_;
  RankRange wanted_;
  Index row_length_;
  const V* samples_ = nullptr;
  bool is_first_ = true;
  V* out_ = nullptr;
  V* next_kept_ = nullptr;
};

template <typename V>
void merge_in_lanes(const double* in, Index count, Index window, RankRange wanted, double* rows,
                    OrderScratch& scratch) {
  if (wanted.size > kMostRows) {
    merge_in_lanes<V>(in, count, window, {wanted.lowest + kMostRows, wanted.size - kMostRows},
                      rows + kMostRows * count, scratch);
    wanted.size = kMostRows;
  }
  const Index block = window + 1;
  const Index stretch = round_up(divide_up(count, kLanesIn<V>), block);
  const Index row_length = stretch + 2 * kLeaf;  // A leaf answers for its padding too.
  Blocks<V> blocks(window, wanted, row_length);
  auto* samples = reinterpret_cast<V*>(scratch.values.reserve(
      (stretch + block + wanted.size * row_length + blocks.memory_size()) * kLanes));
  V* answers = samples + stretch + block;
  V* memory = answers + wanted.size * row_length;

  fill(0.0, samples);  // It lies before the first window.
  to_lanes(in, count + window - 1, stretch, stretch + window, samples + 1);
  blocks.take(samples, true, memory, answers);
  for (Index first = 0; first < stretch; first += block)
    blocks.take(samples + first + block, false, memory, answers + first);
  for (Index row = 0; row < wanted.size; ++row)
    from_lanes(answers + row * row_length, stretch, count, rows + row * count);
}

void order_by_merging(const double* in, Index count, Index window, RankRange wanted, double* rows,
                      OrderScratch& scratch) {
  // One lane holds no more floats than doubles.
  using Floats = std::conditional_t<kLanes == 1, Vector, hn::Vec<LanesOf<float>>>;
  (scratch.rounds_to_floats ? merge_in_lanes<Floats>
                            : merge_in_lanes<Vector>)(in, count, window, wanted, rows, scratch);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(order_by_merging);

void order_by_merging(const double* in, Index count, Index window, RankRange wanted, double* rows,
                      OrderScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(order_by_merging)(in, count, window, wanted, rows, scratch);
}

}  // namespace boxwin::detail::kernels
#endif

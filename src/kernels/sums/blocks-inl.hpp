// The one scheme behind moving sums, extremes and variances.
//
// The usual moving sum adds the new sample and subtracts the old, and so keeps the rounding error
// of every sample that ever passed. This one never subtracts. It cuts the input into blocks as long
// as the window, so that a window is a suffix of one block plus a prefix of the next (van Herk, "A
// fast algorithm for local minimum and maximum filters", 1992). For a window of 3:
//
//   samples       1  2  3 | 4  5  6
//   suffix sums   6  5  3 |
//   prefix sums           | 4  9 15
//   windows       6, 5 + 4, 3 + 9, 15
//
// That is three additions a sample, whatever the window. Any associative operation can stand in
// for the addition. A `Fold<D>` describes one, on vectors of the tag D:
//
//   kParts, kNeutral   how many numbers it keeps, and what each is for no samples
//   of(sample)         those numbers for one sample
//   join(a, b)         the operation, which is applied to each of them
//   finish(parts, i)   the output at i
//   seen()             what it has noticed on its way, which `+=` adds up
//
// `PlainFold` has the rest, which most folds leave as it is.
#if defined(BOXWIN_BLOCKS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BOXWIN_BLOCKS_INL
#undef BOXWIN_BLOCKS_INL
#else
#define BOXWIN_BLOCKS_INL
#endif

#include <algorithm>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {

// The same on every instruction set, so that all of them join in the same order.
inline constexpr Index kStride = 4;
inline constexpr Index kLongestDirect = 2 * kStride;
using Row = hn::CappedTag<double, kStride>;
inline constexpr Index kRowLanes = hn::MaxLanes(Row{});

template <typename D, Index kCount>
struct Parts {
  // GCC would build an implicit one without the instruction set that NEON's vectors need.
  HWY_INLINE Parts() {}  // NOLINT(modernize-use-equals-default)
  template <std::same_as<hn::Vec<D>>... V>
  HWY_INLINE Parts(V... parts) : at{parts...} {}  // NOLINT(misc-explicit-constructor)

  hn::Vec<D> at[kCount];
};

struct PlainFold {
  static constexpr Index kParts = 1;
  /// Whether `of` depends on the block.
  static constexpr bool kChangesWithBlock = false;

  /// Before short windows that start at in[0], in[1], ..., one in each lane.
  template <Index kWindow>
  HWY_INLINE void start_windows(const double* /*in*/) {}
  /// Before a block, all of whose windows hold these samples.
  HWY_INLINE void start_block(const double* /*shared*/, Index /*count*/) {}
};

template <typename Fold, typename P>
HWY_INLINE P joined(P a, const P& b) {
  for (Index p = 0; p < Fold::kParts; ++p) a.at[p] = Fold::join(a.at[p], b.at[p]);
  return a;
}

/// in[0] joined with ... in[kTerms - 1], and likewise in each further lane.
template <Index kTerms, typename Fold, typename D>
HWY_INLINE auto fold_next(const Fold& fold, D d, const double* in) {
  auto parts = fold.of(hn::LoadU(d, in));
#pragma GCC unroll 8
  for (Index k = 1; k < kTerms; ++k) parts = joined<Fold>(parts, fold.of(hn::LoadU(d, in + k)));
  return parts;
}

/// The same for kStride samples. A fold may know a faster way to the same bits.
template <typename Fold>
HWY_INLINE auto fold_step(const Fold& fold, const double* in) {
  if constexpr (requires { fold.step(in); }) {
    return fold.step(in);
  } else {
    return fold_next<kStride>(fold, Row{}, in);
  }
}

template <template <typename> class Fold, Index kWindow, typename D, typename Settings>
HWY_INLINE auto fold_each(D d, const double* in, Range outputs, const Settings& settings,
                          double* out) {
  Fold<D> fold(settings);
  for (Index i = outputs.first; i < outputs.last; i += hn::MaxLanes(d)) {
    hwy::Prefetch(in + i + kPrefetchAhead);
    fold.template start_windows<kWindow>(in + i);
    hn::StoreU(fold.finish(fold_next<kWindow>(fold, d, in + i), i), d, out + i);
  }
  return fold.seen();
}

/// A short window needs no blocks.
template <template <typename> class Fold, Index kWindow, typename Settings>
auto fold_directly(const double* in, Index count, Settings settings, double* out) {
  const Index in_vectors = count / kLanes * kLanes;
  auto seen = fold_each<Fold, kWindow>(Doubles{}, in, {0, in_vectors}, settings, out);
  return seen += fold_each<Fold, kWindow>(hn::CappedTag<double, 1>{}, in, {in_vectors, count},
                                          settings, out);
}

/// What a block keeps for every kStride samples.
template <typename Fold>
struct Slots {
  using Held = Parts<Row, Fold::kParts>;

  HWY_INLINE static Held neutral() {
    Held held;
    for (auto& part : held.at) part = hn::Set(Row{}, Fold::kNeutral);
    return held;
  }

  [[nodiscard]] HWY_INLINE Held load(Index k) const {
    Held held;
    for (Index p = 0; p < Fold::kParts; ++p)
      held.at[p] = hn::Load(Row{}, memory + k * Fold::kParts + p * kStride);
    return held;
  }

  HWY_INLINE void store(const Held& held, Index k) const {
    for (Index p = 0; p < Fold::kParts; ++p)
      hn::Store(held.at[p], Row{}, memory + k * Fold::kParts + p * kStride);
  }

  double* memory;
};

/// Windows of `block + kRest` samples, for a vector of outputs in every kStride from `column` on.
///
/// The suffix and the prefix both grow by kStride samples a step. What a step adds to the prefix
/// takes the slot of the suffix just used, and later makes the suffixes of its own block.
template <template <typename> class AnyFold, Index kRest, typename Settings>
auto fold_in_blocks(const double* in, Index count, Index block, Index column, Settings settings,
                    double* out, double* memory) {
  using Fold = AnyFold<Row>;
  const Row d;
  Fold fold(settings);
  const Slots<Fold> slots{memory};
  for (Index first = column; first < count; first += block) {
    fold.start_block(in + (first - column) + block - 1, kRest + 1);
    auto suffix = slots.neutral();
    const bool is_fresh = Fold::kChangesWithBlock || first == column;
    for (Index k = block - kStride; k >= 0; k -= kStride) {
      suffix = joined<Fold>(suffix, is_fresh ? fold_step(fold, in + first + k) : slots.load(k));
      slots.store(suffix, k);
    }

    auto prefix = slots.neutral();
    const auto next_window = [&](Index i) HWY_ATTR {
      const double* next = in + block + i;
      hwy::Prefetch(next + kPrefetchAhead);
      hwy::Prefetch(out + i + kPrefetchAhead / 2);
      auto parts = joined<Fold>(slots.load(i - first), prefix);
      if constexpr (kRest > 0) parts = joined<Fold>(parts, fold_next<kRest>(fold, d, next));
      const auto step = fold_step(fold, next);
      prefix = joined<Fold>(prefix, step);
      if constexpr (!Fold::kChangesWithBlock) slots.store(step, i - first);
      return parts;
    };
    const Index last = std::min(first + block, count);
    Index i = first;
    for (; i + kRowLanes <= last; i += kStride)
      hn::StoreU(fold.finish(next_window(i), i), d, out + i);
    if (i >= last) continue;
    auto parts = next_window(i);
    // The lanes beyond the last window repeat the first, so that nothing is noticed of them.
    for (auto& part : parts.at)
      part = hn::IfThenElse(hn::FirstN(d, last - i), part, hn::Set(d, hn::GetLane(part)));
    std::array<double, kRowLanes> rest{};
    hn::StoreU(fold.finish(parts, i), d, rest.data());
    std::copy_n(rest.data(), last - i, out + i);
  }
  return fold.seen();
}

template <template <typename> class Fold, typename Settings>
auto fold_windows(const double* in, Index count, Index window, Settings settings, double* out,
                  Buffer<double>& scratch) {
  if (window <= kLongestDirect) {
    constexpr std::array kByWindow = {
        fold_directly<Fold, 1, Settings>, fold_directly<Fold, 2, Settings>,
        fold_directly<Fold, 3, Settings>, fold_directly<Fold, 4, Settings>,
        fold_directly<Fold, 5, Settings>, fold_directly<Fold, 6, Settings>,
        fold_directly<Fold, 7, Settings>, fold_directly<Fold, 8, Settings>};
    return kByWindow[window - 1](in, count, settings, out);
  }
  constexpr std::array kByRest = {
      fold_in_blocks<Fold, 0, Settings>, fold_in_blocks<Fold, 1, Settings>,
      fold_in_blocks<Fold, 2, Settings>, fold_in_blocks<Fold, 3, Settings>};
  const Index block = window / kStride * kStride;
  // NOLINTNEXTLINE(misc-const-correctness): the folds write to it.
  double* memory = scratch.reserve(Fold<Row>::kParts * block);
  decltype(std::declval<Fold<Row>>().seen()) seen;
  for (Index column = 0; column < std::min(kStride, count); column += kRowLanes)
    seen += kByRest[window % kStride](in, count, block, column, settings, out, memory);
  return seen;
}

}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

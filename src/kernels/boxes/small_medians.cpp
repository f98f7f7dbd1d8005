// The medians of 3 by 3 and 5 by 5, by networks of circuit.hpp that are compiled. Neighbouring
// boxes lie in the lanes of a vector. A missing pixel becomes infinite, and lowers the wanted rank
// by half.
#include "kernels/boxes/circuit.hpp"
#include "kernels/boxes/types.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/boxes/small_medians.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

/// The compiler unrolls it, keeps the wires in registers, and drops those that lead nowhere.
template <Index kSide, Index kRanks, typename V>
HWY_INLINE void run_gates(V* wires) {
  constexpr const auto& kCircuit = kSmallCircuit<kSide, kRanks>;
  constexpr Index kGates = kCircuit.size;
#pragma GCC unroll 300
  for (Index g = 0; g < kGates; ++g) {
    const V a = wires[kCircuit.gates[g].a];
    const V b = wires[kCircuit.gates[g].b];
    wires[kCircuit.inputs + 2 * g] = lesser(a, b);
    wires[kCircuit.inputs + 2 * g + 1] = greater(a, b);
  }
}

/// Makes the missing pixels infinite, and counts those of each row.
template <Index kSide, Index kRows, typename D>
HWY_INLINE void fill_gaps(D d, hn::Vec<D>* wires, hn::Vec<D>* gaps) {
#pragma GCC unroll 40
  for (Index i = 0; i < kSide * kRows; ++i) {
    const auto is_missing = hn::IsNaN(wires[i]);
    const auto one = hn::IfThenElseZero(is_missing, hn::Set(d, 1));
    gaps[i / kSide] = i % kSide == 0 ? one : hn::Add(gaps[i / kSide], one);
    wires[i] = hn::IfThenElse(is_missing,
                              hn::Set(d, std::numeric_limits<hn::TFromD<D>>::infinity()), wires[i]);
  }
}

/// NaN where a pixel is. Only at a row's end does the first column of the boxes not see them all.
template <Index kSide, Index kRows, typename D>
HWY_INLINE hn::Vec<D> any_gap(D d, const hn::Vec<D>* wires, bool is_last) {
  auto sum = hn::Zero(d);
#pragma GCC unroll 40
  for (Index i = 0; i < kSide * kRows; ++i) {
    if (i % kSide == 0 || is_last) sum = hn::Add(sum, wires[i]);
  }
  return hn::VecFromMask(d, hn::IsNaN(sum));
}

/// Every two gaps lower the median by a rank from `middle`. `most` keeps their greatest number.
template <Index kSide, Index kRanks, typename D, typename Wire>
HWY_INLINE hn::Vec<D> median_among_gaps(D d, const hn::Vec<D>* wires, const Wire* middle,
                                        const hn::Vec<D>* gaps, hn::Vec<D>& most) {
  auto lacking = gaps[0];
#pragma GCC unroll 4
  for (Index y = 1; y < kSide; ++y) lacking = hn::Add(lacking, gaps[y]);
  most = hn::Max(most, lacking);
  auto low = wires[*middle];
  auto high = low;
#pragma GCC unroll 4
  for (Index k = 1; k < kRanks; ++k) {
    low = hn::IfThenElse(hn::Ge(lacking, hn::Set(d, 2 * k - 1)), wires[middle[-k]], low);
    high = hn::IfThenElse(hn::Ge(lacking, hn::Set(d, 2 * k)), wires[middle[-k]], high);
  }
  return midpoint_of(d, low, high);
}

/// For `kSmallRows` rows of boxes. Returns false if one of them has more gaps than `kRanks` allow.
template <typename T, Index kSide, Index kRanks>
HWY_NOINLINE bool medians_of(const std::byte* const* in, Index columns, std::byte* const* out) {
  constexpr const auto& kCircuit = kSmallCircuit<kSide, kRanks>;
  constexpr Index kRows = kSide + kSmallRows - 1;
  const hn::ScalableTag<T> d;
  using V = hn::Vec<decltype(d)>;
  constexpr Index kStep = hn::MaxLanes(d);
  const T* rows[kRows];
  for (Index y = 0; y < kRows; ++y) rows[y] = reinterpret_cast<const T*>(in[y]);
  T* results[kSmallRows];
  for (Index y = 0; y < kSmallRows; ++y) results[y] = reinterpret_cast<T*>(out[y]);
  // To the next rows, if they are spaced as these.
  const Index ahead = kSmallRows * (rows[kRows / 2] - rows[kRows / 2 - 1]);
  // With one rank, NaN if any pixel is. With more, the most gaps in a box.
  // NOLINTBEGIN(misc-const-correctness): only with gaps do these change.
  V alarm = hn::Zero(d);
  for (Index next = 0; next < columns; next += kStep) {
    const Index x = std::min(next, columns - kStep);
    for (Index y = 0; y < kSmallRows; ++y) {
      hwy::Prefetch(rows[kRows - 1 - y] + x + ahead);
      hwy::Prefetch(results[y] + x + ahead);
    }
    V wires[kCircuit.inputs + 2 * kCircuit.size];
    [[maybe_unused]] V gaps[kRows];
#pragma GCC unroll 40
    for (Index i = 0; i < kCircuit.inputs; ++i)
      wires[i] = hn::LoadU(d, rows[i / kSide] + x + i % kSide);
    if constexpr (kRanks > 1) {
      fill_gaps<kSide, kRows>(d, wires, gaps);
    } else if constexpr (std::is_floating_point_v<T>) {
      alarm = hn::Or(alarm, any_gap<kSide, kRows>(d, wires, next + kStep >= columns));
    }
    run_gates<kSide, kRanks>(wires);
#pragma GCC unroll 4
    for (Index box = 0; box < kSmallRows; ++box) {
      const auto* middle = &kCircuit.results[(box + 1) * kRanks - 1];
      V median = wires[*middle];
      // NOLINTEND(misc-const-correctness)
      if constexpr (kRanks > 1)
        median = median_among_gaps<kSide, kRanks>(d, wires, middle, gaps + box, alarm);
      // Adding 0 makes -0 into 0.
      hn::StoreU(std::is_floating_point_v<T> ? hn::Add(median, hn::Zero(d)) : median, d,
                 results[box] + x);
    }
  }
  if constexpr (std::is_floating_point_v<T>)
    return hn::AllTrue(d, hn::Le(alarm, hn::Set(d, 2 * kRanks - 2)));
  return true;
}

template <typename T, Index kSide>
bool medians_in_rows(const SmallMedians& work) {
  bool has_gaps = false;
  for (Index y = 0; y < work.outputs.rows; y += kSmallRows) {
    if (!has_gaps && medians_of<T, kSide, 1>(work.in + y, work.outputs.columns, work.out + y))
      continue;
    has_gaps = true;
    if constexpr (std::is_floating_point_v<T>) {
      if (!work.takes_gaps ||
          !medians_of<T, kSide, (kSide + 3) / 2>(work.in + y, work.outputs.columns, work.out + y))
        return false;
    }
  }
  return true;
}

bool small_medians(const SmallMedians& work) {
  return with_stored_type(work.type, [&]<typename T>(T) {
    return work.side == 3 ? &medians_in_rows<T, 3> : &medians_in_rows<T, 5>;
  })(work);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(small_medians);

bool small_medians(const SmallMedians& work) { return HWY_DYNAMIC_DISPATCH(small_medians)(work); }

}  // namespace boxwin::detail::kernels
#endif

// Shorthand for the kernel files. Highway includes it once for each instruction set.
#if defined(BOXWIN_VECTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BOXWIN_VECTORS_INL
#undef BOXWIN_VECTORS_INL
#else
#define BOXWIN_VECTORS_INL
#endif

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include <array>

#include "kernels/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Doubles>;
inline constexpr Index kLanes = hn::MaxLanes(Doubles{});
/// How many samples ahead a stream asks for memory.
inline constexpr Index kPrefetchAhead = 512;

/// Calls `body(tag, i)` on whole vectors and then on single lanes, so nothing past `count` is used.
template <typename Tag = Doubles, typename Body>
HWY_INLINE void for_each_vector(Index count, const Body& body) {
  constexpr Index kStep = hn::MaxLanes(Tag{});
  Index i = 0;
  for (; i + kStep <= count; i += kStep) body(Tag{}, i);
  for (; i < count; ++i) body(hn::CappedTag<double, 1>{}, i);
}

/// For values that are not NaN. Without vectors, Highway's own would branch on each comparison.
template <typename V>
HWY_INLINE V lesser(V a, V b) {
#if HWY_TARGET == HWY_SCALAR
  return V(a.raw < b.raw ? a.raw : b.raw);
#else
  return hn::Min(a, b);
#endif
}

template <typename V>
HWY_INLINE V greater(V a, V b) {
#if HWY_TARGET == HWY_SCALAR
  return V(a.raw > b.raw ? a.raw : b.raw);
#else
  return hn::Max(a, b);
#endif
}

template <typename V>
HWY_INLINE void put_in_order(V& low, V& high) {
  const V least = lesser(low, high);
  high = greater(low, high);
  low = least;
}

/// Halfway between, also where the sum overflows.
template <typename D>
HWY_INLINE hn::Vec<D> midpoint_of(D d, hn::Vec<D> a, hn::Vec<D> b) {
  const auto half = hn::Set(d, 0.5);
  const auto sum = hn::Add(a, b);
  const auto of_halves = hn::Add(hn::Mul(a, half), hn::Mul(b, half));
  return hn::IfThenElse(hn::IsInf(sum), of_halves, hn::Mul(sum, half));
}

/// A bit for each of up to eight lanes.
template <typename D>
HWY_INLINE std::uint8_t bits_of(D d, hn::Mask<D> mask) {
  std::array<std::uint8_t, 8> bits;
  hn::StoreMaskBits(d, mask, bits.data());
  return bits[0];
}

HWY_INLINE double sum_of_lanes(Vector v) { return hn::GetLane(hn::SumOfLanes(Doubles{}, v)); }

}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// Batcher's bitonic merges on arrays of vectors. Each lane is a problem of its own.
//
// A sequence is bitonic if it rises and then falls, as one sorted run followed by another in
// reverse does. Putting each element of its first half in order with its partner in the second
// leaves two bitonic halves, the first wholly below the second: 1 5 7 2 becomes 1 2 | 7 5.
// Repeating sorts it.
#if defined(BOXWIN_BITONIC_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BOXWIN_BITONIC_INL
#undef BOXWIN_BITONIC_INL
#else
#define BOXWIN_BITONIC_INL
#endif

#include "kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {

/// How many vectors one pass holds in registers. AVX-512 has twice as many of those.
inline constexpr Index kRadix = kLanes == 8 ? 16 : 8;

template <Index kSize, typename V>
HWY_INLINE void sort_in_registers(V* bitonic) {
  if constexpr (kSize > 1) {
    for (Index i = 0; i < kSize / 2; ++i) put_in_order(bitonic[i], bitonic[kSize / 2 + i]);
    sort_in_registers<kSize / 2>(bitonic);
    sort_in_registers<kSize / 2>(bitonic + kSize / 2);
  }
}

template <Index kSize, typename V>
void sort_in_place(V* bitonic);

/// Sorts a bitonic sequence, whose length is a power of two. Its element i is `at(base, step)` for
/// any base + step = i, where the compiler knows `step` and whether i is in the first half.
template <Index kSize, typename At, typename V>
HWY_INLINE void sort_bitonic(const At& at, V* out) {
  // The first pass cuts it into as many parts as leave full passes for the rest.
  constexpr Index kStride = [] {
    Index stride = 1;
    while (stride * kRadix < kSize) stride *= kRadix;
    return stride;
  }();
  constexpr Index kParts = kSize / kStride;
  for (Index base = 0; base < kStride; ++base) {
    V parts[kParts];
    unrolled<kParts>([&](Index part) HWY_ATTR { parts[part] = at(base, part * kStride); });
    sort_in_registers<kParts>(parts);
    unrolled<kParts>([&](Index part) HWY_ATTR { store(parts[part], out + base + part * kStride); });
  }
  if constexpr (kStride > 1) {
    for (Index part = 0; part < kParts; ++part) sort_in_place<kStride>(out + part * kStride);
  }
}

template <Index kSize, typename V>
HWY_NOINLINE void sort_in_place(V* bitonic) {
  sort_bitonic<kSize>([=](Index base, Index step) HWY_ATTR { return load(bitonic + base + step); },
                      bitonic);
}

/// Merges two sorted runs of `kSize`.
template <Index kSize, typename V>
HWY_INLINE void merge(const V* first, const V* second, V* out) {
  const auto up_and_down = [=](Index base, Index step) HWY_ATTR {
    return load(step < kSize ? first + base + step : second + (2 * kSize - 1 - base - step));
  };
  sort_bitonic<2 * kSize>(up_and_down, out);
}

/// What merging a `run` of `kSize` into a `list` of twice that would put in the middle third.
template <Index kSize, typename V>
HWY_INLINE void merge_middle(const V* list, const V* run, V* out) {
  // This sequence holds just those values, and is bitonic. By Knuth's 0-1 principle it is enough to
  // check that for inputs of zeros and ones.
  const auto clamped = [=](Index base, Index step) HWY_ATTR {
    const Index i = base + step;
    return lesser(list[kSize + i], greater(list[i], run[kSize - 1 - i]));
  };
  sort_bitonic<kSize>(clamped, out);
}

}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

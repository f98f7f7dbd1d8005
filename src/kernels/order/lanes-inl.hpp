// Arrays of vectors in which each lane holds a stretch of a series.
#if defined(BOXWIN_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BOXWIN_LANES_INL
#undef BOXWIN_LANES_INL
#else
#define BOXWIN_LANES_INL
#endif

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {

// GCC turns a loop that copies vectors into memcpy, which moves them through memory in small
// pieces. These three keep it from that.
template <Index kCount, typename Body>
HWY_INLINE void unrolled(const Body& body) {
  if constexpr (kCount > 0) {
    unrolled<kCount - 1>(body);
    body(kCount - 1);
  }
}

HWY_INLINE Vector load(const Vector* from) {
  return hn::Load(Doubles{}, reinterpret_cast<const double*>(from));
}

HWY_INLINE void store(Vector vector, Vector* to) {
  hn::Store(vector, Doubles{}, reinterpret_cast<double*>(to));
}

HWY_INLINE Vector all(double value) { return hn::Set(Doubles{}, value); }

template <Index kRounds = kLanes>
HWY_INLINE void transpose([[maybe_unused]] Vector* square) {
#if HWY_TARGET != HWY_SCALAR
  if constexpr (kRounds > 1) {
    Vector shuffled[kLanes];
    for (Index i = 0; i < kLanes / 2; ++i) {
      shuffled[i] = hn::ConcatEven(Doubles{}, square[2 * i + 1], square[2 * i]);
      shuffled[kLanes / 2 + i] = hn::ConcatOdd(Doubles{}, square[2 * i + 1], square[2 * i]);
    }
    unrolled<kLanes>([&](Index i) HWY_ATTR { square[i] = shuffled[i]; });
    transpose<kRounds / 2>(square);
  }
#endif
}

/// Lane j of vectors[i] gets in[j * stretch + i], or 0 from in[size] on.
inline void to_lanes(const double* in, Index size, Index stretch, Index count, Vector* vectors) {
  Index i = 0;
  for (; i + kLanes <= std::min(count, size - (kLanes - 1) * stretch); i += kLanes) {
    Vector square[kLanes];
    for (Index lane = 0; lane < kLanes; ++lane)
      square[lane] = hn::LoadU(Doubles{}, in + lane * stretch + i);
    transpose(square);
    unrolled<kLanes>([&](Index k) HWY_ATTR { store(square[k], vectors + i + k); });
  }
  auto* lanes = reinterpret_cast<double*>(vectors);
  for (; i < count; ++i) {
    for (Index lane = 0; lane < kLanes; ++lane)
      lanes[i * kLanes + lane] = lane * stretch + i < size ? in[lane * stretch + i] : 0.0;
  }
}

/// The reverse of `to_lanes`.
inline void from_lanes(const Vector* vectors, Index stretch, Index size, double* out) {
  Index i = 0;
  for (; i + kLanes <= std::min(stretch, size - (kLanes - 1) * stretch); i += kLanes) {
    Vector square[kLanes];
    unrolled<kLanes>([&](Index k) HWY_ATTR { square[k] = load(vectors + i + k); });
    transpose(square);
    for (Index lane = 0; lane < kLanes; ++lane)
      hn::StoreU(square[lane], Doubles{}, out + lane * stretch + i);
  }
  const auto* lanes = reinterpret_cast<const double*>(vectors);
  for (; i < stretch; ++i) {
    for (Index lane = 0; lane < kLanes && lane * stretch + i < size; ++lane)
      out[lane * stretch + i] = lanes[i * kLanes + lane];
  }
}

}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

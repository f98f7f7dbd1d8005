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

/// A vector of doubles, or of twice as many floats.
template <typename T>
using LanesOf = hn::CappedTag<T, 64 / sizeof(T)>;
template <typename V>
using TagOf = LanesOf<hn::TFromD<hn::DFromV<V>>>;
template <typename V>
using LaneOf = hn::TFromD<TagOf<V>>;
template <typename V>
inline constexpr Index kLanesIn = hn::MaxLanes(TagOf<V>{});

template <typename V>
HWY_INLINE V load(const V* from) {
  return hn::Load(TagOf<V>{}, reinterpret_cast<const LaneOf<V>*>(from));
}

template <typename V>
HWY_INLINE void store(V vector, V* to) {
  hn::Store(vector, TagOf<V>{}, reinterpret_cast<LaneOf<V>*>(to));
}

template <typename V>
HWY_INLINE void fill(double value, V* to) {
  store(hn::Set(TagOf<V>{}, static_cast<LaneOf<V>>(value)), to);
}

/// Neighbouring doubles as one vector, and back.
template <typename V>
HWY_INLINE V load_doubles(const double* from) {
  if constexpr (std::is_same_v<LaneOf<V>, double>) {
    return hn::LoadU(Doubles{}, from);
  } else {
#if HWY_TARGET != HWY_SCALAR
    const hn::Half<TagOf<V>> half;
    return hn::Combine(TagOf<V>{}, hn::DemoteTo(half, hn::LoadU(Doubles{}, from + kLanes)),
                       hn::DemoteTo(half, hn::LoadU(Doubles{}, from)));
#endif
  }
}

template <typename V>
HWY_INLINE void store_doubles(V vector, double* to) {
  if constexpr (std::is_same_v<LaneOf<V>, double>) {
    hn::StoreU(vector, Doubles{}, to);
  } else {
#if HWY_TARGET != HWY_SCALAR
    const hn::Half<TagOf<V>> half;
    hn::StoreU(hn::PromoteTo(Doubles{}, hn::LowerHalf(half, vector)), Doubles{}, to);
    hn::StoreU(hn::PromoteTo(Doubles{}, hn::UpperHalf(half, vector)), Doubles{}, to + kLanes);
#endif
  }
}

template <Index kRounds, typename V>
HWY_INLINE void transpose([[maybe_unused]] V* square) {
#if HWY_TARGET != HWY_SCALAR
  constexpr Index kSide = kLanesIn<V>;
  if constexpr (kSide == 4 && sizeof(V) == 32) {
    // Shuffles across the halves of such a vector are slow, and this needs half as many.
    const TagOf<V> d;
    const V even[] = {hn::InterleaveLower(d, square[0], square[1]),
                      hn::InterleaveLower(d, square[2], square[3])};
    const V odd[] = {hn::InterleaveUpper(d, square[0], square[1]),
                     hn::InterleaveUpper(d, square[2], square[3])};
    square[0] = hn::ConcatLowerLower(d, even[1], even[0]);
    square[1] = hn::ConcatLowerLower(d, odd[1], odd[0]);
    square[2] = hn::ConcatUpperUpper(d, even[1], even[0]);
    square[3] = hn::ConcatUpperUpper(d, odd[1], odd[0]);
  } else if constexpr (kRounds > 1) {
    V shuffled[kSide];
    for (Index i = 0; i < kSide / 2; ++i) {
      shuffled[i] = hn::ConcatEven(TagOf<V>{}, square[2 * i + 1], square[2 * i]);
      shuffled[kSide / 2 + i] = hn::ConcatOdd(TagOf<V>{}, square[2 * i + 1], square[2 * i]);
    }
    unrolled<kSide>([&](Index i) HWY_ATTR { square[i] = shuffled[i]; });
    transpose<kRounds / 2>(square);
  }
#endif
}

struct AsItIs {
  template <typename V>
  HWY_INLINE V operator()(V vector) const {
    return vector;
  }
};

/// Lane j of vectors[i] gets in[j * stretch + i], or 0 from in[size] on. Each vector passes
/// `Change`.
template <typename Change = AsItIs, typename V>
void to_lanes(const double* in, Index size, Index stretch, Index count, V* vectors) {
  constexpr Index kSide = kLanesIn<V>;
  Index i = 0;
  for (; i + kSide <= std::min(count, size - (kSide - 1) * stretch); i += kSide) {
    V square[kSide];
    for (Index lane = 0; lane < kSide; ++lane)
      square[lane] = load_doubles<V>(in + lane * stretch + i);
    transpose<kSide>(square);
    unrolled<kSide>([&](Index k) HWY_ATTR { store(Change()(square[k]), vectors + i + k); });
  }
  auto* lanes = reinterpret_cast<LaneOf<V>*>(vectors);
  for (; i < count; ++i) {
    for (Index lane = 0; lane < kSide; ++lane)
      lanes[i * kSide + lane] = lane * stretch + i < size ? in[lane * stretch + i] : 0.0;
    store(Change()(load(vectors + i)), vectors + i);
  }
}

/// The reverse of `to_lanes`.
template <typename V>
void from_lanes(const V* vectors, Index stretch, Index size, double* out) {
  constexpr Index kSide = kLanesIn<V>;
  Index i = 0;
  for (; i + kSide <= std::min(stretch, size - (kSide - 1) * stretch); i += kSide) {
    V square[kSide];
    unrolled<kSide>([&](Index k) HWY_ATTR { square[k] = load(vectors + i + k); });
    transpose<kSide>(square);
    for (Index lane = 0; lane < kSide; ++lane)
      store_doubles(square[lane], out + lane * stretch + i);
  }
  const auto* lanes = reinterpret_cast<const LaneOf<V>*>(vectors);
  for (; i < stretch; ++i) {
    for (Index lane = 0; lane < kSide && lane * stretch + i < size; ++lane)
      out[lane * stretch + i] = lanes[i * kSide + lane];
  }
}

}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// Moving sums, plain and weighted.
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sums/sums.cpp"
#include <hwy/foreach_target.h>

#include "kernels/sums/blocks-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

/// The sum over a divisor.
template <typename D>
class Quotient : public PlainFold {
 public:
  using V = hn::Vec<D>;
  static constexpr double kNeutral = 0.0;

  HWY_INLINE explicit Quotient(double divisor)
      : divisor_(hn::Set(D{}, divisor)),
        one_(hn::Set(D{}, std::isnan(divisor) ? 0.0 : 1.0)),
        zero_if_finite_(hn::Zero(D{})),
        repeats_(hn::FirstN(D{}, 0)) {}

  HWY_INLINE static Parts<D, 1> of(V sample) { return {sample}; }
  HWY_INLINE static V join(V a, V b) { return hn::Add(a, b); }

#if HWY_NATIVE_FMA
  /// On the units that multiply: many cores have those beside the ones that add.
  [[nodiscard]] HWY_INLINE Parts<D, 1> step(const double* in) const {
    V sum = hn::LoadU(D{}, in);
    for (Index k = 1; k < kStride; ++k) sum = hn::MulAdd(hn::LoadU(D{}, in + k), one_, sum);
    return {sum};
  }
#endif

  template <Index kWindow>
  HWY_INLINE void start_windows(const double* in) {
    repeats_ = hn::Or(repeats_, hn::Eq(hn::LoadU(D{}, in), hn::LoadU(D{}, in + 1)));
  }

  HWY_INLINE V finish(const Parts<D, 1>& sum, Index /*i*/) {
    zero_if_finite_ = hn::Or(zero_if_finite_, hn::Mul(sum.at[0], hn::Zero(D{})));
    return hn::Div(sum.at[0], divisor_);
  }

  [[nodiscard]] HWY_INLINE Seen seen() const {
    return {hn::AllFalse(D{}, hn::IsNaN(zero_if_finite_)), !hn::AllFalse(D{}, repeats_)};
  }

 private:
  V divisor_;
  /// It is 1, but the compiler must not know.
  V one_;
  V zero_if_finite_;
  hn::Mask<D> repeats_;
};

/// The sum of the samples that are present, over their count.
template <typename D>
class MeanOfPresent : public PlainFold {
 public:
  using V = hn::Vec<D>;
  static constexpr Index kParts = 2;
  static constexpr double kNeutral = 0.0;

  HWY_INLINE explicit MeanOfPresent(double least)
      : least_(hn::Set(D{}, least)), zero_if_finite_(hn::Zero(D{})) {}

  HWY_INLINE static Parts<D, 2> of(V sample) {
    const auto is_present = hn::Eq(sample, sample);
    return {hn::IfThenElseZero(is_present, sample),
            hn::IfThenElseZero(is_present, hn::Set(D{}, 1))};
  }
  HWY_INLINE static V join(V a, V b) { return hn::Add(a, b); }

  HWY_INLINE V finish(const Parts<D, 2>& parts, Index /*i*/) {
    zero_if_finite_ = hn::Or(zero_if_finite_, hn::Mul(parts.at[0], hn::Zero(D{})));
    return hn::IfThenElse(hn::Lt(parts.at[1], least_), hn::Set(D{}, kNaN),
                          hn::Div(parts.at[0], parts.at[1]));
  }

  [[nodiscard]] HWY_INLINE Seen seen() const {
    return {hn::AllFalse(D{}, hn::IsNaN(zero_if_finite_))};
  }

 private:
  V least_;
  V zero_if_finite_;
};

Seen box_sums(const double* in, Index count, Index window, double divisor, double* out,
              Buffer<double>& scratch) {
  return fold_windows<Quotient>(in, count, window, divisor, out, scratch);
}

Seen box_means(const double* in, Index count, Index window, Index least, double* out,
               Buffer<double>& scratch) {
  return fold_windows<MeanOfPresent>(in, count, window, static_cast<double>(least), out, scratch);
}

/// `kVectors` vectors of weighted sums at once, which hides the latency of each.
template <Index kVectors, typename D>
HWY_INLINE Seen weigh_vectors(D d, const double* in, std::span<const Tap> taps, double divisor,
                              double* out) {
  const Index lanes = hn::Lanes(d);
  hn::Vec<D> sums[kVectors];
  for (auto& sum : sums) sum = hn::Zero(d);
  for (const Tap& tap : taps) {
    const auto weight = hn::Set(d, tap.weight);
    for (Index v = 0; v < kVectors; ++v) {
      sums[v] = hn::MulAdd(weight, hn::LoadU(d, in + tap.offset + v * lanes), sums[v]);
    }
  }
  auto zero_if_finite = hn::Zero(d);
  auto repeats = hn::FirstN(d, 0);
  for (Index v = 0; v < kVectors; ++v) {
    const double* first = in + v * lanes;
    if (v * lanes % 8 == 0) hwy::Prefetch(first + kPrefetchAhead);  // Once for each cache line.
    const auto mean = hn::Div(sums[v], hn::Set(d, divisor));
    zero_if_finite = hn::Or(zero_if_finite, hn::Sub(mean, mean));
    repeats = hn::Or(repeats, hn::Eq(hn::LoadU(d, first), hn::LoadU(d, first + 1)));
    hn::StoreU(mean, d, out + v * lanes);
  }
  return {hn::AllFalse(d, hn::IsNaN(zero_if_finite)), !hn::AllFalse(d, repeats)};
}

Seen weighted_sums(const double* in, Index count, std::span<const Tap> taps, double divisor,
                   double* out) {
  constexpr Index kVectors = 8;
  Seen seen{.may_repeat = false};
  Index done = 0;
  for (; done + kVectors * kLanes <= count; done += kVectors * kLanes) {
    seen += weigh_vectors<kVectors>(Doubles{}, in + done, taps, divisor, out + done);
  }
  for_each_vector(count - done, [&](auto d, Index i) HWY_ATTR {
    seen += weigh_vectors<1>(d, in + done + i, taps, divisor, out + done + i);
  });
  return seen;
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(box_sums);
HWY_EXPORT(box_means);
HWY_EXPORT(weighted_sums);

Seen box_sums(const double* in, Index count, Index window, double divisor, double* out,
              Buffer<double>& scratch) {
  return HWY_DYNAMIC_DISPATCH(box_sums)(in, count, window, divisor, out, scratch);
}

Seen box_means(const double* in, Index count, Index window, Index least, double* out,
               Buffer<double>& scratch) {
  return HWY_DYNAMIC_DISPATCH(box_means)(in, count, window, least, out, scratch);
}

Index box_period(Index window) {
  using HWY_NAMESPACE::kStride;
  return window <= HWY_NAMESPACE::kLongestDirect ? 1 : window / kStride * kStride;
}

Seen weighted_sums(const double* in, Index count, std::span<const Tap> taps, double divisor,
                   double* out) {
  return HWY_DYNAMIC_DISPATCH(weighted_sums)(in, count, taps, divisor, out);
}

}  // namespace boxwin::detail::kernels
#endif

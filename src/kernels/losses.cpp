// The built-in losses, summed over windows.
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/losses.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

using Kind = LossShape::Kind;

template <Kind kKind, typename D>
HWY_INLINE hn::Vec<D> loss_of(D d, hn::Vec<D> residual, const LossShape& loss) {
  if constexpr (kKind == Kind::squared) {
    return hn::Mul(residual, residual);
  } else if constexpr (kKind == Kind::pinball) {
    return hn::Max(hn::Mul(residual, hn::Set(d, loss.slope_above)),
                   hn::Mul(residual, hn::Set(d, -loss.slope_below)));
  } else {
    const auto size = hn::Abs(residual);
    const auto clipped = hn::Min(size, hn::Set(d, loss.delta));
    return hn::Mul(clipped, hn::NegMulAdd(clipped, hn::Set(d, 0.5), size));
  }
}

template <Kind kKind>
void average(const double* in, Index count, std::span<const Tap> taps, const double* x,
             const LossShape loss, double* out) {
  for_each_vector(count, [=](auto d, Index i) HWY_ATTR {
    const auto fitted = hn::LoadU(d, x + i);
    auto sum = hn::Zero(d);
    auto total = hn::Zero(d);
    for (const Tap& tap : taps) {
      const auto residual = hn::Sub(hn::LoadU(d, in + i + tap.offset), fitted);
      const auto present = hn::Eq(residual, residual);
      const auto weight = hn::IfThenElseZero(present, hn::Set(d, tap.weight));
      sum = hn::Add(
          sum, hn::Mul(weight, loss_of<kKind>(d, hn::IfThenElseZero(present, residual), loss)));
      total = hn::Add(total, weight);
    }
    hn::StoreU(hn::Div(sum, total), d, out + i);
  });
}

void mean_losses(const double* in, Index count, std::span<const Tap> taps, const double* x,
                 const LossShape& loss, double* out) {
  constexpr std::array kByKind = {average<Kind::squared>, average<Kind::pinball>,
                                  average<Kind::huber>};
  kByKind[static_cast<std::size_t>(loss.kind)](in, count, taps, x, loss, out);
}

HuberSums huber_sums(const double* values, const double* weights, Index count, double x,
                     double delta) {
  const Doubles d;
  const Vector reach = hn::Set(d, delta);
  Vector pull = hn::Zero(d);
  Vector inside = hn::Zero(d);
  Vector total = hn::Zero(d);
  for (Index i = 0; i < count; i += kLanes) {
    const Vector loaded = hn::Sub(hn::LoadU(d, values + i), hn::Set(d, x));
    const auto present = hn::AndNot(hn::IsNaN(loaded), hn::FirstN(d, std::min(count - i, kLanes)));
    const Vector residual = hn::IfThenElseZero(present, loaded);
    const Vector weight = hn::IfThenElseZero(present, hn::LoadU(d, weights + i));
    pull = hn::Add(pull, hn::Mul(weight, hn::Min(hn::Max(residual, hn::Neg(reach)), reach)));
    inside = hn::Add(inside, hn::IfThenElseZero(hn::Le(hn::Abs(residual), reach), weight));
    total = hn::Add(total, weight);
  }
  return {sum_of_lanes(pull), sum_of_lanes(inside), sum_of_lanes(total)};
}

/// Newton's method on `kVectors` vectors of windows. No lane depends on another.
template <bool kHasGaps, Index kVectors, typename D>
HWY_INLINE void settle(D d, const double* in, Index window, double delta, double* x) {
  constexpr int kMostSteps = 6;
  constexpr Index kWidth = hn::MaxLanes(D{});
  const auto reach = hn::Set(d, delta);
  const hn::RebindToSigned<D> counts;
  hn::Vec<D> at[kVectors];
  hn::Vec<D> last_step[kVectors];
  hn::Mask<D> done[kVectors];
  for (Index v = 0; v < kVectors; ++v) {
    at[v] = hn::LoadU(d, x + v * kWidth);
    last_step[v] = hn::Zero(d);
    done[v] = hn::FirstN(d, 0);
  }
  bool all_done = false;
  for (int steps = 0; steps < kMostSteps && !all_done; ++steps) {
    hn::Vec<D> pull[kVectors];
    hn::Vec<decltype(counts)> inside[kVectors];
    for (Index v = 0; v < kVectors; ++v) {
      pull[v] = hn::Zero(d);
      inside[v] = hn::Zero(counts);
    }
    for (Index k = 0; k < window; ++k) {
      for (Index v = 0; v < kVectors; ++v) {
        const auto residual = hn::Sub(hn::LoadU(d, in + k + v * kWidth), at[v]);
        const auto limited = hn::Min(hn::Max(residual, hn::Neg(reach)), reach);
        const auto clipped = kHasGaps ? hn::IfThenZeroElse(hn::IsNaN(residual), limited) : limited;
        pull[v] = hn::Add(pull[v], clipped);
        // As an integer, a true mask is -1.
        inside[v] =
            hn::Sub(inside[v], hn::BitCast(counts, hn::VecFromMask(d, hn::Eq(clipped, residual))));
      }
    }
    all_done = true;
    for (Index v = 0; v < kVectors; ++v) {
      // The slope is piecewise linear, so after a step that stayed on its piece only rounding is
      // left.
      const auto step = hn::Div(pull[v], hn::ConvertTo(d, inside[v]));
      const auto next = hn::Add(at[v], step);
      const auto is_settled = hn::Or(
          hn::Eq(next, at[v]), hn::Le(hn::Abs(step), hn::Mul(last_step[v], hn::Set(d, 1e-10))));
      at[v] = hn::IfThenElse(done[v], at[v], next);
      done[v] = hn::Or(done[v], hn::And(is_settled, hn::Eq(hn::Sub(next, next), hn::Zero(d))));
      last_step[v] = hn::Abs(step);
      all_done = all_done && hn::AllTrue(d, done[v]);
    }
  }
  for (Index v = 0; v < kVectors; ++v)
    hn::StoreU(hn::IfThenElse(done[v], at[v], hn::Set(d, kNaN)), d, x + v * kWidth);
}

template <bool kHasGaps>
void settle_all(const double* in, Index count, Index window, double delta, double* x) {
  Index i = 0;
  for (; i + 2 * kLanes <= count; i += 2 * kLanes)
    settle<kHasGaps, 2>(Doubles{}, in + i, window, delta, x + i);
  for (; i < count; ++i)
    settle<kHasGaps, 1>(hn::CappedTag<double, 1>{}, in + i, window, delta, x + i);
}

void huber_steps(const double* in, Index count, Index window, double delta, double* x) {
  (any_missing(in, count + window - 1) ? settle_all<true> : settle_all<false>)(in, count, window,
                                                                               delta, x);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(mean_losses);
HWY_EXPORT(huber_sums);
HWY_EXPORT(huber_steps);

void huber_steps(const double* in, Index count, Index window, double delta, double* x) {
  HWY_DYNAMIC_DISPATCH(huber_steps)(in, count, window, delta, x);
}

void mean_losses(const double* in, Index count, std::span<const Tap> taps, const double* x,
                 const LossShape& loss, double* out) {
  HWY_DYNAMIC_DISPATCH(mean_losses)(in, count, taps, x, loss, out);
}

HuberSums huber_sums(const double* values, const double* weights, Index count, double x,
                     double delta) {
  return HWY_DYNAMIC_DISPATCH(huber_sums)(values, weights, count, x, delta);
}

}  // namespace boxwin::detail::kernels
#endif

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

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(mean_losses);
HWY_EXPORT(huber_sums);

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

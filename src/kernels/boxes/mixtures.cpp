// The kernels of `adaptive` on an image. They work in floats, in one order on every instruction
// set.
#include "kernels/boxes/boxes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/boxes/mixtures.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

using Floats = hn::CappedTag<float, 16>;
constexpr Index kFloats = hn::MaxLanes(Floats{});

void sum_floats(const float* in, Index step, Index length, Index count, float* out) {
  const Floats d;
  for (Index i = 0; i < count; i += 4 * kFloats) {
    auto a = hn::Zero(d);
    auto b = a;
    auto c = a;
    auto e = a;
    for (const float* at = in + i; at < in + i + length * step; at += step) {
      a = hn::Add(a, hn::LoadU(d, at));
      b = hn::Add(b, hn::LoadU(d, at + kFloats));
      c = hn::Add(c, hn::LoadU(d, at + 2 * kFloats));
      e = hn::Add(e, hn::LoadU(d, at + 3 * kFloats));
    }
    hn::StoreU(a, d, out + i);
    hn::StoreU(b, d, out + i + kFloats);
    hn::StoreU(c, d, out + i + 2 * kFloats);
    hn::StoreU(e, d, out + i + 3 * kFloats);
  }
}

void score_floats(const Trial& trial, Index count) {
  const Floats d;
  const Trial own = trial;
  for (Index i = 0; i < count; i += kFloats) {
    const auto total = own.totals != nullptr ? hn::LoadU(d, own.totals + i) : hn::Set(d, own.total);
    const auto share = hn::Div(hn::Set(d, 1.0F), total);
    const auto change =
        hn::Sub(hn::Mul(hn::LoadU(d, own.sums + i), share), hn::LoadU(d, own.pixels + i));
    const auto squared = hn::Mul(hn::Mul(change, change), hn::LoadU(d, own.precisions + i));
    const auto covariance = hn::Min(hn::Mul(hn::Set(d, own.covariance), share), hn::Set(d, 1.0F));
    const auto error = hn::Add(squared, hn::Mul(hn::Set(d, own.penalty), covariance));
    hn::StoreU(change, d, own.sums + i);
    hn::StoreU(hn::IfThenElseZero(hn::Gt(hn::LoadU(d, own.precisions + i), hn::Zero(d)), error), d,
               own.errors + i);
  }
}

void mix_floats(const float* changes, const float* errors, float sharpness, const Mixing& mixing,
                Index count) {
  const Floats d;
  const auto one = hn::Set(d, 1.0F);
  const Mixing own = mixing;
  for (Index i = 0; i < count; i += kFloats) {
    const auto change = hn::LoadU(d, changes + i);
    const auto least = hn::LoadU(d, own.least + i);
    const auto is_empty = hn::IsNaN(change);
    const auto error = hn::IfThenElse(is_empty, least, hn::LoadU(d, errors + i));
    // (1 - x / 32)^32 stands in for exp(-x), which differs from one library to the next.
    auto lesser =
        hn::Max(hn::Sub(one, hn::Mul(hn::Abs(hn::Sub(error, least)), hn::Set(d, sharpness / 32))),
                hn::Set(d, 0.5F));
    for (int k = 0; k < 5; ++k) lesser = hn::Mul(lesser, lesser);
    lesser = hn::IfThenElseZero(hn::Gt(lesser, hn::Set(d, 1e-9F)), lesser);
    const auto is_best = hn::Lt(error, least);
    const auto kept = hn::IfThenElse(is_best, lesser, one);
    const auto weight = hn::IfThenZeroElse(is_empty, hn::IfThenElse(is_best, one, lesser));
    const auto more = hn::IfThenZeroElse(is_empty, hn::Mul(weight, change));
    hn::StoreU(hn::Add(hn::Mul(hn::LoadU(d, own.sums + i), kept), more), d, own.sums + i);
    hn::StoreU(hn::Add(hn::Mul(hn::LoadU(d, own.totals + i), kept), weight), d, own.totals + i);
    hn::StoreU(hn::Min(error, least), d, own.least + i);
  }
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(sum_floats);
void sum_floats(const float* in, Index step, Index length, Index count, float* out) {
  HWY_DYNAMIC_DISPATCH(sum_floats)(in, step, length, count, out);
}

HWY_EXPORT(score_floats);
void score_floats(const Trial& trial, Index count) {
  HWY_DYNAMIC_DISPATCH(score_floats)(trial, count);
}

HWY_EXPORT(mix_floats);
void mix_floats(const float* changes, const float* errors, float sharpness, const Mixing& mixing,
                Index count) {
  HWY_DYNAMIC_DISPATCH(mix_floats)(changes, errors, sharpness, mixing, count);
}

}  // namespace boxwin::detail::kernels
#endif

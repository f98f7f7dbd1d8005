// Kernels on the small tables with which `auto` weighs its models.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/tables.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

using Floats = hn::CappedTag<float, 8>;
constexpr Index kFloatLanes = hn::MaxLanes(Floats{});

void weighted_rows(const float* table, std::span<const float> weights, Index width, float* out) {
  constexpr Index kAtOnce = 4;
  const Floats d;
  for (Index first = 0; first < width; first += kAtOnce * kFloatLanes) {
    hn::Vec<Floats> sums[kAtOnce] = {hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d)};
    const float* row = table + first;
    for (const float weight : weights) {
      for (Index v = 0; v < kAtOnce; ++v)
        sums[v] = hn::MulAdd(hn::Set(d, weight), hn::LoadU(d, row + v * kFloatLanes), sums[v]);
      row += width;
    }
    for (Index v = 0; v < kAtOnce; ++v) hn::StoreU(sums[v], d, out + first + v * kFloatLanes);
  }
}

void add_row_products(const float* a, const float* b, std::span<const float> weights,
                      std::span<double> sums) {
  const Floats d;
  for (double& sum : sums) {
    auto products = hn::Zero(d);
    for (Index c = 0; c < std::ssize(weights);
         c += kFloatLanes, a += kFloatLanes, b += kFloatLanes) {
      products = hn::MulAdd(hn::Mul(hn::LoadU(d, a), hn::LoadU(d, b)), hn::LoadU(d, &weights[c]),
                            products);
    }
    sum += hn::GetLane(hn::SumOfLanes(d, products));
  }
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(weighted_rows);
HWY_EXPORT(add_row_products);

void weighted_rows(const float* table, std::span<const float> weights, Index width, float* out) {
  HWY_DYNAMIC_DISPATCH(weighted_rows)(table, weights, width, out);
}

void add_row_products(const float* a, const float* b, std::span<const float> weights,
                      std::span<double> sums) {
  HWY_DYNAMIC_DISPATCH(add_row_products)(a, b, weights, sums);
}

}  // namespace boxwin::detail::kernels
#endif

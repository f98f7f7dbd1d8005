// Kernels that look at one sample at a time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/elementwise.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

void midpoints(const double* lower, const double* upper, Index count, double* out) {
  for_each_vector(count, [=](auto d, Index i) HWY_ATTR {
    hn::StoreU(midpoint_of(d, hn::LoadU(d, lower + i), hn::LoadU(d, upper + i)), d, out + i);
  });
}

void divide_by_sizes(std::span<const Range> windows, double least, double* sums) {
  const auto* bounds = reinterpret_cast<const std::int64_t*>(windows.data());
  for_each_vector(std::ssize(windows), [=](auto d, Index i) HWY_ATTR {
    const hn::RebindToSigned<decltype(d)> di;
    auto firsts = hn::Zero(di);
    auto lasts = hn::Zero(di);
    hn::LoadInterleaved2(di, bounds + 2 * i, firsts, lasts);
    // The low bits of 2^52 count ones, which converts faster than most processors can.
    const auto big = hn::Set(d, 0x1p52);
    const auto sizes = hn::Sub(hn::Or(big, hn::BitCast(d, hn::Sub(lasts, firsts))), big);
    const auto means = hn::Div(hn::LoadU(d, sums + i), sizes);
    hn::StoreU(hn::IfThenElse(hn::Lt(sizes, hn::Set(d, least)), hn::Set(d, kNaN), means), d,
               sums + i);
  });
}

void take_roots(double* values, Index count) {
  for_each_vector(count, [=](auto d, Index i) HWY_ATTR {
    hn::StoreU(hn::Sqrt(hn::LoadU(d, values + i)), d, values + i);
  });
}

void close_rank(double* rank, const double* next_rank, const double* removed, Index count) {
  for_each_vector(count, [=](auto d, Index i) HWY_ATTR {
    const auto value = hn::LoadU(d, rank + i);
    const auto stays = hn::Lt(value, hn::LoadU(d, removed + i));
    hn::StoreU(hn::IfThenElse(stays, value, hn::LoadU(d, next_rank + i)), d, rank + i);
  });
}

void rescale_finite(const double* in, Index count, double offset, double scale, double* out) {
  for_each_vector(count, [=](auto d, Index i) HWY_ATTR {
    const auto sample = hn::LoadU(d, in + i);
    const auto moved = hn::Mul(hn::Sub(sample, hn::Set(d, offset)), hn::Set(d, scale));
    // Infinity minus itself is NaN; anything else minus itself is 0.
    hn::StoreU(hn::Add(moved, hn::Sub(sample, sample)), d, out + i);
  });
}

Index count_at_least(const double* in, Index count, double bound) {
  Index found = 0;
  for_each_vector(count, [=, &found](auto d, Index i) HWY_ATTR {
    found += hn::CountTrue(d, hn::Ge(hn::Abs(hn::LoadU(d, in + i)), hn::Set(d, bound)));
  });
  return found;
}

template <typename T>
HWY_INLINE Extremes extremes_among(const T* in, Index count, Extremes found) {
  const hn::ScalableTag<T> d;
  const Index lanes = hn::Lanes(d);
  const auto infinity = hn::Set(d, std::numeric_limits<T>::infinity());
  auto least = infinity;
  auto greatest = hn::Neg(infinity);
  Index i = 0;
  for (; i + lanes <= count; i += lanes) {
    const auto value = hn::LoadU(d, in + i);
    least = hn::Min(least, hn::IfThenElse(hn::IsNaN(value), infinity, value));
    greatest = hn::Max(greatest, hn::IfThenElse(hn::IsNaN(value), hn::Neg(infinity), value));
  }
  found = {std::min<double>(found.least, hn::GetLane(hn::MinOfLanes(d, least))),
           std::max<double>(found.greatest, hn::GetLane(hn::MaxOfLanes(d, greatest)))};
  for (; i < count; ++i)
    found = {std::min<double>(found.least, in[i]), std::max<double>(found.greatest, in[i])};
  return found;
}

Extremes extremes_of_doubles(const double* in, Index count, Extremes so_far) {
  return extremes_among(in, count, so_far);
}

Extremes extremes_of_floats(const float* in, Index count, Extremes so_far) {
  return extremes_among(in, count, so_far);
}

Total total_present(const double* in, Index count, double cap) {
  const Doubles d;
  Vector sums = hn::Zero(d);
  Vector counts = hn::Zero(d);
  Index i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    const Vector value = hn::LoadU(d, in + i);
    const auto missing = hn::IsNaN(value);
    sums = hn::Add(sums, hn::IfThenZeroElse(missing, hn::Min(value, hn::Set(d, cap))));
    counts = hn::Add(counts, hn::IfThenZeroElse(missing, hn::Set(d, 1.0)));
  }
  Total total{sum_of_lanes(sums), sum_of_lanes(counts)};
  for (; i < count; ++i) {
    if (!std::isnan(in[i])) total = {total.sum + std::min(in[i], cap), total.count + 1};
  }
  return total;
}

Total squared_errors(const double* y, const double* fitted, Index count) {
  const Doubles d;
  Vector sums = hn::Zero(d);
  Index missing = 0;
  Index i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    const Vector error = hn::Sub(hn::LoadU(d, y + i), hn::LoadU(d, fitted + i));
    sums = hn::Add(sums, hn::IfThenZeroElse(hn::IsNaN(error), hn::Mul(error, error)));
    missing += hn::CountTrue(d, hn::IsNaN(error));
  }
  Total total{sum_of_lanes(sums), static_cast<double>(i - missing)};
  for (; i < count; ++i) {
    if (!std::isnan(y[i] - fitted[i])) total += {square(y[i] - fitted[i]), 1.0};
  }
  return total;
}

// The compiler makes vector code of these two, for each instruction set.
void widen(const float* in, Index count, double* out) {
  for (Index i = 0; i < count; ++i) out[i] = in[i];
}

void narrow(const double* in, Index count, float* out) {
  for (Index i = 0; i < count; ++i) out[i] = static_cast<float>(in[i]);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(midpoints);
HWY_EXPORT(close_rank);
HWY_EXPORT(rescale_finite);
HWY_EXPORT(count_at_least);
HWY_EXPORT(total_present);

void midpoints(const double* lower, const double* upper, Index count, double* out) {
  HWY_DYNAMIC_DISPATCH(midpoints)(lower, upper, count, out);
}

void close_rank(double* rank, const double* next_rank, const double* removed, Index count) {
  HWY_DYNAMIC_DISPATCH(close_rank)(rank, next_rank, removed, count);
}

void rescale_finite(const double* in, Index count, double offset, double scale, double* out) {
  HWY_DYNAMIC_DISPATCH(rescale_finite)(in, count, offset, scale, out);
}

Index count_at_least(const double* in, Index count, double bound) {
  return HWY_DYNAMIC_DISPATCH(count_at_least)(in, count, bound);
}

Total total_present(const double* in, Index count, double cap) {
  return HWY_DYNAMIC_DISPATCH(total_present)(in, count, cap);
}

HWY_EXPORT(divide_by_sizes);

void divide_by_sizes(std::span<const Range> windows, double least, double* sums) {
  HWY_DYNAMIC_DISPATCH(divide_by_sizes)(windows, least, sums);
}

HWY_EXPORT(take_roots);

void take_roots(double* values, Index count) { HWY_DYNAMIC_DISPATCH(take_roots)(values, count); }

HWY_EXPORT(squared_errors);

Total squared_errors(const double* y, const double* fitted, Index count) {
  return HWY_DYNAMIC_DISPATCH(squared_errors)(y, fitted, count);
}

HWY_EXPORT(extremes_of_doubles);
HWY_EXPORT(extremes_of_floats);

Extremes extremes_of(const double* in, Index count, Extremes so_far) {
  return HWY_DYNAMIC_DISPATCH(extremes_of_doubles)(in, count, so_far);
}

Extremes extremes_of(const float* in, Index count, Extremes so_far) {
  return HWY_DYNAMIC_DISPATCH(extremes_of_floats)(in, count, so_far);
}

HWY_EXPORT(widen);
HWY_EXPORT(narrow);

void convert(const float* in, Index count, double* out) {
  HWY_DYNAMIC_DISPATCH(widen)(in, count, out);
}
void convert(const double* in, Index count, float* out) {
  HWY_DYNAMIC_DISPATCH(narrow)(in, count, out);
}

}  // namespace boxwin::detail::kernels
#endif

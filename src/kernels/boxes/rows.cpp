// Kernels that look at one pixel at a time. The compiler makes vector code of the plain loops, for
// each instruction set.
#include <cstring>

#include "kernels/boxes/types.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/boxes/rows.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

template <typename T>
bool widen(const std::byte* HWY_RESTRICT in, Index count, double* HWY_RESTRICT out) {
  bool is_exact = true;  // NOLINT(misc-const-correctness): 64-bit types change it.
  for (Index i = 0; i < count; ++i) {
    T pixel;
    std::memcpy(&pixel, in + i * sizeof(T), sizeof(T));
    out[i] = static_cast<double>(pixel);
    if constexpr (std::is_integral_v<T> && sizeof(T) == 8) is_exact &= std::abs(out[i]) < 0x1p53;
  }
  return is_exact;
}

bool widen_pixels(PixelType type, const std::byte* in, Index count, double* out) {
  return with_type(type, []<typename T>(T) { return &widen<T>; })(in, count, out);
}

template <typename T>
bool narrow(const double* HWY_RESTRICT in, Index count, std::byte* HWY_RESTRICT out) {
  for (Index i = 0; i < count; ++i) {
    double value = in[i];  // NOLINT(misc-const-correctness): whole types change it.
    if constexpr (std::is_integral_v<T>) {
      // The greatest of 64 bits is no double, so this is the next below it.
      constexpr double kGreatest =
          static_cast<double>(std::numeric_limits<T>::max()) * (sizeof(T) < 8 ? 1 : 1 - 0x1p-53);
      constexpr auto kLeast = static_cast<double>(std::numeric_limits<T>::min());
      value = value > kLeast ? value : kLeast;
      value = std::rint(value < kGreatest ? value : kGreatest);
    }
    const auto pixel = static_cast<T>(value);
    std::memcpy(out + i * sizeof(T), &pixel, sizeof(T));
  }
  return !std::is_integral_v<T> || !any_missing(in, count);
}

bool narrow_pixels(const double* in, Index count, PixelType type, std::byte* out) {
  return with_type(type, []<typename T>(T) { return &narrow<T>; })(in, count, out);
}

void add_rows(const double* a, const double* b, Index count, double* out) {
  for_each_vector(count, [=](auto d, Index i) HWY_ATTR {
    hn::StoreU(hn::Add(hn::LoadU(d, a + i), hn::LoadU(d, b + i)), d, out + i);
  });
}

template <typename T>
void slide_sums(const std::byte* entering, const std::byte* leaving, Index count,
                std::uint32_t* HWY_RESTRICT sums) {
  const auto* more = reinterpret_cast<const T*>(entering);
  const auto* less = reinterpret_cast<const T*>(leaving);
  for (Index i = 0; i < count; ++i) sums[i] += static_cast<std::int32_t>(more[i] - less[i]);
}

void slide_whole_sums(PixelType type, const std::byte* entering, const std::byte* leaving,
                      Index count, std::uint32_t* sums) {
  with_stored_type(type, []<typename T>(T) { return &slide_sums<T>; })(entering, leaving, count,
                                                                       sums);
}

void scale_whole_sums(const std::uint32_t* sums, Index window, Index count, double scale,
                      const double* scales, std::uint32_t* running, float* HWY_RESTRICT out) {
  const hn::CappedTag<std::uint32_t, 4> d;
  running[0] = 0;
  auto total = hn::Zero(d);
#pragma GCC unroll 4
  for (Index i = 0; i < count + window - 1; i += hn::MaxLanes(d)) {
    auto own = hn::LoadU(d, sums + i);
#if HWY_TARGET != HWY_SCALAR
    own = hn::Add(own, hn::ShiftLeftLanes<1>(d, own));
    own = hn::Add(own, hn::ShiftLeftLanes<2>(d, own));
#endif
    hn::StoreU(hn::Add(total, own), d, running + i + 1);
    total = hn::Add(total, hn::Broadcast<hn::MaxLanes(decltype(d){}) - 1>(own));
  }
  for (Index i = 0; i < count; ++i)
    out[i] = static_cast<float>(static_cast<std::int32_t>(running[i + window] - running[i]) *
                                (scale * scales[i]));
}

template <typename T>
bool settle(T* HWY_RESTRICT row, Index count, T filler, std::uint8_t* HWY_RESTRICT missing) {
  const hn::ScalableTag<T> d;
  auto any = hn::FirstN(d, 0);
  for (Index i = 0; i < count; i += hn::MaxLanes(d)) {
    const auto pixels = hn::Add(hn::LoadU(d, row + i), hn::Zero(d));
    any = hn::Or(any, hn::And(hn::IsNaN(pixels),
                              hn::FirstN(d, std::min<Index>(count - i, hn::MaxLanes(d)))));
    hn::StoreU(pixels, d, row + i);
  }
  if (hn::AllFalse(d, any)) return false;
  for (Index i = 0; i < count; ++i) missing[i] = std::isnan(row[i]) ? 1 : 0;
  for (Index i = 0; i < count; ++i) row[i] = std::isnan(row[i]) ? filler : row[i];
  return true;
}

bool settle_floats(PixelType type, std::byte* row, Index count, double filler,
                   std::uint8_t* missing) {
  if (type == PixelType::f64) return settle(reinterpret_cast<double*>(row), count, filler, missing);
  return type == PixelType::f32 &&
         settle(reinterpret_cast<float*>(row), count, static_cast<float>(filler), missing);
}

template <typename T, bool kIsMax>
void extremes(const std::byte* a, const std::byte* b, Index count, std::byte* out) {
  const hn::ScalableTag<T> d;
#pragma GCC unroll 2
  for (Index i = 0; i < count; i += hn::MaxLanes(d)) {
    const auto left = hn::LoadU(d, reinterpret_cast<const T*>(a) + i);
    const auto right = hn::LoadU(d, reinterpret_cast<const T*>(b) + i);
    hn::StoreU(kIsMax ? hn::Max(left, right) : hn::Min(left, right), d,
               reinterpret_cast<T*>(out) + i);
  }
}

void extreme_rows(PixelType type, bool is_max, const std::byte* a, const std::byte* b, Index count,
                  std::byte* out) {
  with_stored_type(type, [is_max]<typename T>(T) {
    return is_max ? &extremes<T, true> : &extremes<T, false>;
  })(a, b, count, out);
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(widen_pixels);
HWY_EXPORT(narrow_pixels);
HWY_EXPORT(add_rows);
HWY_EXPORT(slide_whole_sums);
HWY_EXPORT(scale_whole_sums);
HWY_EXPORT(settle_floats);
HWY_EXPORT(extreme_rows);

bool widen_pixels(PixelType type, const std::byte* in, Index count, double* out) {
  return HWY_DYNAMIC_DISPATCH(widen_pixels)(type, in, count, out);
}

bool narrow_pixels(const double* in, Index count, PixelType type, std::byte* out) {
  return HWY_DYNAMIC_DISPATCH(narrow_pixels)(in, count, type, out);
}

void add_rows(const double* a, const double* b, Index count, double* out) {
  HWY_DYNAMIC_DISPATCH(add_rows)(a, b, count, out);
}

void slide_whole_sums(PixelType type, const std::byte* entering, const std::byte* leaving,
                      Index count, std::uint32_t* sums) {
  HWY_DYNAMIC_DISPATCH(slide_whole_sums)(type, entering, leaving, count, sums);
}

void scale_whole_sums(const std::uint32_t* sums, Index window, Index count, double scale,
                      const double* scales, std::uint32_t* running, float* out) {
  HWY_DYNAMIC_DISPATCH(scale_whole_sums)(sums, window, count, scale, scales, running, out);
}

bool settle_floats(PixelType type, std::byte* row, Index count, double filler,
                   std::uint8_t* missing) {
  return HWY_DYNAMIC_DISPATCH(settle_floats)(type, row, count, filler, missing);
}

void extreme_rows(PixelType type, bool is_max, const std::byte* a, const std::byte* b, Index count,
                  std::byte* out) {
  HWY_DYNAMIC_DISPATCH(extreme_rows)(type, is_max, a, b, count, out);
}

}  // namespace boxwin::detail::kernels
#endif

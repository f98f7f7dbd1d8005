// Kernels that look at one pixel at a time. The compiler makes vector code of the plain loops, for
// each instruction set.
#include <cstring>
#include <numeric>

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
  const auto add = [=](auto d, Index i) HWY_ATTR {
    hn::StoreU(hn::Add(hn::LoadU(d, a + i), hn::LoadU(d, b + i)), d, out + i);
  };
  Index done = 0;
  for (; done + 4 * kLanes <= count; done += 4 * kLanes) {
    for (Index v = 0; v < 4; ++v) add(Doubles{}, done + v * kLanes);
  }
  for_each_vector(count - done, [&](auto d, Index i) HWY_ATTR { add(d, done + i); });
}

template <typename T, Index kVectors, typename D>
HWY_INLINE void add_down(D d, std::span<const std::byte* const> rows, Index split, Index x,
                         double* out) {
  const auto load = [&](Index row, Index v) HWY_ATTR {
    const auto pixels = hn::LoadU(hn::Rebind<T, D>{},
                                  reinterpret_cast<const T*>(rows[row]) + x + v * hn::MaxLanes(d));
    if constexpr (sizeof(T) == 4) {
      return hn::PromoteTo(d, pixels);
    } else {
      return pixels;
    }
  };
  const auto add_up = [&](Index first, Index last, Index step, hn::Vec<D>* sums) HWY_ATTR {
    for (Index v = 0; v < kVectors; ++v) sums[v] = load(first, v);
    for (Index row = first + step; row != last; row += step) {
      for (Index v = 0; v < kVectors; ++v) sums[v] = hn::Add(sums[v], load(row, v));
    }
  };
  for (Index v = 0; v < kVectors; v += 2)
    hwy::Prefetch(rows.back() + (x + v * kLanes) * sizeof(T) + 4096);
  hn::Vec<D> suffix[kVectors];
  hn::Vec<D> prefix[kVectors];
  add_up(split - 1, -1, -1, suffix);
  if (split < std::ssize(rows)) {
    add_up(split, std::ssize(rows), 1, prefix);
    for (Index v = 0; v < kVectors; ++v) suffix[v] = hn::Add(suffix[v], prefix[v]);
  }
  for (Index v = 0; v < kVectors; ++v) hn::StoreU(suffix[v], d, out + x + v * hn::MaxLanes(d));
}

template <typename T>
void add_rows_of(std::span<const std::byte* const> rows, Index split, Index count, double* out) {
  constexpr Index kStep = 4 * kLanes;
  for (Index x = 0; count >= kStep && x < count; x += kStep)
    add_down<T, 4>(Doubles{}, rows, split, std::min(x, count - kStep), out);
  for (Index x = 0; count < kStep && x < count; ++x)
    add_down<T, 1>(hn::CappedTag<double, 1>{}, rows, split, x, out);
}

void add_float_rows(PixelType type, std::span<const std::byte* const> rows, Index split,
                    Index count, double* out) {
  (type == PixelType::f32 ? add_rows_of<float> : add_rows_of<double>)(rows, split, count, out);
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

template <Index kWindow>
void scale_few_sums(const std::uint32_t* HWY_RESTRICT sums, Index count, double scale,
                    const double* HWY_RESTRICT scales, float* HWY_RESTRICT out) {
  const hn::ScalableTag<float> d;
  const hn::RebindToSigned<decltype(d)> whole;
  constexpr Index kStep = hn::MaxLanes(d);
  const auto by_doubles = [&](Index i) HWY_ATTR {
    out[i] = static_cast<float>(
        static_cast<std::int32_t>(std::accumulate(sums + i, sums + i + kWindow, 0U)) *
        (scale * scales[i]));
  };
  // Where a float holds each sum, its quotient has the same bits.
  const auto area = static_cast<float>(std::rint(kWindow / scale));
  Index i = 0;
  for (; area <= 256 && i + kStep <= count; i += kStep) {
    hwy::Prefetch(out + i + 1024);
    auto sum = hn::Zero(whole);
    for (Index k = 0; k < kWindow; ++k)
      sum = hn::Add(sum, hn::LoadU(whole, reinterpret_cast<const std::int32_t*>(sums) + i + k));
    hn::StoreU(hn::Div(hn::ConvertTo(d, sum), hn::Set(d, area)), d, out + i);
  }
  for (; i < count; ++i) by_doubles(i);
  // Only boxes at the sides can lack columns.
  for (i = 0; i < std::min(count, kWindow / 2); ++i) {
    by_doubles(i);
    by_doubles(count - 1 - i);
  }
}

void scale_whole_sums(const std::uint32_t* sums, Index window, Index count, double scale,
                      const double* scales, std::uint32_t* running, float* HWY_RESTRICT out) {
  if (window == 3 || window == 5) {
    (window == 3 ? scale_few_sums<3> : scale_few_sums<5>)(sums, count, scale, scales, out);
    return;
  }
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
HWY_EXPORT(add_float_rows);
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

void add_float_rows(PixelType type, std::span<const std::byte* const> rows, Index split,
                    Index count, double* out) {
  HWY_DYNAMIC_DISPATCH(add_float_rows)(type, rows, split, count, out);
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

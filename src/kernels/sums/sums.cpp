// Moving sums, plain and weighted.
//
// The usual moving sum adds the new sample and subtracts the old, and so keeps the rounding error
// of every sample that ever passed. This one never subtracts. It cuts the input into blocks as long
// as the window, so that a window is a suffix of one block plus a prefix of the next (van Herk, "A
// fast algorithm for local minimum and maximum filters", 1992). For a window of 3:
//
//   samples       1  2  3 | 4  5  6
//   suffix sums   6  5  3 |
//   prefix sums           | 4  9 15
//   windows       6, 5 + 4, 3 + 9, 15
//
// That is three additions a sample, whatever the window.
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sums/sums.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

// The same on every instruction set, so that all of them add in the same order.
constexpr Index kStride = 4;
constexpr Index kLongestDirect = 2 * kStride;

using Row = hn::CappedTag<double, kStride>;
constexpr Index kRowLanes = hn::MaxLanes(Row{});

/// One divisor for each output or, with a mask of 0, a few copies of the one that all share.
struct Divisors {
  template <typename D>
  [[nodiscard]] HWY_INLINE hn::Vec<D> at(D d, Index i) const {
    return hn::LoadU(d, values + (i & mask));
  }

  const double* values;
  Index mask;
};

/// in[0] + ... + in[kTerms - 1], and likewise in each further lane.
template <Index kTerms, typename D>
HWY_INLINE hn::Vec<D> sum_of_next(D d, const double* in) {
  auto sum = hn::LoadU(d, in);
  for (Index k = 1; k < kTerms; ++k) sum = hn::Add(sum, hn::LoadU(d, in + k));
  return sum;
}

/// The same bits, on the units that multiply: many cores have those beside the ones that add.
/// `one` is 1, but the compiler must not know.
template <Index kTerms, typename D>
HWY_INLINE hn::Vec<D> fused_sum_of_next(D d, const double* in, [[maybe_unused]] hn::Vec<D> one) {
#if HWY_NATIVE_FMA
  auto sum = hn::LoadU(d, in);
  for (Index k = 1; k < kTerms; ++k) sum = hn::MulAdd(hn::LoadU(d, in + k), one, sum);
  return sum;
#else
  return sum_of_next<kTerms>(d, in);
#endif
}

template <Index kWindow>
Seen direct_sums(const double* in, Index count, Divisors divisors, double* out) {
  const auto in_steps = [&](auto d, Index first, Index last) HWY_ATTR {
    auto zero_if_finite = hn::Zero(d);
    auto repeats = hn::FirstN(d, 0);
    for (Index i = first; i < last; i += hn::MaxLanes(d)) {
      hwy::Prefetch(in + i + kPrefetchAhead);
      const auto sum = sum_of_next<kWindow>(d, in + i);
      zero_if_finite = hn::Or(zero_if_finite, hn::Sub(sum, sum));
      repeats = hn::Or(repeats, hn::Eq(hn::LoadU(d, in + i), hn::LoadU(d, in + i + 1)));
      hn::StoreU(hn::Div(sum, divisors.at(d, i)), d, out + i);
    }
    return Seen{hn::AllFalse(d, hn::IsNaN(zero_if_finite)), !hn::AllFalse(d, repeats)};
  };
  const Index in_vectors = count / kLanes * kLanes;
  Seen seen = in_steps(Doubles{}, 0, in_vectors);
  return seen += in_steps(hn::CappedTag<double, 1>{}, in_vectors, count);
}

/// Turns the sums of kStride samples into sums from each up to the end of their block.
HWY_INLINE void add_up_backwards(double* sums, Index block) {
  const Row d;
  auto suffix = hn::Zero(d);
  for (Index k = block - kStride; k >= 0; k -= kStride) {
    suffix = hn::Add(suffix, hn::Load(d, sums + k));
    hn::Store(suffix, d, sums + k);
  }
}

/// Sums of `block + kRest` samples, for a vector of outputs in every kStride.
///
/// A sum is the suffix of one block plus the prefix of the next, and both grow by kStride samples a
/// step. What a step adds to the prefix takes the slot of the suffix just used, and later makes the
/// suffixes of its own block.
template <Index kRest>
bool block_sums(const double* in, Index count, Index block, Divisors divisors, double* out,
                double* suffixes) {
  const Row d;
  const auto one = hn::Set(d, std::min(1.0, static_cast<double>(block)));
  for (Index k = 0; k < block; k += kStride)
    hn::Store(sum_of_next<kStride>(d, in + k), d, suffixes + k);

  auto prefix = hn::Zero(d);
  auto zero_if_finite = hn::Zero(d);
  const double* next = in + block;
  const auto next_sum = [&](Index i, double* slot) HWY_ATTR {
    hwy::Prefetch(next + i + kPrefetchAhead);
    hwy::Prefetch(out + i + kPrefetchAhead / 2);
    auto sum = hn::Add(hn::Load(d, slot), prefix);
    if constexpr (kRest > 0) sum = hn::Add(sum, sum_of_next<kRest>(d, next + i));
    const auto step = fused_sum_of_next<kStride>(d, next + i, one);
    prefix = hn::Add(prefix, step);
    hn::Store(step, d, slot);
    return sum;
  };
  const auto mean_of = [&](hn::Vec<Row> sum, Index i) HWY_ATTR {
    zero_if_finite = hn::MulAdd(sum, hn::Zero(d), zero_if_finite);
    return hn::Div(sum, divisors.at(d, i));
  };

  for (Index first = 0; first < count; first += block) {
    add_up_backwards(suffixes, block);
    prefix = hn::Zero(d);
    const Index last = std::min(first + block, count);
    double* slot = suffixes;
    Index i = first;
    for (; i + kRowLanes <= last; i += kStride, slot += kStride)
      hn::StoreU(mean_of(next_sum(i, slot), i), d, out + i);
    if (i >= last) continue;
    std::array<double, kRowLanes> rest{};
    const auto sum = hn::IfThenElseZero(hn::FirstN(d, last - i), next_sum(i, slot));
    hn::StoreU(mean_of(sum, i), d, rest.data());
    std::copy_n(rest.data(), last - i, out + i);
  }
  return hn::AllFalse(d, hn::IsNaN(zero_if_finite));
}

Seen divided_sums(const double* in, Index count, Index window, Divisors divisors, double* out,
                  Buffer<double>& scratch) {
  if (window <= kLongestDirect) {
    constexpr std::array kByWindow = {direct_sums<1>, direct_sums<2>, direct_sums<3>,
                                      direct_sums<4>, direct_sums<5>, direct_sums<6>,
                                      direct_sums<7>, direct_sums<8>};
    return kByWindow[window - 1](in, count, divisors, out);
  }
  constexpr std::array kByRest = {block_sums<0>, block_sums<1>, block_sums<2>, block_sums<3>};
  const Index block = window / kStride * kStride;
  bool finite = true;
  for (Index column = 0; column < std::min(kStride, count); column += kRowLanes) {
    finite &= kByRest[window % kStride](in + column, count - column, block,
                                        {divisors.values + column, divisors.mask}, out + column,
                                        scratch.reserve(block));
  }
  return {finite};
}

Seen box_sums(const double* in, Index count, Index window, double divisor, double* out,
              Buffer<double>& scratch) {
  std::array<double, kSlack> copies{};
  copies.fill(divisor);
  return divided_sums(in, count, window, {copies.data(), 0}, out, scratch);
}

Seen box_means(const double* in, Index count, Index window, const double* counts, double* out,
               Buffer<double>& scratch) {
  return divided_sums(in, count, window, {counts, -1}, out, scratch);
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

Seen box_means(const double* in, Index count, Index window, const double* counts, double* out,
               Buffer<double>& scratch) {
  return HWY_DYNAMIC_DISPATCH(box_means)(in, count, window, counts, out, scratch);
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

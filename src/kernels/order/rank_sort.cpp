// The sort behind the ranks. Values are rounded to short integer keys, which two passes of a radix
// sort put in order. The few values that share a key and are out of order are then sorted exactly:
// 0.31, 0.12, 0.30 get the keys 3, 1, 3 and come out as 0.12, 0.31, 0.30, of which only the last
// two need a comparison.
#include "kernels/order/rank_sort.hpp"

#include <bit>
#include <numeric>
#include <utility>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/order/rank_sort.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

using std::uint32_t;
/// Most of the work here is scalar, and wider vectors would lower the clock of some Intel cores.
using Narrow = hn::CappedTag<double, 4>;

/// The bits in the two digits of a key. With 50 to 200 keys for each value, few values share one.
struct Digits {
  explicit Digits(Index count) {
    const auto index_bits = static_cast<int>(std::bit_width<std::size_t>(count));
    const int wanted = (index_bits + (index_bits > 13 ? 8 : 6)) / 2;
    high = std::min(wanted, 32 - index_bits);  // It shares a word with the value's index.
    low = std::min(2 * wanted - high, 18);
  }

  [[nodiscard]] Index counters() const { return (Index{1} << low) + (Index{1} << high); }

  int low;
  int high;
};

/// Keys that rise with the values. A sample of the values sets the scale, so that an outlier
/// seldom squeezes the rest together; what lies far outside the sample gets an end key.
void make_keys(const double* values, Index count, int bits, uint32_t* keys) {
  constexpr Index kSampled = 32;
  double low = kInfinity;
  double high = -kInfinity;
  for (Index i = 0; i < count; i += (count / kSampled) | 1) {
    if (std::isinf(values[i])) continue;
    low = std::min(low, values[i]);
    high = std::max(high, values[i]);
  }
  if (low > high) low = high = 0.0;
  const double key_count = std::ldexp(1.0, bits);
  const double centre = midpoint(low, high);
  const double scale = std::min(1e300, key_count / 3 / (high / 2 - low / 2));
  for_each_vector<Narrow>(count, [=](auto d, Index i) HWY_ATTR {
    const hn::Rebind<std::int32_t, decltype(d)> d32;
    hwy::Prefetch(values + i + kPrefetchAhead);
    const auto offset = hn::Sub(hn::LoadU(d, values + i), hn::Set(d, centre));
    const auto key = hn::MulAdd(offset, hn::Set(d, scale), hn::Set(d, key_count / 2));
    const auto clamped = hn::Min(hn::Max(key, hn::Zero(d)), hn::Set(d, key_count - 1));
    hn::StoreU(hn::DemoteTo(d32, clamped), d32, reinterpret_cast<std::int32_t*>(keys + i));
  });
}

/// The first i from `from` on with sorted[i - 1] > sorted[i], or `count`.
HWY_INLINE Index next_descent(const double* sorted, Index from, Index count) {
  const Narrow d;
  const Index lanes = hn::Lanes(d);
  for (; from + lanes <= count; from += lanes) {
    const auto descends = hn::Gt(hn::LoadU(d, sorted + from - 1), hn::LoadU(d, sorted + from));
    if (!hn::AllFalse(d, descends)) return from + hn::FindFirstTrue(d, descends);
  }
  while (from < count && sorted[from - 1] <= sorted[from]) ++from;
  return std::min(from, count);
}

/// Leaves sorted[k] == values[order[k]].
void sort_by_keys(const double* values, Index count, double* sorted, uint32_t* order,
                  uint32_t* work, int depth);

/// Sorts values that share a key, and their `order` with them.
void sort_run(double* sorted, uint32_t* order, Index count, int depth) {
  constexpr Index kLongestInsertion = 32;
  constexpr int kDeepest = 4;
  if (count <= kLongestInsertion) {
    for (Index i = 1; i < count; ++i) {
      for (Index k = i; k > 0 && sorted[k - 1] > sorted[k]; --k) {
        std::swap(sorted[k - 1], sorted[k]);
        std::swap(order[k - 1], order[k]);
      }
    }
    return;
  }
  const std::vector<double> values(sorted, sorted + count);
  const std::vector<uint32_t> names(order, order + count);
  if (depth < kDeepest) {
    const Buffer<uint32_t> work(rank_sort_work(count));
    sort_by_keys(values.data(), count, sorted, order, work.data(), depth + 1);
  } else {
    std::iota(order, order + count, 0);
    std::sort(order, order + count, [&](uint32_t a, uint32_t b) { return values[a] < values[b]; });
    for (Index k = 0; k < count; ++k) sorted[k] = values[order[k]];
  }
  for (Index k = 0; k < count; ++k) order[k] = names[order[k]];
}

/// Lists the indices of the keys in the order of the keys.
void radix_sort(const uint32_t* keys, Index count, Digits digits, uint32_t* order, uint32_t* work) {
  const uint32_t low_mask = (1U << digits.low) - 1;
  const int index_bits = 32 - digits.high;
  uint32_t* by_low_digit = work;
  uint32_t* low_starts = by_low_digit + count;
  uint32_t* high_starts = low_starts + low_mask + 1;
  std::fill_n(low_starts, digits.counters(), 0);
#pragma GCC unroll 4
  for (Index i = 0; i < count; ++i) {
    const uint32_t key = keys[i];
    ++low_starts[key & low_mask];
    ++high_starts[key >> digits.low];
  }
  std::exclusive_scan(low_starts, high_starts, low_starts, uint32_t{0});
  std::exclusive_scan(high_starts, low_starts + digits.counters(), high_starts, uint32_t{0});
#pragma GCC unroll 4
  for (Index i = 0; i < count; ++i) {
    const uint32_t key = keys[i];
    by_low_digit[low_starts[key & low_mask]++] = (key >> digits.low << index_bits) | i;
  }
#pragma GCC unroll 4
  for (Index k = 0; k < count; ++k) {
    const uint32_t both = by_low_digit[k];
    order[high_starts[both >> index_bits]++] = both & ((1U << index_bits) - 1);
  }
}

void sort_by_keys(const double* values, Index count, double* sorted, uint32_t* order,
                  uint32_t* work, int depth) {
  const Digits digits(count);
  uint32_t* keys = work;
  make_keys(values, count, digits.low + digits.high, keys);
  radix_sort(keys, count, digits, order, keys + count);
#pragma GCC unroll 4
  for (Index k = 0; k < count; ++k) sorted[k] = values[order[k]];

  for (Index at = next_descent(sorted, 1, count); at < count;) {
    const uint32_t key = keys[order[at]];
    Range run{at - 1, at + 1};
    while (run.first > 0 && keys[order[run.first - 1]] == key) --run.first;
    while (run.last < count && keys[order[run.last]] == key) ++run.last;
    sort_run(sorted + run.first, order + run.first, run.size(), depth);
    at = next_descent(sorted, run.last, count);
  }
}

void rank_sort(const double* values, Index count, double* sorted, uint32_t* order,
               uint32_t* ranks) {
  sort_by_keys(values, count, sorted, order, ranks, 0);
#pragma GCC unroll 4
  for (Index k = 0; k < count; ++k) ranks[order[k]] = k;
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(rank_sort);
HWY_EXPORT(sort_by_keys);
HWY_EXPORT(make_keys);

Index rank_sort_work(Index count) { return 2 * count + HWY_NAMESPACE::Digits(count).counters(); }

void rank_sort(const double* values, Index count, double* sorted, std::uint32_t* order,
               std::uint32_t* ranks) {
  HWY_DYNAMIC_DISPATCH(rank_sort)(values, count, sorted, order, ranks);
}

SortedTile rank_with_gaps(const double* values, Index count, OrderScratch& scratch) {
  if (count > std::numeric_limits<std::int32_t>::max())
    throw std::length_error("window is too long: ranks have 31 bits");
  if (count == 0) return {};
  double* sorted = scratch.values.reserve(2 * count);
  std::uint32_t* order = scratch.indices.reserve(count + rank_sort_work(count));
  fill_missing(values, count, kInfinity, sorted + count);
  rank_sort(sorted + count, count, sorted, order, order + count);
  return {sorted, order + count};
}

void sort_values(const double* values, Index count, double* sorted, std::uint32_t* order,
                 std::uint32_t* work) {
  HWY_DYNAMIC_DISPATCH(sort_by_keys)(values, count, sorted, order, work, 0);
}

void rising_keys(const double* values, Index count, int bits, std::uint32_t* keys) {
  HWY_DYNAMIC_DISPATCH(make_keys)(values, count, bits, keys);
}

}  // namespace boxwin::detail::kernels
#endif

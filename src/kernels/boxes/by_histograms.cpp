// Order statistics of 8-bit pixels, at a cost that does not grow with the box (Perreault and
// Hebert, "Median Filtering in Constant Time", 2007).
//
// Each column keeps a histogram of the box's rows. A box's histogram is a sum of those, and moving
// right adds one and takes one off. There are two levels: 16 coarse bins, and 16 fine ones in each,
// which are brought up to date only when the answer lies among them. All are cumulative, so finding
// a rank is one comparison of vectors.
#include <utility>

#include "kernels/boxes/boxes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/boxes/by_histograms.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace boxwin::detail::kernels::HWY_NAMESPACE {
namespace {

constexpr Index kBins = 16;
using Counts = hn::CappedTag<std::uint16_t, kBins>;

struct alignas(32) Histogram {
  HWY_INLINE void add(const Histogram& more) {
    for (Index i = 0; i < kBins; i += hn::MaxLanes(Counts{})) set(i, hn::Add(at(i), more.at(i)));
  }

  HWY_INLINE void remove(const Histogram& less) {
    for (Index i = 0; i < kBins; i += hn::MaxLanes(Counts{})) set(i, hn::Sub(at(i), less.at(i)));
  }

  HWY_INLINE void exchange(const Histogram& more, const Histogram& less) {
    for (Index i = 0; i < kBins; i += hn::MaxLanes(Counts{}))
      set(i, hn::Add(at(i), hn::Sub(more.at(i), less.at(i))));
  }

  [[nodiscard]] HWY_INLINE Index bin_of(Index rank) const {
    Index beyond = 0;
    for (Index i = 0; i < kBins; i += hn::MaxLanes(Counts{}))
      beyond += hn::CountTrue(Counts{}, hn::Lt(hn::Set(Counts{}, rank), at(i)));
    return kBins - beyond;
  }

  [[nodiscard]] HWY_INLINE hn::Vec<Counts> at(Index i) const {
    return hn::Load(Counts{}, up_to + i);
  }
  HWY_INLINE void set(Index i, hn::Vec<Counts> counts) { hn::Store(counts, Counts{}, up_to + i); }

  std::uint16_t up_to[kBins];
};

/// The histogram of one pixel in each bin.
constexpr auto kOne = [] {
  std::array<Histogram, kBins> table{};
  for (Index bin = 0; bin < kBins; ++bin) {
    for (Index i = bin; i < kBins; ++i) table[bin].up_to[i] = 1;
  }
  return table;
}();

class Columns {
 public:
  /// One more stays empty.
  HWY_INLINE Columns(Index count, BoxScratch& scratch)
      : stride_(count + 1),
        all_(reinterpret_cast<Histogram*>(
            scratch.bytes.reserve((kBins + 1) * stride_ * sizeof(Histogram)))) {
    std::fill_n(all_, (kBins + 1) * stride_, Histogram{});
  }

  [[nodiscard]] HWY_INLINE Histogram* coarse() const { return all_; }
  [[nodiscard]] HWY_INLINE Histogram* fine(Index bin) const { return all_ + (bin + 1) * stride_; }

  template <bool kEnters>
  HWY_INLINE void change(const std::uint8_t* row, Range columns) const {
    for (Index x = columns.first; x < columns.last; ++x) {
      const Index high = row[x] / kBins;
      const Index low = row[x] % kBins;
      kEnters ? coarse()[x].add(kOne[high]) : coarse()[x].remove(kOne[high]);
      kEnters ? fine(high)[x].add(kOne[low]) : fine(high)[x].remove(kOne[low]);
    }
  }

 private:
  Index stride_;
  Histogram* all_;
};

HWY_INLINE Histogram sum_of(const Histogram* columns, Index count) {
  Histogram sum{};
#pragma GCC unroll 4
  for (Index x = 0; x < count; ++x) sum.add(columns[x]);
  return sum;
}

HWY_INLINE void answer_row(const Columns columns, Index count, const BoxRanking& ranking,
                           double* out) {
  const Index width = ranking.box.columns;
  const Index least = ranking.least;
  Histogram coarse = sum_of(columns.coarse(), width);
  std::array<Histogram, kBins> fine;
  // The box that each of those is of.
  std::array<Index, kBins> fine_at;
  fine_at.fill(-width);
  const auto value_of = [&](Index rank, Index x) HWY_ATTR {
    const Index bin = coarse.bin_of(rank);
    const Histogram* own = columns.fine(bin);
    Histogram sum = fine[bin];
    if (HWY_LIKELY(2 * (x - fine_at[bin]) <= width)) {
      for (Index at = fine_at[bin]; at < x; ++at) sum.exchange(own[at + width], own[at]);
    } else {
      sum = sum_of(own + x, width);
    }
    fine[bin] = sum;
    fine_at[bin] = x;
    return static_cast<double>(kBins * bin +
                               sum.bin_of(rank - (coarse.up_to[bin] - fine[bin].up_to[kBins - 1])));
  };
  Index present = 0;
  QuantileRanks ranks{};
  for (Index x = 0; x < count;
       coarse.exchange(columns.coarse()[x + width], columns.coarse()[x]), ++x) {
    if (HWY_UNLIKELY(std::cmp_not_equal(coarse.up_to[kBins - 1], present))) {
      present = coarse.up_to[kBins - 1];
      ranks = ranking.quantile.ranks_among(present);
    }
    if (HWY_UNLIKELY(present < least)) {
      out[x] = kNaN;
      continue;
    }
    const double low = value_of(ranks.lower, x);
    out[x] = ranks.upper == ranks.lower ? low : ranks.between(low, value_of(ranks.upper, x));
  }
}

void box_quantiles_of_bytes(const std::uint8_t* in, Size outputs, Range rows, Range columns,
                            const BoxRanking& ranking, double* out, BoxScratch& scratch) {
  const Size size = padded(outputs, ranking.box);
  const Columns histograms(size.columns, scratch);
  const auto is_present = [rows](Index row) { return rows.first <= row && row < rows.last; };
  for (Index y = 1 - ranking.box.rows; y < outputs.rows; ++y) {
    const Index entering = y + ranking.box.rows - 1;
    if (is_present(entering)) histograms.change<true>(in + entering * size.columns, columns);
    if (y < 0) continue;
    answer_row(histograms, outputs.columns, ranking, out + y * outputs.columns);
    if (is_present(y)) histograms.change<false>(in + y * size.columns, columns);
  }
}

}  // namespace
}  // namespace boxwin::detail::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boxwin::detail::kernels {

HWY_EXPORT(box_quantiles_of_bytes);

void box_quantiles_of_bytes(const std::uint8_t* in, Size outputs, Range rows, Range columns,
                            const BoxRanking& ranking, double* out, BoxScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(box_quantiles_of_bytes)(in, outputs, rows, columns, ranking, out, scratch);
}

}  // namespace boxwin::detail::kernels
#endif

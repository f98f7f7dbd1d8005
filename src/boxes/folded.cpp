// Order statistics of a box that is far larger than its image, without a copy of what the edge rule
// repeats. Each pixel counts as often as the box holds it: the product of a count for each axis.
//
// The image is sorted once, and cut into blocks of ranks. For one row of boxes, a table says how
// much each column adds to the blocks up to each. A step to the right exchanges two columns of it.
#include <numeric>

#include "base/sort_by.hpp"
#include "boxes/box_filter.hpp"
#include "filter/hampel.hpp"
#include "kernels/order/deviation.hpp"
#include "series/samples.hpp"

namespace boxwin::detail {
namespace {

/// How often the window at a position holds each pixel of an axis.
std::vector<Index> times_held(Index position, const Window& window, Range held, Edges edges) {
  std::vector<Index> times(held.size());
  for (Index at = position - window.before; at <= position + window.after(); ++at) {
    if (const auto pixel = sample_at(at - held.first, held.size(), edges)) ++times[*pixel];
  }
  return times;
}

class FoldedBoxFilter final : public BoxFilter {
 public:
  explicit FoldedBoxFilter(BoxSmoother smoother) : smoother_(std::move(smoother)) {}

  [[nodiscard]] Size tile() const override { return {1024, INT32_MAX, INT32_MAX}; }

  void run(const Plane& plane, const Region& tile) override {
    const Region& held = plane.in.held;
    sort(plane);
    const Index width = tile.columns.size();
    std::vector<double> own(width);
    std::vector<double> quantiles(width);
    std::vector<double> mads(width);
    PixelReader reader(plane, smoother_.edges, tile.columns);
    PixelWriter writer(plane, tile.columns);
    tile.for_each_row([&](Index row, Index layer) {
      Workers::poll();
      start_row(held, row, layer, tile.columns.first);
      for (Index x = 0; x < width; ++x) {
        const Index first = tile.columns.first + x - smoother_.columns.before - held.columns.first;
        std::tie(quantiles[x], mads[x]) = answer();
        exchange(sample_at(first, held.columns.size(), smoother_.edges), -1);
        exchange(sample_at(first + smoother_.columns.length, held.columns.size(), smoother_.edges),
                 1);
      }
      if (const auto& hampel = smoother_.statistic.hampel) {
        reader.read(row, own.data(), layer);
        hampel->take_out_spikes(own.data(), quantiles.data(), width, mads.data());
      }
      writer.write(row, (smoother_.statistic.is_order() ? quantiles : mads).data(), layer);
    });
  }

 private:
  struct Pixel {
    double value;
    /// The first counts the rows of all layers.
    std::int32_t row, column;
  };

  void sort(const Plane& plane) {
    const Size size = plane.in.held.size();
    const Buffer<double> values(size.area());
    read_region(plane, smoother_.edges, plane.in.held, values.data());
    sorted_.clear();
    for (Index i = 0; i < size.area(); ++i) {
      if (!std::isnan(values.data()[i]))
        sorted_.push_back({values.data()[i] + 0.0, static_cast<std::int32_t>(i / size.columns),
                           static_cast<std::int32_t>(i % size.columns)});
    }
    sort_by(sorted_, &Pixel::value);
    block_ = std::max<Index>(size.columns / 4, std::lround(std::sqrt(size.area())));
    blocks_ = 1 + std::ssize(sorted_) / block_;
  }

  void start_row(const Region& held, Index row, Index layer, Index column) {
    const std::vector<Index> down = times_held(row, smoother_.rows, held.rows, smoother_.edges);
    of_row_.clear();
    for (const Index deep : times_held(layer, smoother_.layers, held.layers, smoother_.edges)) {
      for (const Index times : down) of_row_.push_back(deep * times);
    }
    table_.assign(held.columns.size() * blocks_, 0);
    for (Index block = 0, k = 0; block < blocks_; ++block) {
      for (; k < std::min(std::ssize(sorted_), (block + 1) * block_); ++k)
        table_[sorted_[k].column * blocks_ + block] += of_row_[sorted_[k].row];
    }
    for (auto own = table_.begin(); own != table_.end(); own += blocks_)
      std::partial_sum(own, own + blocks_, own);
    of_column_.assign(held.columns.size(), 0);
    totals_.assign(blocks_, 0);
    for (Index x = 0;
         const Index times : times_held(column, smoother_.columns, held.columns, smoother_.edges))
      exchange(x++, times);
  }

  void exchange(std::optional<Index> column, Index times) {
    if (!column) return;
    of_column_[*column] += times;
    for (Index block = 0; block < blocks_; ++block)
      totals_[block] += times * table_[*column * blocks_ + block];
  }

  [[nodiscard]] double member(Index n) const {
    n = std::clamp<Index>(n, 0, totals_.back() - 1);
    const Index block = std::upper_bound(totals_.begin(), totals_.end(), n) - totals_.begin();
    n -= block > 0 ? totals_[block - 1] : 0;
    const Pixel* pixel = &sorted_[block * block_];
    while ((n -= of_row_[pixel->row] * of_column_[pixel->column]) >= 0) ++pixel;
    return pixel->value;
  }

  /// The quantile, and the MAD if it is wanted.
  std::pair<double, double> answer() {
    const Index count = totals_.back();
    if (count < smoother_.min_count) return {kNaN, kNaN};
    if (smoother_.statistic.is_order()) {
      const kernels::QuantileRanks ranks = smoother_.statistic.quantile().ranks_among(count);
      const double low = member(ranks.lower);
      return {ranks.upper > ranks.lower ? ranks.between(low, member(ranks.upper)) + 0.0 : low,
              kNaN};
    }
    const auto pair_at = [this](int /*place*/, Index n) {
      return kernels::Neighbours{member(n), member(n + 1)};
    };
    const auto [median, mad] = kernels::deviation_of(pair_at, count, run_start_);
    return {median + 0.0, mad};
  }

  BoxSmoother smoother_;
  std::vector<Pixel> sorted_;
  Index block_ = 1;
  Index blocks_ = 1;
  std::vector<Index> of_row_;
  std::vector<Index> of_column_;
  std::vector<Index> table_;
  /// The members in the blocks up to each.
  std::vector<Index> totals_;
  Index run_start_ = 0;
};

}  // namespace

std::unique_ptr<BoxFilter> folded_box_filter(const BoxSmoother& smoother, PixelType /*stored*/) {
  return std::make_unique<FoldedBoxFilter>(smoother);
}

}  // namespace boxwin::detail

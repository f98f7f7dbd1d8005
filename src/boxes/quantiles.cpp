// The faster ways to a box's quantile, and the choice among all. They give the same values.
#include "boxes/box_filter.hpp"
#include "kernels/boxes/types.hpp"

namespace boxwin::detail {
namespace {

using kernels::BoxNetwork;
using kernels::QuantileRanks;

/// For small boxes. Ranks take over where many pixels are missing, as they are at a `shrink` edge.
class NetworkBoxFilter final : public BoxFilter {
 public:
  NetworkBoxFilter(BoxSmoother smoother, PixelType stored)
      : smoother_(std::move(smoother)),
        box_(smoother_.box()),
        type_(stored),
        whole_(box_, wanted_for(0)),
        ranked_(ranked_box_filter(smoother_, stored)) {}

  /// In bytes that are exchanged for each output.
  [[nodiscard]] double cost() const { return whole_.cost() * static_cast<double>(size_of(type_)); }

  [[nodiscard]] Size tile() const override {
    return {box_.rows <= 3 ? 16 : 32, 4096 / size_of(type_)};
  }

  void run(const Plane& plane, const Region& tile) override {
    Region inner = tile;
    if (smoother_.edges == Edges::shrink) {
      const auto [rows, columns] = plane.in.held;
      inner = tile.within(
          {{rows.first + smoother_.rows.before, rows.last - smoother_.rows.after()},
           {columns.first + smoother_.columns.before, columns.last - smoother_.columns.after()}});
    }
    if (inner.is_empty() || !run_network(plane, inner)) {
      ranked_->run(plane, tile);
      return;
    }
    ranked_->run(plane, {{tile.rows.first, inner.rows.first}, tile.columns});
    ranked_->run(plane, {{inner.rows.last, tile.rows.last}, tile.columns});
    ranked_->run(plane, {inner.rows, {tile.columns.first, inner.columns.first}});
    ranked_->run(plane, {inner.rows, {inner.columns.last, tile.columns.last}});
  }

 private:
  /// A missing pixel becomes infinite, which lowers the wanted rank. So many are allowed for.
  [[nodiscard]] Index most_gaps() const { return std::min(box_.area() - 1, 5 + box_.area() / 24); }

  [[nodiscard]] QuantileRanks ranks_for(Index gaps) const {
    return smoother_.statistic.quantile().ranks_among(box_.area() - gaps);
  }

  [[nodiscard]] kernels::RankRange wanted_for(Index gaps) const {
    return {ranks_for(gaps).lower, ranks_for(0).upper - ranks_for(gaps).lower + 1};
  }

  bool run_network(const Plane& plane, const Region& tile) {
    const Region needed = smoother_.around(tile);
    const Size size = tile.size();
    const Size made{round_up(size.rows, whole_.rows_at_once()), size.columns};
    const Index width = needed.columns.size();
    const Index stride = round_up(width * size_of(type_), 64) + kernels::kRowSlack + 64;
    std::byte* pixels = pixels_.reserve((made.rows + box_.rows - 1) * stride);
    std::uint8_t* missing = missing_.reserve(needed.size().area());
    PixelReader reader(plane, smoother_.edges, needed.columns);
    std::vector<bool> has_gaps(needed.rows.size());
    for (Index y = 0; y < needed.rows.size(); ++y) {
      reader.read_stored(needed.rows.first + y, pixels + y * stride);
      has_gaps[y] = is_float(type_) && kernels::settle_floats(type_, pixels + y * stride, width,
                                                              kInfinity, missing + y * width);
    }
    const bool is_whole = std::find(has_gaps.begin(), has_gaps.end(), true) == has_gaps.end();
    if (!is_whole && !count_gaps(has_gaps, size)) return false;
    if (!is_whole && !with_gaps_) with_gaps_.emplace(box_, wanted_for(most_gaps()));
    const BoxNetwork& network = is_whole ? whole_ : *with_gaps_;
    std::byte* ranked = ranked_rows_.reserve(network.ranks.size * made.rows * stride);
    network.run(type_, pixels, stride, made, ranked, slots_);

    PixelWriter writer(plane.out, tile.columns);
    for (Index y = 0; y < size.rows; ++y) {
      if (is_whole && network.ranks.size == 1) {
        writer.write_stored(tile.rows.first + y, type_, ranked + y * stride);
        continue;
      }
      pick(network.ranks, ranked + y * stride, made.rows * stride,
           is_whole ? nullptr : gaps_.data() + y * size.columns, size.columns);
      writer.write(tile.rows.first + y, values_.data());
    }
    return true;
  }

  /// For each output. Returns false if any has too many.
  bool count_gaps(const std::vector<bool>& has_gaps, Size size) {
    const Index width = size.columns + box_.columns - 1;
    std::uint16_t* gaps = gaps_.reserve(size.area());
    std::vector<std::uint16_t> in_column(width);
    const auto add_row = [&, sums = in_column.data()](Index y, int sign) {
      const std::uint8_t* row = missing_.data() + y * width;
      if (has_gaps[y])
        std::transform(row, row + width, sums, sums,
                       [sign](int one, int sum) { return sum + sign * one; });
    };
    for (Index y = 0; y + 1 < box_.rows; ++y) add_row(y, 1);
    std::uint16_t most = 0;
    for (Index y = 0; y < size.rows; ++y, gaps += size.columns) {
      add_row(y + box_.rows - 1, 1);
      std::copy_n(in_column.data(), size.columns, gaps);
      for (Index k = 1; k < box_.columns; ++k)
        std::transform(gaps, gaps + size.columns, in_column.data() + k, gaps, std::plus<>());
      for (Index x = 0; x < size.columns; ++x) most = std::max(most, gaps[x]);
      add_row(y, -1);
    }
    return Index{most} <= std::min(most_gaps(), box_.area() - smoother_.min_count);
  }

  /// Makes a row of `values_` from rows of consecutive ranks, which lie `apart`.
  void pick(kernels::RankRange wanted, const std::byte* rows, Index apart,
            const std::uint16_t* gaps, Index count) {
    std::array<QuantileRanks, 16> by_gaps{};
    for (Index g = 0; g <= most_gaps(); ++g) by_gaps[g] = ranks_for(g);
    double* out = values_.reserve(count);
    kernels::with_stored_type(type_, [&]<typename T>(T) {
      const auto at = [=](Index rank, Index x) {
        return static_cast<double>(
            reinterpret_cast<const T*>(rows + (rank - wanted.lowest) * apart)[x]);
      };
      for (Index x = 0; x < count; ++x) {
        const QuantileRanks& ranks = by_gaps[gaps == nullptr ? 0 : gaps[x]];
        out[x] = ranks.between(at(ranks.lower, x), at(ranks.upper, x)) + 0.0;
      }
    });
  }

  BoxSmoother smoother_;
  Size box_;
  PixelType type_;
  BoxNetwork whole_;
  std::optional<BoxNetwork> with_gaps_;
  std::unique_ptr<BoxFilter> ranked_;
  Buffer<std::byte> pixels_;
  Buffer<std::byte> ranked_rows_;
  Buffer<std::byte> slots_;
  Buffer<std::uint8_t> missing_;
  Buffer<std::uint16_t> gaps_;
  Buffer<double> values_;
};

/// For unsigned bytes.
class HistogramBoxFilter final : public BoxFilter {
 public:
  explicit HistogramBoxFilter(BoxSmoother smoother) : smoother_(std::move(smoother)) {}

  [[nodiscard]] Size tile() const override {
    return {std::max<Index>(256, 2 * smoother_.rows.length),
            std::max<Index>(256, 2 * smoother_.columns.length)};
  }

  void run(const Plane& plane, const Region& tile) override {
    const Region needed = smoother_.around(tile);
    std::byte* pixels = pixels_.reserve(needed.size().area());
    PixelReader reader(plane, smoother_.edges, needed.columns);
    for (Index y = 0; y < needed.rows.size(); ++y)
      reader.read_stored(needed.rows.first + y, pixels + y * needed.columns.size());
    const Region present = smoother_.edges == Edges::shrink ? needed.within(plane.in.held) : needed;
    const auto from = [](Range part, Range all) {
      return Range{part.first - all.first, part.last - all.first};
    };
    double* values = values_.reserve(tile.size().area());
    kernels::box_quantiles_of_bytes(
        reinterpret_cast<const std::uint8_t*>(pixels), tile.size(), from(present.rows, needed.rows),
        from(present.columns, needed.columns),
        {smoother_.box(), smoother_.statistic.quantile(), smoother_.min_count}, values, scratch_);
    PixelWriter writer(plane.out, tile.columns);
    for (Index y = 0; y < tile.rows.size(); ++y)
      writer.write(tile.rows.first + y, values + y * tile.columns.size());
  }

 private:
  BoxSmoother smoother_;
  Buffer<std::byte> pixels_;
  Buffer<double> values_;
  kernels::BoxScratch scratch_;
};

}  // namespace

std::unique_ptr<BoxFilter> quantile_box_filter(const BoxSmoother& smoother, PixelType stored) {
  // The network's cost at which histograms or ranks are as fast, from bench/images.py.
  constexpr double kAsHistograms = 450;
  constexpr double kAsRanks = 1000;
  const Index area = smoother.box().area();
  const bool has_histograms = stored == PixelType::u8 && area <= UINT16_MAX;
  if (smoother.min_count <= area && area <= BoxNetwork::kLargestArea) {
    auto network = std::make_unique<NetworkBoxFilter>(smoother, stored);
    if (network->cost() <= (has_histograms ? kAsHistograms : kAsRanks)) return network;
  }
  if (has_histograms) return std::make_unique<HistogramBoxFilter>(smoother);
  return ranked_box_filter(smoother, stored);
}

}  // namespace boxwin::detail

// The least or the greatest pixel of a box, in the pixels' own type.
#include "boxes/box_filter.hpp"
#include "boxes/slide.hpp"

namespace boxwin::detail {
namespace {

class ExtremeBoxFilter final : public BoxFilter {
 public:
  ExtremeBoxFilter(BoxSmoother smoother, PixelType stored)
      : smoother_(std::move(smoother)), box_(smoother_.box()), type_(stored) {}

  [[nodiscard]] Size tile() const override {
    return {std::max<Index>(256, 6 * box_.rows),
            width_of_slide(box_.rows, box_.columns, size_of(type_))};
  }

  void run(const Plane& plane, const Region& tile) override {
    PixelWriter writer(plane.out, tile.columns);
    const auto write = [&](Index i, const std::byte* row) {
      writer.write_stored(tile.rows.first + i, type_, row);
    };
    if (smoother_.min_count <= 1 && slide(plane, tile, true, write)) return;

    // The counts say which boxes have too few pixels.
    const Index count = tile.columns.size();
    Plane counted = plane;
    counted.out = packed_doubles(counts_.reserve(tile.size().area()), tile.size());
    counted.out.held = tile;
    BoxSmoother counter = smoother_;
    counter.statistic = {.kind = Stat::count};
    sum_box_filter(counter, type_)->run(counted, tile);
    double* values = values_.reserve(count);
    slide(plane, tile, false, [&](Index i, const std::byte* row) {
      kernels::widen_pixels(type_, row, count, values);
      const double* counts = counts_.data() + i * count;
      const auto least = static_cast<double>(smoother_.min_count);
      for (Index x = 0; x < count; ++x) values[x] = counts[x] < least ? kNaN : values[x];
      writer.write(tile.rows.first + i, values);
    });
  }

 private:
  /// Past a `shrink` edge the reader repeats the nearest pixel, which changes no extreme.
  template <typename Write>
  bool slide(const Plane& plane, const Region& tile, bool stops_at_gap, const Write& write) {
    const Region needed = smoother_.around(tile);
    const Index pixels = needed.columns.size();
    const Index size = size_of(type_);
    const bool is_max = smoother_.statistic.kind == Stat::max;
    PixelReader reader(plane, smoother_.edges, needed.columns);
    bool has_gaps = false;
    const auto load = [&](Index i, std::byte* row) {
      reader.read_stored(needed.rows.first + i, row);
      has_gaps |= is_float(type_) &&
                  kernels::settle_floats(type_, row, pixels, is_max ? -kInfinity : kInfinity,
                                         missing_.reserve(pixels));
    };
    const auto join = [&](const std::byte* a, const std::byte* b, std::byte* out) {
      kernels::extreme_rows(type_, is_max, a, b, pixels, out);
    };
    // Along the row, each pass doubles the width that a pixel stands for.
    const auto emit = [&](Index i, std::byte* row) {
      if (has_gaps && stops_at_gap) return false;
      for (Index covered = 1; covered < box_.columns; covered *= 2) {
        const Index more = std::min(covered, box_.columns - covered);
        kernels::extreme_rows(type_, is_max, row, row + more * size, pixels - covered - more + 1,
                              row);
      }
      write(i, row);
      return true;
    };
    return slide_rows(tile.rows.size(), box_.rows, round_up(pixels * size, 64) + kernels::kRowSlack,
                      rows_, load, join, emit);
  }

  BoxSmoother smoother_;
  Size box_;
  PixelType type_;
  Buffer<std::byte> rows_;
  Buffer<std::uint8_t> missing_;
  Buffer<double> counts_;
  Buffer<double> values_;
};

}  // namespace

std::unique_ptr<BoxFilter> extreme_box_filter(const BoxSmoother& smoother, PixelType stored) {
  return std::make_unique<ExtremeBoxFilter>(smoother, stored);
}

}  // namespace boxwin::detail

// The least or the greatest pixel of a box, in the pixels' own type.
#include "boxes/box_filter.hpp"
#include "boxes/slide.hpp"

namespace boxwin::detail {
namespace {

/// Whether each member's neighbours toward the centre are members too, as in a box or a disc.
bool is_solid(const BoxSmoother& smoother) {
  const Shape shape = smoother.shape();
  const auto inward = [](Index at, const Window& side) {
    return std::clamp(side.before, at - 1, at + 1);
  };
  bool holds = true;
  if (!shape.mask) return holds;
  shape.for_each([&](kernels::Cell at) {
    holds &= shape.holds({inward(at.row, smoother.rows), at.column, at.layer}) &&
             shape.holds({at.row, inward(at.column, smoother.columns), at.layer}) &&
             shape.holds({at.row, at.column, inward(at.layer, smoother.layers)});
  });
  return holds;
}

class ExtremeBoxFilter final : public BoxFilter {
 public:
  ExtremeBoxFilter(BoxSmoother smoother, PixelType stored)
      : smoother_(std::move(smoother)),

        type_(stored),
        slide_(smoother_),
        reads_as_stored_(smoother_.edges != Edges::shrink || is_solid(smoother_)) {}

  [[nodiscard]] Size tile() const override { return slide_.tile(size_of(type_)); }

  void run(const Plane& plane, const Region& tile) override {
    PixelWriter writer(plane, tile.columns);
    const auto write = [&](Index y, Index z, const std::byte* row) {
      writer.write_stored(y, type_, row, z);
    };
    const bool is_stored =
        reads_as_stored_ || smoother_.inner(plane, tile).size().area() == tile.size().area();
    if (smoother_.min_count <= 1 && is_stored && slide(plane, tile, true, true, write)) return;

    // The counts say which boxes have too few pixels.
    const Index count = tile.columns.size();
    const Plane counted{plane.in, plane.mask,
                        packed(reinterpret_cast<std::byte*>(counts_.reserve(tile.size().area())),
                               PixelType::f64, tile)};
    BoxSmoother counter = smoother_;
    counter.statistic = {.kind = Stat::count};
    sum_box_filter(counter, type_)->run(counted, tile);
    double* values = values_.reserve(count);
    slide(plane, tile, is_stored, false, [&](Index y, Index z, const std::byte* row) {
      kernels::widen_pixels(is_stored ? type_ : PixelType::f64, row, count, values);
      const double* counts = counts_.data() + (y - tile.rows.first) * count;
      const auto least = static_cast<double>(smoother_.min_count);
      for (Index x = 0; x < count; ++x) values[x] = counts[x] < least ? kNaN : values[x];
      writer.write(y, values, z);
    });
  }

 private:
  bool slide(const Plane& plane, const Region& tile, bool is_stored, bool stops_at_gap,
             const std::function<void(Index, Index, const std::byte*)>& write) {
    const Range columns = smoother_.around(tile).columns;
    const Index pixels = columns.size();
    const PixelType type = is_stored ? type_ : PixelType::f64;
    const Index size = size_of(type);
    const bool is_max = smoother_.statistic.kind == Stat::max;
    PixelReader reader(plane, smoother_.edges, columns);
    bool has_gaps = false;
    const auto load = [&](Index y, Index z, std::byte* row) {
      is_stored ? reader.read_stored(y, row, z) : reader.read(y, reinterpret_cast<double*>(row), z);
      has_gaps |= is_float(type) &&
                  kernels::settle_floats(type, row, pixels, is_max ? -kInfinity : kInfinity,
                                         missing_.reserve(pixels));
    };
    const auto join = [=](const std::byte* a, const std::byte* b, Index count, std::byte* out) {
      kernels::extreme_rows(type, is_max, a, b, count, out);
    };
    // Along the row, each pass doubles the width that a pixel stands for.
    const auto emit = [&](Index y, Index z, std::byte* row) {
      if (has_gaps && stops_at_gap) return false;
      for (Index covered = 1; covered < slide_.across; covered *= 2) {
        const Index more = std::min(covered, slide_.across - covered);
        join(row, row + more * size, pixels - covered - more + 1, row);
      }
      write(y, z, row);
      return true;
    };
    return slide_.run(tile, {size, pixels, load, join, emit});
  }

  BoxSmoother smoother_;

  PixelType type_;
  Slide slide_;
  /// Past a `shrink` edge `read_stored` repeats the nearest pixel, which changes no extreme of a
  /// solid shape.
  bool reads_as_stored_;
  Buffer<std::uint8_t> missing_;
  Buffer<double> counts_;
  Buffer<double> values_;
};

}  // namespace

std::unique_ptr<BoxFilter> extreme_box_filter(const BoxSmoother& smoother, PixelType stored) {
  return std::make_unique<ExtremeBoxFilter>(smoother, stored);
}

}  // namespace boxwin::detail

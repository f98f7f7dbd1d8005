#include "boxes/box_filter.hpp"

#include <atomic>

namespace boxwin::detail {
namespace {

/// A side is cut into equal parts, so that the last tile is no sliver.
std::vector<Range> parts_of(Range side, Index longest, Index period) {
  const Index first = side.first / period * period;
  const Index length =
      round_up(divide_up(side.last - first, divide_up(side.last - first, longest)), period);
  std::vector<Range> parts;
  for (Index start = first; start < side.last; start += length)
    parts.push_back({start, std::min(side.last, start + length)});
  return parts;
}

MakeBoxFilter* maker_of(const BoxSmoother& smoother, const Plane& plane) {
  const Statistic& statistic = smoother.statistic;
  const Index bits = 8 * size_of(PixelReader::stored_type(plane));
  if (statistic.is_mean() && smoother.min_count == 1 && plane.out.type == PixelType::f32 &&
      bits <= 16 && smoother.box().area() << bits <= INT32_MAX)
    return whole_mean_box_filter;
  // In the order of `StatisticSpec::Boxes`.
  constexpr std::array kMakers = {general_box_filter, sum_box_filter,      variance_box_filter,
                                  extreme_box_filter, quantile_box_filter, ranked_box_filter};
  return kMakers.at(static_cast<std::size_t>(statistic.spec().boxes));
}

}  // namespace

BoxSmoother BoxSmoother::of(Statistic statistic, Size box, Edges edges, Index min_count,
                            Size image) {
  const auto window_of = [edges](Index length, Index side) {
    Window whole = Window::rectangle(length, Align::center);
    if (edges != Edges::shrink) return whole;
    // What reaches past the far edge finds nothing there.
    const Index before = std::min(whole.before, side - 1);
    return Window{before + 1 + std::min(whole.after(), side - 1), before};
  };
  return {std::move(statistic), window_of(box.rows, image.rows),
          window_of(box.columns, image.columns), edges, min_count};
}

void for_each_tile(const Region& region, Size tile, const std::function<void(const Region&)>& use) {
  if (region.is_empty()) return;
  for (const Range rows : parts_of(region.rows, tile.rows, 1)) {
    for (const Range columns : parts_of(region.columns, tile.columns, 1)) use({rows, columns});
  }
}

void filter_planes(std::span<const Plane> planes, const BoxSmoother& smoother,
                   const Workers& workers) {
  if (planes.empty() || planes[0].out.held.is_empty()) return;
  const auto make = [&] {
    const PixelType stored = PixelReader::stored_type(planes[0]);
    return smoother.make_filter ? smoother.make_filter(smoother, stored)
                                : maker_of(smoother, planes[0])(smoother, stored);
  };
  std::unique_ptr<BoxFilter> first = make();
  const Region& wanted = planes[0].out.held;
  const std::vector<Range> rows = parts_of(wanted.rows, first->tile().rows, first->period().rows);
  const std::vector<Range> columns =
      parts_of(wanted.columns, first->tile().columns, first->period().columns);
  const Index across = std::ssize(columns);
  const Index tiles = std::ssize(rows) * across;
  std::atomic_flag is_first_taken;
  workers.run_with(
      tiles * std::ssize(planes),
      [&] { return is_first_taken.test_and_set() ? make() : std::move(first); },
      [&](Index job, const std::unique_ptr<BoxFilter>& filter) {
        filter->run(planes[job / tiles], {rows[job % tiles / across], columns[job % across]});
      });
}

}  // namespace boxwin::detail

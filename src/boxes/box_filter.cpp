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
  using Boxes = StatisticSpec::Boxes;
  const Statistic& statistic = smoother.statistic;
  const Boxes kind = statistic.spec().boxes;
  const Index bits = 8 * size_of(PixelReader::stored_type(plane));
  const Index area = smoother.box().area();
  if (statistic.is_mean() && smoother.is_flat_box() && smoother.min_count == 1 &&
      plane.out.type == PixelType::f32 && bits <= 16 && area << bits <= INT32_MAX &&
      !plane.finish.subtracts)
    return whole_mean_box_filter;
  const Size image = plane.in.held.size();
  if (kind == Boxes::quantiles && !smoother.mask && area > 1 << 18 &&
      kernels::padded(image, smoother.box()).area() > 4 * image.area())
    return folded_box_filter;
  // In the order of `Boxes`.
  constexpr std::array kMakers = {general_box_filter, sum_box_filter,      variance_box_filter,
                                  extreme_box_filter, quantile_box_filter, mode_box_filter};
  return kMakers.at(static_cast<std::size_t>(kind));
}

void filter_tiles(std::span<const Plane> planes, const BoxSmoother& smoother,
                  const Workers& workers) {
  const auto make = [&] {
    const PixelType stored = PixelReader::stored_type(planes[0]);
    return smoother.make_filter ? smoother.make_filter(smoother, stored)
                                : maker_of(smoother, planes[0])(smoother, stored);
  };
  std::unique_ptr<BoxFilter> first = make();
  std::vector<Region> tiles;
  for_each_tile(
      planes[0].out.held, first->tile(), [&](const Region& tile) { tiles.push_back(tile); },
      first->period());
  const Index each = std::ssize(tiles);
  std::atomic_flag is_first_taken;
  workers.run_with(
      each * std::ssize(planes),
      [&] { return is_first_taken.test_and_set() ? make() : std::move(first); },
      [&](Index job, const std::unique_ptr<BoxFilter>& filter) {
        filter->run(planes[job / each], tiles[job % each]);
      });
}

/// An opening or a closing: one extreme, and of that the other in the mirrored box.
void filter_twice(std::span<const Plane> planes, const BoxSmoother& smoother,
                  const Workers& workers) {
  const Region& held = planes[0].in.held;
  PixelType type = PixelReader::stored_type(planes[0]);
  if (!is_float(type) && smoother.may_be_empty()) type = PixelType::f32;
  const Index bytes = held.size().area() * size_of(type);
  const Buffer<std::byte> between(std::ssize(planes) * bytes);
  std::vector<Plane> first;
  std::vector<Plane> second;
  for (const Plane& plane : planes) {
    const Pixels own = packed(between.data() + std::ssize(first) * bytes, type, held);
    first.push_back({plane.in, plane.mask, own});
    second.push_back({own, {}, plane.out, plane.finish, Plane::Source{plane.in, plane.mask}});
    if (smoother.edges != Edges::shrink) second.back().finish.side = smoother.statistic.side();
  }
  BoxSmoother pass = smoother;
  const auto [first_kind, second_kind] = smoother.statistic.passes();
  pass.statistic.kind = first_kind;
  filter_planes(first, pass, workers);
  pass.statistic.kind = second_kind;
  for (Window* side : {&pass.rows, &pass.columns, &pass.layers}) side->before = side->after();
  if (pass.mask)
    pass.mask = std::make_shared<std::vector<std::uint8_t>>(pass.mask->rbegin(), pass.mask->rend());

  filter_planes(second, pass, workers);
}

}  // namespace

BoxSmoother BoxSmoother::of(Statistic statistic, const Shape& shape, Edges edges, Index min_count,
                            Size image) {
  const Size box = shape.box;
  const kernels::Mask mask = shape.count < box.area() ? shape.mask : nullptr;
  const auto window_of = [&](Index length, Index side) {
    Window whole = Window::rectangle(length, Align::center);
    if (edges != Edges::shrink || mask) return whole;
    // What reaches past the far edge finds nothing there.
    const Index before = std::min(whole.before, side - 1);
    return Window{before + 1 + std::min(whole.after(), side - 1), before};
  };
  return {.statistic = std::move(statistic),
          .rows = window_of(box.rows, image.rows),
          .columns = window_of(box.columns, image.columns),
          .edges = edges,
          .min_count = min_count,
          .layers = window_of(box.layers, image.layers),
          .mask = mask};
}

Region BoxSmoother::around(const Region& outputs) const {
  const auto widened = [](Range own, const Window& side) {
    return Range{own.first - side.before, own.last + side.after()};
  };
  return {widened(outputs.rows, rows), widened(outputs.columns, columns),
          widened(outputs.layers, layers)};
}

Region BoxSmoother::inner(const Plane& plane, const Region& outputs) const {
  if (edges != Edges::shrink) return outputs;
  const auto narrowed = [](Range own, const Window& side) {
    return Range{own.first + side.before, own.last - side.after()};
  };
  const Region& held = plane.in.held;
  return outputs.within(
      {narrowed(held.rows, rows), narrowed(held.columns, columns), narrowed(held.layers, layers)});
}

bool BoxSmoother::may_be_empty() const {
  return min_count > 1 ||
         (edges == Edges::shrink && !shape().holds({rows.before, columns.before, layers.before}));
}

void for_each_tile(const Region& region, Size tile, const std::function<void(const Region&)>& use,
                   Size period) {
  if (region.is_empty()) return;
  const std::vector<Range> across = parts_of(region.columns, tile.columns, period.columns);
  for (const Range layers : parts_of(region.layers, tile.layers, 1)) {
    for (const Range rows : parts_of(region.rows, tile.rows, period.rows)) {
      for (const Range columns : across) use({rows, columns, layers});
    }
  }
}

void for_each_beside(const Region& part, Region whole,
                     const std::function<void(const Region&)>& use) {
  if (part.is_empty()) {
    use(whole);
    return;
  }
  for (const Region::Axis axis : {&Region::layers, &Region::rows, &Region::columns}) {
    const Range all = whole.*axis;
    for (const Range side :
         {Range{all.first, (part.*axis).first}, Range{(part.*axis).last, all.last}}) {
      whole.*axis = side;
      if (!whole.is_empty()) use(whole);
    }
    whole.*axis = part.*axis;
  }
}

void filter_planes(std::span<const Plane> planes, const BoxSmoother& smoother,
                   const Workers& workers) {
  if (planes.empty() || planes[0].out.held.is_empty()) return;
  if (smoother.statistic.spec().can(StatisticSpec::kTwice)) {
    filter_twice(planes, smoother, workers);
    return;
  }
  // The filters share most work between neighbouring rows, so the longer side runs that way.
  if (smoother.mask || smoother.layers.length <= smoother.rows.length) {
    filter_tiles(planes, smoother, workers);
    return;
  }
  BoxSmoother turned = smoother;
  std::swap(turned.rows, turned.layers);
  std::vector<Plane> own(planes.begin(), planes.end());
  for (Plane& plane : own) plane = plane.turned(&Region::layers);
  filter_tiles(own, turned, workers);
}

}  // namespace boxwin::detail

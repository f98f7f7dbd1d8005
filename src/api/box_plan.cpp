#include "api/box_plan.hpp"

#include <fmt/ranges.h>

#include <utility>

#include "api/plan.hpp"
#include "api/validate.hpp"
#include "api/views.hpp"
#include "base/words.hpp"
#include "boxes/adaptive.hpp"
#include "boxes/choose/choose.hpp"
#include "filter/hampel.hpp"
#include "summary/wire.hpp"

namespace boxwin::detail {
namespace {

/// Refuses what only a series can have.
void check_fit_for_box(const Options& options, Task task) {
  require(task != kFit, "a box has no band: use smooth");
  require(spec_of(options.stat).boxes != StatisticSpec::Boxes::none,
          "stat '{}' is for a series: work along one axis", spec_of(options.stat).name);
  const std::pair<bool, std::string_view> unfit[] = {
      {options.span || options.closed || options.times.size() > 0, "span or times"},
      {options.weights || options.epsilon != 0, "weights"},
      {options.align != Align::center, "align but 'center'"},
      {options.adaptive &&
           (!statistic_of(options, task).is_mean() || options.min_count > 1 || options.min_window),
       "adaptive but for the mean, without min_count and min_window"},
      {options.modulo.has_value(), "modulo"},
      {!options.by.empty(), "by"},
      {options.edges > Edges::shrink, "edges 'trend', 'season' or 'inward'"},
      {degree_of(options) > 0, "degree or derivative"},
      {!options.other.empty() || !options.sample_weights.empty(), "other or sample_weights"},
      {options.criterion != Criterion::automatic && options.criterion != Criterion::cv,
       "criterion but 'auto' and 'cv'"},
      {statistic_of(options, task).needs_delta(), "stat 'huber' without delta"}};
  for (const auto& [is_set, name] : unfit)
    require(!is_set, "a box takes no {}: leave that out, or work along one axis", name);
}

/// The footprint, if it is given pixel by pixel.
const Footprint* drawn_in(const Options& options) {
  return options.footprint && !options.footprint->shape.empty() ? &*options.footprint : nullptr;
}

Size size_of(std::span<const std::int64_t> sides, int axes) {
  return {sides.end()[-2], sides.back(), axes > 2 ? sides.end()[-3] : 1};
}

std::vector<Index> sides_of(Size box, int axes) {
  return axes > 2 ? std::vector{box.layers, box.rows, box.columns}
                  : std::vector{box.rows, box.columns};
}

std::optional<Size> box_of(const Options& options, int axes) {
  if (options.box) return Size{options.box->rows, options.box->columns, options.layers.value_or(1)};
  if (const auto side = options.window)
    return Size{*side, *side, options.layers.value_or(axes > 2 ? *side : 1)};
  const Footprint* drawn = drawn_in(options);
  return drawn != nullptr ? std::optional(size_of(drawn->shape, axes)) : std::nullopt;
}

/// The members' offsets d have a sum of (d / r)^2 of at most 1. In whole numbers, that is exact.
kernels::Mask round_mask(Size box) {
  const auto squared = [](Index side) { return std::max<Index>(1, (side / 2) * (side / 2)); };
  const Index all = squared(box.rows) * squared(box.columns) * squared(box.layers);
  const auto term = [&](Index at, Index side) {
    return (at - side / 2) * (at - side / 2) * (all / squared(side));
  };
  auto mask = std::make_shared<std::vector<std::uint8_t>>();
  Shape(box).for_each([&](kernels::Cell at) {
    mask->push_back(
        term(at.row, box.rows) + term(at.column, box.columns) + term(at.layer, box.layers) <= all
            ? 1
            : 0);
  });
  return mask;
}

Shape shape_of(const Options& options, Size box) {
  if (!options.footprint) return Shape(box);
  const Footprint* drawn = drawn_in(options);
  return Shape(box, drawn != nullptr ? std::make_shared<std::vector<std::uint8_t>>(drawn->members)
                                     : round_mask(box));
}

void check_area(Size box, int axes, Index most, std::string_view what) {
  require(box.area() <= most, "{} may hold at most {} pixels, not {}", what, most,
          fmt::join(sides_of(box, axes), " by "));
}

constexpr Index kLargestBox = Index{1} << 26;
/// Where each pixel of the shape is listed.
constexpr Index kLargestListed = Index{1} << 22;

void check_footprint(const Footprint& footprint, Size box, int axes) {
  check_area(box, axes, kLargestListed, "a footprint's box");
  const std::vector<Index> sides = sides_of(box, axes);
  const auto& [shape, members] = footprint;
  if (shape.empty()) {
    require(box.area() % 2 == 1, "footprint 'round' needs odd sides, not {}",
            fmt::join(sides, " by "));
    return;
  }
  require(std::equal(shape.begin(), shape.end(), sides.begin(), sides.end()),
          "the footprint is {}, but the box is {}: leave out window", fmt::join(shape, " by "),
          fmt::join(sides, " by "));
  require(std::ssize(members) == box.area(),
          "the footprint needs a byte for each of its {} pixels, not {}", box.area(),
          members.size());
  require(std::count(members.begin(), members.end(), 0) < box.area(),
          "the footprint is empty: at least one pixel must be true");
}

}  // namespace

int axes_of(const Options& options) {
  if (options.box) return options.layers ? 3 : 2;
  return options.footprint ? static_cast<int>(options.footprint->shape.size()) : 0;
}

void validate_for_box(const Options& options, Task task, int axes) {
  check_fit_for_box(options, task);
  require(!options.window || !options.box, "give window or box, not both");
  if (const Footprint* drawn = drawn_in(options))
    require(std::ssize(drawn->shape) == axes, "the footprint has {} axes, but the box spans {}",
            drawn->shape.size(), axes);
  require(axes_of(options) == 0 ? axes > 2 || !options.layers : axes_of(options) == axes,
          "the box has {} sides, but {} axes are named", 5 - axes, axes);
  const std::optional<Size> box = box_of(options, axes);
  for (const Index side : sides_of(box.value_or(Size{}), axes)) {
    constexpr Index kLongest = 1'000'000;
    require(1 <= side && side <= kLongest, "the sides of a box must lie from 1 to {}, not {}",
            kLongest, fmt::join(sides_of(box.value_or(Size{}), axes), " and "));
  }
  require(!options.footprint || box, "footprint 'round' needs a box: give its sides as window");
  require(!options.footprint || !options.adaptive,
          "adaptive chooses its own boxes: leave out footprint");
  if (options.footprint && box) check_footprint(*options.footprint, *box, axes);
  require(options.width == Options().width, "width is for a series: leave it out");
  require(box || spec_of(options.stat).can(StatisticSpec::kBand),
          "a box is chosen for the mean or the median only: give one for stat '{}'",
          spec_of(options.stat).name);
  require(axes < 3 || box || (!options.adaptive && task != kDespike),
          "{} works on images, not volumes: name two axes",
          options.adaptive ? "adaptive" : "despike without a box");
  Options as_series = options;
  as_series.box.reset();
  as_series.layers.reset();
  as_series.footprint.reset();
  if (box) as_series.window = box->rows;
  validate(as_series, task);
}

bool may_be_empty(const Options& options, Task task) {
  const Footprint* drawn = drawn_in(options);
  if (drawn == nullptr || edges_for(options, task, true) != Edges::shrink) return false;
  const auto& [shape, members] = *drawn;
  std::size_t centre = 0;
  for (const Index side : shape) centre = centre * side + side / 2;
  // An opening looks at the mirrored footprint too, whose centre is the same pixel.
  return centre >= members.size() || members[centre] == 0;
}

BoxPlan::BoxPlan(const Options& options, const Call& call, std::string_view basis)
    : BoxPlan(options, call.task, call.axes, size_of(call.data[0].y.shape, call.axes), basis) {}

BoxPlan::BoxPlan(const Options& options, Task task, int axes, Size image, std::string_view basis)
    : options(options),
      task(task),
      axes(axes),
      image(image),
      box(box_of(options, axes)),
      basis(basis),
      workers(workers_for(options)) {
  if (image.area() == 0) throw std::invalid_argument("the image has no pixels");
  if (!box) return;
  using Boxes = StatisticSpec::Boxes;
  const StatisticSpec& spec = spec_of(options.stat);
  const Size within =
      BoxSmoother::of({}, Shape(*box), edges_for(options, task, true), 1, image).box();
  if (within.area() > kLargestBox) check_area(*box, axes, kLargestBox, "a box");
  if ((spec.boxes == Boxes::general && !spec.can(StatisticSpec::kTwice)) ||
      spec.boxes == Boxes::modes)
    check_area(within, axes, kLargestListed, fmt::format("a box for stat '{}'", spec.name));
}

Survey BoxPlan::select(const ImageSource& source) const {
  auto [selection, noise] =
      needs_choice() ? choose_box(source, options, axes, workers) : BoxChoice{{.score = kNaN}};
  if (box) record_box(selection, *box, axes);
  keep_options(selection, options, edges_for(options, task == kDespike ? task : kSelect, true));
  selection.options.window.reset();
  selection.options.box = selection.box;
  selection.options.layers = selection.layers;
  if (!noise || !selection.box) return {std::move(selection)};
  const BoxMixture mixture{*noise,
                           {selection.box->rows, selection.box->columns},
                           options.max_window.value_or(INT32_MAX)};
  return {std::move(selection), {}, encode(mixture)};
}

BoxSmoother BoxPlan::smoother() const {
  if (!basis.empty())
    return adaptive_smoother(decode<BoxMixture>(basis), edges_for(options, task, true));
  if (!box && task == kDespike) {
    const Window reach = Window::rectangle(2 * kSpikeReach + 1, Align::center);
    return {statistic_of(options, task), reach, reach, Edges::reflect, 1, spike_box_filter};
  }
  return BoxSmoother::of(statistic_of(options, task), shape_of(options, box.value_or(Size{})),
                         edges_for(options, task, true), std::max<Index>(1, options.min_count),
                         image);
}

std::optional<Note> BoxPlan::filter(std::span<const Plane> planes) const {
  const BoxSmoother own = smoother();
  filter_planes(planes, own, workers);
  return own.statistic.hampel ? own.statistic.hampel->warning() : std::nullopt;
}

Stack::Stack(const Data& data, const Call& call) : size(size_of(data.y.shape, call.axes)) {
  own = {{0, size.rows}, {0, size.columns}, {0, size.layers}};
  for (Index i = 0; i < count_of(data.y, call.axes); ++i) {
    planes.push_back(plane_of(data, call.axes, i, call.piece));
    numbers.push_back(i);
  }
  if (call.piece == nullptr) return;
  const std::span all = call.piece->stretches;
  const Stretch& rows = all.end()[-2];
  const Stretch layers = call.axes > 2 ? all.end()[-3] : Stretch{0, 1, 0, 1, 1, 0};
  own = {{rows.first, rows.last}, {all.back().first, all.back().last}, {layers.first, layers.last}};
  size = {rows.size, all.back().size, layers.size};
  for (Index& number : numbers) {
    Index rest = std::exchange(number, 0);
    for (Index axis = std::ssize(all) - call.axes - 1, stride = 1; axis >= 0; --axis) {
      number += (all[axis].first + rest % data.y.shape[axis]) * stride;
      rest /= data.y.shape[axis];
      stride *= all[axis].size;
    }
  }
}

ImageSource Stack::source(const Workers& workers) const {
  return {std::ssize(planes), size,
          [this, &workers](const ImageQuery& query) { return query.answer(part(workers)); }};
}

}  // namespace boxwin::detail

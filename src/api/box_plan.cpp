#include "api/box_plan.hpp"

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
  const std::pair<bool, std::string_view> unfit[] = {
      {options.span || options.closed || options.times.size() > 0, "span or times"},
      {options.weights || options.epsilon != 0, "weights"},
      {options.align != Align::center, "align but 'center'"},
      {options.adaptive &&
           (!statistic_of(options, task).is_mean() || options.min_count > 1 || options.min_window),
       "adaptive but for the mean, without min_count and min_window"},
      {options.modulo.has_value(), "modulo"},
      {!options.by.empty(), "by"},
      {options.edges > Edges::shrink, "edges 'trend' or 'season'"},
      {options.criterion != Criterion::automatic && options.criterion != Criterion::cv,
       "criterion but 'auto' and 'cv'"},
      {statistic_of(options, task).needs_delta(), "stat 'huber' without delta"}};
  for (const auto& [is_set, name] : unfit)
    require(!is_set, "a box takes no {}: leave that out, or work along one axis", name);
}

void check_box(Box box) {
  constexpr Index kLongest = 1'000'000;
  require(std::min(box.rows, box.columns) >= 1 && std::max(box.rows, box.columns) <= kLongest,
          "the sides of a box must lie from 1 to {}, not {} and {}", kLongest, box.rows,
          box.columns);
}

std::optional<Box> box_of(const Options& options) {
  return options.window ? Box{*options.window, *options.window} : options.box;
}

}  // namespace

void validate_for_box(const Options& options, Task task) {
  check_fit_for_box(options, task);
  require(!options.window || !options.box, "give window or box, not both");
  const std::optional<Box> box = box_of(options);
  if (box) check_box(*box);
  require(options.width == Options().width, "width is for a series: leave it out");
  require(box || spec_of(options.stat).can(StatisticSpec::kBand),
          "a box is chosen for the mean or the median only: give one for stat '{}'",
          spec_of(options.stat).name);
  Options as_series = options;
  as_series.box.reset();
  if (box) as_series.window = box->rows;
  validate(as_series, task);
}

BoxPlan::BoxPlan(const Options& options, Task task, Size image, std::string_view basis)
    : options(options),
      task(task),
      image(image),
      box(box_of(options)),
      basis(basis),
      workers(workers_for(options)) {
  if (image.area() == 0) throw std::invalid_argument("the image has no pixels");
  constexpr Index kLargestArea = Index{1} << 26;
  if (box)
    require(smoother().box().area() <= kLargestArea,
            "a box may hold at most {} pixels, not {} by {}", kLargestArea, box->rows,
            box->columns);
}

Survey BoxPlan::select(const ImageSource& source) const {
  auto [selection, noise] = needs_choice() ? choose_box(source, options, workers)
                                           : BoxChoice{{.score = kNaN, .box = box}};
  keep_options(selection, options, edges_for(options, task == kDespike ? task : kSelect, true));
  selection.options.window.reset();
  selection.options.box = selection.box;
  if (!noise) return {std::move(selection)};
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
  const Box sides = box.value_or(Box{});
  return BoxSmoother::of(statistic_of(options, task), {sides.rows, sides.columns},
                         edges_for(options, task, true), std::max<Index>(1, options.min_count),
                         image);
}

std::optional<Note> BoxPlan::filter(std::span<const Plane> planes) const {
  const BoxSmoother own = smoother();
  filter_planes(planes, own, workers);
  return own.statistic.hampel ? own.statistic.hampel->warning() : std::nullopt;
}

Stack::Stack(const Data& data, const Call& call) : size(size_of(data.y)) {
  own = {{0, size.rows}, {0, size.columns}};
  for (Index i = 0; i < count_of(data.y, call.axes); ++i) {
    planes.push_back(plane_of(data, call.axes, i, call.piece));
    numbers.push_back(i);
  }
  if (call.piece == nullptr) return;
  const std::span all = call.piece->stretches;
  const Stretch& rows = all.end()[-2];
  own = {{rows.first, rows.last}, {all.back().first, all.back().last}};
  size = {rows.size, all.back().size};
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

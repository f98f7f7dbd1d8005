#include "api/box_plan.hpp"

#include "api/plan.hpp"
#include "api/validate.hpp"
#include "base/words.hpp"
#include "boxes/choose/choose.hpp"

namespace boxwin::detail {
namespace {

/// Refuses what only a series can have.
void check_fit_for_box(const Options& options, Task task) {
  require(task != kFit, "a box has no band: use smooth");
  const std::pair<bool, std::string_view> unfit[] = {
      {options.span || options.closed || options.times.size() > 0, "span or times"},
      {options.weights || options.epsilon != 0, "weights"},
      {options.align != Align::center, "align but 'center'"},
      {options.adaptive, "adaptive"},
      {options.modulo.has_value(), "modulo"},
      {!options.by.empty(), "by"},
      {options.edges > Edges::shrink, "edges 'trend' or 'season'"},
      {options.criterion != Criterion::automatic && options.criterion != Criterion::cv,
       "criterion but 'auto' and 'cv'"},
      {spec_of(options.stat).boxes == StatisticSpec::Boxes::none, "stat 'huber' or own loss"}};
  for (const auto& [is_set, name] : unfit)
    require(!is_set, "a box takes no {}: leave that out, or work along one axis", name);
}

void check_box(Box box) {
  constexpr Index kLongest = 1'000'000;
  require(std::min(box.rows, box.columns) >= 1 && std::max(box.rows, box.columns) <= kLongest,
          "the sides of a box must lie from 1 to {}, not {} and {}", kLongest, box.rows,
          box.columns);
}

}  // namespace

BoxPlan::BoxPlan(const Options& options, Task task, Size image)
    : options(options),
      image(image),
      statistic(statistic_of(options, task)),
      edges(options.edges.value_or(task == kSmooth || task == kSelect ? Edges::reflect
                                                                      : Edges::shrink)),
      box(options.window ? Box{*options.window, *options.window} : options.box) {
  check_fit_for_box(options, task);
  require(!options.window || !options.box, "give window or box, not both");
  if (box) check_box(*box);
  require(box || task != kDespike, "despike needs a box on an image: give one, such as 5 by 5");
  require(box || statistic.kind == Stat::mean || statistic.kind == Stat::median,
          "a box is chosen for the mean or the median only: give one for stat '{}'",
          statistic.spec().name);
  Options as_series = options;
  as_series.box.reset();
  if (box) as_series.window = box->rows;
  validate(as_series, task);
  if (image.area() == 0) throw std::invalid_argument("the image has no pixels");
  constexpr Index kLargestArea = Index{1} << 26;
  if (box)
    require(smoother().box().area() <= kLargestArea,
            "a box may hold at most {} pixels, not {} by {}", kLargestArea, box->rows,
            box->columns);
}

PixelType BoxPlan::result_type(PixelType type, bool is_masked) const {
  if (is_float(type)) return type;
  if (statistic.kind == Stat::sum) return PixelType::f64;
  const bool picks_pixels = statistic.is_order() || statistic.threshold ||
                            statistic.kind == Stat::min || statistic.kind == Stat::max;
  const bool may_be_missing = is_masked || options.min_count > 1 || options.replace == Replace::nan;
  if (picks_pixels && !may_be_missing) return type;
  return size_of(type) <= 2 ? PixelType::f32 : PixelType::f64;
}

Selection BoxPlan::choose(std::span<const Plane> samples) const {
  Selection selection = choose_box(samples, options, workers_for(options));
  selection.options = options;
  selection.options.box = selection.box;
  selection.options.edges = edges;
  selection.options.threads.reset();
  selection.options.progress = {};
  return selection;
}

BoxSmoother BoxPlan::smoother() const {
  const Box sides = box.value_or(Box{});
  return BoxSmoother::of(statistic, {sides.rows, sides.columns}, edges,
                         std::max<Index>(1, options.min_count), image);
}

void BoxPlan::filter(std::span<const Plane> planes) const {
  filter_planes(planes, smoother(), workers_for(options));
}

}  // namespace boxwin::detail

// The functions on one series or one image, as calls of `run`.
#include <fmt/format.h>

#include "api/series.hpp"
#include "api/validate.hpp"
#include "base/words.hpp"
#include "boxwin/image.hpp"
#include "spectrum/autocorrelation.hpp"

namespace boxwin::detail {
namespace {

template <typename T>
View view_of_series(std::span<T> series) {
  return view_of(series.data(), {std::ssize(series)});
}

template <typename... Pixel>
View view_of_image(const ImageOf<Pixel...>& image) {
  View view = std::visit([&](auto* first) { return view_of(first, {image.rows, image.columns}); },
                         image.data);
  if (view.data == nullptr || image.rows < 1 || image.columns < 1)
    throw std::invalid_argument("the image has no pixels");
  if (std::abs(image.stride) < image.columns)
    throw std::invalid_argument(
        fmt::format("a stride of {} cannot hold {} columns", image.stride, image.columns));
  view.strides = {image.stride * size_of(view.type), size_of(view.type)};
  return view;
}

/// The selection of each group, or the pooled one.
std::vector<Selection> run_one(Call call, const Data& data, const Options& options) {
  call.data = {&data, 1};
  Report report = run(call, options);
  if (report.pooled) return {std::move(*report.pooled)};
  if (report.selections.empty()) throw std::invalid_argument("y has no samples");
  return std::move(report.selections);
}

template <typename T>
Smoothed filter_into(Task task, std::span<const T> y, std::span<T> out, const Options& options) {
  Selection first = std::move(run_one({.task = task, .detail = Call::Detail::window_and_notes},
                                      {view_of_series(y), view_of_series(out)}, options)[0]);
  return {first.window, std::move(first.notes)};
}

template <typename T>
std::vector<T> filtered(Task task, std::span<const T> y, const Options& options) {
  std::vector<T> out(y.size());
  filter_into<T>(task, y, out, options);
  return out;
}

template <typename T>
std::vector<T> smoothed_by(std::span<const T> y, const Selection& selection, const Times& times) {
  Options options = applying(selection, kSmooth);
  options.times = times;
  return filtered(kSmooth, y, options);
}

Selection select_one(const View& y, const Options& options) {
  require(options.by.empty() || options.pooled,
          "by gives a selection for each label: call select_by, or set pooled");
  return std::move(run_one({.task = kSelect}, {y}, options)[0]);
}

Selection score(const View& y, std::span<const std::vector<double>> vertices, std::string_view name,
                const Options& options) {
  require(options.times.size() == 0 && options.by.empty(),
          "the paper's objective takes one series, without times or by");
  check_vertices(vertices, name);
  check_window_fits(std::ssize(vertices[0]), y.shape[0], name);
  return std::move(run_one({.task = kScore, .vertices = vertices}, {y}, options)[0]);
}

double objective_of(const View& y, std::span<const double> weights, const Options& options) {
  const std::vector<double> vertex(weights.begin(), weights.end());
  return score(y, {&vertex, 1}, "weights", options).score;
}

Box filter_image(Task task, const Image& image, const OutputImage& out, const Options& options) {
  return run_one({.task = task, .axes = 2}, {view_of_image(image), view_of_image(out)}, options)[0]
      .box.value_or(Box{});
}

template <typename T>
std::vector<double> autocorrelation_of(std::span<const T> y) {
  const Plan plan({}, std::ssize(y), kScore);
  const Subject<T> subject(y, plan);
  const Census census = subject.source.ask(CensusQuery{});
  if (census.finite < std::ssize(y)) {
    throw std::invalid_argument(
        fmt::format("y must be finite, but {} of its samples are missing or infinite",
                    std::ssize(y) - census.finite));
  }
  const double scale = census.cleaning({}).scale;
  const auto scaled = [&](Range positions, double* out) {
    for (Index i = positions.first; i < positions.last; ++i) *out++ = y[i] * scale;
  };
  std::vector<double> r =
      cyclic_autocorrelation(std::ssize(y), scaled, std::ssize(y) - 1, plan.workers);
  if (scale != 1.0) {
    for (double& value : r) value = value / scale / scale;
  }
  return r;
}

}  // namespace
}  // namespace boxwin::detail

namespace boxwin {

using namespace detail;

Smoothed smooth(std::span<const double> y, std::span<double> out, const Options& options) {
  return filter_into(kSmooth, y, out, options);
}
std::vector<double> smooth(std::span<const double> y, const Options& options) {
  return filtered(kSmooth, y, options);
}
Smoothed smooth(std::span<const float> y, std::span<float> out, const Options& options) {
  return filter_into(kSmooth, y, out, options);
}
std::vector<float> smooth(std::span<const float> y, const Options& options) {
  return filtered(kSmooth, y, options);
}
Box smooth(const Image& image, const OutputImage& out, const Options& options) {
  return filter_image(kSmooth, image, out, options);
}

Smoothed moving(std::span<const double> y, std::span<double> out, const Options& options) {
  return filter_into(kMoving, y, out, options);
}
std::vector<double> moving(std::span<const double> y, const Options& options) {
  return filtered(kMoving, y, options);
}
Smoothed moving(std::span<const float> y, std::span<float> out, const Options& options) {
  return filter_into(kMoving, y, out, options);
}
std::vector<float> moving(std::span<const float> y, const Options& options) {
  return filtered(kMoving, y, options);
}
Box moving(const Image& image, const OutputImage& out, const Options& options) {
  return filter_image(kMoving, image, out, options);
}

Smoothed despike(std::span<const double> y, std::span<double> out, const Options& options) {
  return filter_into(kDespike, y, out, options);
}
std::vector<double> despike(std::span<const double> y, const Options& options) {
  return filtered(kDespike, y, options);
}
Smoothed despike(std::span<const float> y, std::span<float> out, const Options& options) {
  return filter_into(kDespike, y, out, options);
}
std::vector<float> despike(std::span<const float> y, const Options& options) {
  return filtered(kDespike, y, options);
}
Box despike(const Image& image, const OutputImage& out, const Options& options) {
  return filter_image(kDespike, image, out, options);
}

template <std::same_as<Selection> Chosen>
std::vector<double> smooth(std::span<const double> y, const Chosen& selection, const Times& times) {
  return smoothed_by(y, selection, times);
}
template std::vector<double> smooth(std::span<const double>, const Selection&, const Times&);

template <std::same_as<Selection> Chosen>
std::vector<float> smooth(std::span<const float> y, const Chosen& selection, const Times& times) {
  return smoothed_by(y, selection, times);
}
template std::vector<float> smooth(std::span<const float>, const Selection&, const Times&);

Fit fit(std::span<const double> y, const Options& options) {
  const std::vector<double> empty(y.size());
  Fit line{empty, empty, empty, {}};
  const Data data{view_of_series(y), view_of_series<double>(line.values),
                  view_of_series<double>(line.lower), view_of_series<double>(line.upper)};
  line.selection = std::move(run_one({.task = kFit}, data, options)[0]);
  return line;
}

std::map<std::int64_t, Selection> select_by(std::span<const double> y, const Options& options) {
  require(!options.by.empty(), "select_by needs the labels in by");
  const std::vector<Selection> each = run_one({.task = kSelect}, {view_of_series(y)}, options);
  std::map<std::int64_t, Selection> by_label;
  for (const Group& group : groups_of(options.by))
    by_label.emplace(options.by[group.row(0)], each[options.pooled ? 0 : by_label.size()]);
  return by_label;
}

Selection select(const Image& image, const Options& options) {
  return std::move(run_one({.task = kSelect, .axes = 2}, {view_of_image(image)}, options)[0]);
}
Selection select(std::span<const double> y, const Options& options) {
  return select_one(view_of_series(y), options);
}
Selection select(std::span<const float> y, const Options& options) {
  return select_one(view_of_series(y), options);
}

double objective(std::span<const double> y, std::span<const double> weights,
                 const Options& options) {
  return objective_of(view_of_series(y), weights, options);
}
double objective(std::span<const float> y, std::span<const double> weights,
                 const Options& options) {
  return objective_of(view_of_series(y), weights, options);
}

std::size_t best_vertex(std::span<const double> y, std::span<const std::vector<double>> vertices,
                        const Options& options) {
  return score(view_of_series(y), vertices, "vertices", options).window - 1;
}
std::size_t best_vertex(std::span<const float> y, std::span<const std::vector<double>> vertices,
                        const Options& options) {
  return score(view_of_series(y), vertices, "vertices", options).window - 1;
}

std::vector<double> autocorrelation(std::span<const double> y) { return autocorrelation_of(y); }
std::vector<double> autocorrelation(std::span<const float> y) { return autocorrelation_of(y); }

}  // namespace boxwin

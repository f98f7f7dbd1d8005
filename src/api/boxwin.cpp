#include "boxwin/boxwin.hpp"

#include <fmt/format.h>

#include <type_traits>

#include "api/chooser.hpp"
#include "api/panel.hpp"
#include "api/validate.hpp"
#include "api/vertices.hpp"
#include "base/words.hpp"
#include "filter/sweep.hpp"
#include "spectrum/autocorrelation.hpp"

namespace boxwin::detail {
namespace {

template <typename T>
void check_output(std::span<const T> y, std::span<T> out) {
  if (out.size() != y.size()) {
    throw std::invalid_argument(
        fmt::format("out has {} samples, but y has {}", out.size(), y.size()));
  }
  const std::less<const T*> before;
  if (before(y.data(), out.data() + out.size()) && before(out.data(), y.data() + y.size())) {
    throw std::invalid_argument("out must not overlap y");
  }
}

/// The selection of each group, or the pooled one.
template <typename T>
std::vector<Selection> run(const Line<T>& line, const Options& options, Detail detail) {
  const AnyLine any = line;
  const std::vector<Group> groups = groups_of(options.by);
  PanelResult result = run_panel(
      {.lines = {&any, 1}, .groups = groups, .detail = detail, .task = line.task}, options);
  if (result.pooled) return {std::move(*result.pooled)};
  return std::move(result.selections);
}

template <typename T>
Smoothed filter_into(std::span<const T> y, std::span<T> out, const Options& options,
                     Task task = kSmooth) {
  validate(options, task);
  check_output(y, out);
  Selection first =
      std::move(run<T>({.y = y, .values = out.data(), .task = task}, options, Detail::brief)[0]);
  return {first.window, std::move(first.notes)};
}

template <typename T>
Selection select_one(std::span<const T> y, const Options& options) {
  require(options.by.empty() || options.pooled,
          "by gives a selection for each label: call select_by, or set pooled");
  return std::move(run<T>({y}, options, Detail::full)[0]);
}

Options options_that_apply(const Selection& selection, const Times& times) {
  Options options = selection.options;
  if (!is_given(options)) options.weights = selection.weights;
  options.times = times;
  return options;
}

template <typename T>
std::vector<T> filtered_copy(std::span<const T> y, const Options& options, Task task = kSmooth) {
  std::vector<T> out(y.size());
  filter_into<T>(y, out, options, task);
  return out;
}

template <typename T>
Selection score(std::span<const T> y, std::span<const std::vector<double>> vertices,
                std::string_view name, const Options& options) {
  const Call<T> call(y, options, kScore);
  check_vertices(vertices, name);
  call.plan.check_length(std::ssize(vertices[0]), name);
  return call.chooser().score(vertices);
}

template <typename T>
double objective_of(std::span<const T> y, std::span<const double> weights, const Options& options) {
  const std::vector<double> vertex(weights.begin(), weights.end());
  return score(y, {&vertex, 1}, "weights", options).score;
}

template <typename T>
std::vector<double> autocorrelation_of(std::span<const T> y) {
  const Options defaults;
  const Call<T> call(y, defaults, kScore);
  const Census census = call.source.ask(CensusQuery{});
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
      cyclic_autocorrelation(std::ssize(y), scaled, std::ssize(y) - 1, call.plan.workers);
  if (scale != 1.0) {
    for (double& value : r) value = value / scale / scale;
  }
  return r;
}

}  // namespace

Selection score_vertices(std::span<const double> y, std::span<const std::vector<double>> vertices,
                         const Options& options) {
  return score(y, vertices, "vertices", options);
}

}  // namespace boxwin::detail

namespace boxwin {

using namespace detail;

Smoothed smooth(std::span<const double> y, std::span<double> out, const Options& options) {
  return filter_into(y, out, options);
}

Smoothed smooth(std::span<const float> y, std::span<float> out, const Options& options) {
  return filter_into(y, out, options);
}

std::vector<double> smooth(std::span<const double> y, const Options& options) {
  return filtered_copy(y, options);
}

std::vector<float> smooth(std::span<const float> y, const Options& options) {
  return filtered_copy(y, options);
}

template <std::same_as<Selection> Chosen>
std::vector<double> smooth(std::span<const double> y, const Chosen& selection, const Times& times) {
  return filtered_copy(y, options_that_apply(selection, times));
}

template <std::same_as<Selection> Chosen>
std::vector<float> smooth(std::span<const float> y, const Chosen& selection, const Times& times) {
  return filtered_copy(y, options_that_apply(selection, times));
}

template std::vector<double> smooth(std::span<const double>, const Selection&, const Times&);
template std::vector<float> smooth(std::span<const float>, const Selection&, const Times&);

Smoothed moving(std::span<const double> y, std::span<double> out, const Options& options) {
  return filter_into(y, out, options, kMoving);
}

Smoothed moving(std::span<const float> y, std::span<float> out, const Options& options) {
  return filter_into(y, out, options, kMoving);
}

std::vector<double> moving(std::span<const double> y, const Options& options) {
  return filtered_copy(y, options, kMoving);
}

std::vector<float> moving(std::span<const float> y, const Options& options) {
  return filtered_copy(y, options, kMoving);
}

Smoothed despike(std::span<const double> y, std::span<double> out, const Options& options) {
  return filter_into(y, out, options, kDespike);
}

Smoothed despike(std::span<const float> y, std::span<float> out, const Options& options) {
  return filter_into(y, out, options, kDespike);
}

std::vector<double> despike(std::span<const double> y, const Options& options) {
  return filtered_copy(y, options, kDespike);
}

std::vector<float> despike(std::span<const float> y, const Options& options) {
  return filtered_copy(y, options, kDespike);
}

Fit fit(std::span<const double> y, const Options& options) {
  validate(options, kFit);
  const std::vector<double> empty(y.size());
  Fit result{empty, empty, empty, {}};
  result.selection =
      std::move(run<double>({y, result.values.data(), result.lower.data(), result.upper.data()},
                            options, Detail::full)[0]);
  return result;
}

std::map<std::int64_t, Selection> select_by(std::span<const double> y, const Options& options) {
  require(!options.by.empty(), "select_by needs the labels in by");
  const std::vector<Selection> each = run<double>({y}, options, Detail::full);
  std::map<std::int64_t, Selection> by_label;
  for (const Group& group : groups_of(options.by))
    by_label.emplace(options.by[group.row(0)], each[options.pooled ? 0 : by_label.size()]);
  return by_label;
}

Selection select(std::span<const double> y, const Options& options) {
  return select_one(y, options);
}

Selection select(std::span<const float> y, const Options& options) {
  return select_one(y, options);
}

double objective(std::span<const double> y, std::span<const double> weights,
                 const Options& options) {
  return objective_of(y, weights, options);
}

double objective(std::span<const float> y, std::span<const double> weights,
                 const Options& options) {
  return objective_of(y, weights, options);
}

std::size_t best_vertex(std::span<const double> y, std::span<const std::vector<double>> vertices,
                        const Options& options) {
  return score_vertices(y, vertices, options).window - 1;
}

std::size_t best_vertex(std::span<const float> y, std::span<const std::vector<double>> vertices,
                        const Options& options) {
  return score(y, vertices, "vertices", options).window - 1;
}

std::vector<double> autocorrelation(std::span<const double> y) { return autocorrelation_of(y); }

std::vector<double> autocorrelation(std::span<const float> y) { return autocorrelation_of(y); }

}  // namespace boxwin

#include "cli/results.hpp"

#include <fmt/core.h>

#include <utility>

#include "api/many.hpp"
#include "api/option_table.hpp"
#include "api/vertices.hpp"
#include "frame/cells/text.hpp"

namespace boxwin::detail::cli {
namespace {

using Command = Arguments::Command;

void choose_vertex(const Arguments& arguments, std::span<const double> y, const Options& options,
                   Result& result) {
  Selection& selection = result.selection;
  selection = score_vertices(y, arguments.vertices, options);
  result.vertex = selection.window - 1;
  selection.weights = arguments.vertices[selection.window - 1];
  selection.window = std::ssize(selection.weights);
  std::fill(selection.windows.begin(), selection.windows.end(), selection.window);
}

/// Writes to the group's rows of `column`.
Smoothed smooth_group(std::span<const double> y, const LabelledGroup& group, const Options& options,
                      double* column) {
  if (group.is_in_place()) return smooth(y, {column, y.size()}, options);
  std::vector<double> out(y.size());
  Smoothed smoothed = smooth(y, out, options);
  for (Index i = 0; i < group.size; ++i) column[group.row(i)] = out[i];
  return smoothed;
}

/// Chooses first, so that the scores are there to draw.
Selection select_and_smooth(std::span<const double> y, const LabelledGroup& group, Options options,
                            double* column) {
  const bool adaptive = std::exchange(options.adaptive, false);
  Selection selection = select(y, options);
  options.adaptive = adaptive;
  if (!adaptive) options.window = selection.window;
  const std::vector<std::string> notes = smooth_group(y, group, options, column).notes;
  if (adaptive) selection.notes.clear();
  selection.notes.insert(selection.notes.end(), notes.begin(), notes.end());
  return selection;
}

}  // namespace

Results::Results(const Arguments& arguments, const Table& table,
                 const std::vector<LabelledGroup>& groups)
    : all(table.series.size() * groups.size()) {
  const bool is_smooth = arguments.command == Command::smooth;
  for (std::size_t i = 0; i < table.series.size(); ++i)
    smoothed.emplace_back(is_smooth || arguments.plot ? table.size : 0);

  for_each_series(std::ssize(all), table.size / std::ssize(groups), arguments.options,
                  [&](Index number, const Options& options) {
                    Result& result = all[number];
                    result.series = &table.series[number / std::ssize(groups)];
                    result.group = &groups[number % std::ssize(groups)];
                    std::vector<double> copy;
                    const std::span y = result.group->gather(result.series->values.data(), copy);
                    result.missing = std::count_if(y.begin(), y.end(),
                                                   [](double value) { return std::isnan(value); });
                    double* column = smoothed[number / std::ssize(groups)].data();
                    result.smoothed = column;

                    const bool is_plotted = arguments.plot && number < kMostPlotted;
                    if (!arguments.vertices.empty()) {
                      choose_vertex(arguments, y, options, result);
                      Options weighted = options;
                      weighted.weights = result.selection.weights;
                      if (is_plotted) smooth_group(y, *result.group, weighted, column);
                    } else if (is_plotted && !options.window && !options.weights) {
                      result.selection = select_and_smooth(y, *result.group, options, column);
                    } else if (is_smooth) {
                      Smoothed applied = smooth_group(y, *result.group, options, column);
                      result.selection.window = applied.window;
                      result.selection.notes = std::move(applied.notes);
                    } else {
                      result.selection = select(y, options);
                    }
                  });
}

std::string title_of(const Table& table, const Result& result) {
  const std::string name = printable(table.names[result.series->column], 80);
  const std::string column = !table.frame->has_header ? "column " + name : name;
  return result.group->label ? fmt::format("{} ({})", column, printable(*result.group->label, 40))
                             : column;
}

std::string describe_choice(const Arguments& arguments, const Result& result) {
  const Options& options = arguments.options;
  const std::string stat = options.q ? fmt::format("{} quantile", *options.q)
                                     : std::string(name_of(std::get<Stat>(options.stat)));
  const std::string kind = fmt::format("{}{}{}{}", options.adaptive ? "adaptive " : "",
                                       options.align == Align::trailing ? "trailing " : "",
                                       options.weights ? "weighted " : "", stat);
  if (result.vertex)
    return fmt::format("vertex {} of {} ({})", *result.vertex + 1, arguments.vertices.size(), kind);
  const bool is_given = options.window || options.weights;
  return fmt::format("window {} ({}{})", result.selection.window, kind,
                     is_given ? "" : fmt::format(", chosen by {}", name_of(options.criterion)));
}

}  // namespace boxwin::detail::cli

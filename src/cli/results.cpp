#include "cli/results.hpp"

#include <fmt/format.h>

#include <utility>

#include "api/many.hpp"
#include "api/option_table.hpp"
#include "api/panel.hpp"
#include "api/validate.hpp"
#include "api/vertices.hpp"
#include "base/words.hpp"
#include "frame/cells/text.hpp"
#include "series/duration.hpp"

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

/// Scores the vertices, and applies the best for a plot.
void run_vertices(const Arguments& arguments, Results& results) {
  for_each_series(std::ssize(results.all), results.all[0].group->size, arguments.options,
                  [&](Index number, const Options& options) {
                    Result& result = results.all[number];
                    const Line<double> column{{result.series->values.data(), 0},
                                              result.columns->values.data()};
                    on_rows(column, *result.group, [&](const Line<double>& line) {
                      choose_vertex(arguments, line.y, options, result);
                      Options weighted = options;
                      weighted.weights = result.selection.weights;
                      return line.values != nullptr && number < kMostPlotted
                                 ? run_series(line, weighted, Detail::brief)
                                 : Selection{};
                    });
                  });
}

void run_windows(const Arguments& arguments, const Table& table,
                 const std::vector<LabelledGroup>& groups, Results& results) {
  std::vector<AnyLine> lines;
  for (std::size_t i = 0; i < table.series.size(); ++i) {
    const Smoothing& out = results.smoothed[i];
    lines.emplace_back(
        Line<double>{{table.series[i].values.data(), static_cast<std::size_t>(table.size)},
                     out.values.data(),
                     out.lower.data(),
                     out.upper.data()});
  }
  Options options = arguments.options;
  require(!options.span || table.axis,
          "a span needs a time or x axis, and none was found: name its column with --time");
  const bool is_named = !arguments.reading.time.empty();
  const auto may_want_span = [&](const LabelledGroup& group) {
    return is_named ? !group.is_even : group.calls_for_span;
  };
  check_modulo(arguments, table.series.size());
  if (options.span || options.criterion == Criterion::cycle ||
      (!is_given(options) && std::any_of(groups.begin(), groups.end(), may_want_span)))
    options.times = table.times();
  const std::vector<Group> rows(groups.begin(), groups.end());
  const bool shows_scores = arguments.command != Command::smooth || arguments.plot;
  PanelResult found =
      run_panel({lines, rows, is_named ? Panel::Timing::offered : Panel::Timing::own,
                 shows_scores ? Detail::full : Detail::brief},
                options);
  results.pooled = std::move(found.pooled);
  for (std::size_t i = 0; i < results.all.size(); ++i)
    results.all[i].selection = results.pooled.value_or(std::move(found.selections[i]));
}

}  // namespace

Results::Results(const Arguments& arguments, const Table& table,
                 const std::vector<LabelledGroup>& groups)
    : smoothed(table.series.size()) {
  for (std::size_t i = 0; i < table.series.size(); ++i) {
    if (arguments.command == Command::smooth || arguments.plot)
      smoothed[i].values.reserve(table.size);
    if (arguments.band) {
      smoothed[i].lower.reserve(table.size);
      smoothed[i].upper.reserve(table.size);
    }
    for (const LabelledGroup& group : groups) {
      std::vector<double> copy;
      const std::span y = group.gather(table.series[i].values.data(), copy);
      all.push_back({&table.series[i],
                     &group,
                     group.size - kernels::count_at_least(y.data(), group.size, 0.0),
                     {},
                     {},
                     &smoothed[i]});
    }
  }
  if (arguments.vertices.empty()) {
    run_windows(arguments, table, groups, *this);
  } else {
    run_vertices(arguments, *this);
  }
}

void check_modulo(const Arguments& arguments, std::size_t series) {
  require(!arguments.options.modulo || !arguments.reading.columns.empty() || series == 1,
          "--modulo holds for the columns that -c names: name those that are angles");
}

std::vector<std::string> notes_on_times(const Result& result) {
  std::vector<std::string> notes = result.group->notes;
  if (!result.selection.span && !result.group->flaws.empty()) notes.push_back(result.group->flaws);
  return notes;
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
  const std::string kind =
      fmt::format("{}{}{}{}", options.adaptive ? "adaptive " : "",
                  options.align == Align::center ? "" : fmt::format("{} ", name_of(options.align)),
                  options.weights ? "weighted " : "",
                  options.modulo ? fmt::format("mean modulo {:g}", *options.modulo) : stat);
  if (result.vertex)
    return fmt::format("vertex {} of {} ({})", *result.vertex + 1, arguments.vertices.size(), kind);
  const Selection& selection = result.selection;
  const std::string size = selection.span ? fmt::format("span {}, about {} samples",
                                                        describe(*selection.span), selection.window)
                                          : fmt::format("window {}", selection.window);
  return fmt::format(
      "{} ({}{})", size, kind,
      is_given(options) ? "" : fmt::format(", chosen by {}", name_of(options.criterion)));
}

}  // namespace boxwin::detail::cli

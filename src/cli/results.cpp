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
                 const std::vector<LabelledGroup>& groups, std::size_t statistic,
                 Results& results) {
  const std::size_t first = statistic * table.series.size();
  std::vector<AnyLine> lines;
  for (std::size_t i = 0; i < table.series.size(); ++i) {
    const Smoothing& out = results.smoothed[first + i];
    lines.emplace_back(
        Line<double>{{table.series[i].values.data(), static_cast<std::size_t>(table.size)},
                     out.values.data(),
                     out.lower.data(),
                     out.upper.data()});
  }
  Options options = results.smoothed[first].options;
  require(!options.span || table.axis,
          "a span needs a time or x axis, and none was found: name its column with --time");
  const bool is_named = !arguments.reading.time.empty();
  check_modulo(arguments, table.series.size());
  // Whether they call for a span is the panel's to decide.
  if (options.span || options.criterion == Criterion::cycle ||
      (table.axis && !is_given(options) && (is_named || !groups[0].seems_mixed)))
    options.times = table.times();
  const std::vector<Group> rows(groups.begin(), groups.end());
  const bool shows_scores = !arguments.writes_table() || arguments.plot;
  // A plot of `select` shows the statistic under the window that it chose.
  const bool is_estimate = takes(kSmooth, spec_of(options.stat));
  const Task filtering = arguments.writes_table() ? arguments.task : kSmooth;
  PanelResult found =
      run_panel({lines, rows, is_named ? Panel::Timing::offered : Panel::Timing::own,
                 shows_scores ? Detail::full : Detail::brief, false,
                 arguments.writes_table() || is_estimate ? filtering : kMoving},
                options);
  if (found.pooled) {
    std::vector<std::string>& notes =
        results.pooled_notes ? *results.pooled_notes : results.pooled_notes.emplace();
    notes.insert(notes.end(), found.pooled->notes.begin(), found.pooled->notes.end());
  }
  for (std::size_t i = 0; i < found.selections.size(); ++i)
    results.all[first * groups.size() + i].selection =
        found.pooled.value_or(std::move(found.selections[i]));
}

}  // namespace

Results::Results(const Arguments& arguments, const Table& table,
                 const std::vector<LabelledGroup>& groups) {
  const std::vector<Options> statistics = arguments.each_statistic();
  for (const Options& options : statistics) {
    for (const SeriesColumn& series : table.series) smoothed.push_back({&series, options});
  }
  for (Smoothing& columns : smoothed) {
    if (arguments.writes_table() || arguments.plot) columns.values.reserve(table.size);
    if (arguments.band) {
      columns.lower.reserve(table.size);
      columns.upper.reserve(table.size);
    }
    for (const LabelledGroup& group : groups) {
      std::vector<double> copy;
      const std::span y = group.gather(columns.series->values.data(), copy);
      all.push_back({columns.series,
                     &group,
                     group.size - kernels::count_at_least(y.data(), group.size, 0.0),
                     {},
                     {},
                     &columns});
    }
  }
  if (arguments.vertices.empty()) {
    for (std::size_t i = 0; i < statistics.size(); ++i)
      run_windows(arguments, table, groups, i, *this);
  } else {
    run_vertices(arguments, *this);
  }
}

std::vector<Index> spikes_of(const Result& result) {
  std::vector<Index> rows;
  for (Index i = 0; i < result.group->size; ++i) {
    const Index row = result.group->row(i);
    const double sample = result.series->values.data()[row];
    if (!std::isnan(sample) && sample != result.columns->values.data()[row]) rows.push_back(row);
  }
  std::sort(rows.begin(), rows.end());
  return rows;
}

Spelling spelling_for(const Options& options, Spelling of_series) {
  return spec_of(options.stat).unit_power == 1 ? of_series : Spelling::number;
}

void check_modulo(const Arguments& arguments, std::size_t series) {
  require(!arguments.options.modulo || !arguments.reading.columns.empty() || series == 1,
          "--modulo holds for the columns that -c names: name those that are angles");
}

std::vector<std::string> notes_on_times(const Result& result) {
  std::vector<std::string> notes = result.group->notes;
  const bool counts_samples =
      !result.selection.span && (result.selection.window > 1 || is_given(result.columns->options));
  if (counts_samples && !result.group->flaws.empty()) notes.push_back(result.group->flaws);
  return notes;
}

std::string title_of(const Table& table, const Result& result) {
  const std::string name = printable(table.names[result.series->column], 80);
  const std::string column = !table.frame->has_header ? "column " + name : name;
  return result.group->label ? fmt::format("{} ({})", column, printable(*result.group->label, 40))
                             : column;
}

std::string describe_choice(const Arguments& arguments, const Result& result) {
  const Options& options = result.columns->options;
  const Selection& selection = result.selection;
  const std::string size = selection.span ? fmt::format("span {}, about {} samples",
                                                        describe(*selection.span), selection.window)
                                          : fmt::format("window {}", selection.window);
  if (arguments.task == kDespike)
    return fmt::format("{} changed{}", counted(std::ssize(spikes_of(result)), "sample"),
                       is_given(options) ? fmt::format(" by Hampel's filter, {}", size) : "");
  const std::string stat = options.q ? fmt::format("{} quantile", *options.q)
                                     : std::string(name_of(std::get<Stat>(options.stat)));
  const std::string kind =
      fmt::format("{}{}{}{}", options.adaptive ? "adaptive " : "",
                  options.align == Align::center ? "" : fmt::format("{} ", name_of(options.align)),
                  options.weights ? "weighted " : "",
                  options.modulo ? fmt::format("mean modulo {:g}", *options.modulo) : stat);
  if (result.vertex)
    return fmt::format("vertex {} of {} ({})", *result.vertex + 1, arguments.vertices.size(), kind);
  return fmt::format(
      "{} ({}{})", size, kind,
      is_given(options) ? "" : fmt::format(", chosen by {}", name_of(options.criterion)));
}

}  // namespace boxwin::detail::cli

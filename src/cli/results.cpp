#include "cli/results.hpp"

#include <fmt/format.h>

#include <utility>

#include "api/validate.hpp"
#include "base/words.hpp"
#include "boxwin/run.hpp"
#include "frame/cells/text.hpp"
#include "frame/sampled.hpp"
#include "series/duration.hpp"

namespace boxwin::detail::cli {
namespace {

View view_of_column(const Buffer<double>& column, Index size) {
  return column.data() == nullptr ? View{} : view_of(column.data(), {size});
}

/// One statistic of all series.
class TableCall {
 public:
  TableCall(const Arguments& arguments, const Table& table, const Grouping& grouping,
            std::span<const Smoothing> columns)
      : arguments_(arguments), options_(columns[0].options) {
    require(!options_.span || table.axis,
            "a span needs a time or x axis, and none was found: name its column with --time");
    check_modulo(arguments, table.series.size());
    options_.times = table.times();
    if (options_.span && options_.span->months > 0)
      options_.times.shifts = shifts_ = table.shifts();
    options_.by = grouping.codes;
    const auto numbers_of = [&](const std::optional<SeriesColumn>& own) {
      return own ? std::span(own->values.data(), table.size) : std::span<double>();
    };
    if (spec_of(options_.stat).can(StatisticSpec::kPaired))
      options_.other = numbers_of(table.beside[0]);
    options_.sample_weights = numbers_of(table.beside[1]);
    using Origin = Timeline::Origin;
    call_.timeline = {arguments.reading.time.empty() ? Origin::own : Origin::named, true,
                      table.axis && table.axis->kind == Axis::Kind::date,
                      grouping.hint.has_value()};
    for (const Smoothing& one : columns) {
      const std::size_t column = one.series->column;
      Data& data = data_.emplace_back(Data{
          view_of_column(one.series->values, table.size), view_of_column(one.values, table.size),
          view_of_column(one.lower, table.size), view_of_column(one.upper, table.size)});
      if (arguments.reading.columns.empty() && Sampled(*table.frame, column).is_whole)
        data.name = table.names[column];
    }
  }

  Report run() {
    if (arguments_.writes_table())
      return run(arguments_.band ? kFit : arguments_.task, data_,
                 arguments_.plot ? Call::Detail::all : Call::Detail::window_and_notes);
    std::vector<Data> inputs;
    for (const Data& data : data_) inputs.push_back({.y = data.y, .name = data.name});
    call_.vertices = arguments_.vertices;
    Report report = run(call_.vertices.empty() ? kSelect : kScore, inputs, Call::Detail::all);
    if (arguments_.plot) apply_for_plot(report);
    return report;
  }

 private:
  Report run(Task task, std::span<const Data> data, Call::Detail detail) {
    std::tie(call_.task, call_.data, call_.detail) = std::tuple(task, data, detail);
    return boxwin::run(call_, options_);
  }

  void apply_for_plot(const Report& chosen) {
    const Task task = takes(kSmooth, spec_of(options_.stat)) ? kSmooth : kMoving;
    std::vector<Options> each;
    for (const Selection& own : chosen.selections) {
      each.push_back(call_.vertices.empty() ? applying(chosen.pooled.value_or(own), task)
                                            : options_);
      if (!call_.vertices.empty()) each.back().weights = call_.vertices[own.window - 1];
    }
    options_.pooled = false;
    call_.each = each;
    run(task, data_, Call::Detail::nothing);
  }

  const Arguments& arguments_;
  Options options_;
  std::vector<Times::Shift> shifts_;
  Call call_;
  std::vector<Data> data_;
};

std::vector<LabelledGroup> labelled(std::span<const Rows> all, const Grouping& grouping) {
  std::vector<LabelledGroup> groups;
  for (const Rows& rows : all) {
    const std::optional<std::string> label =
        grouping.labels.empty() ? std::nullopt : std::optional(grouping.labels[groups.size()]);
    groups.push_back({{rows.size, rows.first, {rows.listed.begin(), rows.listed.end()}},
                      label,
                      rows.step,
                      rows.is_even,
                      told(rows.notes)});
  }
  if (grouping.hint) groups[0].notes.insert(groups[0].notes.begin(), told(*grouping.hint));
  return groups;
}

std::vector<Smoothing> columns_for(const Arguments& arguments, const Table& table) {
  std::vector<Smoothing> all;
  for (const Options& options : arguments.each_statistic()) {
    for (const SeriesColumn& series : table.series) {
      Smoothing& columns = all.emplace_back(Smoothing{&series, options});
      if (arguments.writes_table() || arguments.plot) columns.values.reserve(table.size);
      if (!arguments.band) continue;
      columns.lower.reserve(table.size);
      columns.upper.reserve(table.size);
    }
  }
  return all;
}

Result result_of(const Arguments& arguments, const Smoothing& columns, const LabelledGroup& group,
                 Selection selection) {
  std::vector<double> copy;
  const std::span y = group.gather(columns.series->values.data(), copy);
  std::optional<Index> vertex;
  if (!arguments.vertices.empty()) {
    selection.weights = arguments.vertices[vertex.emplace(selection.window - 1)];
    selection.window = std::ssize(selection.weights);
    std::fill(selection.windows.begin(), selection.windows.end(), selection.window);
  }
  return {
      columns.series,       &group, group.size - kernels::count_at_least(y.data(), group.size, 0.0),
      std::move(selection), vertex, &columns};
}

}  // namespace

Results::Results(const Arguments& arguments, const Table& table)
    : smoothed(columns_for(arguments, table)) {
  const Grouping grouping = find_groups(table);
  for (std::size_t first = 0; first < smoothed.size(); first += table.series.size()) {
    const std::span columns = std::span(smoothed).subspan(first, table.series.size());
    Report report = TableCall(arguments, table, grouping, columns).run();
    if (groups.empty()) groups = labelled(report.groups, grouping);
    for (const Note& note : report.warnings) {
      if (first == 0 && note.option == "columns") notes.push_back(told(note));
    }
    if (report.pooled) {
      if (!pooled_notes) pooled_notes.emplace();
      for (const auto& note : told(report.pooled->typed_notes)) pooled_notes->push_back(note);
    }
    for (std::size_t i = 0; i < report.selections.size(); ++i)
      all.push_back(result_of(arguments, columns[i / groups.size()], groups[i % groups.size()],
                              report.pooled.value_or(std::move(report.selections[i]))));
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
  return spec_of(options.stat).unit_power == 1 && options.derivative == 0 ? of_series
                                                                          : Spelling::number;
}

void check_modulo(const Arguments& arguments, std::size_t series) {
  require(!arguments.options.modulo || !arguments.reading.columns.empty() || series == 1,
          "--modulo holds for the columns that -c names: name those that are angles");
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
  std::string stat = options.q ? fmt::format("{} quantile", *options.q)
                               : std::string(name_of(std::get<Stat>(options.stat)));
  if (degree_of(options) > 0) stat = fmt::format("polynomial of degree {}", degree_of(options));
  if (options.derivative > 0) stat = fmt::format("derivative {} of a {}", options.derivative, stat);
  const std::string kind =
      fmt::format("{}{}{}{}", options.adaptive ? "adaptive " : "",
                  options.align == Align::center ? "" : fmt::format("{} ", name_of(options.align)),
                  options.weights || arguments.reading.beside[1] ? "weighted " : "",
                  options.modulo ? fmt::format("mean modulo {:g}", *options.modulo) : stat);
  if (result.vertex)
    return fmt::format("vertex {} of {} ({})", *result.vertex + 1, arguments.vertices.size(), kind);
  return fmt::format(
      "{} ({}{})", size, kind,
      is_given(options) ? "" : fmt::format(", chosen by {}", name_of(options.criterion)));
}

}  // namespace boxwin::detail::cli

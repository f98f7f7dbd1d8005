#include "cli/summary.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <utility>

#include "base/words.hpp"
#include "frame/cells/text.hpp"
#include "frame/column_names.hpp"
#include "series/duration.hpp"

namespace boxwin::detail::cli {
namespace {

std::string line_for(const Arguments& arguments, const Table& table, const Result& result) {
  const std::string title = title_of(table, result);
  if (arguments.task == kScore) return fmt::format("{}: G = {}", title, result.selection.score);
  std::string line = fmt::format("{}: {}; {}", title, describe_choice(arguments, result),
                                 counted(result.group->size, "sample"));
  if (result.missing > 0) line += fmt::format(", {} missing", result.missing);
  if (arguments.task == kSelect && !result.selection.windows.empty()) {
    line += fmt::format("; score {:.6g}, the best of {}{}", result.selection.score,
                        result.selection.exhaustive ? "all " : "", result.selection.windows.size());
  }
  return line;
}

std::string describe_step(double step, bool is_in_seconds) {
  if (!is_in_seconds) return fmt::format("{:.6g}", step);
  const double days = step / kSecondsPerDay;
  for (const auto& [name, length] :
       {std::pair("month", 30.0), std::pair("quarter", 91.0), std::pair("year", 365.0)}) {
    if (std::abs(days - length) < 2.5) return name;
  }
  return describe(std::chrono::duration<double>(step));
}

void tell_all(const std::vector<std::string>& notes, std::string_view indent) {
  for (const std::string& note : notes) tell(std::string(indent) + note);
}

}  // namespace

void tell(const std::string& line) { std::fputs((line + '\n').c_str(), stderr); }

std::string describe_reading(const Table& table, double step, bool is_even) {
  constexpr std::size_t kMostPassed = 8;
  const auto list = [&](const auto& columns, const auto& number_of) {
    std::vector<std::string> names;
    for (const auto& column : columns) names.push_back(table.names[number_of(column)]);
    return (table.frame->has_header ? "" : "column ") + list_names(names);
  };
  std::string line = fmt::format("Read {} {}", table.size > 0 ? counted(table.size, "row") : "rows",
                                 table.frame->location);
  if (table.axis) {
    line += fmt::format("; {}: {}", table.axis->kind == Axis::Kind::position ? "axis" : "time",
                        list(table.axis->columns, std::identity()));
    if (step > 0)
      line += fmt::format(", {} {}", is_even ? "every" : "typically every",
                          describe_step(step, table.axis->has_ticks()));
  } else {
    line += "; no time";
  }
  line +=
      "; series: " + list(table.series, [](const SeriesColumn& series) { return series.column; });
  if (table.by) line += fmt::format("; by: '{}'", printable(table.names[*table.by]));
  for (std::size_t i = 0; i < std::min(kMostPassed, table.passed.size()); ++i)
    line += fmt::format("{} '{}' ({})", i == 0 ? "; passed through:" : ",",
                        printable(table.names[table.passed[i].column]), table.passed[i].role);
  if (table.passed.size() > kMostPassed)
    line += fmt::format(" and {} more", table.passed.size() - kMostPassed);
  return line + ".";
}

void print_summary(const Arguments& arguments, const Table& table, const Results& results,
                   Output& data) {
  constexpr Index kMostTold = 50;
  const bool lines_are_data = !arguments.writes_table() && !arguments.json;
  tell(describe_reading(table, results.all[0].group->step, results.all[0].group->is_even));
  tell_all(table.frame->notes, "");
  tell_all(results.notes, "");
  if (!table.by) tell_all(results.groups[0].notes, "");
  const SeriesColumn* previous = nullptr;
  for (Index i = 0; i < std::ssize(results.all); ++i) {
    const Result& result = results.all[i];
    const bool starts_column = std::exchange(previous, result.series) != result.series;
    // A warning about a column is told however many series there are.
    const bool is_told = i < kMostTold || (starts_column && !result.series->notes.empty());
    if (lines_are_data) {
      data.write(line_for(arguments, table, result) + '\n');
    } else if (is_told) {
      tell(line_for(arguments, table, result));
    }
    if (!is_told) continue;
    if (table.by) tell_all(result.group->notes, "  ");
    if (starts_column) tell_all(result.series->notes, "  ");
    if (!results.pooled_notes) tell_all(told(result.selection.typed_notes), "  ");
  }
  if (results.pooled_notes) tell_all(*results.pooled_notes, "");
  if (std::ssize(results.all) > kMostTold)
    tell(fmt::format("There are {} series in all; --json has the notes on each.",
                     results.all.size()));
  if (arguments.plot && std::ssize(results.all) > kMostPlotted)
    tell(fmt::format("The plot shows the first {} series.", kMostPlotted));
}

}  // namespace boxwin::detail::cli

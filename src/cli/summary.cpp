#include "cli/summary.hpp"

#include <fmt/core.h>

#include <cstdio>
#include <utility>

namespace boxwin::detail::cli {
namespace {

using Command = Arguments::Command;

std::string line_for(const Arguments& arguments, const Table& table, const Result& result) {
  const std::string title = title_of(table, result);
  if (arguments.command == Command::score)
    return fmt::format("{}: G = {}", title, result.selection.score);
  std::string line = fmt::format("{}: {}; {} samples", title, describe_choice(arguments, result),
                                 result.group->size);
  if (result.missing > 0) line += fmt::format(", {} missing", result.missing);
  if (arguments.command == Command::select && !result.selection.windows.empty()) {
    line += fmt::format("; score {:.6g}, the best of {}{}", result.selection.score,
                        result.selection.exhaustive ? "all " : "", result.selection.windows.size());
  }
  return line;
}

void tell_all(const std::vector<std::string>& notes, std::string_view indent) {
  for (const std::string& note : notes) tell(std::string(indent) + note);
}

}  // namespace

void tell(const std::string& line) { std::fputs((line + '\n').c_str(), stderr); }

void print_summary(const Arguments& arguments, const Table& table, const Results& results,
                   Output& data) {
  constexpr Index kMostTold = 50;
  const bool lines_are_data = arguments.command != Command::smooth && !arguments.json;
  tell_all(table.frame->notes, "");
  if (!table.by) tell_all(notes_on_times(results.all[0]), "");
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
    if (table.by) tell_all(notes_on_times(result), "  ");
    if (starts_column) tell_all(result.series->notes, "  ");
    if (!results.pooled) tell_all(result.selection.notes, "  ");
  }
  if (results.pooled) tell_all(results.pooled->notes, "");
  if (std::ssize(results.all) > kMostTold)
    tell(fmt::format("There are {} series in all; --json has the notes on each.",
                     results.all.size()));
  if (arguments.plot && std::ssize(results.all) > kMostPlotted)
    tell(fmt::format("The plot shows the first {} series.", kMostPlotted));
}

}  // namespace boxwin::detail::cli

#include "cli/write.hpp"

#include "base/words.hpp"
#include "formats/xlsx/write.hpp"

namespace boxwin::detail::cli {

bool keeps_separator(const Arguments& arguments, char separator) {
  return arguments.format == Format::tsv ? separator == '\t'
                                         : arguments.format == Format::as_input && separator != 0;
}

void check_output(const Arguments& arguments, const Table& table) {
  require(!arguments.is_in_place || keeps_separator(arguments, table.frame->separator),
          "the result has another form than the file that was read, and would replace it with its "
          "table alone: give -o another name");
  if (arguments.format == Format::xlsx)
    check_fits_a_sheet(
        table, table.series.size() * (arguments.band ? 3 : arguments.each_statistic().size()));
}

void write_table(const Arguments& arguments, const Table& table, const Results& results,
                 Output& output, const Workers& workers) {
  std::vector<NewColumn> added;
  for (const Smoothing& columns : results.smoothed) {
    const SeriesColumn& series = *columns.series;
    const auto add = [&](const std::string& prefix, const Buffer<double>& column) {
      if (column.data() != nullptr)
        added.push_back({prefix + table.names[series.column], series.decimal, column.data(),
                         spelling_for(columns.options, series.spelling)});
    };
    add(arguments.prefix_for(columns.options), columns.values);
    add("lower_", columns.lower);
    add("upper_", columns.upper);
  }
  const Sink sink = [&](std::string_view bytes) { output.write(bytes); };
  const Format format = arguments.format;
  if (arguments.is_in_place) {
    table.frame->rewrite(added, sink, workers);
  } else if (keeps_separator(arguments, table.frame->separator)) {
    table.frame->write(added, sink, workers);
  } else if (format == Format::xlsx) {
    write_workbook({table, added, format}, sink, workers);
  } else if (format == Format::json || format == Format::json_lines) {
    write_records({table, added, format}, format == Format::json_lines, sink, workers);
  } else {
    write_delimited({table, added, format}, format == Format::tsv ? '\t' : ',', sink, workers);
  }
}

}  // namespace boxwin::detail::cli

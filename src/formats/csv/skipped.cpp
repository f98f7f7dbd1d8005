#include "formats/csv/skipped.hpp"

#include <fmt/core.h>

#include <array>

#include "frame/cells/text.hpp"
#include "series/times.hpp"

namespace boxwin::detail {
namespace {

/// Lines of one kind.
struct Skipped {
  void add(std::string_view line) {
    if (count++ == 0 || line.data() < first.data()) first = line;
  }

  void note(std::string_view text, std::string_view one, std::string_view many,
            std::vector<std::string>& notes) const {
    if (count == 0) return;
    const std::string quoted =
        trim(first).empty() ? "" : fmt::format(": '{}'", printable(trim(first)));
    const std::size_t line = line_number(text, first.data());
    notes.push_back(count == 1 ? fmt::format("Skipped {}, line {}{}.", one, line, quoted)
                               : fmt::format("Skipped {} {}, the first on line {}{}.", count, many,
                                             line, quoted));
  }

  Index count = 0;
  std::string_view first;
};

/// Shortens the body to its last row of data.
Skipped cut_footer(std::string_view text, Dialect dialect, const Layout& layout, Body& body) {
  // More lines than this, with numbers and as wide as the table, are data that are not understood.
  constexpr Index kMostLikeRows = 20;
  Skipped footer;
  Record record;
  Index like_rows = 0;
  Index size = body.size;
  for (; size > 0; --size) {
    RecordReader(text, body.rows.data()[size - 1].start, dialect).next(record);
    if (layout.is_row(record)) break;
    if (record.filled_width() == 0) continue;
    footer.add(record.text);
    const bool has_time = body.ticks.data() != nullptr && !is_missing(body.ticks.data()[size - 1]);
    const bool has_value = has_time || std::any_of(body.values.begin(), body.values.end(),
                                                   [&](const Buffer<double>& column) {
                                                     return !std::isnan(column.data()[size - 1]);
                                                   });
    if (has_value && record.cells.size() == layout.columns.size() && !layout.is_comment(record) &&
        ++like_rows > kMostLikeRows)
      return {};
  }
  body.size = size;
  return footer;
}

}  // namespace

void drop_what_is_no_row(std::string_view text, Dialect dialect, const Layout& layout, Body& body,
                         std::vector<std::string>& notes) {
  Skipped preamble;
  for (const Record& record : layout.preamble) preamble.add(record.text);
  preamble.note(text, "a line above the data", "lines above the data", notes);

  const Skipped footer = cut_footer(text, dialect, layout, body);
  std::array<Skipped, 8> by_state;
  for (const Row& row : std::span(body.rows.data(), body.size)) {
    if (row.state >= Row::State::empty)
      by_state[static_cast<std::size_t>(row.state)].add(row.in(text));
  }
  const auto of = [&](Row::State state) { return by_state[static_cast<std::size_t>(state)]; };
  of(Row::State::empty).note(text, "an empty row", "empty rows", notes);
  of(Row::State::comment).note(text, "a comment", "comments", notes);
  of(Row::State::repeated_heading).note(text, "a repeated header", "repeated header lines", notes);
  of(Row::State::summary).note(text, "a row of totals", "rows of totals", notes);
  footer.note(text, "a footer", "footer lines", notes);
  body.compact();
}

}  // namespace boxwin::detail

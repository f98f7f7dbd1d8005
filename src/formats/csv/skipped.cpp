#include "formats/csv/skipped.hpp"

#include <fmt/format.h>

#include <array>

#include "frame/cells/cell_kind.hpp"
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
    if (body.rows.data()[size - 1].state != Row::State::foreign && layout.is_row(record)) break;

    if (record.filled_width() == 0) continue;
    footer.add(record.text);
    const bool has_time = body.ticks.data() != nullptr && !is_missing(body.ticks.data()[size - 1]);
    const bool has_value = has_time || std::any_of(body.values.begin(), body.values.end(),
                                                   [&](const Buffer<double>& column) {
                                                     return !std::isnan(column.data()[size - 1]);
                                                   });
    if (has_value && body.rows.data()[size - 1].state != Row::State::foreign &&
        record.cells.size() == layout.columns.size() && !layout.is_comment(record) &&
        ++like_rows > kMostLikeRows)
      return {};
  }
  body.size = size;
  return footer;
}

/// Marks what stands between the parts of a table, and other tables below it. Such a section starts
/// with a line that is no row, and ends at the table's own heading or with the text. It may hold
/// lines that look like rows only under a heading of its own, which stands apart from the rows
/// above.
class Sections {
 public:
  Sections(std::string_view text, Dialect dialect, const Layout& layout, std::span<Row> rows)
      : text_(text), dialect_(dialect), layout_(layout), rows_(rows) {}

  void mark() {
    for (std::size_t first = 0; first < rows_.size(); ++first) {
      const Row::State state = rows_[first].state;
      if (state == Row::State::whole || state >= Row::State::empty || layout_.is_row(read(first)))
        continue;
      std::size_t last = first;
      while (last < rows_.size() && !resumes_at(last)) ++last;
      const std::optional<bool> has_table = judge(first, last);
      for (; first < last; ++first) {
        // Other lines at the end are a footer.
        if (has_table && (*has_table || last < rows_.size()) &&
            rows_[first].state < Row::State::empty)
          rows_[first].state = Row::State::foreign;
      }
    }
  }

 private:
  const Record& read(std::size_t row) {
    if (!RecordReader(text_, rows_[row].start, dialect_).next(record_)) record_ = {};
    return record_;
  }

  [[nodiscard]] bool resumes_at(std::size_t row) const {
    return rows_[row].state == Row::State::repeated_heading && layout_.header &&
           trim(layout_.header->text).starts_with(trim(rows_[row].in(text_)));
  }

  /// Whether a section holds another table; nothing if it holds rows of this one.
  std::optional<bool> judge(std::size_t first, std::size_t last) {
    bool stands_apart = first > 0 && rows_[first - 1].state >= Row::State::empty;
    bool has_heading = false;
    for (std::size_t row = first; row < last; ++row) {
      const Record& record = read(row);
      if (layout_.is_row(record)) {
        if (has_heading) return true;
        if (rows_[row].state != Row::State::suspect) return std::nullopt;
        continue;
      }
      const auto is_name = [](std::string_view cell) {
        return trim(cell).empty() || !read_either_way(trim(cell));
      };
      has_heading =
          has_heading || (stands_apart && rows_[row].state < Row::State::empty &&
                          record.filled_width() > 1 && record.content(0) != record.content(1) &&
                          is_heading_of(record.cells.size(), row + 1, last) &&
                          std::all_of(record_.cells.begin(), record_.cells.end(), is_name));
      stands_apart = stands_apart || record.filled_width() <= 1;
    }
    return false;
  }

  /// Whether the next line is as wide, and the table has a heading for this one to differ from.
  [[nodiscard]] bool is_heading_of(std::size_t width, std::size_t next, std::size_t last) const {
    Record below;
    return layout_.header && next < last &&
           RecordReader(text_, rows_[next].start, dialect_).next(below) &&
           below.cells.size() == width;
  }

  std::string_view text_;
  Dialect dialect_;
  const Layout& layout_;
  std::span<Row> rows_;
  Record record_;
};

}  // namespace

void drop_what_is_no_row(std::string_view text, Dialect dialect, const Layout& layout, Body& body,
                         std::vector<std::string>& notes) {
  Skipped preamble;
  for (const Record& record : layout.preamble) preamble.add(record.text);
  preamble.note(text, "a line above the data", "lines above the data", notes);

  if (!layout.rival.empty())
    notes.push_back(fmt::format("Another table starts on line {0}; --header {0} reads that one.",
                                line_number(text, layout.rival.data())));
  body.is_plain = std::all_of(body.rows.data(), body.rows.data() + body.size,
                              [](Row row) { return row.state == Row::State::whole; });
  if (body.is_plain) {
    cut_footer(text, dialect, layout, body).note(text, "a footer", "footer lines", notes);
    return;
  }
  Sections(text, dialect, layout, {body.rows.data(), static_cast<std::size_t>(body.size)}).mark();
  const Skipped footer = cut_footer(text, dialect, layout, body);
  std::array<Skipped, 16> by_state;
  for (const Row& row : std::span(body.rows.data(), body.size)) {
    if (row.state >= Row::State::empty || row.state == Row::State::with_remark)
      by_state[static_cast<std::size_t>(row.state)].add(row.in(text));
  }
  const auto of = [&](Row::State state) { return by_state[static_cast<std::size_t>(state)]; };
  of(Row::State::empty).note(text, "an empty row", "empty rows", notes);
  of(Row::State::comment).note(text, "a comment", "comments", notes);
  of(Row::State::repeated_heading).note(text, "a repeated header", "repeated header lines", notes);
  of(Row::State::summary).note(text, "a row of totals", "rows of totals", notes);
  of(Row::State::foreign)
      .note(text, "a line that is not of the table", "lines that are not of the table", notes);
  of(Row::State::with_remark)
      .note(text, "a remark after a row's last cell", "remarks after a row's last cell", notes);
  footer.note(text, "a footer", "footer lines", notes);
  body.compact();
}

}  // namespace boxwin::detail

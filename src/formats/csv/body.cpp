#include "formats/csv/body.hpp"

#include <atomic>

#include "frame/cells/text.hpp"
#include "series/times.hpp"

namespace boxwin::detail {
namespace {

/// A stretch of the text for one job, and the rows set aside for it.
struct Chunk {
  std::size_t first_byte = 0;
  std::size_t last_byte = 0;
  Range rows;
};

/// Cuts the text at line breaks. One that is inside a quoted cell shows when the chunks are read.
std::vector<Chunk> cut_into_chunks(std::string_view text, std::size_t from) {
  constexpr std::size_t kChunkBytes = 1 << 20;
  std::vector<Chunk> chunks;
  while (from < text.size()) {
    const std::size_t line_break = text.find('\n', from + kChunkBytes);
    const std::size_t end = line_break == std::string_view::npos ? text.size() : line_break + 1;
    chunks.push_back({from, end, {}});
    from = end;
  }
  return chunks;
}

/// No fewer than the records in this text.
Index count_lines(std::string_view text) {
  Index lines = text.ends_with('\n') ? 0 : 1;
  // Byte-wide counters, in blocks too short to overflow them, let the compiler use vectors.
  constexpr std::size_t kBlock = 240;
  for (std::size_t first = 0; first < text.size(); first += kBlock) {
    std::uint8_t count = 0;
    const std::size_t last = std::min(first + kBlock, text.size() - 1);
    for (std::size_t i = first; i < last; ++i) {
      count += static_cast<int>(text[i] == '\n') |
               (static_cast<int>(text[i] == '\r') & static_cast<int>(text[i + 1] != '\n'));
    }
    lines += count;
  }
  return lines + (text.ends_with('\n') ? 1 : 0);
}

Row::State state_of(const Record& record, Dialect dialect, const Layout& layout,
                    bool all_readable) {
  if (dialect.origin == Dialect::Origin::records)
    return all_readable ? Row::State::whole : Row::State::unreadable;
  const std::size_t filled = record.filled_width();
  const std::size_t width = layout.columns.size();
  if (filled == 0 && !layout.is_one_column) return Row::State::empty;
  if (layout.is_comment(record)) return Row::State::comment;
  if (!all_readable && layout.repeats_heading(record)) return Row::State::repeated_heading;
  if (!all_readable && layout.is_summary(record)) return Row::State::summary;
  const bool by_blanks = dialect.separator == Dialect::kBlanks;
  if (filled > width) {
    const bool is_remark =
        by_blanks && all_readable &&
        std::none_of(record.cells[width].data(), record.text.data() + record.text.size(),
                     is_digit) &&
        (layout.columns.back().type != Column::Type::text ||
         std::none_of(layout.columns.begin(), layout.columns.end() - 1,
                      [](const Column& column) { return column.type == Column::Type::text; }));
    return is_remark ? Row::State::with_remark : Row::State::suspect;
  }
  if (record.cells.size() >= width)
    return all_readable ? Row::State::whole : Row::State::unreadable;
  // Between blanks, nothing shows which cell is absent.
  return by_blanks && filled > 0 ? Row::State::suspect : Row::State::short_of_cells;
}

class RowReader {
 public:
  RowReader(std::string_view text, Dialect dialect, const Layout& layout, const Parsers& parsers,
            Body& body)
      : text_(text), dialect_(dialect), layout_(layout), parsers_(parsers), body_(body) {}

  /// Shrinks the chunk's rows to those read. Returns whether its last record ended where it does.
  bool read(Chunk& chunk) const {
    RecordReader reader(text_, chunk.first_byte, dialect_);
    Record record;
    Index row = chunk.rows.first;
    while (reader.offset() < chunk.last_byte && reader.next(record)) read_row(record, row++);
    chunk.rows.last = row;
    return reader.offset() == chunk.last_byte;
  }

 private:
  void read_row(const Record& record, Index row) const {
    bool all_present = true;
    bool all_readable = true;
    for (std::size_t p = 0; p < parsers_.values.size(); ++p) {
      const double value = parsers_.values[p](record);
      body_.values[p].data()[row] = value;
      all_readable = all_readable && !is_unreadable(value);
      all_present = all_present && !std::isnan(value);
    }
    if (parsers_.ticks) {
      body_.ticks.data()[row] = parsers_.ticks(record);
      if (is_missing(body_.ticks.data()[row])) all_readable = all_present = false;
    }
    body_.rows.data()[row] = row_of(record, text_, dialect_, layout_, all_present, all_readable);
  }

  std::string_view text_;
  Dialect dialect_;
  const Layout& layout_;
  const Parsers& parsers_;
  Body& body_;
};

/// Moves some rows down to the end of those kept so far.
void keep(Body& body, Range rows, Index& kept) {
  const auto move_down = [&](auto* column) {
    if (column != nullptr && rows.first != kept)
      std::copy(column + rows.first, column + rows.last, column + kept);
  };
  move_down(body.rows.data());
  move_down(body.ticks.data());
  for (const Buffer<double>& column : body.values) move_down(column.data());
  kept += rows.size();
}

}  // namespace

Row row_of(const Record& record, std::string_view text, Dialect dialect, const Layout& layout,
           bool all_present, bool all_readable) {
  const std::size_t width = layout.columns.size();
  const char* end = record.text.data() + record.text.size();
  if (record.cells.size() > width)
    end = record.cells[width - 1].data() + record.cells[width - 1].size();
  const bool is_ordinary = all_present && record.cells.size() == width && !record.text.empty() &&
                           is_digit(record.text[0]);
  Row row{};
  row.start = record.text.data() - text.data();
  row.length = end - record.text.data();
  row.state = is_ordinary ? Row::State::whole : state_of(record, dialect, layout, all_readable);
  return row;
}

Body::Body(std::string_view text, Dialect dialect, const Layout& layout, const Parsers& parsers,
           const Workers& workers) {
  std::vector<Chunk> chunks = cut_into_chunks(text, layout.rows[0].text.data() - text.data());
  workers.run(std::ssize(chunks), [&](Index i, Index /*worker*/) {
    chunks[i].rows.last =
        count_lines(text.substr(chunks[i].first_byte, chunks[i].last_byte - chunks[i].first_byte));
  });
  Index capacity = 0;
  for (Chunk& chunk : chunks) {
    chunk.rows = {capacity, capacity + chunk.rows.last};
    capacity = chunk.rows.last;
  }
  rows.reserve(capacity);
  if (parsers.ticks) ticks.reserve(capacity);
  for (std::size_t p = 0; p < parsers.values.size(); ++p) values.emplace_back(capacity);

  const RowReader reader(text, dialect, layout, parsers, *this);
  std::atomic<bool> cuts_were_right = true;
  workers.run(std::ssize(chunks), [&](Index i, Index /*worker*/) {
    if (cuts_were_right && !reader.read(chunks[i])) cuts_were_right = false;
  });
  if (!cuts_were_right) {
    chunks = {{chunks[0].first_byte, text.size(), {}}};
    reader.read(chunks[0]);
  }
  for (const Chunk& chunk : chunks) keep(*this, chunk.rows, size);
}

void Body::compact() {
  const auto is_dropped = [](const Row& row) { return row.state >= Row::State::empty; };
  const Row* begin = rows.data();
  const Row* end = begin + size;
  size = 0;
  for (const Row* at = begin; at != end;) {
    const Row* first = std::find_if_not(at, end, is_dropped);
    at = std::find_if(first, end, is_dropped);
    keep(*this, {first - begin, at - begin}, size);
  }
}

}  // namespace boxwin::detail

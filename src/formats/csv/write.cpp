#include "formats/csv/csv_frame.hpp"

#include <fmt/core.h>

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <unordered_set>

#include "frame/cells/digits.hpp"

namespace boxwin::detail {
namespace {

/// In quotes wherever a reader might split it, whichever separator that reader expects.
std::string as_cell(std::string_view name, std::string_view separator) {
  if (name.find_first_of(",;|\t\r\n\"") == std::string_view::npos &&
      name.find(separator[0]) == std::string_view::npos)
    return std::string(name);
  std::string cell = "\"";
  for (const char c : name) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

char* write_value(double value, char decimal, char separator, char* out) {
  if (std::isnan(value)) return separator == Dialect::kBlanks ? std::copy_n("NaN", 3, out) : out;
  char* end = write_number(value, decimal, out);
  if (separator != decimal || std::find(out, end, decimal) == end) return end;
  std::copy_backward(out, end, end + 1);
  out[0] = end[1] = '"';
  return end + 2;
}

}  // namespace

std::string CsvFrame::separator_for(std::span<const NewColumn> added) const {
  if (dialect_.separator == Dialect::kBlanks)
    return dialect_.joins == Dialect::Joins::single_spaces ? "  " : " ";
  if (dialect_.separator != Dialect::kOneColumn) return {dialect_.separator};
  // One column had no separator: take one that its cells do not hold.
  const std::string_view cells = text().substr(
      rows_.data()[0].start,
      rows_.data()[size_ - 1].start + rows_.data()[size_ - 1].length - rows_.data()[0].start);
  return cells.find(',') == std::string_view::npos && added[0].decimal == '.' ? "," : ";";
}

std::string CsvFrame::header_line(std::span<const NewColumn> added,
                                  const std::string& separator) const {
  std::string line;
  std::vector<std::string_view> cells = layout_.header.value_or(Record{}).cells;
  if (layout_.header_lacks_first) cells.insert(cells.begin(), "\"\"");
  cells.resize(columns.size());
  for (const std::string_view cell : cells) {
    line += dialect_.separator == Dialect::kOneColumn ? as_cell(columns[0].name, separator)
                                                      : std::string(cell);
    line += separator;
  }
  std::unordered_set<std::string> taken;
  for (const Column& column : columns) taken.insert(column.name);
  for (const NewColumn& column : added) {
    std::string name = column.name;
    for (int copy = 2; !taken.insert(name).second; ++copy)
      name = fmt::format("{}_{}", column.name, copy);
    line += as_cell(name, separator) + (&column == &added.back() ? "\n" : separator);
  }
  return line;
}

void CsvFrame::append_rows(Range rows, std::span<const NewColumn> added, std::string_view separator,
                           Bytes& bytes) const {
  const std::size_t growth =
      (columns.size() + added.size()) * separator.size() + added.size() * kNumberRoom + 1;
  const auto separate = [separator](char* out) {
    for (const char c : separator) *out++ = c;
    return out;
  };
  Record record;
  for (Index r = rows.first; r < rows.last; ++r) {
    const Row row = rows_.data()[r];
    char* const start = bytes.prepare(row.length + growth);
    char* out = std::copy_n(text().data() + row.start, row.length, start);
    if (row.state == Row::State::short_of_cells) {
      split(r, record);
      for (std::size_t c = std::max<std::size_t>(1, record.cells.size()); c < columns.size(); ++c)
        out = separate(out);
    }
    for (const NewColumn& column : added)
      out = write_value(column.values[r], column.decimal, separator[0], separate(out));
    *out++ = '\n';
    bytes.commit(out - start);
  }
}

void CsvFrame::write(std::span<const NewColumn> added, const Sink& sink,
                     const Workers& workers) const {
  constexpr Index kBlockBytes = 1 << 19;
  const std::string separator = separator_for(added);
  if (has_header) sink(header_line(added, separator));

  const Index row_bytes = std::ssize(text()) / size_ + 20 * std::ssize(added);
  const Index block = divide_up(kBlockBytes, row_bytes);
  // Whoever is free formats the next block, and waits for its turn to write it.
  std::mutex mutex;
  std::condition_variable turn_changed;
  Index started = 0;
  Index written = 0;
  std::atomic<bool> failed = false;
  workers.run_with(
      divide_up(size_, block), [] { return Bytes(); },
      [&](Index /*job*/, Bytes& out) {
        std::unique_lock lock(mutex);
        const Index number = started++;
        try {
          lock.unlock();
          out.clear();
          append_rows({number * block, std::min(size_, (number + 1) * block)}, added, separator,
                      out);
          lock.lock();
          turn_changed.wait(lock, [&] { return failed || written == number; });
          lock.unlock();
          if (!failed) sink(out.view());
        } catch (...) {
          const std::scoped_lock stop(mutex);
          failed = true;
          turn_changed.notify_all();
          throw;
        }
        lock.lock();
        ++written;
        turn_changed.notify_all();
      });
}

}  // namespace boxwin::detail

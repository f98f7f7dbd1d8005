#include "formats/csv/records.hpp"

#include <fmt/format.h>

#include <bit>
#include <cstdint>
#include <cstring>

#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

/// Whether `rest` starts with a space and a time of day.
bool clock_follows(std::string_view rest) {
  const std::size_t colon = rest.substr(0, 4).find(':');
  return colon >= 2 && colon <= 3 && is_digit(rest[1]) && is_digit(rest[colon - 1]);
}

/// Skips bytes, eight at a time, that are neither the separator nor a control character.
const char* skip_plain(const char* at, const char* end, char separator) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  // The lowest byte with its top bit set is the first one below the limit.
  const auto below = [](std::uint64_t bytes, std::uint64_t limit) {
    return (bytes - limit * kOnes) & ~bytes & (0x80 * kOnes);
  };
  for (; std::endian::native == std::endian::little && end - at >= 8; at += 8) {
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, at, 8);
    const std::uint64_t found =
        below(bytes, ' ') | below(bytes ^ (static_cast<unsigned char>(separator) * kOnes), 1);
    if (found != 0) return at + std::countr_zero(found) / 8;
  }
  return at;
}

}  // namespace

RecordReader::RecordReader(std::string_view text, std::size_t from, Dialect dialect)
    : text_(text), at_(text.data() + from), end_(text.data() + text.size()), dialect_(dialect) {
  stops_['\n'] = stops_['\r'] = stops_[static_cast<unsigned char>(dialect.separator)] = true;
  if (dialect.separator == Dialect::kBlanks) stops_['\t'] = true;
}

const char* RecordReader::skip_padding(const char* from) const {
  while (from < end_ && (*from == ' ' || (*from == '\t' && dialect_.separator != '\t'))) ++from;
  return from;
}

/// Past the closing quote, if the cell is quoted. A quote that nothing closes properly is just a
/// character, so that it cannot swallow the rows after it.
const char* RecordReader::end_of_quotes(const char* cell) const {
  const char* open = skip_padding(cell);
  if (open == end_ || *open != '"') return cell;
  for (const char* quote = std::find(open + 1, end_, '"'); quote < end_;
       quote = std::find(quote + 2, end_, '"')) {
    const char* after = quote + 1;
    if (after < end_ && *after == '"') continue;
    const char* next = dialect_.separator == Dialect::kBlanks ? after : skip_padding(after);
    if (next == end_ || stops(*next)) return after;
    if (quote[-1] != '\\' || quote + 2 > end_) break;
  }
  return cell;
}

const char* RecordReader::end_of_cell(const char* cell) const {
  const char* at = cell < end_ && *cell > '"' ? cell : end_of_quotes(cell);
  for (;; ++at) {
    at = skip_plain(at, end_, dialect_.separator);
    while (at < end_ && !stops(*at)) ++at;
    if (dialect_.joins == Dialect::Joins::nothing || at + 1 >= end_ || *at != ' ') return at;
    const bool joined =
        dialect_.joins == Dialect::Joins::single_spaces ? !stops(at[1]) : clock_follows({at, end_});
    if (!joined) return at;
  }
}

/// Only if each cell then ends at its cut, as a number that is set flush right does.
void RecordReader::cut_by_widths(Record& record) const {
  std::vector<std::string_view> cells;
  std::size_t from = 0;
  for (const std::size_t cut : dialect_.cuts) {
    const std::string_view piece =
        record.text.substr(std::min(from, record.text.size()), cut - from);
    const std::string_view cell = trim(piece);
    const bool is_flush = piece.size() == cut - from && piece.back() != ' ' &&
                          cell.find(' ') == std::string_view::npos;
    if (cell.empty() ? cells.empty() : !is_flush) return;
    cells.push_back(piece);
    from = cut;
  }
  if (trim(record.text.substr(std::min(from, record.text.size()))).empty() &&
      !is_letter(trim(cells[0])[0]))
    record.cells = std::move(cells);
}

bool RecordReader::next(Record& record) {
  if (at_ >= end_) return false;
  const char* start = at_;
  const auto line_ends = [this] { return at_ == end_ || is_line_break(*at_); };
  record.cells.clear();
  record.is_typed = dialect_.origin != Dialect::Origin::text;
  for (;; ++at_) {
    if (dialect_.separator == Dialect::kBlanks) {
      at_ = skip_padding(at_);
      if (line_ends()) break;
    }
    const char* cell = at_;
    at_ = end_of_cell(cell);
    record.cells.emplace_back(cell, at_ - cell);
    if (record.cells.size() > kMostColumns) {
      throw InputError(fmt::format("line {} has more than the limit of {} columns",
                                   line_number(text_, start), kMostColumns));
    }
    if (line_ends()) break;
  }
  record.text = {start, at_};
  if (record.text.size() > kLongestLine) {
    throw InputError(fmt::format("line {} is longer than the limit of {} bytes",
                                 line_number(text_, start), kLongestLine));
  }
  if (record.cells.size() < dialect_.cuts.size()) cut_by_widths(record);
  at_ += line_ending_length({at_, end_});
  return true;
}

std::size_t line_ending_length(std::string_view text) {
  if (text.empty() || text[0] != '\r') return !text.empty() && text[0] == '\n' ? 1 : 0;
  if (text.size() > 1 && text[1] == '\n') return 2;
  // The longest is what Windows makes of a program that writes its own carriage returns.
  return text.starts_with("\r\r\n") ? 3 : 1;
}

std::size_t line_number(std::string_view text, const char* place) {
  std::size_t line = 1;
  for (std::string_view rest(text.data(), place); !rest.empty();) {
    const std::size_t ending = line_ending_length(rest);
    line += ending > 0 ? 1 : 0;
    rest.remove_prefix(std::max<std::size_t>(1, ending));
  }
  return line;
}

}  // namespace boxwin::detail

// The writers of result_table.hpp.
#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <unordered_set>

#include "formats/csv/write.hpp"
#include "formats/in_order.hpp"
#include "formats/result_table.hpp"
#include "frame/cells/digits.hpp"
#include "frame/cells/text.hpp"

namespace boxwin::detail {
namespace {

using FormatRow = std::function<void(Index row, std::span<const Cell> cells, Bytes& out)>;

void write_each_row(const ResultTable& result, const FormatRow& format, const Sink& sink,
                    const Workers& workers) {
  constexpr Index kCellsInBlock = 1 << 15;
  const Index block = divide_up(kCellsInBlock, std::ssize(result.names));
  const auto format_block = [&](Index number, Bytes& out) {
    Record record;
    std::vector<Cell> cells;
    for (Index row = number * block; row < std::min(result.table.size, (number + 1) * block);
         ++row) {
      result.read(row, record, cells);
      format(row, cells, out);
    }
  };
  write_in_order(divide_up(result.table.size, block), format_block, sink, workers);
}

bool may_be_formula(std::string_view text) {
  text = trim(text);
  return !text.empty() && std::string_view("=+-@").find(text[0]) != std::string_view::npos &&
         !parse_number(text, '.') && !parse_number(text, ',') && !Marks().has_word(text);
}

std::string as_json_text(const std::string& text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

/// A reader may take a column's type from its first rows, so among fractions 2 is written as 2.0.
std::string as_json(const Cell& cell, bool is_among_fractions) {
  using enum Cell::Kind;
  if (cell.kind == missing) return "null";
  if (cell.kind == boolean) return cell.value != 0 ? "true" : "false";
  if (cell.kind != number && cell.kind != duration) return as_json_text(cell.text);
  if (cell.is_long_whole() && !is_among_fractions) return cell.text;
  std::array<char, kNumberRoom> digits;
  std::string written(digits.data(), write_json_number(cell.value, digits.data()));
  if (is_among_fractions && written.find_first_of(".e") == std::string::npos) written += ".0";
  return written;
}

}  // namespace

void write_delimited(const ResultTable& result, char separator, const Sink& sink,
                     const Workers& workers) {
  const bool guards_formulas = result.table.frame->separator == 0;
  const auto append = [&](const Cell& cell, bool is_last, Bytes& out) {
    const bool is_guarded =
        guards_formulas && cell.kind == Cell::Kind::text && may_be_formula(cell.text);
    const std::string text = is_guarded ? "'" + cell.text : cell.text;
    const bool is_safe = separator == '\t' && text.find_first_of("\t\r\n\"") == std::string::npos;
    out.append((is_safe ? text : as_cell(text, separator)) + (is_last ? '\n' : separator));
  };
  Bytes header;
  for (std::size_t c = 0; result.table.frame->has_header && c < result.names.size(); ++c)
    append({Cell::Kind::text, std::string(result.heading(c))}, c + 1 == result.names.size(),
           header);
  sink(header.view());
  const auto format = [&](Index /*row*/, std::span<const Cell> cells, Bytes& out) {
    for (const Cell& cell : cells) append(cell, &cell == &cells.back(), out);
  };
  write_each_row(result, format, sink, workers);
}

void write_records(const ResultTable& result, bool as_lines, const Sink& sink,
                   const Workers& workers) {
  std::vector<std::string> keys;
  std::unordered_set<std::string> taken;
  for (const std::string& name : result.names) {
    std::string key = name;
    for (int copy = 2; !taken.insert(key).second; ++copy) key = fmt::format("{}_{}", name, copy);
    keys.push_back((keys.empty() ? "{" : ",") + as_json_text(key) + ':');
  }
  const auto format = [&](Index row, std::span<const Cell> cells, Bytes& out) {
    for (std::size_t c = 0; c < cells.size(); ++c)
      out.append(keys[c] + as_json(cells[c], result.has_fractions(c)));
    out.append(as_lines || row + 1 == result.table.size ? "}\n" : "},\n");
  };
  if (!as_lines) sink("[\n");
  write_each_row(result, format, sink, workers);
  if (!as_lines) sink("]\n");
}

}  // namespace boxwin::detail

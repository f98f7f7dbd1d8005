#include "frame/record.hpp"

#include "frame/cells/text.hpp"

namespace boxwin::detail {
namespace {

bool is_quoted(std::string_view cell, char quote = '"') {
  return cell.size() >= 2 && cell.front() == quote && cell.back() == quote;
}

}  // namespace

std::string_view Record::unwrapped(std::string_view cell) {
  cell = trim(cell);
  return is_quoted(cell) || is_quoted(cell, '\'') ? trim(cell.substr(1, cell.size() - 2)) : cell;
}

std::string Record::label(std::size_t column) const {
  if (column < cells.size() && !is_typed && is_quoted(trim(cells[column]), '\''))
    return std::string(content(column));
  return std::string(trim(whole_text(column)));
}

std::string Record::whole_text(std::size_t column) const {
  const std::string_view cell = column < cells.size() ? trim(cells[column]) : "";
  if (!is_quoted(cell)) return std::string(cell);
  const std::string_view inside = cell.substr(1, cell.size() - 2);
  std::string whole;
  for (std::size_t i = 0; i < inside.size(); i += inside.substr(i, 2) == "\"\"" ? 2 : 1)
    whole += inside[i];
  return whole;
}

std::size_t Record::filled_width() const {
  std::size_t width = cells.size();
  while (width > 0 && content(width - 1).empty()) --width;
  return width;
}

}  // namespace boxwin::detail

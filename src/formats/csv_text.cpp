#include "formats/csv_text.hpp"

#include <fmt/format.h>
#include <utility>

#include "formats/csv/write.hpp"
#include "frame/cells/cell_kind.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {

void CsvText::add_text(std::string_view text) {
  const std::string_view bare = trim(text);
  const bool may_be_formula =
      !bare.empty() && std::string_view("=+-@").find(bare[0]) != std::string_view::npos;
  const bool is_harmless = !may_be_formula || parse_number(bare, '.') || parse_number(bare, ',') ||
                           Marks().has_word(bare);
  add_plain(as_cell(fmt::format("{}{}", is_harmless ? "" : "'", text)));
}

void CsvText::add_plain(std::string_view cell) {
  if (cells_++ > 0) text_.append(",");
  text_.append(cell);
  if (cells_ > kMostColumns)
    throw InputError(fmt::format("it has more than the limit of {} columns", kMostColumns));
  width_ = std::max(width_, cells_);
  check_growth(text_.view().size() + rows_.size() * width_, source_size_, "its cells");
}

void CsvText::skip_to(std::size_t column) {
  while (cells_ < column) add_plain("");
}

void CsvText::end_row() {
  rows_.push_back({text_.view().size(), std::exchange(cells_, 0)});
  check_growth(rows_.size() * (width_ + sizeof(RowEnd)), source_size_, "its cells");
}

Bytes CsvText::finish() && {
  Bytes padded;
  std::size_t from = 0;
  for (const RowEnd& row : rows_) {
    padded.append(text_.view().substr(from, row.offset - from));
    padded.append(
        std::string(std::max<std::size_t>(1, width_) - std::max<std::size_t>(1, row.cells), ',') +
        "\n");
    from = row.offset;
  }
  return padded;
}

}  // namespace boxwin::detail

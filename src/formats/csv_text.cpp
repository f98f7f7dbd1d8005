#include "formats/csv_text.hpp"

#include <fmt/format.h>
#include <utility>

#include "formats/csv/write.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {

void CsvText::add_text(std::string_view text) {
  const bool is_word = text.empty() || (is_letter(text[0]) && trim(text) == text &&
                                        !is_one_of(lower_case(text), {"true", "false"}));
  add_value(is_word ? as_cell(text) : in_quotes(text));
}

void CsvText::add_value(std::string_view cell) {
  if (cells_++ > 0) text_.append(",");
  text_.append(cell);
  if (cells_ > kMostColumns)
    throw InputError(fmt::format("it has more than the limit of {} columns", kMostColumns));
  width_ = std::max(width_, cells_);
  check_growth(text_.view().size() + rows_.size() * width_, source_size_, "its cells");
}

void CsvText::skip_to(std::size_t column) {
  while (cells_ < column) add_value("");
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

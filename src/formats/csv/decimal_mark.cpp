#include "formats/csv/decimal_mark.hpp"

#include <fmt/format.h>

#include "frame/cells/annotated.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

struct Votes {
  void add(std::string_view cell) {
    if (cell.find_first_of(".,") == std::string_view::npos) {
      has_whole_number = has_whole_number || (!cell.empty() && is_digit(cell.back()));
      return;
    }
    const bool by_point = parse_annotated(cell, '.').has_value();
    const bool by_comma = parse_annotated(cell, ',').has_value();
    if (by_point && by_comma && doubtful.empty()) doubtful = cell;
    point += by_point && !by_comma ? 1 : 0;
    comma += by_comma && !by_point ? 1 : 0;
  }

  [[nodiscard]] bool any() const { return point + comma > 0; }
  [[nodiscard]] char winner() const { return comma > point ? ',' : '.'; }

  std::size_t point = 0;
  std::size_t comma = 0;
  /// A cell that reads both ways.
  std::string_view doubtful;
  bool has_whole_number = false;
};

/// The mark where no cell proves one.
char presume(const Votes& votes, std::string_view text, Dialect dialect) {
  if (votes.doubtful.empty() || dialect.separator == ',') return '.';
  // A point is a decimal point unless it stands where Europeans write 987 beside 1.234.
  const bool has_point = votes.doubtful.find('.') != std::string_view::npos;
  if (has_point &&
      (dialect.separator != ';' && !(dialect.separator == '\t' && votes.has_whole_number)))
    return '.';
  throw InputError(
      fmt::format("line {}: '{}' may have decimals or thousands: give --decimal . or --decimal ,",
                  line_number(text, votes.doubtful.data()), printable(votes.doubtful)));
}

}  // namespace

std::vector<char> find_decimal_marks(std::string_view text, Dialect dialect, const Layout& layout,
                                     std::span<const std::size_t> wanted) {
  std::vector<Votes> votes(layout.columns.size());
  const auto count = [&](const Record& record) {
    bool any = false;
    for (std::size_t c = 0; c < std::min(votes.size(), record.cells.size()); ++c) {
      if (layout.columns[c].type == Column::Type::text ||
          layout.columns[c].type == Column::Type::time || record.is_typed_value(c))
        continue;
      votes[c].add(record.content(c));
      any = any || votes[c].any();
    }
    return any;
  };
  bool proved = false;
  for (const Record& record : layout.own_rows)
    proved = (!layout.is_comment(record) && count(record)) || proved;
  // Whole numbers may fill the sample, and decimals come later.
  const std::size_t body = layout.rows[0].text.data() - text.data();
  const bool may_matter =
      text.find(dialect.separator == ',' ? '"' : ',', body) != std::string_view::npos ||
      ((dialect.separator == ';' || dialect.separator == '\t') &&
       text.find('.', body) != std::string_view::npos);
  RecordReader reader(text, body, dialect);
  for (Record record; !proved && may_matter && reader.next(record);)
    proved = !layout.is_comment(record) && count(record);

  Votes all;
  for (const Votes& column : votes) {
    all.point += column.point;
    all.comma += column.comma;
  }
  std::vector<char> marks;
  for (const std::size_t c : wanted) {
    const Votes& deciding = votes[c].any() ? votes[c] : all;
    marks.push_back(deciding.any() ? deciding.winner() : presume(votes[c], text, dialect));
  }
  return marks;
}

}  // namespace boxwin::detail

#include "frame/cells/cell_kind.hpp"

#include "frame/cells/text.hpp"
#include "frame/cells/time.hpp"

namespace boxwin::detail {

std::optional<Annotated> read_either_way(std::string_view content) {
  if (std::none_of(content.begin(), content.begin() + std::min<std::size_t>(content.size(), 6),
                   is_digit))
    return std::nullopt;
  const std::optional<Annotated> by_point = parse_annotated(content, '.');
  return by_point ? by_point : parse_annotated(content, ',');
}

CellKind kind_of(std::string_view content, const Marks& missing) {
  if (content.empty()) return CellKind::empty;
  if (parse_number(content, '.') || parse_number(content, ',')) return CellKind::number;
  if (missing.has_word(content)) return CellKind::missing;
  if (parse_time(content, DateOrder::day_first) || parse_time(content, DateOrder::month_first))
    return CellKind::time;
  if (const auto found = read_either_way(content);
      found && (found->unit.empty() || is_known_unit(found->unit)))
    return CellKind::number;
  return resembles_number(content) ? CellKind::near_number : CellKind::word;
}

bool looks_like_comment(const Record& record, const Marks& missing) {
  if (missing.starts_comment(record.is_typed ? record.content(0) : record.text)) return true;
  // Among typed cells only a lone one can be a remark. Beside others, #12 is a label.
  if (record.is_typed && record.filled_width() > 1) return false;
  if (record.text.empty() || is_digit(record.text[0])) return false;
  std::string_view text = record.is_typed ? record.content(0) : trim(record.text);
  if (record.content(0).starts_with(';')) return true;
  if (!drop_prefix(text, {"#", "%", "//", "```", "@", "!", "-- "})) return false;
  // A spreadsheet writes hashes for a number that does not fit its column.
  const std::string_view first = record.content(0);
  const bool is_overflow = first.size() > 3 &&
                           first.find_first_not_of('#') == std::string_view::npos &&
                           record.filled_width() > 1;
  return !is_overflow && !missing.has_word(first) &&
         !(first.starts_with('%') && parse_number(first, '.'));
}

}  // namespace boxwin::detail

#include "frame/cells/stopwatch.hpp"

#include <fmt/format.h>

#include "base/numbers.hpp"
#include "frame/cells/digits.hpp"
#include "frame/cells/number.hpp"
#include "frame/cells/text.hpp"

namespace boxwin::detail {

double stopwatch_seconds(std::string_view cell) {
  const double sign = drop_prefix(cell, {"-", "−"}) ? -1 : 1;
  double seconds = 0.0;
  for (int part = 0; part < 3; ++part) {
    const std::string_view field = cell.substr(0, cell.find(':'));
    const bool is_last = field.size() == cell.size();
    const std::size_t digits = std::min(field.size(), field.find_first_not_of("0123456789"));
    const double value = number_or_nan(field, field.find(',') == digits ? ',' : '.');
    const bool is_sound = part == 0 ? digits > 0 && !is_last : digits == 2 && value < 60;
    if (!is_sound || !is_digit(field.back()) || (!is_last && digits < field.size())) return kNaN;
    seconds = 60 * seconds + value;
    if (is_last) return sign * seconds;
    cell.remove_prefix(field.size() + 1);
  }
  return kNaN;
}

char* write_spelt(double value, Spelling spelling, char decimal, char* out) {
  if (spelling == Spelling::number || !(std::abs(value) < 1e15))
    return write_number(value, decimal, out);
  const std::int64_t thousandths = std::llround(1000 * std::abs(value));
  const std::int64_t minutes = thousandths / 60'000;
  if (value < 0 && thousandths > 0) *out++ = '-';
  out = spelling == Spelling::hours ? fmt::format_to(out, "{}:{:02}", minutes / 60, minutes % 60)
                                    : fmt::format_to(out, "{}", minutes);
  out = fmt::format_to(out, ":{:02}", thousandths / 1000 % 60);
  if (thousandths % 1000 == 0) return out;
  out = fmt::format_to(out, "{}{:03}", decimal, thousandths % 1000);
  while (out[-1] == '0') --out;
  return out;
}

}  // namespace boxwin::detail

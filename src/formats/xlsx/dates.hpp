// A workbook's dates are numbers of days, which only their format tells from others.
#pragma once

#include <string>
#include <string_view>

namespace boxwin::detail {

enum class NumberStyle { plain, date, date_and_clock, clock, duration };

/// Of a format that is built in, by its number; or of one with this `code`.
NumberStyle style_of_format(int number, std::string_view code);

/// As ISO 8601, or nothing if it is no date of the calendar.
std::string spell_date(double days, NumberStyle style, bool counts_from_1904);

}  // namespace boxwin::detail

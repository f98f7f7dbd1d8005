// Durations as a stopwatch shows them: a pace of 5:12, or a sleep of 7:41:09.
#pragma once

#include <string_view>

namespace boxwin::detail {

/// How the values of a series are written.
enum class Spelling { number, minutes, hours };

/// The seconds in m:ss or h:mm:ss, with any decimals; else NaN.
double stopwatch_seconds(std::string_view cell);

/// `write_number`, or a duration to the millisecond.
char* write_spelt(double value, Spelling spelling, char decimal, char* out);

}  // namespace boxwin::detail

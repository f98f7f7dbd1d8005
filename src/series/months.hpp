// Months on the times' own calendar and clock.
#pragma once

#include "series/times.hpp"

namespace boxwin::detail {

/// The same day and time of day so many months later, in the times' ticks. A day that the other
/// month lacks becomes its last.
std::int64_t add_months(std::int64_t tick, std::int64_t months, const Times& times);

/// As the day's last ticks and the next day's first may go to one day, a bound can move back by
/// less than this.
inline constexpr std::int64_t kGreatestStepBack = kNanosecondsPerSecond * 3600 * 26;

}  // namespace boxwin::detail

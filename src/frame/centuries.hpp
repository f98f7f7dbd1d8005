#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "base/numbers.hpp"

namespace boxwin::detail {

/// Years of two digits are first read as 1969 to 2068. This moves each by whole centuries, so that
/// it follows its neighbours. `is_guessed(row)` is false for a written year, which never moves.
void settle_centuries(std::span<std::int64_t> ticks, std::int64_t unit,
                      const std::function<bool(Index row)>& is_guessed);

}  // namespace boxwin::detail

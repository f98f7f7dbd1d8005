#pragma once

#include "base/numbers.hpp"
#include "boxwin/options.hpp"

namespace boxwin::detail {

/// Calls `work(number, options)` for each of `count` series of about `length` samples.
///
/// Threads share out short series, and then `work` gets options for one thread. A long series gets
/// all of them.
void for_each_series(Index count, Index length, const Options& options,
                     const std::function<void(Index, const Options&)>& work);

}  // namespace boxwin::detail

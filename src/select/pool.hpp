#pragma once

#include <span>

#include "boxwin/boxwin.hpp"

namespace boxwin::detail {

/// One choice for several series, from the selection of each. Only the window or span and the
/// scores are filled in.
///
/// Each series' scores are divided by its best, so its units do not matter. The pooled score is the
/// geometric mean of those ratios. Criteria that find a period do not score every window, and
/// `vote`.
Selection pool(std::span<const Selection> each, bool vote);

}  // namespace boxwin::detail

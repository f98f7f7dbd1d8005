#pragma once

#include <optional>
#include <span>
#include <string>

namespace boxwin::detail {

/// A warning, if the least or greatest value looks like a code for "missing": all nines, say, and
/// far from the rest.
std::optional<std::string> note_on_sentinel(std::span<const double> values);

}  // namespace boxwin::detail

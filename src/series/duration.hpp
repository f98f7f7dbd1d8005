// Spans as people write and read them.
#pragma once

#include <string>
#include <string_view>

#include "boxwin/names.hpp"

namespace boxwin::detail {

/// "7D", "90min", "1h30m" or "2 weeks". Throws an OptionError that starts with `name`.
Span parse_duration(std::string_view name, std::string_view text);

/// Round spans from about `least` to about `greatest`, ascending and at most a third apart. Both
/// are in seconds if they are `durations`.
std::vector<Span> round_spans(double least, double greatest, bool durations);

}  // namespace boxwin::detail

#pragma once

#include "frame/axis.hpp"

namespace boxwin::detail {

/// Why a column of numbers is no series, such as "a counter"; or nothing. `places` are the axis'
/// for each row of the sample, in seconds or its own unit, or empty.
std::string_view role_of(const Frame& frame, std::size_t column, const std::optional<Axis>& axis,
                         std::span<const double> places);

}  // namespace boxwin::detail

#pragma once

#include "frame/axis.hpp"

namespace boxwin::detail {

/// The axis that the columns in `free` make, if any. With `are_chosen` the user named them for it;
/// else the last column of numbers is left to be a series, unless there are others: `has_series`.
std::optional<Axis> find_axis(const Frame& frame, const std::vector<std::size_t>& free,
                              bool are_chosen, bool has_series);

/// The part of a date that a column's name stands for. "mm" is a month here.
std::optional<Axis::Part> part_named(std::string_view stem);

}  // namespace boxwin::detail

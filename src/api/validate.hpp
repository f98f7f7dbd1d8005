// The checks of options that need no series.
#pragma once

#include "api/option_table.hpp"

namespace boxwin::detail {

/// Throws an OptionError if one is out of range, or contradicts another.
void validate(const Options& options, Task task);

/// Finite, not negative and not all zero.
void check_weight_values(std::span<const double> weights, std::string_view name);

/// At least one, all of one length, and each sound as weights.
void check_vertices(std::span<const std::vector<double>> vertices, std::string_view name);

}  // namespace boxwin::detail

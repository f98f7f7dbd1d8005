#pragma once

#include "select/problem.hpp"

namespace boxwin::detail {

/// G for each of these weights, which have one length, on the cleaned samples' scale.
std::vector<double> objectives(const Problem& problem,
                               std::span<const std::vector<double>> vertices);

}  // namespace boxwin::detail

#pragma once

#include "boxwin/boxwin.hpp"

namespace boxwin::detail {

/// G of each vertex, for `best_vertex` and for callers that show them all. The selection's
/// `windows` are the vertices' numbers, from 1.
Selection score_vertices(std::span<const double> y, std::span<const std::vector<double>> vertices,
                         const Options& options);

}  // namespace boxwin::detail

#pragma once

#include "base/parallel.hpp"
#include "series/samples.hpp"

namespace boxwin::detail {

/// The means of the whole blocks of `block` samples in `range`, less the first of them. Empty
/// blocks are dropped at the ends and bridged by a straight line elsewhere.
std::vector<double> bridged_block_means(const Samples& samples, Range range, Index block,
                                        const Workers& workers);

}  // namespace boxwin::detail

// What the filters that are made of moments share.
#pragma once

#include "filter/filter.hpp"
#include "kernels/sums/moments.hpp"

namespace boxwin::detail {

/// Also the weighted mean, sum and variance, which need only some of these sums.
double of_pairs(const Statistic& statistic, const kernels::PairSums& sums);

/// Adds the sample at index `at` to the window of that at `own`, if it is present.
inline void add_member(const Statistic& statistic, const double* y, const Beside& beside, Index at,
                       Index own, double weight, std::vector<Member>& members) {
  if (beside.is_present(y[at], at))
    members.push_back({y[at], weight * beside.weight_at(at), at - own,
                       statistic.degree > 0 ? beside.distance(own, at) : beside.other_at(at)});
}

}  // namespace boxwin::detail

#pragma once

#include <map>

#include "select/problem.hpp"
#include "series/bounds.hpp"

namespace boxwin::detail {

/// `auto` or `cv` among round spans. `problem` is in memory, with ascending `times`, and its
/// candidates bound the typical number of samples.
Choice choose_span(const Problem& problem, const Times& times, Closed closed, bool cross_validates);

/// The round spans whose typical number of samples is a candidate, or else the nearest one; by that
/// number. Throws if all samples have the same time.
std::map<Index, Extent> list_spans(const Candidates& candidates, Align align, const Times& times,
                                   Closed closed);

}  // namespace boxwin::detail

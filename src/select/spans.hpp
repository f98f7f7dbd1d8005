#pragma once

#include "select/problem.hpp"
#include "series/bounds.hpp"

namespace boxwin::detail {

/// `auto` or `cv` among round spans. `problem` is in memory, with ascending `times`, and its
/// candidates bound the typical number of samples.
Choice choose_span(const Problem& problem, const Times& times, Closed closed, bool cross_validates);

}  // namespace boxwin::detail

#pragma once

#include "base/parallel.hpp"
#include "boxes/plane.hpp"
#include "boxwin/boxwin.hpp"

namespace boxwin::detail {

/// The box of least score on these samples, which have one size, by `auto` or `cv`.
Selection choose_box(std::span<const Plane> samples, const Options& options,
                     const Workers& workers);

}  // namespace boxwin::detail

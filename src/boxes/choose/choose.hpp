#pragma once

#include "base/parallel.hpp"
#include "boxes/choose/source.hpp"
#include "boxes/plane.hpp"
#include "boxwin/boxwin.hpp"

namespace boxwin::detail {

/// The box of least score by `auto` or `cv`.
Selection choose_box(const ImageSource& source, const Options& options, const Workers& workers);

}  // namespace boxwin::detail

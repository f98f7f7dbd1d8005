#pragma once

#include "base/parallel.hpp"
#include "boxes/choose/grain.hpp"
#include "boxes/choose/source.hpp"
#include "boxes/plane.hpp"
#include "boxwin/boxwin.hpp"

namespace boxwin::detail {

struct BoxChoice {
  Selection selection;
  std::optional<PixelNoise> noise{};
};

/// The box of least score by `auto` or `cv`.
BoxChoice choose_box(const ImageSource& source, const Options& options, const Workers& workers);

}  // namespace boxwin::detail

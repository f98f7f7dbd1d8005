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
BoxChoice choose_box(const ImageSource& source, const Options& options, int axes,
                     const Workers& workers);

/// Fills in `box`, and for a volume `layers`.
void record_box(Selection& selection, Size box, int axes);

/// "3x5x5".
std::string sides_in_words(const Selection& selection);

}  // namespace boxwin::detail

// `adaptive` on an image: each pixel gets its own mixture of boxes. docs/images.md has the method.
#pragma once

#include "boxes/choose/grain.hpp"

namespace boxwin::detail {

/// What it has learnt of the whole stack.
struct BoxMixture {
  PixelNoise noise;
  /// The best single box, and the longest side that is allowed.
  Size best;
  Index longest = 0;
};

/// For the mean.
BoxSmoother adaptive_smoother(const BoxMixture& mixture, Edges edges);

}  // namespace boxwin::detail

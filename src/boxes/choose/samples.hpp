// The parts of a stack of images from which its box is chosen.
#pragma once

#include "boxes/plane.hpp"

namespace boxwin::detail {

/// Which image, and where: all of a small stack, and else equal tiles that are spread over it.
std::vector<std::pair<Index, Region>> sample_regions(Index count, Size image);

/// Those parts of images in memory.
std::vector<Plane> samples_of(std::span<const Plane> planes);

}  // namespace boxwin::detail

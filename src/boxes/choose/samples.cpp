#include "boxes/choose/samples.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace boxwin::detail {

std::vector<std::pair<Index, Region>> sample_regions(Index count, Size image) {
  constexpr Index kSide = 176;
  constexpr Index kPixels = 1 << 19;
  Size tile = image;
  if (count * image.area() > kPixels) {
    // A narrow image gives long tiles.
    tile.rows = std::min(image.rows, kSide * kSide / std::min(image.columns, kSide));
    tile.columns = std::min(image.columns, kSide * kSide / tile.rows);
  }
  const Size grid{image.rows / tile.rows, image.columns / tile.columns};
  const Index all = count * grid.area();
  const Index wanted = std::min(all, kPixels / tile.area());
  const auto centred = [](Index cell, Index cells, Index side, Index length) {
    const Index first = (2 * cell + 1) * side / (2 * cells) - length / 2;
    return Range{first, first + length};
  };
  std::vector<std::pair<Index, Region>> regions;
  for (Index k = 0; k < wanted; ++k) {
    // One from each stretch of the grid. The golden ratio keeps them out of a single column.
    const Range stretch{k * all / wanted, (k + 1) * all / wanted};
    const double share = std::fmod(0.5 + static_cast<double>(k) * std::numbers::phi, 1.0);
    const Index cell =
        stretch.first + static_cast<Index>(share * static_cast<double>(stretch.size()));
    regions.emplace_back(
        cell / grid.area(),
        Region{centred(cell / grid.columns % grid.rows, grid.rows, image.rows, tile.rows),
               centred(cell % grid.columns, grid.columns, image.columns, tile.columns)});
  }
  return regions;
}

std::vector<Plane> samples_of(std::span<const Plane> planes) {
  const auto crop = [](Pixels& pixels, const Region& region) {
    pixels.data = pixels.at(region.rows.first, region.columns.first);
    pixels.held = {{0, region.rows.size()}, {0, region.columns.size()}};
  };
  std::vector<Plane> samples;
  for (const auto& [number, region] :
       sample_regions(std::ssize(planes), planes[0].in.held.size())) {
    Plane& sample = samples.emplace_back(planes[number]);
    crop(sample.in, region);
    if (sample.mask) crop(*sample.mask, region);
  }
  return samples;
}

}  // namespace boxwin::detail

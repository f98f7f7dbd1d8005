#include "boxes/choose/source.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace boxwin::detail {

namespace {

std::vector<Place> places_for(Index count, Size image) {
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
  std::vector<Place> regions;
  for (Index k = 0; k < wanted; ++k) {
    // One from each stretch of the grid. The golden ratio keeps them out of a single column.
    const Range stretch{k * all / wanted, (k + 1) * all / wanted};
    const double share = std::fmod(0.5 + static_cast<double>(k) * std::numbers::phi, 1.0);
    const Index cell =
        stretch.first + static_cast<Index>(share * static_cast<double>(stretch.size()));
    regions.push_back(
        {cell / grid.area(),
         Region{centred(cell / grid.columns % grid.rows, grid.rows, image.rows, tile.rows),
                centred(cell % grid.columns, grid.columns, image.columns, tile.columns)}});
  }
  return regions;
}

}  // namespace

Entries ImageQuery::answer(const ImagePart& part) const {
  Entries entries;
  for (Index k = 0; const auto& [number, region] : places) {
    const Index start = k++ * region.size().area();
    const auto held = std::ranges::find(part.numbers, number);
    const Region own = region.within(part.own);
    if (held == part.numbers.end() || own.is_empty()) continue;
    PixelReader reader(part.planes[held - part.numbers.begin()], Edges::shrink, own.columns);
    for (Index y = own.rows.first; y < own.rows.last; ++y) {
      const Index row = start + (y - region.rows.first) * region.columns.size();
      for (Index x = own.columns.first; x < own.columns.last; ++x)
        entries.at.push_back(row + x - region.columns.first);
      entries.values.resize(entries.at.size());
      reader.read(y, &entries.values.end()[-own.columns.size()]);
    }
  }
  return entries;
}

std::vector<Patch> ImageSource::patches() const {
  if (count == 0) throw std::invalid_argument("the stack has no images");
  const ImageQuery query{places_for(count, size)};
  const Size each = query.places[0].region.size();
  std::vector patches(query.places.size(), Patch{each, std::vector<double>(each.area())});
  const Entries entries = ask(query);
  for (std::size_t i = 0; i < entries.at.size(); ++i)
    patches.at(entries.at[i] / each.area()).pixels[entries.at[i] % each.area()] = entries.values[i];
  return patches;
}

}  // namespace boxwin::detail

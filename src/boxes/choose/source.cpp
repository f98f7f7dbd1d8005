#include "boxes/choose/source.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace boxwin::detail {
namespace {

constexpr Index kTileSide = 176;
constexpr Index kTileLayers = 32;
constexpr Index kSampledPixels = 1 << 19;

void copy_places(const std::vector<Place>& places, const ImagePart& part, Entries& entries) {
  for (Index k = 0; const auto& [number, region] : places) {
    const Index start = k++ * region.size().area();
    const auto held = std::find(part.numbers.begin(), part.numbers.end(), number);
    const Region own = region.within(part.own);
    if (held == part.numbers.end() || own.is_empty()) continue;
    PixelReader reader(part.planes[held - part.numbers.begin()], Edges::shrink, own.columns);
    const Region all = region;
    own.for_each_row([&](Index y, Index z) {
      const Index row =
          start +
          kernels::Cell{y - all.rows.first, -all.columns.first, z - all.layers.first}.offset_in(
              all.size());
      for (Index x = own.columns.first; x < own.columns.last; ++x) entries.at.push_back(row + x);
      entries.values.resize(entries.at.size());
      reader.read(y, &entries.values.end()[-own.columns.size()], z);
    });
  }
}

/// Of the finite sums of the blocks that start in a region. They lie on one grid in all regions.
kernels::Extremes extremes_of_blocks(const Plane& plane, const Region& region) {
  constexpr Index kSide = ImageQuery::kBlock;
  const Range columns{round_up(region.columns.first, kSide), round_up(region.columns.last, kSide)};
  kernels::Extremes found;
  if (columns.size() <= 0) return found;
  PixelReader reader(plane, Edges::shrink, columns);
  std::vector<double> row(columns.size());
  std::vector<double> sums(row.size());
  region.for_each_row([&](Index top, Index layer) {
    if (top % kSide != 0) return;
    reader.read(top, sums.data(), layer);
    for (Index y = top + 1; y < top + kSide; ++y) {
      reader.read(y, row.data(), layer);
      kernels::add_rows(sums.data(), row.data(), columns.size(), sums.data());
    }
    for (auto block = sums.begin(); block != sums.end(); block += kSide) {
      const double sum = std::accumulate(block, block + kSide, 0.0);
      if (std::isfinite(sum)) found = {std::min(found.least, sum), std::max(found.greatest, sum)};
    }
  });
  return found;
}

void measure_tiles(const ImagePart& part, Entries& entries) {
  const TileGrid grid(part.size);
  std::vector<std::pair<std::size_t, Index>> held;
  for (Index cell = 0; cell < grid.cells.area(); ++cell) {
    for (std::size_t i = 0; i < part.planes.size() && !grid.at(cell).within(part.own).is_empty();
         ++i)
      held.emplace_back(i, cell);
  }
  entries.at.resize(2 * held.size());
  entries.values.resize(2 * held.size());
  part.workers.run_parts(std::ssize(held), 8, [&](Range some) {
    for (Index k = some.first; k < some.last; ++k) {
      const auto [i, cell] = held[k];
      const auto [least, greatest] =
          extremes_of_blocks(part.planes[i], grid.at(cell).within(part.own));
      entries.at[2 * k] = 2 * (part.numbers[i] * grid.cells.area() + cell);
      entries.at[2 * k + 1] = entries.at[2 * k] + 1;
      std::tie(entries.values[2 * k], entries.values[2 * k + 1]) = std::pair(-least, greatest);
    }
  });
}

/// The chance of each tile to be among so many. Half is spread evenly. The rest goes with the
/// square of a tile's contrast, as the harm of too large a box does.
std::vector<double> chances_of(const Entries& extremes, Index tiles, Index wanted) {
  std::vector<double> bounds(2 * tiles, -kInfinity);
  for (std::size_t i = 0; i < extremes.at.size(); ++i)
    bounds.at(extremes.at[i]) = std::max(bounds.at(extremes.at[i]), extremes.values[i]);
  std::vector<double> sizes(tiles);
  for (Index i = 0; i < tiles; ++i)
    sizes[i] = std::max(0.0, bounds[2 * i] / 2 + bounds[2 * i + 1] / 2);
  const double greatest = *std::max_element(sizes.begin(), sizes.end());
  for (double& size : sizes) size = greatest > 0 ? square(size / greatest) : 1.0;
  const double mean = std::reduce(sizes.begin(), sizes.end()) / static_cast<double>(tiles);
  for (double& size : sizes) size += mean;
  // What a tile has beyond certainty is shared out among the others.
  for (int round = 0; round < 8; ++round) {
    const double factor = static_cast<double>(wanted) / std::reduce(sizes.begin(), sizes.end());
    for (double& size : sizes) size = std::min(1.0, size * factor);
  }
  return sizes;
}

}  // namespace

TileGrid::TileGrid(Size image) : image(image) {
  const auto parts = [](Index side, Index wanted) {
    return std::max<Index>(1, (side + wanted / 2) / wanted);
  };
  cells.layers = parts(image.layers, kTileLayers);
  tile.layers = divide_up(image.layers, cells.layers);
  // A narrow image gives long tiles.
  const Index side = std::max<Index>(kTileLayers, std::lround(kTileSide / std::sqrt(tile.layers)));
  cells.rows = parts(image.rows, side * side / std::min(image.columns, side));
  cells.columns = parts(image.columns, side * side / std::min(image.rows, side));
  tile.rows = divide_up(image.rows, cells.rows);
  tile.columns = divide_up(image.columns, cells.columns);
}

Region TileGrid::at(Index cell) const {
  const auto part = [](Index k, Index count, Index side, Index length) {
    const Index first = k * (side - length) / std::max<Index>(1, count - 1);
    return Range{first, first + length};
  };
  return {part(cell / cells.columns % cells.rows, cells.rows, image.rows, tile.rows),
          part(cell % cells.columns, cells.columns, image.columns, tile.columns),
          part(cell / cells.columns / cells.rows, cells.layers, image.layers, tile.layers)};
}

Entries ImageQuery::answer(const ImagePart& part) const {
  Entries entries;
  places.empty() ? measure_tiles(part, entries) : copy_places(places, part, entries);
  return entries;
}

ImageSample ImageSource::sample() const {
  if (count == 0) throw std::invalid_argument("the stack has no images");
  ImageQuery query;
  ImageSample sample;
  if (count * size.area() <= kSampledPixels) {
    for (Index i = 0; i < count; ++i)
      query.places.push_back({i, {{0, size.rows}, {0, size.columns}, {0, size.layers}}});
    sample.weights.assign(count, 1.0);
  } else {
    const TileGrid grid(size);
    const Index each = grid.cells.area();
    const Index wanted = std::min(count * each, kSampledPixels / grid.tile.area());
    const std::vector<double> chances = chances_of(ask({}), count * each, wanted);
    // One from each stretch of chances that add up to 1. The golden ratio keeps them out of a
    // single column.
    double passed = 0;
    for (Index tile = 0, taken = 0; tile < count * each; ++tile) {
      if (chances[tile] < 1) {
        const auto turn = static_cast<double>(taken);
        passed += chances[tile];
        if (passed <= turn + std::fmod(0.5 + turn * std::numbers::phi, 1.0)) continue;
        ++taken;
      }
      query.places.push_back({tile / each, grid.at(tile % each)});
      sample.weights.push_back(1 / chances[tile]);
    }
  }
  const Size tile = query.places.at(0).region.size();
  sample.patches.assign(query.places.size(), {tile, std::vector<double>(tile.area())});
  const Entries entries = ask(query);
  for (std::size_t i = 0; i < entries.at.size(); ++i)
    sample.patches.at(entries.at[i] / tile.area()).pixels[entries.at[i] % tile.area()] =
        entries.values[i];
  return sample;
}

}  // namespace boxwin::detail

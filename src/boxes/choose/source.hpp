// All that the choice of a box learns of a stack, it learns through queries whose answers add up
// over the stack's parts, as in summary/query.hpp.
#pragma once

#include <tuple>

#include "boxes/patch.hpp"

namespace boxwin::detail {

/// Some pixels of some images, with what it takes to work on them.
struct ImagePart {
  std::span<const Plane> planes;
  /// Of each plane in the whole stack.
  std::span<const Index> numbers;
  Region own;
  /// Of the whole images.
  Size size;
  const Workers& workers;
};

/// A region of one image.
struct Place {
  Index number;
  Region region;
};

/// Some values of an array, and where each belongs. Those of parts are joined end to end.
struct Entries {
  void operator+=(const Entries& more) {
    at.insert(at.end(), more.at.begin(), more.at.end());
    values.insert(values.end(), more.values.begin(), more.values.end());
  }
  auto fields() { return std::tie(at, values); }

  std::vector<Index> at;
  std::vector<double> values;
};

/// Equal tiles that cover an image, and overlap by a pixel at most.
struct TileGrid {
  explicit TileGrid(Size image);
  [[nodiscard]] Region at(Index cell) const;

  Size image;
  Size cells;
  Size tile;
};

/// The pixels at these places, which have one size. Without places it asks for the contrast in
/// every tile: minus the least sum of a block, and the greatest.
struct ImageQuery {
  static constexpr Index kBlock = 4;

  [[nodiscard]] Entries answer(const ImagePart& part) const;
  /// How far beyond a part that reads.
  [[nodiscard]] Index reach() const { return places.empty() ? kBlock - 1 : 0; }
  auto fields() { return std::tie(places); }

  std::vector<Place> places;
};

struct ImageSample {
  std::vector<Patch> patches;
  /// For how many of its kind each one stands.
  std::vector<double> weights;
};

/// A stack that answers queries, wherever its pixels are.
struct ImageSource {
  /// All of a small stack, and else some tiles: more of those that hold something.
  [[nodiscard]] ImageSample sample() const;

  Index count;
  Size size;
  std::function<Entries(const ImageQuery&)> ask;
};

}  // namespace boxwin::detail

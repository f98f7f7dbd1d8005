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

/// The pixels at these places, which have one size.
struct ImageQuery {
  [[nodiscard]] Entries answer(const ImagePart& part) const;
  /// How far beyond a part that reads.
  [[nodiscard]] static Index reach() { return 0; }
  auto fields() { return std::tie(places); }

  std::vector<Place> places;
};

/// A stack that answers queries, wherever its pixels are.
struct ImageSource {
  /// All of a small stack, and else equal tiles that are spread over it.
  [[nodiscard]] std::vector<Patch> patches() const;

  Index count;
  Size size;
  std::function<Entries(const ImageQuery&)> ask;
};

}  // namespace boxwin::detail

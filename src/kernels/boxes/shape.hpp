// The pixels that a window covers: a box in two or three axes, or some of it.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "base/numbers.hpp"

namespace boxwin::detail::kernels {

/// An image has one layer.
struct Size {
  /// Of all layers.
  [[nodiscard]] constexpr Index area() const { return rows * columns * layers; }

  Index rows = 1;
  Index columns = 1;
  Index layers = 1;
};

/// The pixels that so many outputs need.
inline Size padded(Size outputs, Size box) {
  return {outputs.rows + box.rows - 1, outputs.columns + box.columns - 1,
          outputs.layers + box.layers - 1};
}

/// A pixel, counted from a corner, or a step from one to another.
struct Cell {
  [[nodiscard]] Index offset_in(Size size) const {
    return (layer * size.rows + row) * size.columns + column;
  }

  Index row = 0;
  Index column = 0;
  Index layer = 0;
};

/// A byte for each pixel of a box, which is not 0 if it belongs to the footprint.
using Mask = std::shared_ptr<const std::vector<std::uint8_t>>;

struct Shape {
  /// Without a mask, it is the whole box.
  explicit Shape(Size box, Mask mask = {});

  [[nodiscard]] bool holds(Cell cell) const {
    return 0 <= cell.row && cell.row < box.rows && 0 <= cell.column && cell.column < box.columns &&
           0 <= cell.layer && cell.layer < box.layers &&
           (!mask || (*mask)[cell.offset_in(box)] != 0);
  }

  /// Calls `use(cell)` for each member, by layer, row and column.
  template <typename Use>
  void for_each(const Use& use) const {
    for (Cell at; at.layer < box.layers; ++at.layer) {
      for (at.row = 0; at.row < box.rows; ++at.row) {
        for (at.column = 0; at.column < box.columns; ++at.column) {
          if (holds(at)) use(at);
        }
      }
    }
  }

  /// The members whose neighbour one step away is none, in that order.
  [[nodiscard]] std::vector<Cell> rim(Cell step) const;

  Size box;
  Mask mask;
  /// Of its members.
  Index count;
};

/// What enters and leaves a shape that takes one step, as offsets from its new corner.
struct Rims {
  Rims() = default;
  Rims(const Shape& shape, Cell step);

  /// For pixels that lie in an array of this size.
  void lay_out(Size size);

  std::vector<Index> entering;
  std::vector<Index> leaving;

 private:
  Cell step_;
  std::vector<Cell> front_;
  std::vector<Cell> back_;
};

}  // namespace boxwin::detail::kernels

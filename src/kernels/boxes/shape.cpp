#include "kernels/boxes/shape.hpp"

#include <algorithm>

namespace boxwin::detail::kernels {

Shape::Shape(Size box, Mask mask) : box(box), mask(std::move(mask)), count(box.area()) {
  if (this->mask) count -= std::count(this->mask->begin(), this->mask->end(), 0);
}

std::vector<Cell> Shape::rim(Cell step) const {
  std::vector<Cell> cells;
  for_each([&](Cell at) {
    if (!holds({at.row + step.row, at.column + step.column, at.layer + step.layer}))
      cells.push_back(at);
  });
  return cells;
}

Rims::Rims(const Shape& shape, Cell step)
    : step_(step),
      front_(shape.rim(step)),
      back_(shape.rim({-step.row, -step.column, -step.layer})) {}

void Rims::lay_out(Size size) {
  entering.clear();
  leaving.clear();
  for (const Cell cell : front_) entering.push_back(cell.offset_in(size));
  for (const Cell cell : back_) leaving.push_back(cell.offset_in(size) - step_.offset_in(size));
}

}  // namespace boxwin::detail::kernels

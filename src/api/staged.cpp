#include "api/staged.hpp"

#include <hwy/cache_control.h>

namespace boxwin::detail {
namespace {

constexpr Index kTile = 2048;

/// Whether its elements can be read as T.
template <typename T>
bool holds(const View& view) {
  bool is_aligned = reinterpret_cast<std::uintptr_t>(view.data) % sizeof(T) == 0;
  for (const std::int64_t stride : view.strides) is_aligned &= stride % Index{sizeof(T)} == 0;
  return is_aligned && !view.is_swapped && is_float(view.type) && size_of(view.type) == sizeof(T);
}

template <typename T>
bool is_in_place(const View& view) {
  return holds<T>(view) && stride_of(view, 0) == sizeof(T);
}

bool is_across(const View& y) { return y.shape.size() > 1 && stride_of(y, 1) == size_of(y.type); }

template <typename T>
T* start_of(const View& view, Index number) {
  return reinterpret_cast<T*>(pixels_of(view, 1, number).data);
}

/// Copies the first `count` columns of a matrix, and starts each `stride` after the last.
template <typename T>
void copy_columns(const T* matrix, Index rows, Index columns, Index count, Index stride, T* copy) {
  constexpr Index kBand = 8;  // Rows at once: a cache line of the copy.
  constexpr Index kAhead = 2 * kBand;
  Index top = 0;
  for (; top + kAhead + kBand <= rows; top += kBand) {
    for (Index c = 0; c < count; ++c) {
      // One line at each step, so that a later band arrives while this one is copied.
      hwy::Prefetch(matrix + (top + kAhead + c % kBand) * columns + std::min(c | 7, count - 1));
      for (Index row = top; row < top + kBand; ++row)
        copy[c * stride + row] = matrix[row * columns + c];
    }
  }
  for (; top < rows; ++top) {
    for (Index c = 0; c < count; ++c) copy[c * stride + top] = matrix[top * columns + c];
  }
}

}  // namespace

std::vector<Batch> batches_of(std::span<const Data> all) {
  std::vector<Batch> batches;
  Index first = 0;
  for (const Data& data : all) {
    const View& y = data.y;
    const Index size = std::max<Index>(1, y.shape.back());
    const Index most =
        std::clamp<Index>((is_across(y) ? 1 << 18 : 4096) / size, is_across(y) ? 32 : 1, 64);
    const Index in_row = y.shape.size() > 1 ? y.shape.end()[-2] : 1;
    for (Range own; own.last < count_of(y, 1); first += own.size()) {
      own = {own.last, own.last + std::min(most, in_row - own.last % in_row)};
      batches.push_back({&data, own, first});
    }
  }
  return batches;
}

template <typename T>
Staged<T>::Staged(const Batch& batch, bool writes)
    : batch_(batch), size_(batch.data->y.shape.back()), stride_(round_up(size_, 16) + 8) {
  const Data& data = *batch.data;
  if (data.mask.is_given() || !is_in_place<T>(data.y)) copy_in();
  for (std::size_t r = 0; const View* out : {&data.values, &data.lower, &data.upper}) {
    results_[r++] = writes && out->is_given() ? out : nullptr;
    if (writes && out->is_given() && !is_in_place<T>(*out))
      copies_[r].reserve(batch.numbers.size() * stride_);
  }
}

template <typename T>
void Staged<T>::copy_in() {
  const Data& data = *batch_.data;
  const Index count = batch_.numbers.size();
  T* copy = copies_[0].reserve(count * stride_);
  if (!data.mask.is_given() && holds<T>(data.y) && (count == 1 || is_across(data.y)))
    return copy_columns(start_of<T>(data.y, batch_.numbers.first), size_,
                        stride_of(data.y, 0) / Index{sizeof(T)}, count, stride_, copy);
  std::array<double, kTile> tile;
  for (Index i = 0; i < count; ++i) {
    const Plane plane = plane_of(data, 1, batch_.numbers.first + i);
    for (Range part; part.last < size_;) {
      part = {part.last, std::min(size_, part.last + kTile)};
      PixelReader(plane, Edges::shrink, part, &is_rounded).read(0, tile.data());
      std::copy_n(tile.data(), part.size(), copy + i * stride_ + part.first);
    }
  }
}

template <typename T>
Line<T> Staged<T>::line(Index i) const {
  const auto at = [&](const View* view, const Buffer<T>& copy) -> T* {
    if (view == nullptr) return nullptr;
    return copy.data() != nullptr ? copy.data() + i * stride_
                                  : start_of<T>(*view, batch_.numbers.first + i);
  };
  return {{at(&batch_.data->y, copies_[0]), static_cast<std::size_t>(size_)},
          at(results_[0], copies_[1]),
          at(results_[1], copies_[2]),
          at(results_[2], copies_[3])};
}

template <typename T>
void Staged<T>::write_back() const {
  for (std::size_t r = 0; r < results_.size(); ++r) {
    const T* copy = copies_[r + 1].data();
    for (Index i = 0; copy != nullptr && i < batch_.numbers.size(); ++i) {
      const Plane plane{.in = {}, .out = pixels_of(*results_[r], 1, batch_.numbers.first + i)};
      PixelWriter(plane, plane.out.held.columns)
          .write_stored(0, std::is_same_v<T, float> ? Type::f32 : Type::f64,
                        reinterpret_cast<const std::byte*>(copy + i * stride_));
    }
  }
}

template class Staged<float>;
template class Staged<double>;

Note warning_on_rounding() {
  return {"rounded", Note::Severity::warning,
          "y has whole numbers from 2^53 on, which are rounded here. To keep their last digits, "
          "subtract an offset first. To accept that, convert y to floats."};
}

}  // namespace boxwin::detail

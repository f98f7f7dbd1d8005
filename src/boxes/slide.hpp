// Joins the pixels of each box a row at a time, and never takes one out again. Sums, moments and
// extremes differ only in how two rows are joined.
#pragma once

#include <algorithm>

#include "boxes/box_filter.hpp"

namespace boxwin::detail {

/// The scheme of kernels/sums/blocks-inl.hpp, with whole rows in place of samples.
///
/// Calls `emit(i, rows i to i + window - 1 joined)` for each i below `count`, until that returns
/// false. It may change that row. `load(i, row)` fills a row of `width` elements, and `join(a, b,
/// out)` joins two. Returns whether it came to the end.
template <typename T, typename Load, typename Join, typename Emit>
bool slide_rows(Index count, Index window, Index width, Buffer<T>& memory, const Load& load,
                const Join& join, const Emit& emit) {
  // Of a window that is longer than all outputs, the last rows share a slot.
  const Index kept = std::min(window, count + 1);
  T* slots = memory.reserve((kept + 2) * width);
  const auto slot = [=](Index k) { return slots + k * width; };
  T* const joined = slot(kept);
  for (Index k = 0; k + 1 < kept; ++k) load(k, slot(k));
  for (Index first = 0; first < count; first += window) {
    load(first + window - 1, slot(kept - 1));
    for (Index k = window - 2; k >= kept - 1; --k) {
      load(k, joined);
      join(joined, slot(kept - 1), slot(kept - 1));
    }
    for (Index k = kept - 2; k >= 0; --k) join(slot(k), slot(k + 1), slot(k));
    if (!emit(first, slot(0))) return false;
    const T* prefix = slot(0);
    for (Index k = 1; k < std::min(window, count - first); ++k) {
      // The next block's row takes the slot of the suffix that has just been used.
      load(first + window + k - 1, slot(k - 1));
      if (k > 1) {
        join(prefix, slot(k - 1), slot(kept + 1));
        prefix = slot(kept + 1);
      }
      join(slot(k), prefix, joined);
      if (!emit(first + k, joined)) return false;
    }
  }
  return true;
}

/// Rows of pixels of some type, as bytes.
struct Fold {
  Index element_size;
  /// The elements in a row. The last `kernels::kRowSlack` bytes after them may be overwritten.
  Index width;
  std::function<void(Index row, Index layer, std::byte* out)> load;
  /// Of so many elements. `out` may be either of the others.
  std::function<void(const std::byte* a, const std::byte* b, Index count, std::byte* out)> join;
  /// It may change the row, and returns false to stop.
  std::function<bool(Index row, Index layer, std::byte* joined)> emit;
};

class Slide {
 public:
  explicit Slide(const BoxSmoother& smoother);

  /// Wide enough that the margins cost little, and narrow enough for its rows to stay in a cache.
  [[nodiscard]] Size tile(Index element_size) const;

  /// Returns whether it came to the end.
  bool run(const Region& tile, const Fold& fold);

  /// So many neighbours in an emitted row remain to be joined: a box's width, or 1 for a footprint.
  Index across;

 private:
  /// Consecutive members in a row of a footprint.
  struct Run {
    Index length, row, column;
  };

  bool run_box(Range rows, Index layer, const Fold& fold);
  bool run_footprint(Range rows, Index layer, const Fold& fold);

  const BoxSmoother& smoother_;
  /// For each layer, from short to long.
  std::vector<std::vector<Run>> runs_;
  Buffer<std::byte> rows_;
  Buffer<std::byte> spare_;
};

}  // namespace boxwin::detail

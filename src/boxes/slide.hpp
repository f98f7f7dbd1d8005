// The scheme of kernels/sums/blocks-inl.hpp, with whole rows in place of samples.
#pragma once

#include <algorithm>

#include "base/buffer.hpp"

namespace boxwin::detail {

/// Calls `emit(i, rows i to i + window - 1 joined)` for each i below `count`, until that returns
/// false. It may change that row. `load(i, row)` fills a row of `width` elements, and `join(a, b,
/// out)` joins two. Returns whether it came to the end.
template <typename T, typename Load, typename Join, typename Emit>
bool slide_rows(Index count, Index window, Index width, Buffer<T>& memory, const Load& load,
                const Join& join, const Emit& emit) {
  T* slots = memory.reserve((window + 2) * width);
  const auto slot = [=](Index k) { return slots + k * width; };
  T* const joined = slot(window);
  for (Index k = 0; k + 1 < window; ++k) load(k, slot(k));
  for (Index first = 0; first < count; first += window) {
    load(first + window - 1, slot(window - 1));
    for (Index k = window - 2; k >= 0; --k) join(slot(k), slot(k + 1), slot(k));
    if (!emit(first, slot(0))) return false;
    const T* prefix = slot(0);
    for (Index k = 1; k < std::min(window, count - first); ++k) {
      // The next block's row takes the slot of the suffix that has just been used.
      load(first + window + k - 1, slot(k - 1));
      if (k > 1) {
        join(prefix, slot(k - 1), slot(window + 1));
        prefix = slot(window + 1);
      }
      join(slot(k), prefix, joined);
      if (!emit(first + k, joined)) return false;
    }
  }
  return true;
}

/// Wide enough that the margins cost little, and narrow enough for a block to stay in the cache.
inline Index width_of_slide(Index window, Index across, Index element_size) {
  constexpr Index kCache = 1 << 18;
  return std::max(4 * across,
                  std::clamp<Index>(kCache / element_size / window, 256, 8192 / element_size));
}

}  // namespace boxwin::detail

// In place of std::ranges::sort, which libc++ lacks before version 16.
#pragma once

#include <algorithm>
#include <functional>

namespace boxwin::detail {

/// Sorts by a member or a function of each item. Ties keep their order, on every system.
template <typename Items, typename Key>
void sort_by(Items& items, Key key) {
  std::stable_sort(items.begin(), items.end(), [&](const auto& a, const auto& b) {
    return std::invoke(key, a) < std::invoke(key, b);
  });
}

}  // namespace boxwin::detail

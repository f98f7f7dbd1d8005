// The commonest of some values that come and go.
#pragma once

#include <vector>

#include "base/buffer.hpp"

namespace boxwin::detail {

/// Each distinct value has a leaf in a tournament tree, so a change costs the log of their number.
class Tally {
 public:
  /// Starts empty. `add` and `remove` then take positions among these values. NaN is missing.
  void start(const double* values, Index count);

  void add(Index position) { change(position, 1); }
  void remove(Index position) { change(position, -1); }

  /// Of several the least, or NaN if fewer than `least` values are present.
  [[nodiscard]] double commonest(Index least) const {
    return present_ < least ? kNaN : distinct_[~static_cast<std::uint32_t>(tree_[1])];
  }

 private:
  void change(Index position, Index by) {
    Index node = leaves_[position];
    if (node == 0) return;
    present_ += by;
    for (tree_[node] += by * (Index{1} << 32); node > 1; node /= 2)
      tree_[node / 2] = std::max(tree_[node], tree_[node ^ 1]);
  }

  std::vector<double> distinct_;
  /// Of each position, or 0.
  std::vector<std::uint32_t> leaves_;
  /// A count in the upper half, and in the lower the complement of its value's rank.
  std::vector<Index> tree_;
  Index present_ = 0;
  Buffer<double> values_;
  Buffer<std::uint32_t> order_;
};

}  // namespace boxwin::detail

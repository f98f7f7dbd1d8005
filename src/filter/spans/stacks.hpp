// Any associative operation over windows that differ in length, without undoing it.
//
// A split lies inside the window. Each position before it keeps the sum from there to the split,
// and each one after it the sum from the split to there. A window's sum is one of each:
//
//   samples   3  1  4 | 1  5  9      the window 1 4 1 5 has the sum 5 + 6
//   sums      8  5  4 | 1  6  15
//
// When a window starts beyond the split, the split moves to that window's end. So each sample is
// added twice (the two stacks of Tangwongsan, Hirzel and Schneider, 2017).
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "base/numbers.hpp"

namespace boxwin::detail {

/// A `Sum` starts empty, takes one more sample by `with`, and joins another by `+`. If it has
/// `anchored_at`, it starts from the sample before the split, which every window then holds.
template <typename Sum>
class Stacks {
 public:
  /// Writes `finish(sum, size)` for each window.
  template <typename Finish>
  void run(const double* y, Index origin, std::span<const Range> windows, Finish finish,
           double* out) {
    for (auto window = windows.begin(); window != windows.end();) {
      const Index behind = window->first > split_ - kOverlap ? move_split(*window) : 0;
      const Index split = split_;
      const auto is_past = [split](Range next) { return next.first > split - kOverlap; };
      auto end = window + 1;
      for (const Index leap = window->size() / 16;
           leap > 1 && windows.end() - end > leap && !is_past(end[leap]);)
        end += leap;
      end = std::find_if(end, windows.end(), is_past);
      const Index ahead = end[-1].last - split;
      // Loops of one length are predicted, which for short windows is worth a few spare sums.
      if (kFew > 0 && behind > 0 && std::max(behind, ahead) <= kFew && end != windows.end() &&
          windows.front().first <= split - kFew && split + kFew <= windows.back().last) {
        add_up(y + (split - origin), kFew, kFew);
      } else {
        add_up(y + (split - origin), behind, ahead);
      }
      const Sum* before = before_.data();
      const Sum* after = after_.data();
      for (; window != end; ++window)
        *out++ =
            finish(before[split - window->first] + after[window->last - split], window->size());
    }
  }

  /// Puts the split at the end of `range`, whose samples these are.
  void restart(const double* samples, Range range) {
    add_up(samples + range.size(), move_split(range), 0);
  }

  [[nodiscard]] Index split() const { return split_; }

 private:
  static constexpr Index kOverlap = requires { Sum::anchored_at(0.0); } ? 1 : 0;
  static constexpr Index kFew = sizeof(Sum) == sizeof(double) ? 12 : 0;

  /// Returns how many sums before the split are now to be made.
  Index move_split(Range range) {
    split_ = range.last;
    reached_ = 0;
    if (std::ssize(before_) <= range.size()) before_.resize(range.size() + range.size() / 4 + 1);
    return range.size();
  }

  /// Makes the sums as far as `behind` and `ahead` of the split. Each addition waits for the last,
  /// so the two directions go side by side.
  void add_up(const double* at_split, Index behind, Index ahead) {
    const Index known = std::exchange(reached_, ahead);
    if (std::ssize(after_) <= ahead) after_.resize(2 * ahead);
    Sum* before = before_.data();
    Sum* after = after_.data();
    if constexpr (kOverlap > 0) {
      if (behind > 0) after[0] = Sum::anchored_at(at_split[-1]);
    }
    Sum backward = after[0];
    Sum forward = after[known];
    const auto go_back = [&](Index i) {
      before[i + 1] = backward = backward.with(at_split[-1 - i]);
    };
    const auto go_on = [&](Index i) { after[i + 1] = forward = forward.with(at_split[i]); };
    const Index together = std::min(behind, ahead - known);
    for (Index i = 0; i < together; ++i) {
      go_back(i);
      go_on(known + i);
    }
    for (Index i = together; i < behind; ++i) go_back(i);
    for (Index i = known + together; i < ahead; ++i) go_on(i);
  }

  Index split_ = std::numeric_limits<Index>::min() + 1;
  /// By their distance from the split. Those after it are known as far as `reached_`.
  std::vector<Sum> before_ = std::vector<Sum>(kFew + 1);
  std::vector<Sum> after_ = std::vector<Sum>(1);
  Index reached_ = 0;
};

}  // namespace boxwin::detail

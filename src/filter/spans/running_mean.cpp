// The mean of windows that differ in length, without subtracting.
//
// A split lies inside the window. Each position before it keeps the sum from there to the split,
// and each one after it the sum from the split to there. A window's sum is one of each:
//
//   samples   3  1  4 | 1  5  9      the window 1 4 1 5 has the sum 5 + 6
//   sums      8  5  4 | 1  6  15
//
// When a window starts beyond the split, the split moves to that window's end. So each sample is
// added twice (the two stacks of Tangwongsan, Hirzel and Schneider, 2017).
#include <utility>

#include "filter/plateau.hpp"
#include "filter/spans/slider.hpp"

namespace boxwin::detail {
namespace {

/// Of samples that are all present, and too small for their sum to overflow.
struct PlainSum {
  static PlainSum of(double sample) { return {sample}; }
  PlainSum operator+(PlainSum more) const { return {values + more.values}; }

  [[nodiscard]] double mean(Index size, Index min_count) const {
    return size < min_count ? kNaN : values / static_cast<double>(size);
  }

  double values = 0.0;
};

/// Of any samples. Where a PlainSum would do, it gives the same bits.
struct CarefulSum {
  static constexpr double kShrink = 0x1p-64;

  static CarefulSum of(double sample) {
    const bool is_present = !std::isnan(sample);
    const double value = is_present ? sample : 0.0;
    return {value, value * kShrink, is_present ? 1.0 : 0.0};
  }

  CarefulSum operator+(const CarefulSum& more) const {
    return {values + more.values, shrunk + more.shrunk, count + more.count};
  }

  [[nodiscard]] double mean(Index /*size*/, Index min_count) const {
    constexpr double kGreatest = std::numeric_limits<double>::max();
    if (count < static_cast<double>(min_count)) return kNaN;
    if (std::isfinite(values)) return values / count;
    return std::isfinite(shrunk) ? std::clamp(shrunk / count / kShrink, -kGreatest, kGreatest)
                                 : shrunk;
  }

  double values = 0.0;
  /// On a scale where finite samples cannot overflow.
  double shrunk = 0.0;
  double count = 0.0;
};

template <typename Sum>
class Stacks {
 public:
  void run(const double* y, Index origin, std::span<const Range> windows, Index min_count,
           double* out) {
    for (auto window = windows.begin(); window != windows.end();) {
      const Index behind = window->first > split_ ? move_split(*window) : 0;
      const Index split = split_;
      const auto end =
          std::find_if(window, windows.end(), [split](Range next) { return next.first > split; });
      add_up(y + (split - origin), behind, end[-1].last - split);
      const Sum* before = before_.data();
      const Sum* after = after_.data();
      for (; window != end; ++window)
        *out++ = (before[split - window->first] + after[window->last - split])
                     .mean(window->size(), min_count);
    }
  }

  /// Puts the split at the end of `range`, whose samples these are.
  void restart(const double* samples, Range range) {
    add_up(samples + range.size(), move_split(range), 0);
  }

  [[nodiscard]] Index split() const { return split_; }

 private:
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
    Sum backward;
    Sum forward = after[known];
    const auto go_back = [&](Index i) {
      before[i + 1] = backward = backward + Sum::of(at_split[-1 - i]);
    };
    const auto go_on = [&](Index i) { after[i + 1] = forward = forward + Sum::of(at_split[i]); };
    const Index together = std::min(behind, ahead - known);
    for (Index i = 0; i < together; ++i) {
      go_back(i);
      go_on(known + i);
    }
    for (Index i = together; i < behind; ++i) go_back(i);
    for (Index i = known + together; i < ahead; ++i) go_on(i);
  }

  Index split_ = std::numeric_limits<Index>::min();
  /// By their distance from the split. Those after it are known as far as `reached_`.
  std::vector<Sum> before_ = std::vector<Sum>(1);
  std::vector<Sum> after_ = std::vector<Sum>(1);
  Index reached_ = 0;
};

class RunningMean final : public Slider {
 public:
  explicit RunningMean(Index min_count) : min_count_(min_count) {}

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    constexpr double kHuge = 1e280;
    if (windows.empty()) return;
    const Range covered = covered_by(windows);
    const Range fresh{std::max(covered.first, std::exchange(seen_, covered.last)), covered.last};
    const double* samples = y + (fresh.first - origin);
    if (is_plain_ && (kernels::any_missing(samples, fresh.size()) ||
                      kernels::count_at_least(samples, fresh.size(), kHuge) > 0)) {
      is_plain_ = false;
      if (covered.first <= plain_.split())
        careful_.restart(y + (covered.first - origin), {covered.first, plain_.split()});
    }
    if (is_plain_) {
      plain_.run(y, origin, windows, min_count_, out);
    } else {
      careful_.run(y, origin, windows, min_count_, out);
    }
    const bool is_scanned = covered.size() <= 2 * std::ssize(windows);
    if (!is_scanned || kernels::may_repeat_thrice(y + (covered.first - origin), covered.size()))
      plateau_.mend(y, origin, windows, out);
  }

 private:
  Index min_count_;
  /// Whether the samples before `seen_` have all been plain.
  bool is_plain_ = true;
  Index seen_ = std::numeric_limits<Index>::min();
  Stacks<PlainSum> plain_;
  Stacks<CarefulSum> careful_;
  Plateau plateau_;
};

}  // namespace

std::unique_ptr<Slider> make_mean_slider(Index min_count) {
  return std::make_unique<RunningMean>(min_count);
}

}  // namespace boxwin::detail

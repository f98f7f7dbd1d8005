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
#include "filter/spans/slider.hpp"

namespace boxwin::detail {
namespace {

class RunningMean final : public Slider {
 public:
  explicit RunningMean(Index min_count) : min_count_(static_cast<double>(min_count)) {}

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    for (auto window = windows.begin(); window != windows.end();) {
      if (window->first > split_) restart(y + (window->first - origin), *window);
      const auto end =
          std::find_if(window, windows.end(), [this](Range next) { return next.first > split_; });
      const Index known = std::exchange(reached_, end[-1].last - split_);
      if (std::ssize(after_) <= reached_) after_.resize(2 * reached_);
      Sum sum = after_[known];
      for (Index i = known; i < reached_; ++i)
        after_[i + 1] = sum = sum + Sum::of(y[split_ - origin + i]);
      for (; window != end; ++window)
        *out++ = mean(before_[split_ - window->first] + after_[window->last - split_]);
    }
  }

 private:
  static constexpr double kShrink = 0x1p-64;

  struct Sum {
    static Sum of(double sample) {
      const bool is_present = !std::isnan(sample);
      const double value = is_present ? sample : 0.0;
      return {value, value * kShrink, is_present ? 1.0 : 0.0};
    }

    Sum operator+(const Sum& more) const {
      return {values + more.values, shrunk + more.shrunk, count + more.count};
    }

    double values = 0.0;
    /// On a scale where finite samples cannot overflow.
    double shrunk = 0.0;
    double count = 0.0;
  };

  void restart(const double* samples, Range window) {
    split_ = window.last;
    reached_ = 0;
    if (std::ssize(before_) <= window.size()) before_.resize(window.size() + window.size() / 4 + 1);
    Sum sum;
    for (Index i = 1; i <= window.size(); ++i)
      before_[i] = sum = sum + Sum::of(samples[window.size() - i]);
  }

  [[nodiscard]] double mean(const Sum& sum) const {
    constexpr double kGreatest = std::numeric_limits<double>::max();
    if (sum.count < min_count_) return kNaN;
    if (std::isfinite(sum.values)) return sum.values / sum.count;
    return std::isfinite(sum.shrunk)
               ? std::clamp(sum.shrunk / sum.count / kShrink, -kGreatest, kGreatest)
               : sum.shrunk;
  }

  double min_count_;
  Index split_ = std::numeric_limits<Index>::min();
  /// By their distance from the split. Those after it are known as far as `reached_`.
  std::vector<Sum> before_{1};
  std::vector<Sum> after_{1};
  Index reached_ = 0;
};

}  // namespace

std::unique_ptr<Slider> make_mean_slider(Index min_count) {
  return std::make_unique<RunningMean>(min_count);
}

}  // namespace boxwin::detail

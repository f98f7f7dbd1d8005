// The quantile of windows that differ in length. Many windows at once go to the kernel, which sorts
// them together. A few are answered from two search trees, in O(log window) each.
#include <set>

#include "filter/makers.hpp"

namespace boxwin::detail {
namespace {

class RunningQuantile final : public Slider {
 public:
  RunningQuantile(kernels::Quantile quantile, Index min_count)
      : quantile_(quantile), min_count_(min_count) {}

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    constexpr Index kSortsForOneStep = 16;
    if (windows.empty()) return;
    if (kSortsForOneStep * (std::ssize(windows) - 1) < windows.front().size()) {
      for (const Range& window : windows) *out++ = step(y, origin, window);
      return;
    }
    forget(0);
    for_each_sorted_tile(windows, [&](std::span<const Range> tile, Range covered, Index done) {
      kernels::ragged_quantiles(y + (covered.first - origin), covered.size(), covered.first, tile,
                                quantile_, min_count_, out + done, scratch_);
    });
  }

 private:
  void forget(Index position) {
    low_.clear();
    high_.clear();
    held_ = {position, position};
  }

  double step(const double* y, Index origin, Range window) {
    if (window.first >= held_.last || held_.size() == 0) forget(window.first);
    for (; held_.first < window.first; ++held_.first) {
      const double sample = y[held_.first - origin];
      if (!std::isnan(sample)) side_of(sample).erase(side_of(sample).find(sample));
    }
    for (; held_.last < window.last; ++held_.last) {
      const double sample = y[held_.last - origin];
      if (!std::isnan(sample)) side_of(sample).insert(sample);
    }
    const Index present = std::ssize(low_) + std::ssize(high_);
    if (present < min_count_) return kNaN;
    const kernels::QuantileRanks ranks = quantile_.ranks_among(present);
    while (std::ssize(low_) <= ranks.lower) low_.insert(low_.end(), high_.extract(high_.begin()));
    while (std::ssize(low_) > ranks.lower + 1)
      high_.insert(high_.begin(), low_.extract(std::prev(low_.end())));
    return ranks.between(*low_.rbegin(),
                         ranks.upper > ranks.lower ? *high_.begin() : *low_.rbegin());
  }

  std::multiset<double>& side_of(double sample) {
    return !low_.empty() && sample <= *low_.rbegin() ? low_ : high_;
  }

  kernels::Quantile quantile_;
  Index min_count_;
  kernels::OrderScratch scratch_;
  /// The samples at `held_`: up to the quantile, and above it.
  std::multiset<double> low_;
  std::multiset<double> high_;
  Range held_;
};

}  // namespace

std::unique_ptr<Slider> quantile_slider(const Statistic& statistic, Index min_count) {
  return std::make_unique<RunningQuantile>(statistic.quantile(), min_count);
}

}  // namespace boxwin::detail

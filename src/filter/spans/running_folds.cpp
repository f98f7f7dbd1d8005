// The sliders of the mean, the sum, the count, the extremes and the variance.
#include "filter/makers.hpp"
#include "filter/plateau.hpp"
#include "filter/spans/stacks.hpp"
#include "filter/spans/sums.hpp"

namespace boxwin::detail {
namespace {

/// It keeps plain sums until it meets a sample that they do not take. `value_of(sum, count)` gives
/// the result of a window with enough samples.
template <typename Plain, typename Careful, typename ValueOf>
class RunningFold final : public Slider {
 public:
  RunningFold(Index min_count, ValueOf value_of)
      : min_count_(static_cast<double>(min_count)), value_of_(value_of) {}

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    if (windows.empty()) return;
    const Range covered = covered_by(windows);
    const Range fresh{std::max(covered.first, std::exchange(seen_, covered.last)), covered.last};
    if (is_plain_ &&
        !Plain::takes(kernels::oddities_of(y + (fresh.first - origin), fresh.size()))) {
      is_plain_ = false;
      if (covered.first <= plain_.split())
        careful_.restart(y + (covered.first - origin), {covered.first, plain_.split()});
    }
    const auto finish = [least = min_count_, value_of = value_of_](const auto& sum, Index size) {
      const double count = sum.present(size);
      return count < least ? kNaN : value_of(sum, count);
    };
    if (is_plain_) {
      plain_.run(y, origin, windows, finish, out);
      if constexpr (requires { value_of_.takes_root; }) {
        if (value_of_.takes_root) kernels::take_roots(out, std::ssize(windows));
      }
    } else {
      careful_.run(y, origin, windows, finish, out);
    }
  }

 private:
  double min_count_;
  ValueOf value_of_;
  /// Whether the samples before `seen_` have all been plain.
  bool is_plain_ = true;
  Index seen_ = std::numeric_limits<Index>::min();
  Stacks<Plain> plain_;
  Stacks<Careful> careful_;
};

template <typename Plain, typename Careful, typename ValueOf>
std::unique_ptr<Slider> running(Index min_count, ValueOf value_of) {
  return std::make_unique<RunningFold<Plain, Careful, ValueOf>>(min_count, value_of);
}

struct VarianceOf {
  /// Its root is taken afterwards, in vectors.
  double operator()(const PlainMoments& sums, double /*count*/) const {
    return sums.variance(ddof, false);
  }
  double operator()(const CarefulMoments& sums, double /*count*/) const {
    return sums.variance(ddof, takes_root);
  }

  double ddof;
  bool takes_root;
};

class RunningMean final : public Slider {
 public:
  explicit RunningMean(Index min_count)
      : means_(running<PlainSum, CarefulSum>(
            min_count, [](const auto& sum, double count) { return sum.mean(count); })) {}

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    if (windows.empty()) return;
    means_->run(y, origin, windows, out);
    const Range covered = covered_by(windows);
    const bool is_scanned = covered.size() <= 2 * std::ssize(windows);
    if (!is_scanned || kernels::may_repeat_thrice(y + (covered.first - origin), covered.size()))
      plateau_.mend(y, origin, windows, out);
  }

 private:
  std::unique_ptr<Slider> means_;
  Plateau plateau_;
};

}  // namespace

std::unique_ptr<Slider> mean_slider(const Statistic& statistic, Index min_count) {
  if (statistic.modulo > 0) return angle_slider(statistic, min_count);
  return std::make_unique<RunningMean>(min_count);
}

std::unique_ptr<Slider> sum_slider(const Statistic& /*statistic*/, Index min_count) {
  return running<PlainSum, CarefulSum>(
      min_count, [](const auto& sum, double /*count*/) { return sum.total(); });
}

std::unique_ptr<Slider> count_slider(const Statistic& /*statistic*/, Index /*min_count*/) {
  return running<PlainSum, CarefulSum>(0, [](const auto& /*sum*/, double count) { return count; });
}

std::unique_ptr<Slider> extreme_slider(const Statistic& statistic, Index min_count) {
  const auto value_of = [](const auto& kept, double /*count*/) { return kept.extreme(); };
  return statistic.kind == Stat::max
             ? running<PlainExtreme<true>, CarefulExtreme<true>>(min_count, value_of)
             : running<PlainExtreme<false>, CarefulExtreme<false>>(min_count, value_of);
}

std::unique_ptr<Slider> variance_slider(const Statistic& statistic, Index min_count) {
  const VarianceOf value_of{static_cast<double>(statistic.ddof), statistic.kind == Stat::std};
  return running<PlainMoments, CarefulMoments>(std::max(min_count, statistic.ddof + 1), value_of);
}

}  // namespace boxwin::detail

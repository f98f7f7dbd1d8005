// The sliders of the mean, the sum, the count, the extremes and the variance.
#include "filter/makers.hpp"
#include "filter/plateau.hpp"
#include "filter/spans/stacks.hpp"
#include "filter/spans/sums.hpp"

namespace boxwin::detail {
namespace {

/// Stacks of the first kind of sum, and of the next from where a sample comes that it does not
/// take.
template <typename Sum, typename... Others>
struct Tiers {
  /// `odd` is of the samples that are new, and `samples` start at the position `first`.
  template <typename Use>
  void visit(kernels::Oddities odd, const double* samples, Index first, const Use& use) {
    if (!others && !Sum::takes(odd)) {
      others.emplace();
      if (first <= own.split()) others->own.restart(samples, {first, own.split()});
    }
    others ? others->visit(odd, samples, first, use) : use(own);
  }

  Stacks<Sum> own;
  std::optional<Tiers<Others...>> others;
};

template <typename Careful>
struct Tiers<Careful> {
  template <typename Use>
  void visit(kernels::Oddities /*odd*/, const double* /*samples*/, Index /*first*/,
             const Use& use) {
    use(own);
  }

  Stacks<Careful> own;
};

/// Of ordinary samples, the roots are taken afterwards, in vectors.
struct VarianceOf {
  double operator()(const auto& sums, double count) const { return sums.variance(count, ddof); }
  double operator()(const CarefulMoments& sums, double /*count*/) const {
    return sums.variance(ddof, takes_root);
  }

  template <typename Sum>
  void finish_all(const Sum& /*kind*/, double* out, Index count) const {
    if (takes_root && !std::is_same_v<Sum, CarefulMoments>) kernels::take_roots(out, count);
  }

  double ddof;
  bool takes_root;
};

/// Plain sums are instead divided afterwards, in vectors.
struct MeanOf {
  double operator()(const CarefulSum& sum, double count) const { return sum.mean(count); }
};

/// `value_of(sum, count)` gives the result of a window with enough samples.
template <typename ValueOf, typename... Sums>
class RunningFold final : public Slider {
 public:
  RunningFold(Index min_count, ValueOf value_of)
      : min_count_(static_cast<double>(min_count)), value_of_(value_of) {}

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    if (windows.empty()) return;
    const Range covered = covered_by(windows);
    const Range fresh{std::max(covered.first, std::exchange(seen_, covered.last)), covered.last};
    const auto finish = [least = min_count_, value_of = value_of_](const auto& sum, Index size) {
      const double count = sum.present(size);
      return count < least ? kNaN : value_of(sum, count);
    };
    tiers_.visit(
        kernels::oddities_of(y + (fresh.first - origin), fresh.size()),
        y + (covered.first - origin), covered.first, [&]<typename Sum>(Stacks<Sum>& stacks) {
          if constexpr (std::is_same_v<ValueOf, MeanOf> && std::is_same_v<Sum, PlainSum>) {
            stacks.run(y, origin, windows, [](Sum sum, Index) { return sum.total(); }, out);
            kernels::divide_by_sizes(windows, min_count_, out);
          } else {
            stacks.run(y, origin, windows, finish, out);
            finish_all<Sum>(out, std::ssize(windows));
          }
        });
  }

 private:
  template <typename Sum>
  void finish_all(double* out, Index count) const {
    if constexpr (std::is_same_v<ValueOf, VarianceOf>) value_of_.finish_all(Sum{}, out, count);
  }
  double min_count_;
  ValueOf value_of_;
  /// The samples before it have been looked at.
  Index seen_ = std::numeric_limits<Index>::min();
  Tiers<Sums...> tiers_;
};

template <typename... Sums, typename ValueOf>
std::unique_ptr<Slider> running(Index min_count, ValueOf value_of) {
  return std::make_unique<RunningFold<ValueOf, Sums...>>(min_count, value_of);
}

class RunningMean final : public Slider {
 public:
  explicit RunningMean(Index min_count)
      : means_(running<PlainSum, CarefulSum>(min_count, MeanOf{})) {}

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
  if (statistic.ladder.longest > 0) return ladder_slider(statistic, min_count);
  const VarianceOf value_of{static_cast<double>(statistic.ddof), statistic.kind == Stat::std};
  return running<PlainMoments, MomentsWithGaps, CarefulMoments>(
      std::max(min_count, statistic.ddof + 1), value_of);
}

}  // namespace boxwin::detail

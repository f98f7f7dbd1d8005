// `adaptive` for a variance to one side: a fixed mixture of the variances over the nearest 4, 8,
// 16,
// ... samples. The short ones follow a shock, and the long ones hold the level that it fades to.
#include <bit>

#include "filter/filter.hpp"
#include "filter/makers.hpp"
#include "filter/spans/slider.hpp"

namespace boxwin::detail {
namespace {

/// For windows of 4, 8, ..., 1,024. Rounded from the least next-day QLIKE on five GARCH processes,
/// and on the daily returns of six stock indices, three stocks and oil.
double weight_of(Index length) {
  constexpr std::array kWeights = {2.0, 4.0, 7.0, 6.0, 4.0, 2.0, 1.0, 1.0, 2.0};
  return kWeights[std::bit_width<std::size_t>(std::clamp<Index>(length, 4, 1024)) - 3];
}

/// Adds up the variances of each rung.
class Rungs {
 public:
  explicit Rungs(const Statistic& statistic)
      : each(statistic), takes_root_(statistic.kind == Stat::std) {
    each.kind = Stat::var;
    for (Index length = std::exchange(each.ladder, {}).shortest; length < statistic.ladder.longest;
         length *= 2)
      lengths.push_back(length);
    lengths.push_back(statistic.ladder.longest);
  }

  /// `fill(rung, out)` gives one rung's. One that holds too few samples has no say.
  template <typename Fill>
  void average(Index count, double* out, const Fill& fill) {
    double* own = own_.reserve(2 * count);
    double* totals = own + count;
    std::fill_n(out, count, 0.0);
    std::fill_n(totals, count, 0.0);
    for (std::size_t rung = 0; rung < lengths.size(); ++rung) {
      fill(rung, own);
      const double weight = weight_of(lengths[rung]) / 32;
      for (Index i = 0; i < count; ++i) {
        out[i] += std::isnan(own[i]) ? 0.0 : weight * own[i];
        totals[i] += std::isnan(own[i]) ? 0.0 : weight;
      }
    }
    // The longest holds all the others, so it is NaN for too few samples or an infinite one.
    for (Index i = 0; i < count; ++i) out[i] = std::isnan(own[i]) ? kNaN : out[i] / totals[i];
    if (takes_root_) kernels::take_roots(out, count);
  }

  [[nodiscard]] Index least(Index length, Index min_count) const {
    return length == lengths.back() ? min_count : 1;
  }

  Statistic each;
  std::vector<Index> lengths;

 private:
  bool takes_root_;
  Buffer<double> own_;
};

class LadderFilter final : public Filter {
 public:
  LadderFilter(const Statistic& statistic, Index min_count)
      : rungs_(statistic), ladder_(statistic.ladder) {
    for (const Index length : rungs_.lengths)
      filters_.push_back(variance_filter(rungs_.each, {length}, rungs_.least(length, min_count)));
  }

  /// Each tile starts every rung's blocks anew.
  [[nodiscard]] Tiling tiling() const override {
    const Index tile = 4 * std::max<Index>(1024, ladder_.longest);
    return {tile, tile, 20};
  }

  void run(const double* in, Index count, double* out) override {
    rungs_.average(count, out, [&](std::size_t rung, double* own) {
      filters_[rung]->run(in + (ladder_.is_leading ? 0 : ladder_.longest - rungs_.lengths[rung]),
                          count, own);
    });
  }

 private:
  Rungs rungs_;
  Ladder ladder_;
  std::vector<std::unique_ptr<Filter>> filters_;
};

class LadderSlider final : public Slider {
 public:
  LadderSlider(const Statistic& statistic, Index min_count)
      : rungs_(statistic), is_leading_(statistic.ladder.is_leading) {
    for (const Index length : rungs_.lengths)
      sliders_.push_back(variance_slider(rungs_.each, rungs_.least(length, min_count)));
  }

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    rungs_.average(std::ssize(windows), out, [&](std::size_t rung, double* own) {
      const Index length = rungs_.lengths[rung];
      const Index first = is_leading_ ? windows[0].first : windows[0].last - length;
      sliders_[rung]->run(y, origin, windows_from(first, std::ssize(windows), length, windows_),
                          own);
    });
  }

 private:
  Rungs rungs_;
  bool is_leading_;
  std::vector<std::unique_ptr<Slider>> sliders_;
  Buffer<Range> windows_;
};

}  // namespace

std::unique_ptr<Filter> ladder_filter(const Statistic& statistic, const Window& /*window*/,
                                      Index min_count) {
  return std::make_unique<LadderFilter>(statistic, min_count);
}

std::unique_ptr<Slider> ladder_slider(const Statistic& statistic, Index min_count) {
  return std::make_unique<LadderSlider>(statistic, min_count);
}

}  // namespace boxwin::detail

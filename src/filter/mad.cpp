// The median distance from the median, and Hampel's filter, which is a line more.
#include "filter/hampel.hpp"
#include "filter/makers.hpp"
#include "kernels/order/deviation.hpp"

namespace boxwin::detail {
namespace {

class MadFilter final : public Filter {
 public:
  MadFilter(Statistic statistic, Window window, Index min_count)
      : statistic_(std::move(statistic)), window_(std::move(window)), min_count_(min_count) {}

  [[nodiscard]] Tiling tiling() const override {
    return {.tile = is_short() ? std::max<Index>(512, 96 * window_.length) : 2 * window_.length,
            .cost = std::min(60.0, 2 + 0.2 * static_cast<double>(window_.length))};
  }

  void run(const double* in, Index count, double* out) override {
    const Index length = window_.length;
    double* medians = medians_.reserve(count);
    if (is_short() && count >= length && length >= min_count_) {
      kernels::deviations_by_insertion(in, count, length, min_count_, medians, out, scratch_);
    } else {
      kernels::ragged_deviations(in, count + length - 1, 0,
                                 windows_from(0, count, length, windows_), min_count_, medians, out,
                                 scratch_);
    }
    if (statistic_.hampel)
      statistic_.hampel->take_out_spikes(in + window_.before, medians, count, out);
  }

 private:
  /// Up to here, a pass over the window costs less than its ranks do.
  [[nodiscard]] bool is_short() const { return window_.length <= 255; }

  Statistic statistic_;
  Window window_;
  Index min_count_;
  Buffer<double> medians_;
  Buffer<Range> windows_;
  kernels::OrderScratch scratch_;
};

/// Many windows at once are sorted together. A few are answered from one sorted window.
class MadSlider final : public Slider {
 public:
  MadSlider(Statistic statistic, Index min_count)
      : statistic_(std::move(statistic)), min_count_(min_count) {}

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    constexpr Index kFewestSorted = 64;
    const Index count = std::ssize(windows);
    double* medians = medians_.reserve(count);
    if (count < kFewestSorted) {
      for (Index i = 0; i < count; ++i) {
        const kernels::Deviation found = step(y, origin, windows[i]);
        medians[i] = found.median;
        out[i] = found.mad;
      }
    } else {
      held_ = {};
      for_each_sorted_tile(windows, [&](std::span<const Range> tile, Range covered, Index done) {
        kernels::ragged_deviations(y + (covered.first - origin), covered.size(), covered.first,
                                   tile, min_count_, medians + done, out + done, scratch_);
      });
    }
    if (statistic_.hampel)
      statistic_.hampel->take_out_spikes(y + (position_ - origin), medians, count, out);
  }

 private:
  kernels::Deviation step(const double* y, Index origin, Range window) {
    const auto place_of = [&](Index at) {
      return std::lower_bound(sorted_.begin(), sorted_.end(), y[at - origin]);
    };
    if (window.first >= held_.last || held_.size() == 0) {
      sorted_.assign(y + (window.first - origin), y + (window.last - origin));
      std::erase_if(sorted_, [](double sample) { return std::isnan(sample); });
      std::sort(sorted_.begin(), sorted_.end());
      held_ = window;
    }
    for (; held_.first < window.first; ++held_.first) {
      if (!std::isnan(y[held_.first - origin])) sorted_.erase(place_of(held_.first));
    }
    for (; held_.last < window.last; ++held_.last) {
      if (!std::isnan(y[held_.last - origin]))
        sorted_.insert(place_of(held_.last), y[held_.last - origin]);
    }
    if (std::ssize(sorted_) < min_count_) return {};
    return kernels::deviation_of(sorted_.data(), 1, std::ssize(sorted_), run_start_);
  }

  Statistic statistic_;
  Index min_count_;
  /// The samples present at `held_`.
  std::vector<double> sorted_;
  Range held_;
  Index run_start_ = 0;
  Buffer<double> medians_;
  kernels::OrderScratch scratch_;
};

}  // namespace

std::unique_ptr<Filter> mad_filter(const Statistic& statistic, const Window& window,
                                   Index min_count) {
  return std::make_unique<MadFilter>(statistic, window, min_count);
}

std::unique_ptr<Slider> mad_slider(const Statistic& statistic, Index min_count) {
  return std::make_unique<MadSlider>(statistic, min_count);
}

}  // namespace boxwin::detail

// The slow path that any statistic has: each window is gathered, and handed to its `of_window`.
#include "filter/moments.hpp"
#include "filter/spans/slider.hpp"

namespace boxwin::detail {
namespace {

class GeneralFilter final : public Filter {
 public:
  GeneralFilter(Statistic statistic, const Window& window, Index min_count)
      : statistic_(std::move(statistic)),
        taps_(window.taps()),
        before_(window.before),
        min_count_(min_count) {}

  [[nodiscard]] Tiling tiling() const override {
    return tiling_by_cost(statistic_.cost_of_member() * static_cast<double>(1 + taps_.size()), 1);
  }

  void run(const double* in, Index count, double* out) override {
    for (Index i = 0; i < count; ++i) {
      members_.clear();
      for (const auto [offset, weight] : taps_)
        add_member(statistic_, in, beside_, i + offset, i + before_, weight, members_);
      out[i] = beside_.has_time(i + before_) ? statistic_.of(members_, in[i + before_], min_count_)
                                             : kNaN;
    }
  }

 private:
  Statistic statistic_;
  std::vector<kernels::Tap> taps_;
  Index before_;
  Index min_count_;
  std::vector<Member> members_;
};

class GeneralSlider final : public Slider {
 public:
  GeneralSlider(Statistic statistic, Index min_count)
      : statistic_(std::move(statistic)), min_count_(min_count) {}

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    for (Index own = position_; const Range& window : windows) {
      members_.clear();
      for (Index at = window.first; at < window.last; ++at) {
        if (!std::isnan(y[at - origin])) members_.push_back({y[at - origin], 1.0, at - own});
      }
      *out++ = statistic_.of(members_, y[own++ - origin], min_count_);
    }
  }

 private:
  Statistic statistic_;
  Index min_count_;
  std::vector<Member> members_;
};

class SlidingFilter final : public Filter {
 public:
  SlidingFilter(Statistic statistic, Window window, Index min_count)
      : statistic_(std::move(statistic)), window_(std::move(window)), min_count_(min_count) {}

  [[nodiscard]] Tiling tiling() const override {
    const Index tile = std::max<Index>(4096, 6 * window_.length);
    return {tile, statistic_.spec().can(StatisticSpec::kExact) ? 1 : tile, 30};
  }

  void run(const double* in, Index count, double* out) override {
    const std::unique_ptr<Slider> slider = make_slider(statistic_, min_count_);
    slider->start_at(window_.before);
    slider->run(in, 0, windows_from(0, count, window_.length, windows_), out);
  }

 private:
  Statistic statistic_;
  Window window_;
  Index min_count_;
  Buffer<Range> windows_;
};

}  // namespace

std::unique_ptr<Filter> sliding_filter(const Statistic& statistic, const Window& window,
                                       Index min_count) {
  return std::make_unique<SlidingFilter>(statistic, window, min_count);
}

std::unique_ptr<Filter> general_filter(const Statistic& statistic, const Window& window,
                                       Index min_count) {
  return std::make_unique<GeneralFilter>(statistic, window, min_count);
}

std::unique_ptr<Slider> general_slider(const Statistic& statistic, Index min_count) {
  return std::make_unique<GeneralSlider>(statistic, min_count);
}

}  // namespace boxwin::detail

// Where a sample stands among those of its window, and where their extreme lies.
#include <bit>
#include <deque>

#include "filter/makers.hpp"
#include "filter/tally.hpp"
#include "kernels/sums/moments.hpp"

namespace boxwin::detail {
namespace {

/// A sample that its window leaves out gets the rank that it would have in it.
double rank_from(Index less, Index equal, bool holds_own) {
  return static_cast<double>(2 * less + equal + (holds_own ? 1 : 2)) / 2;
}

/// A tree counts the window's samples of each distinct value, and of each two, four, ... of those.
class RankSlider final : public Slider {
 public:
  explicit RankSlider(Index min_count) : min_count_(min_count) {}

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    constexpr Index kWorthSorting = 16;
    for_each_sorted_tile(windows, [&](std::span<const Range> tile, Range covered, Index done) {
      const Index own = position_ + done;
      if (std::ssize(tile) < kWorthSorting) {
        for (Index i = 0; i < std::ssize(tile); ++i)
          out[done + i] = by_counting(y, origin, tile[i], own + i);
        return;
      }
      covered = {std::min(covered.first, own), std::max(covered.last, own + std::ssize(tile))};
      values_.sort(y + (covered.first - origin), covered.size());
      by_tree(tile, covered.first, own, out + done);
    });
  }

 private:
  [[nodiscard]] double by_counting(const double* y, Index origin, Range window, Index own) const {
    const double value = y[own - origin];
    std::array<Index, 3> counts{};
    for (const double sample : std::span(y + (window.first - origin), window.size()))
      counts = {counts[0] + (sample < value ? 1 : 0), counts[1] + (sample == value ? 1 : 0),
                counts[2] + (std::isnan(sample) ? 0 : 1)};
    return std::isnan(value) || counts[2] < min_count_
               ? kNaN
               : rank_from(counts[0], counts[1], window.first <= own && own < window.last);
  }

  void by_tree(std::span<const Range> windows, Index origin, Index own, double* out) {
    const int depth = std::bit_width(values_.distinct.size());
    const std::uint32_t leaves = 1U << depth;
    tree_.assign(2 * std::size_t{leaves}, 0);
    std::int32_t* tree = tree_.data();
    const auto change = [&](Index position, std::int32_t by) {
      const std::uint32_t number = values_.numbers[position - origin];
      for (int k = 0; number != DistinctValues::kMissing && k <= depth; ++k)
        tree[(leaves + number) >> k] += by;
    };
    for (Range held{windows[0].first, windows[0].first}; const Range window : windows) {
      while (held.last < window.last) change(held.last++, 1);
      while (held.first < window.first) change(held.first++, -1);
      const std::uint32_t number = values_.numbers[own - origin];
      const bool holds_own = window.first <= own && own < window.last;
      ++own;
      if (number == DistinctValues::kMissing || tree[1] < min_count_) {
        *out++ = kNaN;
        continue;
      }
      std::uint32_t less = 0;
      for (std::uint32_t node = leaves + number, k = depth; k > 0; --k, node /= 2)
        less += tree[node - 1] * (node % 2);
      *out++ = rank_from(less, tree[leaves + number], holds_own);
    }
  }

  Index min_count_;
  DistinctValues values_;
  std::vector<std::int32_t> tree_;
};

/// For short windows, in which each sample is compared with all.
class RankFilter final : public Filter {
 public:
  explicit RankFilter(Window window) : window_(std::move(window)) {}

  [[nodiscard]] Tiling tiling() const override { return {2048, 1, 5.0}; }
  void run(const double* in, Index count, double* out) override {
    kernels::count_ranks(in, count, window_.length, window_.before, out);
  }

 private:
  Window window_;
};

/// It keeps the samples that no later one reaches.
class PlaceSlider final : public Resettable {
 public:
  PlaceSlider(double sign, Index min_count) : sign_(sign), min_count_(min_count) {}

  void forget() override {
    leaders_.clear();
    held_.reset();
    present_ = 0;
  }

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    for (Index own = position_; const Range window : windows) {
      if (!held_ || window.first > held_->last) forget();
      Range& held = held_ ? *held_ : held_.emplace(Range{window.first, window.first});
      for (; held.last < window.last; ++held.last) {
        const double sample = sign_ * y[held.last - origin];
        if (std::isnan(sample)) continue;
        while (!leaders_.empty() && leaders_.back().first <= sample) leaders_.pop_back();
        leaders_.emplace_back(sample, held.last);
        ++present_;
      }
      for (; held.first < window.first; ++held.first)
        present_ -= std::isnan(y[held.first - origin]) ? 0 : 1;
      while (!leaders_.empty() && leaders_.front().second < window.first) leaders_.pop_front();
      *out++ = present_ < min_count_ ? kNaN : static_cast<double>(leaders_.front().second - own);
      ++own;
    }
  }

 private:
  double sign_;
  Index min_count_;
  std::optional<Range> held_;
  Index present_ = 0;
  std::deque<std::pair<double, Index>> leaders_;
};

}  // namespace

std::unique_ptr<Filter> rank_filter(const Statistic& statistic, const Window& window,
                                    Index min_count) {
  constexpr Index kLongestCounted = 400;
  if (window.length <= kLongestCounted && min_count <= 1 && window.holds_own_sample())
    return std::make_unique<RankFilter>(window);
  return sliding_filter(statistic, window, min_count);
}

std::unique_ptr<Slider> rank_slider(const Statistic& /*statistic*/, Index min_count) {
  return std::make_unique<RankSlider>(min_count);
}

std::unique_ptr<Slider> place_slider(const Statistic& statistic, Index min_count) {
  return std::make_unique<PlaceSlider>(statistic.kind == Stat::argmax ? 1 : -1, min_count);
}

}  // namespace boxwin::detail

#include "filter/tally.hpp"

#include "filter/makers.hpp"
#include "kernels/order/rank_sort.hpp"

namespace boxwin::detail {
namespace {

class ModeSlider final : public Slider {
 public:
  explicit ModeSlider(Index min_count) : min_count_(min_count) {}

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    for_each_sorted_tile(windows, [&](std::span<const Range> tile, Range covered, Index /*done*/) {
      tally_.start(y + (covered.first - origin), covered.size());
      for (Range held; const Range window : tile) {
        while (held.last < window.last - covered.first) tally_.add(held.last++);
        while (held.first < window.first - covered.first) tally_.remove(held.first++);
        *out++ = tally_.commonest(min_count_);
      }
    });
  }

 private:
  Index min_count_;
  Tally tally_;
};

}  // namespace

void DistinctValues::sort(const double* values, Index count) {
  double* unsorted = values_.reserve(2 * count);
  double* sorted = unsorted + count;
  std::uint32_t* order = order_.reserve(count + kernels::rank_sort_work(count));
  // Adding 0 makes the two zeros one value.
  for (Index i = 0; i < count; ++i)
    unsorted[i] = std::isnan(values[i]) ? kInfinity : values[i] + 0.0;
  if (count > 0) kernels::sort_values(unsorted, count, sorted, order, order + count);
  distinct.assign(sorted, sorted + count);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  numbers.resize(count);
  for (Index k = 0, number = 0; k < count; ++k) {
    number += k > 0 && sorted[k] != sorted[k - 1] ? 1 : 0;
    numbers[order[k]] = std::isnan(values[order[k]]) ? kMissing : number;
  }
}

void Tally::start(const double* values, Index count) {
  values_.sort(values, count);
  const auto kinds = static_cast<std::uint32_t>(values_.distinct.size());
  tree_.assign(2 * values_.distinct.size(), 0);
  for (std::uint32_t rank = 0; rank < kinds; ++rank) tree_[kinds + rank] = ~rank;
  present_ = 0;
}

std::unique_ptr<Slider> mode_slider(const Statistic& /*statistic*/, Index min_count) {
  return std::make_unique<ModeSlider>(min_count);
}

}  // namespace boxwin::detail

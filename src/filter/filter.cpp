#include "filter/filter.hpp"

#include "filter/angles.hpp"
#include "filter/custom.hpp"
#include "filter/huber.hpp"
#include "filter/mean.hpp"
#include "filter/quantile.hpp"
#include "filter/weighted_quantile.hpp"

namespace boxwin::detail {

std::unique_ptr<Filter> make_filter(const Statistic& statistic, const Window& window,
                                    Index min_count) {
  if (statistic.modulo > 0) return make_angle_filter(statistic.modulo, window, min_count);
  if (statistic.is_mean()) return std::make_unique<MeanFilter>(window, min_count);
  if (statistic.kind == Statistic::Kind::custom) {
    return std::make_unique<CustomFilter>(statistic, window, min_count);
  }
  if (statistic.kind == Statistic::Kind::huber) {
    return std::make_unique<HuberFilter>(statistic.delta, window, min_count);
  }
  if (window.weights.empty())
    return std::make_unique<QuantileFilter>(
        statistic.q, window, min_count, QuantileFilter::AtTie::midpoint, statistic.is_of_floats);
  return std::make_unique<WeightedQuantileFilter>(statistic.q, window, min_count);
}

}  // namespace boxwin::detail

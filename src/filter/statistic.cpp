#include "filter/statistic.hpp"

#include <fmt/format.h>

#include "filter/makers.hpp"

namespace boxwin::detail {

namespace {

using enum StatisticSpec::Trait;
using Boxes = StatisticSpec::Boxes;

// clang-format off
constexpr StatisticSpec kStatistics[] = {
    {"mean", kEstimate | kBand | kAdapts | kSlides | kWeighs,
     nullptr, mean_filter, mean_slider, Boxes::sums, {"modulo", "degree", "derivative"}},
    {"median", kEstimate | kBand | kAdapts | kExact | kSlides | kOrder | kPicks,
     nullptr, quantile_filter, quantile_slider, Boxes::quantiles, {"method"}},
    {"quantile", kEstimate | kExact | kSlides | kOrder | kPicks,
     nullptr, quantile_filter, quantile_slider, Boxes::quantiles, {"q", "method"}},
    {"huber", kEstimate,
     huber_of, huber_filter, huber_slider, Boxes::general, {"delta"}},
    {"sum", kSlides | kGrows | kWeighs,
     nullptr, sum_filter, sum_slider, Boxes::sums},
    {"count", kExact | kSlides | kAlwaysThere,
     nullptr, count_filter, count_slider, Boxes::sums, {}, 0},
    {"min", kExact | kSlides | kPicks,
     nullptr, extreme_filter, extreme_slider, Boxes::extremes},
    {"max", kExact | kSlides | kPicks,
     nullptr, extreme_filter, extreme_slider, Boxes::extremes},
    {"var", kSpread | kAdapts | kSlides | kWeighs,
     nullptr, variance_filter, variance_slider, Boxes::moments, {"ddof"}, 2, 1.1},
    {"std", kSpread | kAdapts | kSlides | kWeighs,
     nullptr, variance_filter, variance_slider, Boxes::moments, {"ddof"}, 1, 1.1},
    {"mad", kSpread | kExact | kSlides,
     nullptr, mad_filter, mad_slider, Boxes::quantiles, {}, 1, 1.35},
    {"opening", kTwice | kExact | kSlides | kPicks | kKeepsType},
    {"closing", kTwice | kExact | kSlides | kPicks | kKeepsType},
    {"mode", kExact | kSlides | kPicks | kKeepsType,
     nullptr, sliding_filter, mode_slider, Boxes::modes},
    {"cov", kPaired | kWeighs | kSlides,
     of_moments, lane_filter, moment_slider, Boxes::none, {"ddof"}, 0},
    {"corr", kPaired | kWeighs | kSlides,
     of_moments, lane_filter, moment_slider, Boxes::none, {}, 0},
    {"slope", kPaired | kWeighs | kSlides,
     of_moments, lane_filter, moment_slider, Boxes::none, {}, 0},
    {"intercept", kPaired | kWeighs | kSlides,
     of_moments, lane_filter, moment_slider, Boxes::none},
    {"rank", kExact | kSlides,
     nullptr, rank_filter, rank_slider, Boxes::none, {}, 0},
    {"argmin", kExact | kSlides,
     nullptr, lane_filter, place_slider, Boxes::none, {}, 0},
    {"argmax", kExact | kSlides,
     nullptr, lane_filter, place_slider, Boxes::none, {}, 0},
    {"skew", kSlides,
     of_moments, lane_filter, moment_slider, Boxes::none, {}, 0},
    {"kurt", kSlides,
     of_moments, lane_filter, moment_slider, Boxes::none, {}, 0},
};
// clang-format on

constexpr StatisticSpec kOwnLoss = {"a function", kEstimate, least_own_loss};

}  // namespace

bool StatisticSpec::takes(std::string_view option) const {
  return std::find(options.begin(), options.end(), option) != options.end();
}

std::span<const StatisticSpec> statistic_table() { return kStatistics; }

const StatisticSpec& spec_of(const std::variant<Stat, Loss>& stat) {
  const Stat* named = std::get_if<Stat>(&stat);
  if (named == nullptr) return kOwnLoss;
  const auto number = static_cast<std::size_t>(*named);
  if (number >= std::size(kStatistics)) throw OptionError("stat is none of those that there are");
  return kStatistics[number];
}

const StatisticSpec& Statistic::spec() const { return loss ? kOwnLoss : spec_of(kind); }

kernels::LossShape Statistic::shape() const {
  using Shape = kernels::LossShape::Kind;
  if (kind == Stat::median) return {Shape::pinball, 1.0, 1.0};
  if (kind == Stat::quantile) return {Shape::pinball, q, 1.0 - q};
  return {.kind = kind == Stat::huber ? Shape::huber : Shape::squared, .delta = delta};
}

double Statistic::custom_loss(double y, double x) const {
  const double cost = loss(y, x);
  if (std::isnan(cost)) {
    throw OptionError(fmt::format("stat: the loss returned NaN for y = {}, x = {}", y, x));
  }
  return cost;
}

void Statistic::mean_losses(const double* in, Index count, std::span<const kernels::Tap> taps,
                            const double* x, double* out) const {
  if (!loss) {
    kernels::mean_losses(in, count, taps, x, shape(), out);
    return;
  }
  for (Index i = 0; i < count; ++i) {
    double sum = 0.0;
    double total = 0.0;
    for (const kernels::Tap& tap : taps) {
      const double y = in[i + tap.offset];
      if (std::isnan(y) || std::isnan(x[i])) continue;
      sum += tap.weight * custom_loss(y, x[i]);
      total += tap.weight;
    }
    out[i] = total > 0 ? sum / total : kNaN;
  }
}

}  // namespace boxwin::detail

#include "filter/statistic.hpp"

#include <fmt/format.h>

namespace boxwin::detail {

kernels::LossShape Statistic::shape() const {
  using Shape = kernels::LossShape::Kind;
  if (kind == Kind::median) return {Shape::pinball, 1.0, 1.0};
  if (kind == Kind::quantile) return {Shape::pinball, q, 1.0 - q};
  return {.kind = kind == Kind::huber ? Shape::huber : Shape::squared, .delta = delta};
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
  if (kind != Kind::custom) {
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

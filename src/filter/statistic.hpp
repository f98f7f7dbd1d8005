#pragma once

#include <span>

#include "boxwin/options.hpp"
#include "kernels/kernels.hpp"

namespace boxwin::detail {

/// A loss with its parameters settled. The filter's output is what minimises it.
struct Statistic {
  /// The built-in ones are in the order of `Stat`.
  enum class Kind { mean, median, quantile, huber, custom };

  [[nodiscard]] bool is_mean() const { return kind == Kind::mean; }
  [[nodiscard]] bool is_order() const { return kind == Kind::median || kind == Kind::quantile; }

  /// The power of the samples' unit in the loss.
  [[nodiscard]] int power() const { return is_order() ? 1 : 2; }

  /// The loss as the kernels take it. Not for a custom one.
  [[nodiscard]] kernels::LossShape shape() const;

  /// The custom loss. Throws if it gives NaN.
  [[nodiscard]] double custom_loss(double y, double x) const;

  /// `kernels::mean_losses`, for any loss.
  void mean_losses(const double* in, Index count, std::span<const kernels::Tap> taps,
                   const double* x, double* out) const;

  Kind kind = Kind::mean;
  double q = 0.5;
  double delta = 0.0;
  /// Above 0 for the mean of angles.
  double modulo = 0.0;
  Loss loss{};
  /// Whether the samples and the results are floats.
  bool is_of_floats = false;
};

using kernels::kWeightTie;

}  // namespace boxwin::detail

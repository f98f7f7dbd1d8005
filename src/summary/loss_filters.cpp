#include "summary/loss_filters.hpp"

#include <utility>

#include "filter/quantile.hpp"

namespace boxwin::detail {
namespace {

/// Runs a statistic's filter, and leaves it to a subclass to turn the fit into losses.
class FitAndScore : public Filter {
 public:
  FitAndScore(Statistic statistic, std::unique_ptr<Filter> fit, Index span)
      : statistic_(std::move(statistic)), fit_(std::move(fit)), span_(span) {}

  [[nodiscard]] Tiling tiling() const override { return fit_->tiling(); }

  void run(const double* in, Index count, double* out) final {
    if (statistic_.is_mean()) in = without_offset(in, count + span_ - 1 + kernels::kSlack);
    fit_->run(in, count, fitted_.reserve(count));
    score(in, count, fitted_.data(), out);
  }

 protected:
  [[nodiscard]] const Statistic& statistic() const { return statistic_; }
  [[nodiscard]] Index span() const { return span_; }

 private:
  virtual void score(const double* in, Index count, const double* fitted, double* out) = 0;

  /// A mean near 1e9 has no digits left for noise near 1.
  const double* without_offset(const double* in, Index count) {
    const double* present = std::find_if(in, in + count, [](double y) { return !std::isnan(y); });
    if (present == in + count) return in;
    kernels::rescale_finite(in, count, *present, 1.0, shifted_.reserve(count));
    return shifted_.data();
  }

  Statistic statistic_;
  std::unique_ptr<Filter> fit_;
  Index span_;
  Buffer<double> shifted_;
  Buffer<double> fitted_;
};

/// Adds up the loss at each of some taps.
class DirectLoss final : public FitAndScore {
 public:
  DirectLoss(const Statistic& statistic, const Window& window, std::vector<kernels::Tap> taps)
      : FitAndScore(statistic, make_filter(statistic, window),
                    std::max(window.length, taps.back().offset + 1)),
        taps_(std::move(taps)) {}

  [[nodiscard]] Tiling tiling() const override {
    Tiling tiling = FitAndScore::tiling();
    tiling.cost += 1.0 + 0.4 * static_cast<double>(taps_.size());
    return tiling;
  }

 private:
  void score(const double* in, Index count, const double* fitted, double* out) override {
    statistic().mean_losses(in, count, taps_, fitted, out);
  }

  std::vector<kernels::Tap> taps_;
};

/// The spread of a long rectangle in O(1) a sample. From one window to the next, the samples that
/// both share stay; what they cost changes with the fit in a way that `Law` knows.
template <typename Law>
class SlidingSpread final : public FitAndScore {
 public:
  SlidingSpread(const Statistic& statistic, std::unique_ptr<Filter> fit, Index length, Law law)
      : FitAndScore(statistic, std::move(fit), length), law_(law) {}

 private:
  void score(const double* in, Index count, const double* fitted, double* out) override {
    const Index length = span();
    double sum = 0.0;
    Index present = 0;
    const auto add = [&](double y, double x, int sign) {
      if (std::isnan(y)) return;
      sum += sign * law_.loss(y - x);
      present += sign;
    };
    for (Index k = 0; k < length - 1; ++k) add(in[k], fitted[0], 1);
    for (Index i = 0; i < count; ++i) {
      add(in[i + length - 1], fitted[i], 1);
      out[i] = present > 0 ? std::max(0.0, sum) / static_cast<double>(present) : kNaN;
      add(in[i], fitted[i], -1);
      if (present == 0) {
        sum = 0.0;
      } else if (i + 1 < count) {
        const double left_residual = std::isnan(in[i]) ? 0.0 : in[i] - fitted[i];
        sum += law_.change(present, left_residual, fitted[i + 1] - fitted[i]);
      }
    }
  }

  Law law_;
};

struct SquaredLaw {
  static double loss(double residual) { return square(residual); }

  /// The residuals of the shared samples add up to minus that of the sample that left.
  static double change(Index shared, double left_residual, double move) {
    return move * (2 * left_residual + static_cast<double>(shared) * move);
  }
};

struct PinballLaw {
  [[nodiscard]] double loss(double residual) const {
    return std::max(shape.slope_above * residual, -shape.slope_below * residual);
  }

  /// Both fits lie between the same two shared samples, where their loss is linear.
  [[nodiscard]] double change(Index shared, double /*left_residual*/, double move) const {
    const Index below = kernels::Quantile{q}.ranks_among(shared + 1).lower;
    return move * (shape.slope_below * static_cast<double>(below) -
                   shape.slope_above * static_cast<double>(shared - below));
  }

  kernels::LossShape shape;
  double q;
};

class Deviance final : public Filter {
 public:
  Deviance(const SizePrediction& prediction, const Window& window)
      : prediction_(prediction),
        around_{-window.before, window.after() + 1},
        sum_(make_filter({.kind = Stat::sum}, window)),
        count_(make_filter({.kind = Stat::count}, window)) {}

  [[nodiscard]] Tiling tiling() const override { return {.tile = sum_->tiling().tile, .cost = 50}; }

  void run(const double* in, Index count, double* out) override {
    double* counts = counts_.reserve(count);
    sum_->run(in, count, out);
    count_->run(in, count, counts);
    for (Index i = 0; i < count; ++i)
      out[i] = prediction_.deviance(in + i - around_.first, around_, {out[i], counts[i]});
  }

 private:
  SizePrediction prediction_;
  Range around_;
  std::unique_ptr<Filter> sum_;
  std::unique_ptr<Filter> count_;
  Buffer<double> counts_;
};

}  // namespace

std::unique_ptr<Filter> make_spread_filter(const Statistic& statistic, const Window& window) {
  constexpr Index kLongestDirect = 16;
  if (window.weights.empty() && window.length > kLongestDirect) {
    if (statistic.is_mean()) {
      return std::make_unique<SlidingSpread<SquaredLaw>>(statistic, make_filter(statistic, window),
                                                         window.length, SquaredLaw{});
    }
    if (statistic.is_order()) {
      auto lower = std::make_unique<QuantileFilter>(statistic.quantile(), window, 1,
                                                    QuantileFilter::AtTie::lower);
      return std::make_unique<SlidingSpread<PinballLaw>>(
          statistic, std::move(lower), window.length, PinballLaw{statistic.shape(), statistic.q});
    }
  }
  return std::make_unique<DirectLoss>(statistic, window, window.taps());
}

std::unique_ptr<Filter> make_error_filter(const Statistic& statistic, const Window& window,
                                          Index target) {
  return std::make_unique<DirectLoss>(statistic, window, std::vector<kernels::Tap>{{target, 1.0}});
}

double SizePrediction::deviance(const double* distances, Range window, kernels::Total total) const {
  for (Index k = std::max(window.first, -left_out); k < std::min(window.last, left_out + 1); ++k) {
    if (!std::isnan(distances[k])) total += {-distances[k], -1.0};
  }
  if (total.count < 1) return kNaN;
  const double predicted = std::max(0.0, total.mean()) + floor;
  return std::log(predicted) + distances[0] / predicted;
}

std::unique_ptr<Filter> make_deviance_filter(const SizePrediction& prediction,
                                             const Window& window) {
  return std::make_unique<Deviance>(prediction, window);
}

}  // namespace boxwin::detail

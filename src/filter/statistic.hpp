// The table of statistics. A new one is its filter and slider, its row in statistic.cpp, and its
// word in `Stat`.
#pragma once

#include <memory>
#include <string_view>

#include "boxwin/options.hpp"
#include "kernels/kernels.hpp"

namespace boxwin::detail {

class Filter;
class Slider;
struct Statistic;
struct Window;

struct StatisticSpec {
  /// All can do windows of samples, spans and streams.
  enum Ability : unsigned {
    /// It minimises a loss. So `smooth` takes it, with weights, and the criteria choose for it.
    kEstimate = 1,
    /// It has a band, and can be adaptive.
    kBand = 2,
    /// It measures the size of the noise, and has a window chosen for that.
    kSpread = 4,
    /// Its bits do not depend on where a tile starts.
    kExact = 8,
    /// It gets from one window to the next without reading all of it.
    kSlides = 16,
  };

  /// The kind of filter in boxes/ that computes it on an image.
  enum class Boxes { none, sums, moments, extremes, quantiles, ranks };

  [[nodiscard]] bool can(unsigned any) const { return (abilities & any) != 0; }
  [[nodiscard]] bool takes(std::string_view option) const;

  std::string_view name;
  unsigned abilities;
  Boxes boxes;
  std::unique_ptr<Filter> (*make_filter)(const Statistic&, const Window&, Index min_count);
  std::unique_ptr<Slider> (*make_slider)(const Statistic&, Index min_count);
  /// The options that go with some statistics only.
  std::array<std::string_view, 2> options{};
  /// The power of the samples' unit in a result.
  int unit_power = 1;
};

/// In the order of `Stat`.
std::span<const StatisticSpec> statistic_table();
const StatisticSpec& spec_of(const std::variant<Stat, Loss>& stat);

/// A statistic with its parameters settled.
struct Statistic {
  [[nodiscard]] const StatisticSpec& spec() const;
  [[nodiscard]] bool is_mean() const { return kind == Stat::mean && !loss; }
  [[nodiscard]] bool is_order() const { return kind == Stat::median || kind == Stat::quantile; }
  /// Whether it is an estimate of something else than the centre of the noise.
  [[nodiscard]] bool may_be_off_centre() const { return loss || (is_order() && q != 0.5); }
  [[nodiscard]] kernels::Quantile quantile() const { return {q, method}; }

  // These four are for estimates.

  /// The power of the samples' unit in the loss.
  [[nodiscard]] int power() const { return is_order() ? 1 : 2; }

  /// The loss as the kernels take it. Not for a custom one.
  [[nodiscard]] kernels::LossShape shape() const;

  /// The custom loss. Throws if it gives NaN.
  [[nodiscard]] double custom_loss(double y, double x) const;

  /// `kernels::mean_losses`, for any loss.
  void mean_losses(const double* in, Index count, std::span<const kernels::Tap> taps,
                   const double* x, double* out) const;

  Stat kind = Stat::mean;
  double q = 0.5;
  Method method = Method::averaged_inverted_cdf;
  double delta = 0.0;
  /// Above 0 for the mean of angles.
  double modulo = 0.0;
  Index ddof = 1;
  /// With Stat::mad, this makes it Hampel's filter.
  std::optional<double> threshold{};
  Replace replace = Replace::median;
  /// In place of `kind`, if it is not empty.
  Loss loss{};
  /// Whether the samples and the results are floats.
  bool is_of_floats = false;
};

using kernels::kWeightTie;

}  // namespace boxwin::detail

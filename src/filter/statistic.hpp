// The table of statistics.
//
// A row with a name and `of_window` is a whole statistic: the general path in general.cpp takes it
// to windows, spans and streams, and boxes/general.cpp to images. The rest of a row is for speed.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "boxwin/options.hpp"
#include "kernels/kernels.hpp"

namespace boxwin::detail {

class Filter;
class Hampel;
class Slider;
struct Statistic;
struct Window;

/// A sample that is present in a window.
struct Member {
  double value;
  double weight;
  /// From the window's own position.
  Index offset;
  /// Its sample of `other`; or for a polynomial its abscissa, from the window's own.
  double x = 0.0;
};

/// The members are oldest first and at least one, and may be reordered. `own` is the sample at the
/// window's own position, which need not be among them.
using OfWindow = double(const Statistic&, std::span<Member> members, double own);
using MakeFilter = std::unique_ptr<Filter>(const Statistic&, const Window&, Index min_count);
using MakeSlider = std::unique_ptr<Slider>(const Statistic&, Index min_count);

MakeFilter general_filter;
/// Runs the statistic's slider over each tile.
MakeFilter sliding_filter;
MakeSlider general_slider;

// For all that `Statistic::is_of_moments`.
OfWindow of_moments;
MakeFilter lane_filter;
MakeSlider moment_slider;

struct StatisticSpec {
  enum Trait : unsigned {
    /// It minimises a loss. So `smooth` takes it, with weights, and the criteria choose for it.
    kEstimate = 1,
    /// It has a band and a chosen box.
    kBand = 2,
    /// It measures the size of the noise, and has a window chosen for that.
    kSpread = 4,
    /// Its bits do not depend on where a tile starts.
    kExact = 8,
    /// It gets from one window to the next without reading all of it.
    kSlides = 16,
    /// It is a quantile.
    kOrder = 32,
    /// It is one of the samples, or between two, so that an image keeps its type.
    kPicks = 64,
    /// It grows with the window, past what a float holds exactly.
    kGrows = 128,
    /// An empty window has a value too, whatever `min_count`.
    kAlwaysThere = 256,
    /// It can be adaptive.
    kAdapts = 512,
    /// It is one extreme, and of that the other in the mirrored window.
    kTwice = 1024,
    /// It is one of the samples, so that a series keeps a type of whole numbers too.
    kKeepsType = 2048,
    /// It is of y and `other`, and has a window chosen for their line.
    kPaired = 4096,
    /// It takes sample weights.
    kWeighs = 8192,
  };

  /// The kind of filter in boxes/ that computes it on an image.
  enum class Boxes { general, sums, moments, extremes, quantiles, modes, none };

  [[nodiscard]] bool can(unsigned any) const { return (traits & any) != 0; }
  [[nodiscard]] bool takes(std::string_view option) const;

  std::string_view name;
  unsigned traits = 0;
  /// Null only if the three below are all fast ones.
  OfWindow* of_window = nullptr;
  MakeFilter* make_filter = general_filter;
  MakeSlider* make_slider = general_slider;
  Boxes boxes = Boxes::general;
  /// The options that go with some statistics only.
  std::array<std::string_view, 4> options{};
  /// The power of the samples' unit in a result.
  int unit_power = 1;
  /// A spread is noisier than a mean distance, and wants a window so many times as long: the cube
  /// root of the ratio of their variances, between normal and heavy tails.
  double stretch = 1.0;
};

/// In the order of `Stat`.
std::span<const StatisticSpec> statistic_table();
const StatisticSpec& spec_of(const std::variant<Stat, Loss>& stat);

/// Windows that double in length, and share their newest sample, or their oldest if they lead.
struct Ladder {
  Index shortest = 0;
  Index longest = 0;
  bool is_leading = false;
};

/// A statistic with its parameters settled.
struct Statistic {
  [[nodiscard]] const StatisticSpec& spec() const;
  [[nodiscard]] bool is_mean() const { return kind == Stat::mean && !loss && !is_of_moments(); }
  /// Whether it takes the filters of least squares, in place of its row's.
  [[nodiscard]] bool is_of_moments() const {
    return degree > 0 || is_weighted || gives != Gives::value;
  }
  /// Whether its window is chosen by select/fitted.hpp.
  [[nodiscard]] bool is_fitted() const {
    return (is_of_moments() && kind == Stat::mean) || spec().can(StatisticSpec::kPaired);
  }
  /// What turns a polynomial's factor of x^derivative into that derivative.
  [[nodiscard]] double to_derivative() const {
    double factor = 1.0;
    for (Index k = 1; k <= derivative; ++k) factor *= static_cast<double>(k) / step;
    return factor;
  }
  [[nodiscard]] bool is_order() const { return spec().can(StatisticSpec::kOrder); }
  /// Whether it takes Huber's delta, and none was given.
  [[nodiscard]] bool needs_delta() const { return delta == 0 && spec().takes("delta"); }
  /// Whether it is an estimate of something else than the centre of the noise.
  [[nodiscard]] bool may_be_off_centre() const { return loss || (is_order() && q != 0.5); }
  [[nodiscard]] kernels::Quantile quantile() const { return {q, method}; }

  /// Of an opening or a closing: its two extremes, and the side of y on which it lies.
  [[nodiscard]] std::pair<Stat, Stat> passes() const {
    return kind == Stat::opening ? std::pair(Stat::min, Stat::max)
                                 : std::pair(Stat::max, Stat::min);
  }
  [[nodiscard]] double side() const { return kind == Stat::opening ? -1 : 1; }

  /// By the general path.
  [[nodiscard]] double of(std::span<Member> members, double own, Index min_count) const {
    OfWindow* const of_window = is_of_moments() ? of_moments : spec().of_window;
    return std::ssize(members) < min_count ? kNaN : of_window(*this, members, own);
  }
  /// Rough nanoseconds there.
  [[nodiscard]] double cost_of_member() const { return loss ? 1e4 : 10; }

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
  /// With one, a variance is the mean of those in its windows.
  Ladder ladder{};
  /// With Stat::mad, this makes it Hampel's filter.
  std::shared_ptr<Hampel> hampel{};
  /// In place of `kind`, if it is not empty.
  Loss loss{};
  /// Whether the samples and the results are floats.
  bool is_of_floats = false;

  Index degree = 0;
  Index derivative = 0;
  /// In the abscissa's unit: one tick of uneven times, and else the step from sample to sample.
  double step = 1.0;
  bool is_weighted = false;
  /// Of a least-squares fit: its value; its variance, where that of each sample is one over its
  /// weight; or for pairs how far the window's own sample lies from the line of the others.
  enum class Gives { value, variance, miss };
  Gives gives = Gives::value;
};

using kernels::kWeightTie;

}  // namespace boxwin::detail

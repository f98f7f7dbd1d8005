// Vector code on contiguous, full windows. Nothing here knows of edges, threads or options.
//
// Each function picks the best instruction set of the machine, once a call. Output i comes from
// in[i] ... in[i + window - 1].
#pragma once

#include <cstdint>
#include <span>

#include "base/buffer.hpp"
#include "kernels/order/quantile.hpp"

namespace boxwin::detail::kernels {

/// A moving kernel may load this many samples past its last window. Their values do not matter.
inline constexpr Index kSlack = 8;

// ---- Sums

/// What a pass of sums has seen on its way.
struct Seen {
  Seen& operator+=(Seen more) {
    all_finite &= more.all_finite;
    may_repeat |= more.may_repeat;
    return *this;
  }

  bool all_finite = true;
  /// False only if no window starts with two equal samples.
  bool may_repeat = true;
};

/// The sum of each window, over `divisor`.
///
/// Nothing is subtracted, so no sample outside a window touches its sum.
Seen box_sums(const double* in, Index count, Index window, double divisor, double* out,
              Buffer<double>& scratch);

/// The mean of the samples present in each window, or NaN for fewer than `least`.
Seen box_means(const double* in, Index count, Index window, Index least, double* out,
               Buffer<double>& scratch);

/// The least or the greatest sample of each window. Returns false if one may be NaN, and the
/// outputs are then of no use.
bool box_extremes(const double* in, Index count, Index window, bool is_max, double* out,
                  Buffer<double>& scratch);

struct VarianceRule {
  Index ddof;
  /// Fewer samples give NaN. It is above `ddof`.
  Index least;
  bool takes_root;
};

struct VariancesSeen {
  VariancesSeen& operator+=(VariancesSeen more) {
    return *this = {has_anchors && more.has_anchors, is_doubtful || more.is_doubtful};
  }

  /// False if some windows are NaN only because of where their gaps lie.
  bool has_anchors = true;
  /// False only if every variance is finite, and too large to have suffered from underflow.
  bool is_doubtful = false;
};

/// The variance of each window, which is at least `rule.least` long.
VariancesSeen box_variances(const double* in, Index count, Index window, VarianceRule rule,
                            bool has_gaps, double* out, Buffer<double>& scratch);

/// These kernels add in the same order for inputs that start a multiple of this apart.
Index box_period(Index window);

/// A sample of the window, by its offset, that has a weight above zero.
struct Tap {
  Index offset;
  double weight;
};

/// The weighted sum of each window, over `divisor`.
Seen weighted_sums(const double* in, Index count, std::span<const Tap> taps, double divisor,
                   double* out);

// ---- Losses

/// A built-in loss of d = y - x.
struct LossShape {
  enum class Kind { squared, pinball, huber };
  Kind kind = Kind::squared;
  double slope_above = 0.0;  ///< pinball, where d > 0
  double slope_below = 0.0;  ///< pinball, where d < 0; not negative either
  double delta = 0.0;        ///< huber
};

/// The weighted mean of the loss of x[i] over window i, or NaN where no sample is present.
void mean_losses(const double* in, Index count, std::span<const Tap> taps, const double* x,
                 const LossShape& loss, double* out);

struct HuberSums {
  double pull;    ///< the sum of w * clamp(y - x, -delta, delta)
  double inside;  ///< the weight of the samples within delta of x
  double total;   ///< the weight of all samples present
};

/// The slope and curvature of Huber's loss at a finite x, over one window. Both arrays need slack.
HuberSums huber_sums(const double* values, const double* weights, Index count, double x,
                     double delta);

/// Takes each x[i] from the median of window i to Huber's estimate, by plain steps of Newton's
/// method under equal weights. Where those do not settle, it gives NaN.
void huber_steps(const double* in, Index count, Index window, double delta, double* x);

// ---- Order statistics

/// Consecutive ranks, counted from 0.
struct RankRange {
  Index lowest = 0;
  Index size = 1;
};

struct OrderScratch {
  /// Whether results may be rounded to floats, of which a vector holds twice as many.
  bool rounds_to_floats = false;
  Buffer<double> values;
  Buffer<std::uint32_t> indices;
  Buffer<std::uint32_t> work;
  Buffer<std::uint32_t> listed;
  Buffer<std::uint64_t> words;
  /// Set where the sieve did not pay. It changes the speed, never a result.
  Index tiles_until_sieve = 0;
};

/// Puts the sample of rank wanted.lowest + r in window i at rows[r * count + i]. Takes no NaN.
void order_statistics(const double* in, Index count, Index window, RankRange wanted, double* rows,
                      OrderScratch& scratch);

/// The longest window that is sorted in registers.
inline constexpr Index kLongestNetwork = 9;

/// For such windows with gaps: the samples of the ranks `by_count[samples present]`, or NaN for
/// fewer than `least`. The ranks never fall as the count rises.
void ranks_with_gaps(const double* in, Index count, std::span<const QuantileRanks> by_count,
                     Index least, double* lower, double* upper);

/// The count that `order_statistics` works best on.
Index order_tile(Index window, bool rounds_to_floats);

/// The quantile of each window, or NaN for fewer than `least` samples present. The windows lie
/// within in[0], ..., in[samples - 1] once `origin` is taken off, and neither bound ever moves
/// back.
void ragged_quantiles(const double* in, Index samples, Index origin, std::span<const Range> windows,
                      Quantile quantile, Index least, double* out, OrderScratch& scratch);

/// Up to so many samples, that takes a faster way.
inline constexpr Index kMostInPrefixes = 512;

/// The same for the median of each window, and the median distance from it.
void ragged_deviations(const double* in, Index samples, Index origin,
                       std::span<const Range> windows, Index least, double* medians, double* mads,
                       OrderScratch& scratch);

/// The same for windows of one length, at O(window) a sample, but in vectors.
void deviations_by_insertion(const double* in, Index count, Index window, Index least,
                             double* medians, double* mads, OrderScratch& scratch);

/// For each of at least one position among ascending ticks: those that lie at most `before` below
/// its own and `after` above it. Neither limit may overflow.
void windows_of_ticks(std::span<const std::int64_t> ticks, Range positions, std::int64_t before,
                      std::int64_t after, Range* windows);

/// Whether no tick is below the one before it.
bool ticks_ascend(std::span<const std::int64_t> ticks);

// ---- Missing samples

/// The first NaN from `from` on, or `count`.
Index next_missing(const double* in, Index from, Index count);

inline bool any_missing(const double* in, Index count) {
  return next_missing(in, 0, count) < count;
}

/// From here on, and below there, squares of samples and their sums may leave a double's range.
inline constexpr double kHuge = 1e140;
inline constexpr double kTiny = 1e-135;

struct Oddities {
  bool has_gaps = false;
  /// Whether a sample is huge, infinite, or tiny but not zero.
  bool has_extremes = false;
};
Oddities oddities_of(const double* in, Index count);

/// out = in, or `filler` where it is missing.
void fill_missing(const double* in, Index count, double filler, double* out);

/// Makes each value NaN unless its count is above 0.
void keep_where_counted(double* values, const double* counts, Index count);

/// False only if no three samples in a row are equal, where a missing one equals any.
bool may_repeat_thrice(const double* in, Index count);

/// values = in, or 0 where it is missing; present = 1, or 0 there.
void split_missing(const double* in, Index count, double* values, double* present);

/// `values` likewise, and the samples present in each window, or NaN or 0 for fewer than `least`.
/// Both need slack.
void count_present(const double* in, Index count, Index window, Index least, double* values,
                   double* counts);

/// sums /= totals, or NaN where counts < least. Returns whether all the others are finite.
bool divide_where_enough(double* sums, const double* totals, const double* counts, double least,
                         Index count);

// ---- Small tables of floats, row after row, whose width is a multiple of 32

/// out = the sum of weights[r] times row r.
void weighted_rows(const float* table, std::span<const float> weights, Index width, float* out);

/// Adds to sums[r] the sum of weights[c] * a[r][c] * b[r][c].
void add_row_products(const float* a, const float* b, std::span<const float> weights,
                      std::span<double> sums);

// ---- Sample by sample

/// Converts between floats and doubles.
void convert(const float* in, Index count, double* out);
void convert(const double* in, Index count, float* out);

/// out = midpoint(lower, upper).
void midpoints(const double* lower, const double* upper, Index count, double* out);

/// Divides each sum by the size of its window, or makes it NaN if that is under `least`.
void divide_by_sizes(std::span<const Range> windows, double least, double* sums);

void take_roots(double* values, Index count);

/// Takes `removed` out of each window: `rank` gets the value that then has that rank.
void close_rank(double* rank, const double* next_rank, const double* removed, Index count);

/// out = (in - offset) * scale, or NaN where `in` is infinite. `out` may be `in`.
void rescale_finite(const double* in, Index count, double offset, double scale, double* out);

/// The least and the greatest value that is not NaN; infinities the wrong way round if none is.
struct Extremes {
  double least = kInfinity;
  double greatest = -kInfinity;
};
Extremes extremes_of(const double* in, Index count, Extremes so_far = {});
Extremes extremes_of(const float* in, Index count, Extremes so_far = {});

/// How many absolute values are at least `bound`.
Index count_at_least(const double* in, Index count, double bound);

struct Total {
  void operator+=(const Total& more) { *this = {sum + more.sum, count + more.count}; }
  [[nodiscard]] double mean() const { return sum / count; }

  double sum = 0.0;
  double count = 0.0;
};

/// The sum of min(value, cap) over the values that are not NaN.
Total total_present(const double* in, Index count, double cap);

/// The sum of (y - fitted)^2 where that is not NaN.
Total squared_errors(const double* y, const double* fitted, Index count);

}  // namespace boxwin::detail::kernels

// What a caller can ask for. docs/reference.md defines each word.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace boxwin {

/// What a call does: the functions of these names. `score` is the paper's objective.
enum class Task { smooth, select, score, fit, stream, moving, despike };

/// The first four estimate a signal, and go with `smooth`. `moving` takes all.
enum class Stat {
  mean,
  median,
  quantile,
  huber,
  sum,
  count,
  min,
  max,
  var,
  std,
  mad,
  opening,
  closing,
  mode,
  cov,
  corr,
  slope,
  intercept,
  rank,
  argmin,
  argmax,
  skew,
  kurt
};

/// Where a quantile lies between two samples, in NumPy's words.
enum class Method { averaged_inverted_cdf, linear, lower, higher, nearest, midpoint };

/// What `despike` puts in a spike's place.
enum class Replace { median, nan };

/// Which spikes `despike` takes out.
enum class Direction { both, up, down };

/// Your own loss f(y, x): the cost of answering x where the sample is y.
using Loss = std::function<double(double y, double x)>;

/// What lies beyond the ends.
enum class Edges {
  // As in scipy.ndimage.
  reflect,
  mirror,
  nearest,
  wrap,
  shrink,  ///< nothing
  trend,   ///< `reflect`, tilted by the slope that the outer samples clearly show
  season,  ///< the samples one window further in, moved by their drift
  inward,  ///< nothing: at an end the window stays whole, and slides no further
};

enum class Align { center, trailing, leading };

/// Which bounds belong to a window. One of samples is then a span of so many steps.
enum class Closed { left, right, both, neither };

/// A window's width along an axis: a duration on a time axis, and a number on any other.
struct Span {
  // NOLINTBEGIN(misc-explicit-constructor): {.span = 90min} must read as it does.
  Span(double number) : size(number) {}
  template <typename Count, typename Period>
  Span(std::chrono::duration<Count, Period> width)
      : size(std::chrono::duration<double>(width).count()),
        // One that nanoseconds cannot hold is refused by its size.
        duration(-9e9 < size && size < 9e9 ? std::chrono::round<std::chrono::nanoseconds>(width)
                                           : std::chrono::nanoseconds::max()) {}

  // NOLINTEND(misc-explicit-constructor)

  /// On the times' own calendar. `size` and `duration` are then those of so many mean months.
  static Span of_months(std::int64_t count) {
    Span span(
        std::chrono::duration<double, std::chrono::months::period>(static_cast<double>(count)));
    span.months = count;
    return span;
  }

  bool operator==(const Span&) const = default;

  /// In seconds, or in the axis' own unit.
  double size;
  /// Exact; empty for a number.
  std::optional<std::chrono::nanoseconds> duration{};
  std::int64_t months = 0;
};

/// Where each sample lies along its axis: whole `ticks`, or else real `values`.
struct Times {
  /// The tick of a sample without a time, as in NumPy. Among `values` it is NaN.
  static constexpr std::int64_t kMissing = INT64_MIN;

  [[nodiscard]] std::size_t size() const { return ticks.empty() ? values.size() : ticks.size(); }

  std::span<const std::int64_t> ticks{};
  /// The nanoseconds in a tick, or 0 if ticks are plain numbers.
  std::int64_t unit = 0;
  std::span<const double> values{};

  /// From this second of UTC on, the times' own clock is so many seconds ahead.
  struct Shift {
    std::int64_t since;
    std::int64_t offset;
  };
  /// Ascending. Only a span of months needs them.
  std::span<const Shift> shifts{};
};

/// A window over the two axes of an image.
struct Box {
  bool operator==(const Box&) const = default;

  std::int64_t rows = 1;
  std::int64_t columns = 1;
};

/// The pixels of a box that count. `Footprint{}` is "round": a disc, ellipse or ball in an odd box.
struct Footprint {
  bool operator==(const Footprint&) const = default;

  /// Two or three sides, which are then those of the box.
  std::vector<std::int64_t> shape{};
  /// Not 0 for a pixel that counts. The last axis is the fastest.
  std::vector<std::uint8_t> members{};
};

enum class Criterion {
  automatic,  ///< least estimated error against the noise-free signal; "auto" outside C++
  paper,      ///< least G(w), the objective of Gokcesu and Gokcesu
  cv,         ///< leave-one-out cross-validation
  cycle,      ///< the dominant period
  asap,       ///< Rong and Bailis's rule for dashboards
};

/// Set fields by name: `{.window = 21, .stat = Stat::median}`.
struct Options {
  /// Samples in the window. Without it and without `weights`, `criterion` chooses.
  std::optional<std::int64_t> window{};
  /// What is computed of each window, or a loss that the output minimises.
  std::variant<Stat, Loss> stat = Stat::mean;
  /// The level of Stat::quantile, from 0 to 1.
  std::optional<double> q{};
  /// Where Stat::huber turns linear. Default: 1.345 robust deviations of the noise.
  std::optional<double> delta{};
  /// Oldest first; finite, not negative and not all zero.
  std::optional<std::vector<double>> weights{};
  /// Extra weight for the centre of an odd, centred window.
  double epsilon = 0.0;
  /// Default: `reflect`; `inward` for a polynomial; `trend` where `auto` chooses and `season` where
  /// `cycle` does; `shrink` for a span, a window to one side, `moving` and `despike`; `wrap` for
  /// the paper's criterion and objective.
  std::optional<Edges> edges{};
  Align align = Align::center;
  /// A window with fewer samples present gives NaN.
  std::int64_t min_count = 1;

  Criterion criterion = Criterion::automatic;
  /// Default: 3, or 2 for `cycle` and `asap`.
  std::optional<std::int64_t> min_window{};
  /// Default: the length of the series.
  std::optional<std::int64_t> max_window{};
  /// Score every candidate, where a search would skip some.
  bool exhaustive = false;
  /// Give each sample its own mixture of windows. Mean, median, var and std; on an image, the mean.
  bool adaptive = false;

  /// Default: every core, but one for a Loss, which more threads would call at once.
  /// The number never changes a result.
  std::optional<std::int64_t> threads{};
  /// Called now and then, on the calling thread, with the share done of the current pass over the
  /// series. Throw from it to stop the work.
  std::function<void(double done)> progress{};

  /// A window of time, in place of `window`. It needs `times`.
  std::optional<Span> span{};
  /// Default: `right` when trailing, and else `left`.
  std::optional<Closed> closed{};
  /// One for each sample, in any order. Without a window, `auto` and `cv` then choose a span.
  Times times{};
  /// A label for each sample. The samples of each label are a series of their own.
  std::span<const std::int64_t> by{};
  /// Choose one window for all series, each counting alike whatever its units.
  bool pooled = false;
  /// The probability with which the band of `fit` holds the noise-free signal.
  double level = 0.95;
  /// The values lie on a circle of this length, such as 360. For the mean.
  std::optional<double> modulo{};
  /// A variance divides by the number of samples less this.
  std::int64_t ddof = 1;
  /// Default: `averaged_inverted_cdf`.
  std::optional<Method> method{};
  /// For `despike`, in deviations. Default: 3 with a window, and else about 4.3.
  std::optional<double> threshold{};
  Replace replace = Replace::median;
  /// For an image, on which `window` means a square.
  std::optional<Box> box{};
  /// For `despike` without a window: the longest run of samples that can be one spike.
  std::int64_t width = 2;
  Direction direction = Direction::both;
  /// For `despike`: what stands out by no more than this stays.
  double min_height = 0.0;
  /// For a volume: the first side of the box. Without it, `window` means a cube.
  std::optional<std::int64_t> layers{};
  std::optional<Footprint> footprint{};
  /// Give y less the result.
  bool subtract = false;
  /// What was missing stays missing.
  bool keep_gaps = false;
  /// Of the polynomial that the mean fits to each window, up to 4. Default: 0, or `derivative` + 1.
  std::optional<std::int64_t> degree{};
  /// Per unit of the times, which on a time axis is a second; or else per sample.
  std::int64_t derivative = 0;
  /// The second series of `cov`, `corr`, `slope` and `intercept`. One for each sample.
  std::span<const double> other{};
  /// One for each sample. 0 or NaN makes it missing.
  std::span<const double> sample_weights{};
};

/// An option is out of range or contradicts another. The message names it.
/// A series that cannot be used throws a plain std::invalid_argument.
class OptionError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace boxwin

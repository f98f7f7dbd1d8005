// Moving means and medians that choose their own window.
//
// NaN is a missing sample and is skipped. Infinity is a value to `smooth`, and counts as missing
// wherever windows are scored. Every function may be called from several threads at once.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "boxwin/note.hpp"
#include "boxwin/options.hpp"

namespace boxwin {

/// A window, and how it came to be chosen.
struct Selection {
  std::int64_t window = 1;
  /// The window as it is applied: oldest first, summing to 1.
  std::vector<double> weights{};
  /// The criterion's value at `window`; NaN if nothing could be scored.
  double score = 0.0;
  /// The windows that were scored, ascending, and the score of each.
  std::vector<std::int64_t> windows{};
  std::vector<double> scores{};
  /// Whether every candidate was scored.
  bool exhaustive = false;
  /// The reasons for the choice and any warnings, for people to read.
  std::vector<std::string> notes{};
  /// If a window of time was chosen: it, and the size of each one scored. `window`, `weights` and
  /// `windows` then give the typical number of samples.
  std::optional<Span> span{};
  std::vector<double> spans{};
  /// The options that it was chosen under, with the choice filled in, and without `times` and `by`.
  Options options{};
  /// For an image: the box that was chosen, and each one scored, in place of the windows.
  std::optional<Box> box{};
  std::vector<Box> boxes{};
  /// `notes`, for programs to read.
  std::vector<Note> typed_notes{};
  /// Whether the caller set `options.edges`. If not, `moving` applies the choice with its own.
  bool are_edges_given = false;
  /// For a volume: the first side of `box`, and of each of `boxes`.
  std::optional<std::int64_t> layers{};
  std::vector<std::int64_t> scored_layers{};
};

/// What `smooth` applied. With `adaptive`, `window` is the best single one.
struct Smoothed {
  std::int64_t window = 1;
  std::vector<std::string> notes;
};

/// Smooths `y` into `out`, which has the same length and does not overlap it.
///
/// A median or quantile is exact. A mean of L samples is summed in double, and errs by at most
/// (L + 4) / 2^52 times their mean absolute value.
Smoothed smooth(std::span<const double> y, std::span<double> out, const Options& options = {});
Smoothed smooth(std::span<const float> y, std::span<float> out, const Options& options = {});

/// The same, into a new vector.
std::vector<double> smooth(std::span<const double> y, const Options& options = {});
std::vector<float> smooth(std::span<const float> y, const Options& options = {});

/// Applies a selection to any series, as `smooth` would have where it was chosen. A span needs
/// `times`. (A template, so that braces still mean Options.)
template <std::same_as<Selection> Chosen>
std::vector<double> smooth(std::span<const double> y, const Chosen& selection,
                           const Times& times = {});
template <std::same_as<Selection> Chosen>
std::vector<float> smooth(std::span<const float> y, const Chosen& selection,
                          const Times& times = {});

/// Describes the samples in each window: as `smooth`, but with any `Stat`, and under `shrink`.
///
/// A variance of L samples has a relative error of at most (L + 4)^2 / 2^50, however far they lie
/// from zero.
Smoothed moving(std::span<const double> y, std::span<double> out, const Options& options = {});
Smoothed moving(std::span<const float> y, std::span<float> out, const Options& options = {});
std::vector<double> moving(std::span<const double> y, const Options& options = {});
std::vector<float> moving(std::span<const float> y, const Options& options = {});

/// Replaces the spikes, and no other sample. With a window or span it is Hampel's filter.
Smoothed despike(std::span<const double> y, std::span<double> out, const Options& options = {});
Smoothed despike(std::span<const float> y, std::span<float> out, const Options& options = {});
std::vector<double> despike(std::span<const double> y, const Options& options = {});
std::vector<float> despike(std::span<const float> y, const Options& options = {});

/// A line, and a band that holds the noise-free signal with probability `Options::level`.
struct Fit {
  std::vector<double> values;
  std::vector<double> lower;
  std::vector<double> upper;
  /// With `by`, that of the first group.
  Selection selection;
};

/// `smooth` with a band, for the mean or the median.
Fit fit(std::span<const double> y, const Options& options = {});

/// Chooses a window by `options.criterion`. The lowest score wins, and of equals the shortest.
Selection select(std::span<const double> y, const Options& options = {});
Selection select(std::span<const float> y, const Options& options = {});

/// A selection for each label of `options.by`.
std::map<std::int64_t, Selection> select_by(std::span<const double> y, const Options& options);

/// Smooths a series that comes in pieces, in O(window) memory. The results, joined, are those of
/// `smooth`, and where the input is cut never changes a bit. One thread at a time may use it.
class Stream {
 public:
  /// The options give a window, weights or a span, as those of a Selection do.
  explicit Stream(const Options& options);
  /// With the defaults of Task::moving, or of Task::smooth.
  Stream(const Options& options, Task like);
  Stream(Stream&& other) noexcept;
  Stream& operator=(Stream&& other) noexcept;
  ~Stream();

  /// Returns the results that have become final. A span needs `times` that never step back; a piece
  /// in which they do is refused whole, and the stream stays usable.
  std::vector<double> push(std::span<const double> y, const Times& times = {});
  /// With `Options::other` and `Options::sample_weights` for these samples. Either may be empty, in
  /// all pieces alike.
  std::vector<double> push(std::span<const double> y, const Times& times,
                           std::span<const double> other,
                           std::span<const double> sample_weights = {});

  /// Returns the rest.
  std::vector<double> finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The paper's G(w): the sum, over all positions, of the least weighted loss in the window there.
double objective(std::span<const double> y, std::span<const double> weights,
                 const Options& options = {});
double objective(std::span<const float> y, std::span<const double> weights,
                 const Options& options = {});

/// The index of the vertex of least G. No mixture of the vertices does better.
std::size_t best_vertex(std::span<const double> y, std::span<const std::vector<double>> vertices,
                        const Options& options = {});
std::size_t best_vertex(std::span<const float> y, std::span<const std::vector<double>> vertices,
                        const Options& options = {});

/// `p[i]` is the share of the rectangle of 2i + 3 samples whose centre weighs 1 + `epsilon`.
struct Mixture {
  double epsilon = 0.0;
  std::vector<double> p;
};

/// A symmetric, tapered window as a mixture of the paper's vertices. Refuses any other window.
Mixture decompose(std::span<const double> weights);

/// The paper's cyclic r[0], ..., r[N-1]. The mean is not removed; every sample must be finite.
std::vector<double> autocorrelation(std::span<const double> y);
std::vector<double> autocorrelation(std::span<const float> y);

}  // namespace boxwin

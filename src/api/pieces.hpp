// The API for a series that no one process holds. Results are those of the whole series in memory.
#pragma once

#include <utility>

#include "api/option_table.hpp"
#include "boxwin/boxwin.hpp"
#include "noise/band.hpp"

namespace boxwin::detail {

struct Piece {
  /// The samples at positions origin, origin + 1, ..., as `samples_at` says.
  std::span<const double> samples;
  Index origin;
  /// The positions that this piece answers for. A query's piece is never all of the series.
  Range positions;
  /// Of the whole series.
  Index size;
};

/// For each query, the sum of `answer_piece` over all pieces, each with `reach(query)` more samples
/// on both sides. That is one pass over the series.
using Ask = std::function<std::vector<Answer>(const std::vector<Query>& queries)>;

/// As `select`, but max_window defaults to `kLongestInPieces`, which bounds what tasks send.
/// Several series get one choice, from their scores.
Selection select_in_pieces(Index size, const Options& options, std::span<const Ask> series);
inline constexpr Index kLongestInPieces = 65535;

/// Huber's delta for the whole series.
double delta_in_pieces(Index size, const Options& options, Task task, const Ask& ask);

Answer answer_piece(const Piece& piece, const Query& query, const Options& options, Task task);

/// The samples that a given window needs before and after its position.
std::pair<Index, Index> reach_of_window(Index size, const Options& options, Task task);

/// The index of the sample at each position under the options' edge rule, or -1 for none.
std::vector<Index> samples_at(Range positions, Index size, const Options& options, Task task);

/// What a chunk needs under a span.
struct SpanNeeds {
  /// The position to start smoothing at, so as to get the bits that the whole series gets.
  Index start;
  /// The samples from there to the chunk's end, and those in their windows.
  Range samples;
};

/// For each chunk between these cuts. None may be empty.
std::vector<SpanNeeds> needs_of_span(std::span<const Index> cuts, const Options& options,
                                     Task task);

/// `options` give the window or the span and, for Huber's loss, delta.
void smooth_piece(const Piece& piece, std::span<double> out, const Options& options, Task task);

/// What the band of each stretch must know of the whole series.
struct BandBasis {
  auto fields() { return std::tie(cleaning, noise, usable, length, totals); }

  Cleaning cleaning;
  Noise noise;
  Index usable = 0;
  /// As in `Smoother`.
  Index length = 0;
  BandTotals totals{};
};

/// The selection of `fit`, and the basis but for its totals.
std::pair<Selection, BandBasis> start_band(Index size, const Options& options, const Ask& ask);

// In the next three, `options` give the window or the span, and the times of these samples.

/// For each chunk between these cuts, the stretch within which its band is right.
std::vector<Range> needs_of_band(std::span<const Index> cuts, const Options& options,
                                 const BandBasis& basis);

/// The share of `basis.totals` that falls to these positions of a stretch.
BandTotals totals_of_stretch(std::span<const double> y, Range positions, const Options& options,
                             const BandBasis& basis);

void band_of_stretch(std::span<const double> y, const double* line, const Options& options,
                     const BandBasis& basis, double* lower, double* upper);

}  // namespace boxwin::detail

// What the survey of an array in pieces and the work on each piece share.
#pragma once

#include "api/chooser.hpp"
#include "boxwin/pieces.hpp"

namespace boxwin::detail {

/// What the band of each piece must know of the whole series.
struct Basis {
  auto fields() { return std::tie(band, totals); }

  BandBasis band{};
  BandTotals totals{};
};

struct Margins {
  Index before = 0;
  Index after = 0;
  bool wraps = false;
};

/// The other axes get none.
Stretches with_margins(const Cuts& cuts, std::span<const Margins> of_last_axes);

/// So that the noise's level is right within it, for a window of this length.
void widen_to_cells(Stretch& stretch, Index length);

/// Without the times, unless a span needs them.
Options across_pieces(Options options);

void require_fit_for_pieces(const Call& call, const Options& options);

}  // namespace boxwin::detail

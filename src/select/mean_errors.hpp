#pragma once

#include "select/problem.hpp"
#include "summary/sample_spectrum.hpp"

namespace boxwin::detail {

/// The expected squared error of each moving mean against the noise-free signal.
///
/// The best linear estimate keeps the signal's share g of each bin, and a mean keeps H. So the
/// mean errs by |H - g|^2 of the bin's power, on top of the error that no estimate avoids. The
/// noise that it lets through counts `noise_weight` times.
///
/// Beyond some thousand samples, only windows under 1% apart are scored, unless
/// `problem.exhaustive`.
Selection score_means(const Problem& problem, const SampleSpectrum& observed,
                      std::span<const double> noise_shares, double noise_weight);

}  // namespace boxwin::detail

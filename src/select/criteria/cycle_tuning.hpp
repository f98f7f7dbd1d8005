// The fitted constants of `cycle`. A period's share is how much the series changes over it, as a
// share of how much it changes over the lags nearby: 0 for a perfect cycle, and 1 for none.
#pragma once

namespace boxwin::detail::tuning {

/// A faint line counts if its share is under kFaintShare - kChanceDip / sqrt(cycles). That lies
/// below the dips of simulated white noise and random walks.
inline constexpr double kFaintShare = 0.9;
inline constexpr double kChanceDip = 1.7;

/// Every multiple of a period repeats as well as the period. So a score grows with this power of
/// the period, and shares under the floor count alike. Fitted to simulated days within weeks.
inline constexpr double kLengthPenalty = 0.15;
inline constexpr double kShareFloor = 0.01;

/// How far, in cycles per series, a harmonic may lie from its place: under half a line's width.
inline constexpr double kLineWidth = 0.4;
/// A period without a line of its own needs this many harmonics; two meet by chance.
inline constexpr int kFewestHarmonics = 3;

/// A line of prominence P lies this far from its place, in cycles per series, over sqrt(P). The
/// Cramer-Rao bound is 0.39; the taper and the trend's removal add to it.
inline constexpr double kLineError = 0.55;

/// Seasons of any shape are sought up to this period. Longer ones have lines of their own.
inline constexpr int kLongestSeason = 400;
/// A season that is a multiple of a line's period needs this share of its power in other harmonics,
/// so that a day with a faint weekend stays a day. A matter of taste.
inline constexpr double kOtherHarmonics = 0.12;

/// `auto` mentions a cycle up to this share, from which it is plain to see in a plot.
inline constexpr double kStrongShare = 0.6;

}  // namespace boxwin::detail::tuning

// The fitted constants of `adaptive`, each for centred windows and then for those to one side. All
// come from a search along one constant at a time, on the cases of `bench/tuning.py`.
#pragma once

namespace boxwin::detail::tuning {

/// Errors are averaged over this many of the best single window, and at least this many samples.
inline constexpr double kSpanInWindows[] = {3.0, 2.4};
inline constexpr double kShortestSpan[] = {10, 7};
/// Cp has 2 here. A local estimate is noisy, and more keeps short windows from winning by luck.
inline constexpr double kPenalty[] = {2.7, 2.6};
/// In units of the noise left in such an average.
inline constexpr double kTemperature[] = {2.0, 2.7};
/// The windows reach from the best single one divided by this, to it times this.
inline constexpr double kReach[] = {11, 7};

/// A derivative of the mixture is taken over this share of the window that is chosen for the raw
/// data. Set on the tuning signals of bench/least_squares.py, where 0.6 to 0.75 do about as well.
inline constexpr double kDerivativeShare = 0.65;

}  // namespace boxwin::detail::tuning

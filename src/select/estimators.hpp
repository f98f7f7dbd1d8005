// The estimates that `adaptive` mixes.
#pragma once

#include "filter/smoother.hpp"
#include "noise/noise.hpp"

namespace boxwin::detail {

/// One estimate, from the rectangle B of `box`.
struct Estimator {
  enum class Kind {
    plain,     ///< B
    unlagged,  ///< 2B - B^2, which to one side follows a slope without delay
    sharp,     ///< 2B^2 - B^4, which around its sample keeps a parabola, and lets no ripple through
  };

  Kind kind;
  const Smoother& box;
};

/// The covariance of a sample's noise with its own estimate, by a window of `length` samples of
/// which `presence` are there.
double own_covariance(Estimator::Kind kind, Index length, const Noise& noise, Align align,
                      double presence);

/// Computes one estimator after another, in two arrays as long as the series.
class EstimatorBank {
 public:
  /// `best` is the best single window, by which all estimators continue the series.
  EstimatorBank(const Samples& samples, const Smoother& best, const Workers& workers);

  /// Valid until the next call.
  const double* compute(const Estimator& estimator);

 private:
  const Samples& samples_;
  const Workers& workers_;
  Ends ends_;
  Buffer<double> fitted_;
  Buffer<double> between_;
};

}  // namespace boxwin::detail

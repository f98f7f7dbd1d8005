// The estimates that `adaptive` mixes.
#pragma once

#include "filter/smoother.hpp"
#include "noise/noise.hpp"

namespace boxwin::detail {

/// One estimate, from the rectangle B of `length` samples.
struct Rung {
  enum class Kind {
    plain,     ///< B
    unlagged,  ///< 2B - B^2, which to one side follows a slope without delay
    sharp,     ///< 2B^2 - B^4, which around its sample keeps a parabola, and lets no ripple through
  };

  /// The covariance of a sample's noise with its own estimate, where `presence` of the samples are
  /// there.
  [[nodiscard]] double own_covariance(const Noise& noise, Align align, double presence) const;

  Kind kind;
  Index length;
};

/// Computes one rung after another, in two arrays as long as the series.
class Rungs {
 public:
  /// `best` is the best single window, by which all rungs continue the series.
  Rungs(const Samples& samples, const Smoother& best, Align align, const Workers& workers);

  /// Valid until the next call.
  const double* compute(const Rung& rung);

 private:
  const Samples& samples_;
  const Smoother& best_;
  Align align_;
  const Workers& workers_;
  Ends ends_;
  Buffer<double> fitted_;
  Buffer<double> between_;
};

}  // namespace boxwin::detail

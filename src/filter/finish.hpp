// What is done to a result last, with the sample at its own position.
#pragma once

#include "base/numbers.hpp"
#include "boxwin/options.hpp"

namespace boxwin::detail {

struct Finish {
  static Finish of(const Options& options) {
    return {options.subtract, options.keep_gaps, options.modulo.value_or(0.0)};
  }

  [[nodiscard]] bool is_needed() const { return subtracts || keeps_gaps || side != 0; }

  template <typename T>
  void apply(const T* y, Index count, T* results) const {
    for (Index i = 0; side != 0 && i < count; ++i)
      results[i] = side * results[i] < side * y[i] ? y[i] : results[i];
    for (Index i = 0; subtracts && i < count; ++i) results[i] = y[i] - results[i];
    for (Index i = 0; subtracts && modulo > 0 && i < count; ++i)
      results[i] = std::remainder(results[i], modulo);
    for (Index i = 0; keeps_gaps && i < count; ++i)
      results[i] = std::isnan(y[i]) ? y[i] : results[i];
  }

  bool subtracts = false;
  bool keeps_gaps = false;
  /// Angles differ the shorter way round.
  double modulo = 0.0;
  /// With -1 no result lies above its sample, and with 1 none below. An opening needs that where an
  /// edge rule meets a lopsided window.
  double side = 0;
};

}  // namespace boxwin::detail

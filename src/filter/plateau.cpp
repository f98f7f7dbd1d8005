#include "filter/plateau.hpp"
#include "kernels/kernels.hpp"

namespace boxwin::detail {

void mend_plateaus(const double* in, Index count, Index window, bool has_gaps, double* out) {
  // The sum of one or two equal samples is exact.
  if (window <= 2) return;
  constexpr Index kLongestScanned = 9;
  if (window <= kLongestScanned && !has_gaps && !kernels::may_repeat_thrice(in, count + window - 1))
    return;
  Plateau plateau;
  const double* last = in + window - 1;
  for (Index i = 0; i < count;) {
    while (i < count && std::islessgreater(last[i - 1], last[i])) i += window - 1;
    if (i >= count) break;
    plateau.reach(in, 0, {i, i + window});
    if (plateau.first() > i) {
      i = plateau.first();
      continue;
    }
    const double value = last[i];
    do {
      out[i] = plateau.exact(out[i]);
      ++i;
    } while (i < count && last[i] == value);
  }
}

}  // namespace boxwin::detail

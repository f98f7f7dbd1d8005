// The paper's lemma that symmetric tapered windows are a polytope, with its formula for p.
#include <fmt/format.h>

#include <numeric>

#include "api/validate.hpp"
#include "boxwin/boxwin.hpp"
#include "filter/filter.hpp"

namespace boxwin {

Mixture decompose(std::span<const double> weights) {
  using namespace detail;
  check_weight_values(weights, "weights");
  const Index length = std::ssize(weights);
  if (length < 3 || length % 2 == 0) {
    throw OptionError(fmt::format("weights must be odd in number and at least 3, not {}", length));
  }
  const std::vector<double> w = Window::weighted(weights, Align::center).all_weights();
  const Index centre = length / 2;
  const double rounding = kWeightTie * *std::max_element(w.begin(), w.end());
  for (Index k = 1; k <= centre; ++k) {
    if (std::abs(w[centre - k] - w[centre + k]) > rounding) {
      throw OptionError(fmt::format("weights must be symmetric, but {} faces {}",
                                    weights[centre - k], weights[centre + k]));
    }
  }
  for (Index k = 1; k <= centre; ++k) {
    if (w[centre + k] > w[centre + k - 1] + rounding) {
      throw OptionError(fmt::format("weights must taper from the centre, but rise from {} to {}",
                                    weights[centre + k - 1], weights[centre + k]));
    }
  }
  Mixture mixture{std::max(0.0, w[centre] / w[centre + 1] - 1), {}};
  if (std::isinf(mixture.epsilon)) {
    throw OptionError(
        "weights must be above zero beside the centre: no finite epsilon gives a one-hot window");
  }

  const double total = std::accumulate(w.begin(), w.end(), 0.0);
  for (Index i = 1; i <= centre; ++i) {
    const double drop = w[centre + i] - (i < centre ? w[centre + i + 1] : 0.0);
    mixture.p.push_back(std::max(0.0, drop) * (static_cast<double>(2 * i + 1) + mixture.epsilon) /
                        total);
  }
  return mixture;
}

}  // namespace boxwin

#include "summary/source.hpp"

#include <complex>

namespace boxwin::detail {

Answer answer(const Query& query, const Part& part) {
  const auto on_cleaned = [&](const auto& typed) -> Answer {
    const Cleaned cleaned(part.samples, typed.cleaning);
    return typed.answer({cleaned, part.edges, part.positions, part.workers});
  };
  return std::visit(on_cleaned, query);
}

Index reach(const Query& query) {
  return std::visit([](const auto& typed) { return typed.reach(); }, query) + Cleaned::kReach;
}

Cleaning along_principal_axis(const Source& source, double modulo) {
  const auto mean_vector = [&](double turn) {
    const auto mean_along = [&](double axis) {
      const Cleaning cosines{.hides_infinities = true, .modulo = turn, .axis = axis};
      return source.ask(BlocksQuery{cosines, source.size})[0].mean();
    };
    return std::complex(mean_along(0), mean_along(turn / 4));
  };
  const std::complex mean = mean_vector(modulo);
  const double doubled = std::arg(mean_vector(modulo / 2) - mean * mean);
  const double axis = std::isnan(doubled) ? 0.0 : doubled / 2 * Circle{modulo}.radius();
  return {.hides_infinities = true, .modulo = modulo, .axis = axis};
}

Source Source::in_memory(const Samples& samples, Edges edges, const Workers& workers) {
  const auto whole = [&samples, edges, &workers](const Query& query) {
    return answer(query, {samples, edges, {0, samples.size()}, workers});
  };
  return {samples.size(), edges, whole, &samples};
}

}  // namespace boxwin::detail

#include "summary/source.hpp"

#include <complex>

#include "series/circle.hpp"

namespace boxwin::detail {

Answer answer(const Query& query, const Part& part) {
  const auto on_cleaned = [&](const auto& typed) -> Answer {
    const Cleaned cleaned(part.samples, typed.cleaning);
    return typed.answer({cleaned, part.edges, part.positions, part.workers});
  };
  return std::visit(on_cleaned, query);
}

Index reach(const Query& query) {
  return std::visit([](const auto& typed) { return typed.reach() + typed.cleaning.reach(); },
                    query);
}

Cleaning along_principal_axis(const Source& source, double modulo) {
  const auto mean_vector = [&](double turn) {
    const auto mean_along = [&](double axis) {
      const Cleaning cosines{.hides_infinities = true, .modulo = turn, .axis = axis};
      return source.ask(BlocksQuery{cosines, source.size}).totals[0].mean();
    };
    return std::complex(mean_along(0), mean_along(turn / 4));
  };
  const std::complex mean = mean_vector(modulo);
  const std::complex of_doubled = mean_vector(modulo / 2);
  const double doubled_axis = std::arg(of_doubled - mean * mean);
  if (std::isnan(doubled_axis)) return {.hides_infinities = true, .modulo = modulo};
  const double mean_square_sine = (1 - (of_doubled * std::polar(1.0, -doubled_axis)).real()) / 2;
  const double radius = Circle{modulo}.radius();
  return {.hides_infinities = true,
          .modulo = modulo,
          .axis = doubled_axis / 2 * radius,
          .slope = std::sqrt(std::max(0.01, mean_square_sine)) / radius};
}

Source Source::in_memory(const Samples& samples, Edges edges, const Workers& workers) {
  const auto whole = [&samples, edges, &workers](const Query& query) {
    return answer(query, {samples, edges, {0, samples.size()}, workers});
  };
  return {samples.size(), edges, whole, &samples};
}

}  // namespace boxwin::detail

#include "summary/source.hpp"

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

Source Source::in_memory(const Samples& samples, Edges edges, const Workers& workers) {
  const auto whole = [&samples, edges, &workers](const Query& query) {
    return answer(query, {samples, edges, {0, samples.size()}, workers});
  };
  return {samples.size(), edges, whole, &samples};
}

}  // namespace boxwin::detail

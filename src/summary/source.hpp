#pragma once

#include "summary/query.hpp"

namespace boxwin::detail {

/// The share of the answer that falls to `part`, whose samples are not yet cleaned.
Answer answer(const Query& query, const Part& part);

/// How far beyond a part that reads, on either side.
Index reach(const Query& query);

/// A series that answers queries, wherever its samples are.
struct Source {
  /// `samples` and `workers` must outlive it.
  static Source in_memory(const Samples& samples, Edges edges, const Workers& workers);

  template <typename AnyQuery>
  [[nodiscard]] auto ask(const AnyQuery& query) const {
    return std::get<decltype(query.answer(std::declval<Part>()))>(answer_whole(query));
  }

  Index size = 0;
  Edges edges = Edges::reflect;
  std::function<Answer(const Query&)> answer_whole{};
  /// Null unless this process holds them all.
  const Samples* samples = nullptr;
};

/// The cleaning under which windows are chosen for angles: their unit vectors, seen along the axis
/// on which those vary most. That axis turns with the samples, so turning them changes no choice.
Cleaning along_principal_axis(const Source& source, double modulo);

}  // namespace boxwin::detail

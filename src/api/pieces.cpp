#include "api/pieces.hpp"

#include "api/chooser.hpp"
#include "filter/sweep.hpp"

namespace boxwin::detail {
namespace {

Window given_window(const Plan& plan) {
  if (!plan.window) throw OptionError("a piece of a series needs a given window");
  return *plan.window;
}

}  // namespace

Selection select_in_pieces(Index size, Options options, const Ask& ask) {
  if (!options.max_window && size > kLongestInPieces) {
    options.max_window = std::max(kLongestInPieces, options.min_window.value_or(0) | 1);
  }
  const Plan plan(options, size, kSelect);
  const Source source{size, plan.edges, ask};
  return Chooser(plan, source, plan.statistic_for(source)).select();
}

double delta_in_pieces(Index size, const Options& options, const Ask& ask) {
  const Plan plan(options, size, kSmooth);
  return plan.statistic_for({size, plan.edges, ask}).delta;
}

Answer answer_piece(const Piece& piece, const Query& query, const Options& options) {
  const Plan plan(options, piece.size, kSmooth);
  const Array<double> samples(piece.samples, piece.origin, piece.size);
  return answer(query, {samples, plan.edges, piece.positions, plan.workers});
}

std::pair<Index, Index> reach_of_window(Index size, const Options& options) {
  const Window window = given_window(Plan(options, size, kSmooth));
  return {window.before, window.length - 1 - window.before};
}

std::vector<Index> samples_at(Range positions, Index size, const Options& options) {
  const Edges edges = Plan(options, size, kSmooth).edges;
  std::vector<Index> indices;
  for (Index at = positions.first; at < positions.last; ++at)
    indices.push_back(sample_at(at, size, edges).value_or(-1));
  return indices;
}

void smooth_piece(const Piece& piece, std::span<double> out, const Options& options) {
  const Plan plan(options, piece.size, kSmooth);
  const Array<double> samples(piece.samples, piece.origin, piece.size);
  apply(samples, piece.positions, plan.statistic, given_window(plan), plan.min_count, out.data(),
        plan.workers);
}

}  // namespace boxwin::detail

#include "api/pieces.hpp"

#include "api/chooser.hpp"
#include "base/words.hpp"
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
    options.max_window = std::max<Index>(kLongestInPieces, options.min_window.value_or(0) | 1);
  }
  const Plan plan(options, size, kSelect);
  const Source source{size, plan.edges, ask};
  Selection selection = Chooser(plan, source, plan.statistic_for(source)).select();
  complete(selection, plan, options);
  return selection;
}

double delta_in_pieces(Index size, const Options& options, Task task, const Ask& ask) {
  const Plan plan(options, size, task);
  return plan.statistic_for({size, plan.edges, ask}).delta;
}

Answer answer_piece(const Piece& piece, const Query& query, const Options& options, Task task) {
  const Plan plan(options, piece.size, task);
  const Array<double> samples(piece.samples, piece.origin, piece.size);
  return answer(query, {samples, plan.edges, piece.positions, plan.workers});
}

std::pair<Index, Index> reach_of_window(Index size, const Options& options, Task task) {
  const Plan plan(options, size, task);
  const Window window = given_window(plan);
  const Index outer = Ends::outer_samples(plan.ends, plan.given_length);
  return {std::max(window.before, outer), std::max(window.after(), outer)};
}

std::vector<Index> samples_at(Range positions, Index size, const Options& options, Task task) {
  const Edges edges = Plan(options, size, task).edges;
  std::vector<Index> indices;
  for (Index at = positions.first; at < positions.last; ++at)
    indices.push_back(sample_at(at, size, edges).value_or(-1));
  return indices;
}

std::vector<SpanNeeds> needs_of_span(std::span<const Index> cuts, const Options& options,
                                     Task task) {
  const Plan plan(options, static_cast<Index>(options.times.size()), task);
  require(plan.span && is_ascending(plan.times),
          "a span across chunks needs times that ascend, with none missing: sort them, or put each "
          "series in one chunk");
  const Extent extent{plan.span.value_or(0.0), plan.align, plan.closed};
  const StatisticSpec& spec = plan.statistic.spec();
  const bool has_tiled_bits = spec.can(StatisticSpec::kSlides) && !spec.can(StatisticSpec::kExact);
  const std::vector<Range> tiles =
      has_tiled_bits ? span_tiles({0, plan.size}, plan.times, extent, plan.statistic)
                     : std::vector<Range>{};
  auto tile = tiles.begin();
  std::vector<SpanNeeds> needs;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    while (tile != tiles.end() && tile->last <= cuts[i - 1]) ++tile;
    const Index start = tile != tiles.end() ? tile->first : cuts[i - 1];
    needs.push_back({start,
                     {std::min(start, window_at(plan.times, extent, start).first),
                      std::max(cuts[i], window_at(plan.times, extent, cuts[i] - 1).last)}});
  }
  return needs;
}

void smooth_piece(const Piece& piece, std::span<double> out, const Options& options, Task task) {
  const Plan plan(options, piece.size, task);
  const Array<double> samples(piece.samples, piece.origin, piece.size);
  if (!plan.span) given_window(plan);
  plan.smoother(plan.statistic).apply(samples, piece.positions, out.data(), plan.workers);
}

}  // namespace boxwin::detail

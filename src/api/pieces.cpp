#include "api/pieces.hpp"

#include <map>

#include "api/chooser.hpp"
#include "base/words.hpp"
#include "filter/sweep.hpp"
#include "select/pool.hpp"
#include "summary/wire.hpp"

namespace boxwin::detail {
namespace {

Window given_window(const Plan& plan) {
  if (!plan.window) throw OptionError("a piece of a series needs a given window");
  return *plan.window;
}

/// What `auto` is likely to ask next. A wrong guess wastes a little time, and changes no answer.
std::vector<Query> likely_after(const Query& query, const Plan& plan) {
  if (std::holds_alternative<CensusQuery>(query)) {
    return plan.statistic.is_mean() ? SampleSpectrum::queries(plan.size, {})
                                    : std::vector<Query>{steps_query(plan.size, {})};
  }
  const auto* blocks = std::get_if<BlocksQuery>(&query);
  if (blocks == nullptr || blocks->block == plan.size) return {};
  return SampleSpectrum::queries(plan.size, blocks->cleaning);
}

/// A pass may have to make or load the series again. So it answers the likely queries too.
Source remote_source(const Plan& plan, const Ask& ask, bool wants_spectrum) {
  auto whole = [&plan, &ask, wants_spectrum,
                known = std::map<std::string, Answer>()](const Query& query) mutable {
    const std::string key = encode(query);
    if (const auto found = known.find(key); found != known.end()) return found->second;
    std::vector<Query> queries = wants_spectrum ? likely_after(query, plan) : std::vector<Query>();
    std::erase_if(queries, [&](const Query& other) { return encode(other) == key; });
    queries.push_back(query);
    std::vector<Answer> answers = ask(queries);
    for (std::size_t i = 0; i + 1 < queries.size(); ++i)
      known[encode(queries[i])] = std::move(answers.at(i));
    return std::move(answers.at(queries.size() - 1));
  };
  return {plan.size, plan.edges, std::move(whole)};
}

Options with_bounded_window(Options options, Index size) {
  if (!is_given(options) && !options.max_window && size > kLongestInPieces)
    options.max_window = std::max<Index>(kLongestInPieces, options.min_window.value_or(0) | 1);
  return options;
}

/// These positions and all that their windows hold. A chunk at either end may have none.
Range with_windows(const Times& times, const Extent& extent, Range positions) {
  const Index first = std::min(positions.first, static_cast<Index>(times.size()) - 1);
  const Index last = std::max<Index>(positions.last - 1, 0);
  return {std::min(first, window_at(times, extent, first).first),
          std::max(last + 1, window_at(times, extent, last).last)};
}

/// A stretch, taken as if it were the whole series.
struct Stretch {
  Stretch(std::span<const double> y, const Options& options, const BandBasis& basis)
      : plan(options, std::ssize(y), kFit),
        samples(y, plan.edges),
        smoother(plan.smoother(plan.statistic)),
        request{samples,     basis.cleaning, smoother,    plan.align,
                basis.noise, plan.level,     basis.totals} {
    smoother.length = basis.length;
  }

  Plan plan;
  Array<double> samples;
  Smoother smoother;
  BandRequest request;
};

}  // namespace

Selection select_in_pieces(Index size, const Options& options, std::span<const Ask> series) {
  const Options bounded = with_bounded_window(options, size);
  const Plan plan(bounded, size, kSelect);
  std::vector<Selection> each;
  for (const Ask& ask : series) {
    const Source source = remote_source(plan, ask, plan.criterion == Criterion::automatic);
    each.push_back(Chooser(plan, source, plan.statistic_for(source)).select());
  }
  Selection selection = each.size() == 1 ? std::move(each[0]) : pool(each, false);
  complete(selection, plan, bounded);
  return selection;
}

double delta_in_pieces(Index size, const Options& options, Task task, const Ask& ask) {
  const Plan plan(options, size, task);
  return plan.statistic_for(remote_source(plan, ask, false)).delta;
}

std::pair<Selection, BandBasis> start_band(Index size, const Options& options, const Ask& ask) {
  const Options bounded = with_bounded_window(options, size);
  const Plan plan(bounded, size, kFit);
  require(plan.edges != Edges::wrap && !options.modulo,
          "a band of angles, or with edges 'wrap', needs each series in one chunk: rechunk y");
  const Source source = remote_source(plan, ask, true);
  const Statistic statistic = plan.statistic_for(source);
  Chooser chooser(plan, source, statistic);
  Selection selection =
      is_given(options)
          ? Selection{.window = plan.smoother(statistic).length, .score = kNaN, .span = plan.span}
          : chooser.select();
  const Noise noise = chooser.usable() < kFewestForBand ? Noise{} : chooser.noise();
  if (auto note = note_on_band(chooser.usable(), noise)) selection.notes.push_back(*note);
  complete(selection, plan, bounded);
  return {selection, {chooser.cleaning(), noise, chooser.usable(), selection.window}};
}

std::vector<Range> needs_of_band(std::span<const Index> cuts, const Options& options,
                                 const BandBasis& basis) {
  const Plan plan(options, cuts.back(), kFit);
  const Smoother smoother = plan.smoother(plan.statistic);
  const auto widened = [&](Range range, Index by) {
    return Range{std::max<Index>(0, range.first - by), std::min(plan.size, range.last + by)};
  };
  const auto windows_of = [&](Range range) {
    if (!smoother.extent) return widened(range, 2 * smoother.window.length);  // Any edge rule's.
    return with_windows(plan.times, *smoother.extent, range);
  };
  const Index cell = LocalVariance::cell_for(basis.length);
  std::vector<Range> needs;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    // The blur is a mean of what a mean of the line changes.
    const Range range = widened(windows_of(windows_of({cuts[i - 1], cuts[i]})),
                                LocalVariance::kCellsReached * cell);
    needs.push_back({range.first / cell * cell, range.last});
  }
  return needs;
}

BandTotals totals_of_stretch(std::span<const double> y, Range positions, const Options& options,
                             const BandBasis& basis) {
  const Stretch stretch(y, options, basis);
  return band_totals(stretch.request, positions, stretch.plan.workers);
}

void band_of_stretch(std::span<const double> y, const double* line, const Options& options,
                     const BandBasis& basis, double* lower, double* upper) {
  const Stretch stretch(y, options, basis);
  if (basis.usable < kFewestForBand) {
    std::fill_n(lower, y.size(), kNaN);
    std::fill_n(upper, y.size(), kNaN);
  } else {
    find_band(stretch.request, line, lower, upper, stretch.plan.workers);
  }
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
    needs.push_back({start, with_windows(plan.times, extent, {start, cuts[i]})});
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

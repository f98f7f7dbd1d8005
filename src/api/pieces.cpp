// What a piece of an array must hold, and its results.
#include "api/pieces.hpp"

#include "api/box_plan.hpp"
#include "api/runs.hpp"
#include "api/staged.hpp"
#include "api/timing.hpp"
#include "api/validate.hpp"
#include "base/words.hpp"
#include "summary/wire.hpp"

namespace boxwin::detail {
namespace {

bool chooses_in_one_piece(const Options& options) {
  return !is_given(options) && spec_of(options.criterion).reads_samples;
}

bool needs_all_samples(const Call& call, const Options& options, const Plan& plan) {
  return plan.statistic.is_fitted() && (!is_given(options) || call.task == kFit);
}

std::string reason_for_whole(const Call& call, const Options& options, const Plan& plan) {
  if (options.adaptive && !is_ladder(options)) return "adaptive";
  if (call.task == kDespike && !is_given(options)) return "despike without a window";
  if (chooses_in_one_piece(options))
    return fmt::format("the criterion '{}'", name_of(options.criterion));
  if (needs_all_samples(call, options, plan)) return "a fit that is chosen or has a band";
  if (call.task == kFit && (plan.edges == Edges::wrap || options.modulo))
    return "a band of angles, or with edges 'wrap',";
  if (is_given(options) && !plan.needs_delta()) return {};
  if (!options.by.empty()) return "by";
  const bool is_named = options.times.size() > 0 && call.timeline.origin == Timeline::Origin::named;
  return is_named && !options.span ? "with times and no given span, it" : "";
}

Margins margins_of(const Window& window, const Statistic& statistic, Edges edges, Index length) {
  if (statistic.spec().can(StatisticSpec::kTwice))
    return {window.length, window.length, edges == Edges::wrap};
  // The blocks of moments start up to a window earlier, and `inward` may move a window by its
  // length.
  if (edges == Edges::inward || statistic.is_of_moments() ||
      statistic.spec().of_window == of_moments)
    return {2 * window.length, window.length, edges == Edges::wrap};
  if (edges == Edges::shrink)
    return {std::max<Index>(0, window.before), std::max<Index>(0, window.after())};
  // The other rules read inwards as far as the window reaches outwards.
  const Index reach = std::max({window.before, window.after(), Ends::outer_samples(edges, length)});
  return {reach, reach, edges == Edges::wrap};
}

Margins margins_of(const Plan& plan) {
  return plan.window ? margins_of(*plan.window, plan.statistic, plan.edges, plan.given_length)
                     : Margins{};
}

/// These positions and all that their windows hold.
Range with_windows(const Smoother& smoother, Range positions, Index size) {
  if (!smoother.extent) {
    const Index reach = 2 * smoother.window.length;  // Any edge rule's.
    return {std::max<Index>(0, positions.first - reach), std::min(size, positions.last + reach)};
  }
  const auto at = [&](Index i) { return window_at(smoother.times, *smoother.extent, i); };
  Range held{std::min(positions.first, at(positions.first).first),
             std::max(positions.last, at(positions.last - 1).last)};
  for (Index i = positions.first; smoother.extent->span.months > 0 && i < positions.last; ++i)
    held = {std::min(held.first, at(i).first), std::max(held.last, at(i).last)};
  return held;
}

void widen_for_span(std::vector<Stretch>& stretches, const Plan& plan) {
  require(is_ascending(plan.times),
          "a span across chunks needs times that ascend, with none missing: sort them, or put each "
          "series in one chunk");
  const Smoother smoother = plan.smoother();
  const StatisticSpec& spec = plan.statistic.spec();
  std::vector<Range> tiles;
  if (smoother.extent && spec.can(StatisticSpec::kSlides) && !spec.can(StatisticSpec::kExact))
    tiles = span_tiles({0, plan.size}, plan.times, *smoother.extent, plan.statistic);
  auto tile = tiles.begin();
  for (Stretch& one : stretches) {
    while (tile != tiles.end() && tile->last <= one.first) ++tile;
    if (tile != tiles.end()) one.start = tile->first;
    const Range held = with_windows(smoother, {one.start, one.last}, plan.size);
    std::tie(one.origin, one.end) = std::pair(held.first, held.last);
  }
}

/// The band holds a mean of what a mean of the line changes, and the noise's level in some cells.
void widen_for_band(std::vector<Stretch>& stretches, const Plan& plan, Index length) {
  const Smoother smoother = plan.smoother();
  for (Stretch& one : stretches) {
    Range held{one.first, one.last};
    for (int means = 0; means < 3; ++means) held = with_windows(smoother, held, plan.size);
    one.origin = std::min<Index>(one.origin, held.first);
    one.end = std::max<Index>(one.end, held.last);
    widen_to_cells(one, length);
  }
}

template <typename T>
void filter_piece(const Line<T>& line, const Stretch& at, const Plan& plan) {
  const Edges edges = base_of(plan.edges);
  if (!plan.span) {
    Smoother smoother = plan.smoother();
    smoother.companions.origin = at.origin;
    smoother.apply(Array<T>(line.y, edges, at.origin, at.size), {at.first, at.last}, line.values,
                   plan.workers);
    return;
  }
  // The times are those of the piece.
  const Buffer<T> from_start(at.last - at.start);
  plan.smoother().apply(Array<T>(line.y, edges), {at.start - at.origin, at.last - at.origin},
                        from_start.data(), plan.workers);
  std::copy_n(from_start.data() + (at.first - at.start), at.last - at.first, line.values);
}

/// The piece is taken as if it were the whole series.
template <typename T>
void band_of_piece(const Line<T>& line, const Stretch& at, const Options& options,
                   const Basis& basis) {
  const std::vector<double> y(line.y.begin(), line.y.end());
  std::array<std::vector<double>, 3> results = {y, y, y};
  const Plan plan(options, std::ssize(y), kFit);
  plan.smoother().apply(Array<double>(y, base_of(plan.edges)), {0, plan.size}, results[0].data(),
                        plan.workers);
  add_band<double>({y, results[0].data(), results[1].data(), results[2].data()}, plan, basis.band,
                   basis.totals);
  std::copy_n(&results[1][at.first - at.origin], at.last - at.first, line.lower);
  std::copy_n(&results[2][at.first - at.origin], at.last - at.first, line.upper);
}

}  // namespace

Options across_pieces(Options options) {
  if (options.span) return options;
  options.times = {};
  return options;
}

Stretches with_margins(const Cuts& cuts, std::span<const Margins> of_last_axes) {
  Stretches all;
  for (Index axis = 0; const std::vector<std::int64_t>& own : cuts) {
    if (own.size() < 2 || own[0] != 0 ||
        std::adjacent_find(own.begin(), own.end(), std::greater_equal()) != own.end())
      throw std::invalid_argument("the cuts of an axis must rise from 0");
    const Index among_last = axis++ - (std::ssize(cuts) - std::ssize(of_last_axes));
    const auto [before, after, wraps] = among_last < 0 ? Margins{} : of_last_axes[among_last];
    const Index size = own.back();
    std::vector<Stretch>& along = all.emplace_back();
    for (std::size_t i = 1; i < own.size(); ++i) {
      Range held{own[i - 1] - before, own[i] + after};
      if (wraps && held.size() >= size) held = {0, size};
      if (!wraps) held = {std::max<Index>(0, held.first), std::min(size, held.last)};
      along.push_back({own[i - 1], own[i], held.first, held.last, size, own[i - 1]});
    }
  }
  return all;
}

void widen_to_cells(Stretch& stretch, Index length) {
  const Index cell = LocalVariance::cell_for(length);
  const Index reach = LocalVariance::kCellsReached * cell;
  stretch.origin = std::max<Index>(0, stretch.origin - reach) / cell * cell;
  stretch.end = std::min<Index>(stretch.size, stretch.end + reach);
}

void require_fit_for_pieces(const Call& call, const Options& options) {
  std::string reason = reach_of(call, options).needs_whole;
  if (!options.by.empty()) reason = "by";
  if (options.times.size() > 0 && !options.span &&
      call.timeline.origin == Timeline::Origin::named &&
      !(degree_of(options) > 0 && is_ascending(options.times)))
    reason = "with times and no given span, it";
  require(reason.empty(), "{} needs the whole series in one chunk: rechunk y", reason);
}

Report run_piece(const Call& call, const Options& options) {
  const Stretch& at = call.piece->stretches.back();
  const Options own = across_pieces(options);
  Plan plan(own, at.size, call.task);
  plan.place_samples(options.times);
  require(is_given(own) && !plan.needs_delta(), "a piece needs its window and any delta");
  const Basis basis = call.task == kFit ? decode<Basis>(call.piece->basis) : Basis{};
  Report report;
  for (const Batch& batch : batches_of(call.data)) {
    with_staged(batch, true, [&](const auto& staged) {
      if (staged.is_rounded) report.warnings = {warning_on_rounding()};
      for (Index i = 0; i < batch.numbers.size(); ++i) {
        const auto line = staged.line(i);
        filter_piece(line, at, plan);
        Finish::of(own).apply(line.y.data() + (at.first - at.origin), at.last - at.first,
                              line.values);
        if (call.task == kFit) band_of_piece(line, at, own, basis);
      }
    });
  }
  return report;
}

}  // namespace boxwin::detail

namespace boxwin {

using namespace detail;

Reach reach_of(const Call& call, const Options& options) {
  check_call(call, options);
  if (call.data.empty()) return {};
  Reach reach{.warnings = warnings_on_layout(call, options)};
  if (call.axes > 1) {
    reach.needs_survey = BoxPlan(options, call).needs_choice();
    return reach;
  }
  const Index size = std::max<Index>(1, call.data[0].y.shape.back());
  const Options own = across_pieces(options);
  const Plan plan(own, size, call.task);
  const Margins margins = margins_of(plan);
  reach.needs_whole = reason_for_whole(call, options, plan);
  constexpr Index kMostJoined = 1 << 25;
  // A polynomial that wraps would meet its times out of order.
  if (margins.wraps && plan.statistic.degree > 0 && options.times.size() > 0)
    reach.needs_whole = "a polynomial with times and edges 'wrap'";
  reach.is_worth_joining =
      !reach.needs_whole.empty() && plan.statistic.is_fitted() && size <= kMostJoined;
  reach.needs_survey = !is_given(options) || plan.needs_delta() || call.task == kFit;
  std::tie(reach.before, reach.after, reach.wraps) =
      std::tuple(margins.before, margins.after, margins.wraps);
  // No months are longer than mean ones by as much as four days.
  if (plan.span) reach.width = plan.span->size + (plan.span->months > 0 ? 4 * kSecondsPerDay : 0);
  // Across pieces, a chosen window counts samples.
  const Options counting{
      .window = 1, .align = options.align, .times = options.times, .degree = degree_of(options)};
  std::vector<Track> tracks = tracks_of({Group{size}}, call, plan.span ? Options{} : counting);
  for (Note& note : tracks[0].notes) reach.warnings.push_back(std::move(note));
  return reach;
}

Stretches stretches_for(const Call& call, const Options& options, const Cuts& cuts,
                        std::string_view basis) {
  require_fit_for_pieces(call, options);
  if (call.axes > 1) {
    const BoxSmoother box = BoxPlan(options, call, basis).smoother();
    std::vector<Margins> margins;
    for (const Window* side : {&box.layers, &box.rows, &box.columns})
      margins.push_back(margins_of(*side, box.statistic, box.edges, 0));
    return with_margins(cuts, std::span(margins).last(call.axes));
  }
  const Options own = across_pieces(options);
  const Plan plan(own, cuts.back().back(), call.task);
  Stretches stretches = with_margins(cuts, std::array{margins_of(plan)});
  if (plan.span) widen_for_span(stretches.back(), plan);
  if (call.task == kFit) widen_for_band(stretches.back(), plan, decode<Basis>(basis).band.length);
  return stretches;
}

}  // namespace boxwin

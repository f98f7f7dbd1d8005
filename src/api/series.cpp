#include "api/series.hpp"

#include "api/validate.hpp"
#include "base/words.hpp"
#include "filter/finish.hpp"
#include "filter/hampel.hpp"
#include "noise/spikes.hpp"
#include "select/adaptive_tuning.hpp"
#include "series/circle.hpp"

namespace boxwin::detail {
namespace {

/// Doubles to work in: the caller's own array if it holds doubles, and else a copy of it.
template <typename T>
class Doubles {
 public:
  Doubles(T* array, Index size, bool is_filled = false) : array_(array), size_(size) {
    if constexpr (!std::is_same_v<T, double>)
      std::copy_n(array, is_filled ? size : 0, copy_.reserve(size));
  }

  [[nodiscard]] double* data() const {
    if constexpr (std::is_same_v<T, double>) return array_;
    return copy_.data();
  }

  void write_back() const {
    if constexpr (!std::is_same_v<T, double>) std::copy_n(data(), size_, array_);
  }

 private:
  T* array_;
  Index size_;
  Buffer<double> copy_;
};

template <typename T>
Selection despike_without_window(const Line<T>& line, const Plan& plan, const Options& options) {
  std::copy(line.y.begin(), line.y.end(), line.values);
  const Doubles cleaned(line.values, plan.size, true);
  Selection selection{.score = kNaN};
  add_notes(selection, remove_spikes({cleaned.data(), line.y.size()}, options, plan.workers));
  cleaned.write_back();
  return selection;
}

/// `adaptive` knows windows to one side as trailing ones, so it gets the series reversed.
template <typename T>
Selection adapt_leading(const Line<T>& line, const Call& call, const Options& options) {
  Options own = options;
  own.align = Align::trailing;
  const ReversedTimes times(options.times);
  own.times = times.get();
  if (own.closed == Closed::left || own.closed == Closed::right)
    own.closed = own.closed == Closed::left ? Closed::right : Closed::left;
  Group backwards{.size = std::ssize(line.y)};
  backwards.reverse();
  Selection selection = on_rows(
      line, backwards, [&](const Line<T>& reversed) { return run_series(reversed, call, own); });
  selection.options.align = Align::leading;
  if (selection.span) selection.options.closed = options.closed;
  return selection;
}

template <typename T>
void filter(const Line<T>& line, const Plan& plan, Selection& selection) {
  const Smoother smoother = plan.smoother();
  smoother.apply(Array<T>(line.y, base_of(plan.edges)), {0, plan.size}, line.values, plan.workers);
  selection.window = smoother.length;
  if (const Ladder& ladder = plan.statistic.ladder; ladder.longest > 0)
    add_note(selection,
             remark("adaptive", "The variances of windows from {} to {} samples are mixed.",
                    ladder.shortest, ladder.longest));
  if (plan.statistic.hampel) add_note(selection, plan.statistic.hampel->warning());
  if (plan.min_count > selection.window && !plan.span &&
      !plan.statistic.spec().can(StatisticSpec::kAlwaysThere))
    add_note(selection, remark("min_count", "min_count {} exceeds the window of {}.",
                               plan.min_count, selection.window));
}

/// A mixture of means keeps a parabola already. A derivative is that of a short polynomial through
/// it.
template <typename T>
Selection adapt_polynomial(const Line<T>& line, const Call& call, const Options& options) {
  Options of_mean = options;
  std::tie(of_mean.degree, of_mean.derivative) = std::pair(0, 0);
  if (options.edges == Edges::inward) of_mean.edges.reset();
  if (options.derivative == 0) return run_series(line, call, of_mean);
  require(call.task != kFit, "an adaptive derivative has no band: use smooth");
  const std::vector<double> y(line.y.begin(), line.y.end());
  std::vector<double> mixed(y.size());
  const Selection of_line =
      run_series<double>({.y = y, .values = mixed.data(), .step = line.step}, call, of_mean);
  Options own = options;
  own.adaptive = false;
  Selection selection =
      run_series<T>({.y = line.y, .abscissae = line.abscissae}, {.task = kSelect}, own);
  // No mixture is better than one polynomial that fits the whole series.
  if (selection.window + 1 >= std::ssize(y)) return run_series(line, call, own);
  for (const Note& note : of_line.typed_notes) {
    if (note.code == "adaptive")
      add_note(selection, remark("adaptive",
                                 "It is the derivative of a line in which each sample has its own "
                                 "mixture of windows."));
  }
  own.times = {};
  own.window = std::max<Index>(
                   degree_of(options) + 1,
                   std::lround(tuning::kDerivativeShare * static_cast<double>(selection.window))) |
               1;
  Plan plan(own, std::ssize(y), call.task);
  plan.place_samples(line.abscissae);
  plan.smoother().apply(Array<double>(mixed, base_of(plan.edges)), {0, plan.size}, line.values,
                        plan.workers);
  Finish::of(options).apply(line.y.data(), plan.size, line.values);
  return selection;
}

/// All that needs the criteria or the noise.
template <typename T>
Selection study(const Line<T>& line, const Call& call, const Plan& plan, const Options& options) {
  const Subject<T> subject(line.y, plan);
  Chooser chooser(plan, subject.source, line.step);
  if (call.task == kScore) return chooser.score(call.vertices);
  Selection selection = chooser.select(options);
  if (line.values == nullptr) return selection;

  const Plan settled = plan.under(selection, options, call.task);
  require(
      !options.adaptive || !settled.window || settled.window->holds_own_sample(),
      "adaptive mixes windows that hold their own sample: leave out closed, and shift the result");
  const Doubles mixed(line.values, options.adaptive ? plan.size : 0);
  if (options.adaptive && chooser.adapt(settled.smoother(), mixed.data(), selection)) {
    mixed.write_back();
  } else {
    filter(line, settled, selection);
  }
  if (line.lower != nullptr) add_band(line, settled, chooser.start_band(selection));
  return selection;
}

}  // namespace

template <typename T>
void add_band(const Line<T>& line, const Plan& plan, const BandBasis& basis,
              const std::optional<BandTotals>& of_whole) {
  if (basis.usable < kFewestForBand) {
    std::fill_n(line.lower, plan.size, kNaN);
    std::fill_n(line.upper, plan.size, kNaN);
    return;
  }
  const Doubles lower(line.lower, plan.size);
  const Doubles upper(line.upper, plan.size);
  Smoother smoother = plan.smoother();
  smoother.length = basis.length;
  const auto find = plan.statistic.modulo > 0 ? find_band_of_angles : find_band;
  find({Array<T>(line.y, base_of(plan.edges)), basis.cleaning, smoother, plan.align, basis.noise,
        plan.level, of_whole},
       Doubles(line.values, plan.size, true).data(), lower.data(), upper.data(), plan.workers);
  lower.write_back();
  upper.write_back();
}

template <typename T>
Selection run_series(const Line<T>& line, const Call& call, const Options& options) {
  if (options.adaptive && degree_of(options) > 0) return adapt_polynomial(line, call, options);
  if (options.adaptive && options.align == Align::leading && !is_ladder(options))
    return adapt_leading(line, call, options);
  Plan plan(options, std::ssize(line.y), call.task);
  plan.place_samples(line.abscissae);
  if (call.task == kDespike && !is_given(options))
    return despike_without_window(line, plan, options);
  if (plan.needs_delta()) {
    const Array<T> samples(line.y, plan.scored_edges);
    plan.measure_delta(Source::in_memory(samples, plan.scored_edges, plan.workers));
  }
  Selection selection{.score = kNaN, .span = plan.span};
  if (is_given(options) && call.task != kFit) {
    filter(line, plan, selection);
    if (call.detail == Call::Detail::all) plan.record(selection, options);
  } else {
    selection = study(line, call, plan, options);
  }
  if (call.task == kScore) return selection;
  if (line.values != nullptr) Finish::of(options).apply(line.y.data(), plan.size, line.values);
  if (!options.modulo && plan.statistic.spec().can(StatisticSpec::kEstimate) &&
      looks_like_degrees(line.y))
    add_note(selection, warning("degrees",
                                "The values look like degrees that pass through north, but were "
                                "taken as numbers on a line.",
                                "For the mean of angles", "modulo", "360"));
  if (call.detail == Call::Detail::all) selection.weights = plan.weights_of(selection);
  return selection;
}

template void add_band(const Line<double>&, const Plan&, const BandBasis&,
                       const std::optional<BandTotals>&);
template Selection run_series(const Line<float>&, const Call&, const Options&);
template Selection run_series(const Line<double>&, const Call&, const Options&);

}  // namespace boxwin::detail

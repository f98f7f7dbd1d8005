#include "api/panel.hpp"

#include <fmt/format.h>
#include <utility>

#include "api/many.hpp"
#include "api/validate.hpp"
#include "base/words.hpp"
#include "select/pool.hpp"
#include "series/spacing.hpp"

namespace boxwin::detail {
namespace {

Index size_of(const AnyLine& line) {
  return std::visit([](const auto& typed) { return std::ssize(typed.y); }, line);
}

/// A group as it is smoothed.
struct Track {
  /// The rows in the order of time, where that is not the group's own.
  std::optional<Group> sorted;
  /// Their times, for a span. All columns share both.
  std::unique_ptr<GroupTimes> sorted_times;
  bool uses_span = false;
  /// As in `Line`.
  double step = 0.0;
};

class PanelRun {
 public:
  PanelRun(const Panel& panel, const Options& options)
      : panel_(panel), options_(options), whole_{.size = size_of(panel.lines[0])} {
    if (options.times.size() == 0) return;
    tracks_.resize(group_count());
    choose_timing();
    for (Index g = 0; g < group_count(); ++g) {
      Track& track = tracks_[g];
      const bool follows_time = track.uses_span || panel.timing == Panel::Timing::named;
      if (!follows_time || is_ascending(GroupTimes(group(g), options.times).get())) continue;
      Group& rows = track.sorted.emplace(group(g));
      rows.sort_by(options.times);
      if (track.uses_span) track.sorted_times = std::make_unique<GroupTimes>(rows, options.times);
    }
  }

  PanelResult run() && {
    if (!options_.pooled || is_given(options_)) {
      run_all(options_, true, panel_.detail);
      return std::move(result_);
    }
    run_all(options_, false, Detail::full);
    Selection& pooled = result_.pooled.emplace(
        pool(result_.selections,
             kCriteria.at(static_cast<std::size_t>(options_.criterion)).takes_even_windows));
    if (options_.criterion == Criterion::automatic && !pooled.span && !pooled.windows.empty() &&
        spec_of(options_.stat).can(StatisticSpec::kEstimate))
      pool_spectra(pooled);
    for (const std::string& warning : warnings_of(result_.selections))
      pooled.notes.push_back(warning);
    Options kept = options_;
    if (!pooled.span) kept.times = {};
    complete(pooled, Plan(kept, std::max<Index>(whole_.size, 1), kSelect), kept);
    if (std::visit([](const auto& line) { return line.values == nullptr; }, panel_.lines[0]))
      return std::move(result_);
    Options given = pooled.options;
    if (panel_.task == kMoving) given.edges = options_.edges;
    given.times = options_.times;
    given.threads = options_.threads;
    given.progress = options_.progress;
    run_all(given, true, Detail::brief);
    return std::move(result_);
  }

 private:
  [[nodiscard]] Index group_count() const { return std::max<Index>(1, std::ssize(panel_.groups)); }
  [[nodiscard]] const Group& group(Index number) const {
    return panel_.groups.empty() ? whole_ : panel_.groups[number];
  }

  void choose_timing() {
    using Timing = Panel::Timing;
    const Timing timing = panel_.timing;
    const bool is_settled = options_.span || timing == Timing::named;
    const bool may_choose = !is_given(options_) && is_fit_for_span(options_) &&
                            (timing == Timing::offered ||
                             (options_.criterion == Criterion::automatic && !options_.edges));
    Index with_span = 0;
    for (Index g = 0; g < group_count(); ++g) {
      bool& uses_span = tracks_[g].uses_span = is_settled && !options_.window && !options_.weights;
      if (is_settled || !(may_choose || panel_.warns || options_.criterion == Criterion::cycle))
        continue;
      const Spacing spacing(GroupTimes(group(g), options_.times).get());
      tracks_[g].step = spacing.usual_step * static_cast<double>(options_.times.unit) / 1e9;
      uses_span =
          may_choose && (timing == Timing::own ? spacing.calls_for_span
                                               : !spacing.is_even && spacing.usual_step > 0);
      with_span += uses_span ? 1 : 0;
      if (uses_span || !panel_.warns || (panel_.task == kDespike && !is_given(options_))) continue;
      result_.ignores_uneven_times |= !spacing.is_even;
      result_.looks_into_the_future |=
          options_.align == Align::trailing && spacing.descends && spacing.steps_back == 0;
    }
    if (is_settled || !options_.pooled) return;
    for (Track& track : tracks_) track.uses_span = 2 * with_span > group_count();
  }

  /// Calls `use(problem)` for one series, under a window of samples.
  template <typename Use>
  void with_problem(Index number, Options options, const Use& use) const {
    options.times = {};
    if (options.align == Align::leading) options.align = Align::trailing;
    std::visit(
        [&]<typename T>(const Line<T>& line) {
          std::vector<T> copy;
          const Call<T> call(panel_.groups.empty()
                                 ? line.y
                                 : group(number % group_count()).gather(line.y.data(), copy),
                             options, kSelect);
          use(call.chooser().problem());
        },
        panel_.lines[number / group_count()]);
  }

  /// Replaces the choice from the series' scores by that from their mean spectrum.
  void pool_spectra(Selection& pooled) const {
    std::vector<Index> scored;
    for (Index number = 0; number < std::ssize(result_.selections); ++number) {
      if (!result_.selections[number].windows.empty()) scored.push_back(number);
    }
    if (scored.size() < 2) return;
    std::vector<SampleSpectrum> spectra(scored.size());
    for_each_series(std::ssize(scored), whole_.size / group_count(), options_,
                    [&](Index i, const Options& own) {
                      with_problem(scored[i], own, [&](const Problem& problem) {
                        (spectra[i] = spectrum_for_auto(problem)).samples = std::vector<double>();
                      });
                    });
    std::stable_sort(scored.begin(), scored.end(), [&](Index a, Index b) {
      return result_.selections[a].windows.back() < result_.selections[b].windows.back();
    });
    with_problem(scored[scored.size() / 2], options_, [&](const Problem& problem) {
      std::vector<std::string> notes = std::move(pooled.notes);
      pooled = by_auto_on_all(problem, spectra);
      pooled.notes = std::move(notes);
    });
  }

  void run_all(const Options& options, bool writes, Detail detail) {
    const Index groups = group_count();
    result_.selections.resize(panel_.lines.size() * groups);
    for_each_series(std::ssize(result_.selections), whole_.size / groups, options,
                    [&](Index number, const Options& own) {
                      result_.selections[number] = std::visit(
                          [&]<typename T>(const Line<T>& line) {
                            return run_one(writes ? line : Line<T>{line.y}, number % groups, own,
                                           detail);
                          },
                          panel_.lines[number / groups]);
                    });
  }

  template <typename T>
  [[nodiscard]] Selection run_one(Line<T> line, Index number, const Options& options,
                                  Detail detail) const {
    const auto run = [&](const Options& own) {
      return [&](const Line<T>& part) { return run_series(part, own, detail); };
    };
    line.task = panel_.task;
    if (tracks_.empty())
      return panel_.groups.empty() ? run_series(line, options, detail)
                                   : on_rows(line, group(number), run(options));
    const Track& track = tracks_[number];
    line.step = track.step;
    const Group& rows = track.sorted ? *track.sorted : group(number);
    for (T* out : {line.values, line.lower, line.upper}) {
      for (Index i = 0; out != nullptr && rows.size < group(number).size && i < group(number).size;
           ++i)
        out[group(number).row(i)] = panel_.task == kDespike ? line.y[group(number).row(i)] : kNaN;
    }
    if (rows.size == 0) return no_smoothing("No sample has a time");
    const GroupTimes times(rows, track.uses_span && !track.sorted_times ? options.times : Times{});
    Options own = options;
    own.times = track.sorted_times ? track.sorted_times->get() : times.get();
    return on_rows(line, rows, run(own));
  }

  const Panel& panel_;
  const Options& options_;
  Group whole_;
  /// For each group; empty without times.
  std::vector<Track> tracks_;
  PanelResult result_;
};

}  // namespace

void check_lengths(const Options& options, Index size) {
  const Times& times = options.times;
  require(times.ticks.empty() || times.values.empty(), "times must have ticks or values, not both");
  require(times.unit >= 0 && (times.unit == 0 || times.values.empty()),
          "times may have a unit only with ticks, and not below 0");
  require(std::none_of(times.values.begin(), times.values.end(),
                       [](double time) { return std::isinf(time); }),
          "times must not be infinite");
  for (const auto& [name, count] :
       {std::pair("times", times.size()), std::pair("by", options.by.size())})
    require(count == 0 || std::cmp_equal(count, size),
            "{} has {} values, but y has {} samples: give one for each", name, count, size);
}

std::set<std::string> warnings_of(std::span<const Selection> selections) {
  std::set<std::string> warnings;
  for (const Selection& selection : selections) {
    for (const std::string& note : selection.notes) {
      if (note.starts_with("Warning: ")) warnings.insert(note);
    }
  }
  return warnings;
}

PanelResult run_panel(const Panel& panel, const Options& options) {
  if (panel.lines.empty()) return {};
  if (panel.task != kSmooth) validate(options, panel.task);
  for (const AnyLine& line : panel.lines) check_lengths(options, size_of(line));
  return PanelRun(panel, options).run();
}

}  // namespace boxwin::detail

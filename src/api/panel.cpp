// Many series at once: several columns, each cut into groups of rows.
#include "api/many.hpp"
#include "api/runs.hpp"
#include "api/staged.hpp"
#include "api/timing.hpp"
#include "api/validate.hpp"
#include "base/sort_by.hpp"
#include "select/pool.hpp"

namespace boxwin::detail {
namespace {

template <typename T>
Selection run_track(Line<T> line, const Track& track, const Call& call, const Options& options) {
  const Group& rows = track.sorted ? *track.sorted : track.group;
  const auto run_on = [&](const Options& own) {
    return on_rows(line, rows, [&](const Line<T>& part) { return run_series(part, call, own); });
  };
  const auto run_with = [&](const Options& given) {
    if (given.other.empty() && given.sample_weights.empty()) return run_on(given);
    Options own = given;
    std::array<std::vector<double>, 2> copies;
    if (!own.other.empty()) own.other = rows.gather(own.other.data(), copies[0]);
    if (!own.sample_weights.empty())
      own.sample_weights = rows.gather(own.sample_weights.data(), copies[1]);
    return run_on(own);
  };
  if (options.times.size() == 0) return run_with(options);
  line.step = options.times.unit == 0 ? 0.0 : track.step;
  for (T* out : {line.values, line.lower, line.upper}) {
    for (Index i = 0; out != nullptr && rows.size < track.group.size && i < track.group.size; ++i)
      out[track.group.row(i)] = call.task == kDespike ? line.y[track.group.row(i)] : kNaN;
  }
  if (rows.size == 0) return no_smoothing("No sample has a time");
  const GroupTimes times(rows, (track.uses_span || degree_of(options) > 0) && !track.sorted_times
                                   ? options.times
                                   : Times{});
  line.abscissae = track.sorted_times ? track.sorted_times->get() : times.get();
  Options own = options;
  own.times = track.uses_span ? line.abscissae : Times{};
  return run_with(own);
}

class Panel {
 public:
  Panel(const Call& call, const Options& options)
      : call_(call),
        options_(options),
        size_(call.data[0].y.shape.back()),
        batches_(batches_of(call.data)),
        tracks_(tracks_of(options.by.empty() ? std::vector{Group{size_}} : groups_of(options.by),
                          call, call.each.empty() ? options : Options{})),
        count_(batches_.empty() ? 0 : batches_.back().first + batches_.back().numbers.size()) {
    if (!call.each.empty() && std::ssize(call.each) != count_ * std::ssize(tracks_))
      throw std::invalid_argument("each needs options for every series and group");
  }

  Report run() && {
    if (!options_.pooled || is_given(options_) || count_ == 0) {
      run_all(call_, options_);
    } else if (const Selection& pooled = report_.pooled.emplace(choose_pooled());
               call_.task != kSelect) {
      Call brief = call_;
      brief.detail = std::min(call_.detail, Call::Detail::window_and_notes);
      run_all(brief, in_call(applying(pooled, call_.task), options_));
    }
    report_tracks();
    report_.warnings = warnings_.all();
    return std::move(report_);
  }

 private:
  void report_tracks() {
    const auto has_notes = [](const Track& track) { return !track.notes.empty(); };
    // Each group's own counts would make a warning for each.
    if (const auto first = std::find_if(tracks_.begin(), tracks_.end(), has_notes);
        first != tracks_.end())
      warnings_.add(first->notes);
    if (!call_.timeline.is_from_file) return;
    for (const Track& track : tracks_) {
      const Group& group = track.group;
      report_.groups.push_back({{group.rows.begin(), group.rows.end()},
                                group.first,
                                group.size,
                                track.step,
                                track.is_even,
                                track.notes});
    }
  }

  /// Calls `work(number, line, track, options)` for each group of each series.
  template <typename Work>
  void for_each(const Options& options, bool writes, const Work& work) {
    const Index groups = std::ssize(tracks_);
    const Index in_batch = count_ / std::max<Index>(1, std::ssize(batches_));
    for_each_series(std::ssize(batches_), in_batch * size_, options,
                    [&](Index b, const Options& shared) {
                      const Batch& batch = batches_[b];
                      with_staged(batch, writes, [&](const auto& staged) {
                        if (staged.is_rounded) warnings_.add(std::array{warning_on_rounding()});
                        for_each_series(batch.numbers.size() * groups, size_ / groups, shared,
                                        [&](Index i, const Options& own) {
                                          work(batch.first * groups + i, staged.line(i / groups),
                                               tracks_[i % groups], own);
                                        });
                      });
                    });
  }

  void run_all(const Call& call, const Options& options) {
    const bool keeps = call.detail != Call::Detail::nothing;
    report_.selections.resize(keeps ? count_ * tracks_.size() : 0);
    const auto run_one = [&](Index number, const auto& line, const Track& track,
                             const Options& own) {
      if (call.each.empty()) return run_track(line, track, call, own);
      const Options its = in_call(call.each[number], own);
      return run_track(line, tracks_of({track.group}, call, its)[0], call, its);
    };
    for_each(options, call.task != kSelect, [&](Index number, const auto&... more) {
      Selection selection = run_one(number, more...);
      warnings_.add(selection.typed_notes);
      if (keeps) report_.selections[number] = std::move(selection);
    });
  }

  Selection choose_pooled() {
    run_all({.task = kSelect}, options_);
    Selection pooled = pool(report_.selections, spec_of(options_.criterion).takes_even_windows);
    Options kept = options_;
    if (!pooled.span) kept.times = {};
    if (options_.criterion == Criterion::automatic && !pooled.span && !pooled.windows.empty() &&
        spec_of(options_.stat).can(StatisticSpec::kEstimate) &&
        !statistic_of(options_, kSelect).is_fitted())
      pool_spectra(pooled, kept);
    add_notes(pooled, warnings_.all());
    const Plan plan(kept, std::max<Index>(size_, 1), kSelect);
    plan.record(pooled, kept);
    pooled.weights = plan.weights_of(pooled);
    return pooled;
  }

  /// Replaces the choice from the series' scores by that from their mean spectrum.
  void pool_spectra(Selection& pooled, const Options& options) {
    const std::vector<Selection>& each = report_.selections;
    const auto on_problems = [&](const auto& is_wanted, const auto& use) {
      for_each(options, false,
               [&]<typename T>(Index number, const Line<T>& line, const Track& track,
                               const Options& own) {
                 if (!is_wanted(number)) return;
                 std::vector<T> copy;
                 Plan plan(own, track.group.size, kSelect);
                 const Subject<T> subject(track.group.gather(line.y.data(), copy), plan);
                 if (plan.needs_delta()) plan.measure_delta(subject.source);
                 use(number, Chooser(plan, subject.source).problem());
               });
    };
    std::vector<Index> scored;
    for (Index number = 0; number < std::ssize(each); ++number) {
      if (!each[number].windows.empty()) scored.push_back(number);
    }
    if (scored.size() < 2) return;
    std::vector<SampleSpectrum> spectra(scored.size());
    on_problems(
        [&](Index number) { return !each[number].windows.empty(); },
        [&](Index number, const Problem& problem) {
          SampleSpectrum& own =
              spectra[std::lower_bound(scored.begin(), scored.end(), number) - scored.begin()];
          own.bins = spectrum_for_auto(problem).bins;
        });
    sort_by(scored, [&](Index number) { return each[number].windows.back(); });
    const std::vector<Note> notes = pooled.typed_notes;
    on_problems([&](Index number) { return number == scored[scored.size() / 2]; },
                [&](Index /*number*/, const Problem& problem) {
                  pooled = by_auto_on_all(problem, spectra);
                });
    add_notes(pooled, notes);
  }

  const Call& call_;
  const Options& options_;
  Index size_;
  std::vector<Batch> batches_;
  std::vector<Track> tracks_;
  /// Of the series, each of which has all groups.
  Index count_;
  Warnings warnings_;
  Report report_;
};

}  // namespace

Report run_panel(const Call& call, const Options& options) {
  const bool is_empty = call.data.empty() || call.data[0].y.shape.back() == 0;
  if (is_empty && (call.data.empty() || call.data[0].values.is_given())) return {};
  return Panel(call, options).run();
}

}  // namespace boxwin::detail

#include "api/call.hpp"

#include <fmt/format.h>
#include "api/validate.hpp"
#include "noise/band.hpp"
#include "noise/spikes.hpp"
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
bool adapt_into(const Line<T>& line, const Chooser& chooser, const Smoother& best,
                Selection& selection) {
  const Doubles mixed(line.values, std::ssize(line.y));
  if (!chooser.adapt(best, mixed.data(), selection.notes)) return false;
  mixed.write_back();
  return true;
}

template <typename T>
void add_band(const Line<T>& line, const Call<T>& call, const Smoother& smoother, Chooser& chooser,
              Selection& selection) {
  const Index size = std::ssize(line.y);
  const bool has_band = chooser.usable() >= kFewestForBand;
  if (auto note = note_on_band(chooser.usable(), has_band ? chooser.noise() : Noise{}))
    selection.notes.push_back(*note);
  if (!has_band) {
    std::fill_n(line.lower, size, kNaN);
    std::fill_n(line.upper, size, kNaN);
    return;
  }
  const Doubles lower(line.lower, size);
  const Doubles upper(line.upper, size);
  const auto find = call.statistic.modulo > 0 ? find_band_of_angles : find_band;
  find({call.samples, chooser.cleaning(), smoother, call.plan.align, chooser.noise(),
        call.plan.level},
       Doubles(line.values, size, true).data(), lower.data(), upper.data(), call.plan.workers);
  lower.write_back();
  upper.write_back();
}

template <typename T>
Task task_of(const Line<T>& line) {
  if (line.y.empty()) return line.task;  // Its places may be null, and the plan refuses it.
  if (line.lower != nullptr) return kFit;
  return line.values != nullptr ? line.task : kSelect;
}

/// Fills in the line with a choice that was made on its own, and adds the notes of doing so.
template <typename T>
Selection apply_choice(Selection selection, const Line<T>& line, Options options) {
  options.span = selection.span;
  if (!options.span) {
    options.window = selection.window;
    options.closed.reset();
  }
  for (std::string& note : run_series(line, options, Detail::brief).notes) {
    if (note != kNoteOnDegrees) selection.notes.push_back(std::move(note));
  }
  return selection;
}

template <typename T>
Selection despike_without_window(const Line<T>& line, const Options& options) {
  const Plan plan(options, std::ssize(line.y), kDespike);
  std::copy(line.y.begin(), line.y.end(), line.values);
  const Doubles cleaned(line.values, plan.size, true);
  Selection selection{.score = kNaN,
                      .notes = remove_spikes({cleaned.data(), line.y.size()}, options.threshold,
                                             options.replace, plan.workers)};
  cleaned.write_back();
  return selection;
}

/// The criteria and `adaptive` know windows to one side as trailing ones, so they get the series
/// reversed.
template <typename T>
Selection run_leading(const Line<T>& line, const Options& options, Detail detail) {
  validate(options, task_of(line));
  Options own = options;
  own.align = Align::trailing;
  const ReversedTimes times(options.times);
  own.times = times.get();
  if (own.closed == Closed::left || own.closed == Closed::right)
    own.closed = own.closed == Closed::left ? Closed::right : Closed::left;
  Group backwards{.size = std::ssize(line.y)};
  backwards.reverse();
  Selection selection =
      on_rows(options.adaptive ? line : Line<T>{.y = line.y, .step = line.step}, backwards,
              [&](const Line<T>& reversed) { return run_series(reversed, own, detail); });
  selection.options.align = Align::leading;
  if (selection.span) selection.options.closed = options.closed;
  if (options.adaptive || line.values == nullptr) return selection;
  return apply_choice(std::move(selection), line, options);
}

}  // namespace

template <typename T>
Selection run_series(const Line<T>& line, const Options& options, Detail detail) {
  const Task task = task_of(line);
  if (task == kDespike && !is_given(options)) return despike_without_window(line, options);
  if (task == kMoving && !is_given(options) && !options.adaptive && !line.y.empty()) {
    validate(options, task);
    return apply_choice(run_series(Line<T>{.y = line.y, .step = line.step}, options, detail), line,
                        options);
  }
  if (options.align == Align::leading && !is_given(options) &&
      (options.times.size() == 0 || options.adaptive))
    return run_leading(line, options, detail);
  const Call<T> call(line.y, options, task);
  const Plan& plan = call.plan;
  std::optional<Chooser> chooser;
  if (!is_given(options) || line.lower != nullptr)
    chooser.emplace(plan, call.source, call.statistic, line.step);

  Selection selection = chooser && !is_given(options) ? chooser->select()
                                                      : Selection{.score = kNaN, .span = plan.span};
  const Smoother smoother =
      is_given(options) ? plan.smoother(call.statistic) : plan.smoother(call.statistic, selection);
  selection.window = smoother.length;
  if (line.values != nullptr) {
    if (!(plan.adaptive && chooser && adapt_into(line, *chooser, smoother, selection)))
      smoother.apply(call.samples, {0, plan.size}, line.values, plan.workers);
    if (plan.min_count > selection.window && !selection.span && plan.statistic.kind != Stat::count)
      selection.notes.push_back(
          fmt::format("min_count {} exceeds the window of {}.", plan.min_count, selection.window));
  }
  if (chooser && line.lower != nullptr) add_band(line, call, smoother, *chooser, selection);
  if (!options.modulo && plan.statistic.spec().can(StatisticSpec::kEstimate) &&
      looks_like_degrees(line.y))
    selection.notes.emplace_back(kNoteOnDegrees);
  if (detail == Detail::full) complete(selection, plan, options);
  return selection;
}

template Selection run_series(const Line<float>&, const Options&, Detail);
template Selection run_series(const Line<double>&, const Options&, Detail);

}  // namespace boxwin::detail

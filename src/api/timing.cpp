#include "api/timing.hpp"

#include <fmt/ranges.h>

#include "api/validate.hpp"
#include "base/notes.hpp"
#include "series/spacing.hpp"

namespace boxwin::detail {
namespace {

using Origin = Timeline::Origin;

std::string so_often(Index count) { return count == 1 ? "once" : fmt::format("{} times", count); }

/// Whether `holds` for the seconds of every step back.
template <typename Holds>
bool for_all_steps_back(const Times& times, const Holds& holds) {
  const std::span ticks = times.ticks;
  return ticks.end() == std::adjacent_find(ticks.begin(), ticks.end(), [&](auto from, auto to) {
           return !is_missing(to) && to < from &&
                  !holds(step_between(to, from) * seconds_per_tick(times));
         });
}

/// Dates step back though the rows are in order: as a local clock does in autumn, or in one year
/// whose months come from different years, as designers' weather is.
bool is_order_meant(const Times& times, const Spacing& spacing) {
  constexpr double kYear = 365.25 * kSecondsPerDay;
  const double length =
      spacing.usual_step * seconds_per_tick(times) * static_cast<double>(times.size());
  const auto is_years = [](double back) {
    return back >= kYear / 2 && std::abs(std::remainder(back, kYear)) <= 3 * kSecondsPerDay;
  };
  return for_all_steps_back(times, [](double back) { return 1800 <= back && back <= 3600; }) ||
         (spacing.steps_back <= 11 && length <= 1.01 * kYear &&
          for_all_steps_back(times, is_years));
}

/// Rows without a time keep their positions.
void sort_timed_rows(Group& group, const Times& times) {
  Group timed = group;
  timed.sort_by(times);
  std::vector<Index> rows(group.size);
  for (Index i = 0, next = 0; i < group.size; ++i)
    rows[i] = is_missing(times.ticks[group.row(i)]) ? group.row(i) : timed.row(next++);
  group.rows = std::move(rows);
}

/// A frame in memory is in the order that its owner gave it. A file is in any, so it is put right.
void put_in_order(Track& track, const Timeline& timeline, const Times& all, Spacing& spacing) {
  Group& group = track.group;
  const bool is_reversed = spacing.descends && all.unit != 0;
  if (is_reversed) group.reverse();
  if (timeline.has_dates && spacing.steps_back > 0 && !timeline.is_mixed &&
      !is_order_meant(GroupTimes(group, all).get(), spacing)) {
    sort_timed_rows(group, all);
    track.notes.push_back(
        remark("row_order", "Time steps back {} in the file; the rows are taken in time order.",
               so_often(spacing.steps_back)));
    spacing = Spacing(GroupTimes(group, all).get());
  } else if (is_reversed) {
    track.notes.push_back(
        remark("row_order", "The rows run newest first; they are taken in time order."));
  }
}

/// For a window of samples.
std::optional<Note> note_on_spacing(const Spacing& spacing, const Times& times, bool is_from_file) {
  std::vector<std::string> flaws;
  for (const auto& [count, what] : {std::pair(spacing.steps_back, "steps back"),
                                    {spacing.repeats, "has a duplicate"},
                                    {spacing.uneven, "takes an uneven step"},
                                    {is_from_file ? 0 : spacing.unknown, "is missing"}}) {
    if (count > 0) flaws.push_back(fmt::format("{} {}", what, so_often(count)));
  }
  if (flaws.empty()) return {};
  const bool is_time = times.unit != 0;
  Note note = warning("uneven_times",
                      fmt::format("{} {}, so the samples are unevenly spaced. This window counts "
                                  "samples; a span measures {}.",
                                  is_time ? "Time" : "The axis", fmt::join(flaws, ", "),
                                  is_time ? "time" : "along the axis"),
                      "To ignore the times", "times", "False");
  if (is_from_file || !is_time) note.severity = Note::Severity::remark;
  return note;
}

/// Whether a span may be chosen, if the times turn out to call for one.
bool may_choose_span(const Timeline& timeline, const Options& options) {
  if (is_given(options) || !is_fit_for_span(options)) return false;
  return timeline.origin == Origin::named ||
         (timeline.origin == Origin::own && !timeline.is_mixed &&
          options.criterion == Criterion::automatic && !options.edges);
}

void tell_of_spacing(Track& track, const Spacing& spacing, const Call& call,
                     const Options& options) {
  if (track.uses_span || (call.task == kDespike && !is_given(options))) return;
  // A polynomial goes by the times in any case.
  if (auto note = note_on_spacing(spacing, options.times, call.timeline.is_from_file);
      note && degree_of(options) == 0)
    track.notes.push_back(*note);
  if (!call.timeline.is_from_file && options.align == Align::trailing && spacing.descends &&
      spacing.steps_back == 0)
    track.notes.push_back(warning(
        "newest_first", "The times run newest first, so a trailing window looks into the future.",
        "To look into the past without sorting them", "align", "'leading'"));
}

void measure_spacing(std::span<Track> tracks, const Call& call, const Options& options,
                     bool is_settled) {
  const Timeline& timeline = call.timeline;
  const bool may_choose = call.task != kScore && may_choose_span(timeline, options);
  const bool is_told = timeline.is_from_file || (timeline.origin == Origin::own &&
                                                 options.times.unit != 0 && !timeline.is_mixed);
  if (!is_told && !may_choose && options.criterion != Criterion::cycle) return;
  std::vector<Spacing> spacings;
  Index with_span = 0;
  for (Track& track : tracks) {
    Spacing& spacing = spacings.emplace_back(GroupTimes(track.group, options.times).get());
    if (timeline.is_from_file) put_in_order(track, timeline, options.times, spacing);
    track.step = spacing.usual_step * seconds_per_tick(options.times);
    track.is_even = spacing.is_even;
    if (!is_settled && may_choose)
      track.uses_span = timeline.origin == Origin::own ? spacing.calls_for_span
                                                       : !spacing.is_even && spacing.usual_step > 0;
    with_span += track.uses_span ? 1 : 0;
  }
  for (std::size_t g = 0; g < tracks.size(); ++g) {
    if (options.pooled && !is_settled) tracks[g].uses_span = 2 * with_span > std::ssize(tracks);
    if (is_told) tell_of_spacing(tracks[g], spacings[g], call, options);
  }
}

}  // namespace

std::vector<Track> tracks_of(std::vector<Group> groups, const Call& call, const Options& options) {
  const Times& times = options.times;
  const bool is_asked_for = call.timeline.origin == Origin::named && !call.timeline.is_from_file;
  const bool is_settled = times.size() > 0 && (options.span || is_asked_for);
  std::vector<Track> tracks;
  tracks.reserve(groups.size());
  for (Group& group : groups)
    tracks.push_back({.group = std::move(group),
                      .uses_span = is_settled && !options.window && !options.weights &&
                                   options.edges != Edges::inward});
  if (times.size() == 0) return tracks;
  if (!is_settled || call.timeline.is_from_file) measure_spacing(tracks, call, options, is_settled);
  for (Track& track : tracks) {
    if (!(track.uses_span || is_asked_for) || is_ascending(GroupTimes(track.group, times).get()))
      continue;
    Group& rows = track.sorted.emplace(track.group);
    rows.sort_by(times);
    if (track.uses_span) track.sorted_times = std::make_unique<GroupTimes>(rows, times);
  }
  return tracks;
}

}  // namespace boxwin::detail

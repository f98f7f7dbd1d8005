// Each way in which columns could make a time is tried on the sample. The one whose times step most
// evenly wins.
#include "frame/find_axis.hpp"

#include "frame/cells/text.hpp"
#include "frame/sampled.hpp"
#include "series/spacing.hpp"

namespace boxwin::detail {
namespace {

using Part = Axis::Part;

/// Whether, read as 20240131, they fall in many months. Few numbers of eight digits are dates, so
/// many that all are need no name and no order.
bool spans_months(const Sampled& sampled) {
  constexpr int kFewestMoves = 10;
  return sampled.is_whole_within(19e6, 21e6) && sampled.greatest - sampled.least > 200 &&
         sampled.rises + sampled.falls >= kFewestMoves;
}

class AxisFinder {
 public:
  AxisFinder(const Frame& frame, const std::vector<std::size_t>& free, bool are_chosen,
             bool has_series)
      : frame_(frame), are_chosen_(are_chosen), has_series_(has_series || are_chosen) {
    // A time lies among the first columns, or is named; a wide table's other columns cost nothing.
    constexpr std::size_t kFirstColumns = 16;
    for (const std::size_t c : free) {
      numeric_ += type_of(c) == Column::Type::number ? 1 : 0;
      const std::string stem = stem_of(frame.columns[c]);
      const bool is_named = names_time(stem) || names_position(stem) || part_named(stem);
      if (free_.size() < kFirstColumns ||
          ((is_named || type_of(c) == Column::Type::time) && free_.size() < 4 * kFirstColumns))
        free_.push_back({c, stem, Sampled(frame, c)});
    }
  }

  std::optional<Axis> find() {
    const Free* dated = nullptr;
    for (const Free& column : free_) {
      if (!first_time(column).value_or(Time{.has_date = false}).has_date) continue;
      const Axis axis = with_clock({.columns = {column.number}, .parts = {Part::text}},
                                   first_time(column).value_or(Time{}).has_clock);
      if (best_ && !is_time_of_saving(*best_, dated->stem, axis)) continue;
      best_ = axis;
      dated = &column;
    }
    if (best_) return best_;
    try_named_parts();
    for (const Free& column : free_) try_digits(column);
    for (std::size_t i = 0; !best_ && i < free_.size(); ++i) try_unnamed_parts(i);
    if (best_) return best_;
    for (const Free& column : free_) {
      if (first_time(column) && (are_chosen_ || runs_like_a_clock(column)))
        return Axis{Axis::Kind::clock, {column.number}, {Part::text}};
    }
    return of_numbers();
  }

 private:
  struct Free {
    std::size_t number;
    std::string stem;
    Sampled sampled;
  };

  /// How well an axis orders the sample. Each is a share of its rows.
  struct Merit {
    [[nodiscard]] double flaws() const {
      return 2 * unreadable + back + 0.6 * repeats + 0.5 * uneven;
    }

    double unreadable;
    double back;
    double repeats;
    double uneven;
  };

  [[nodiscard]] Column::Type type_of(std::size_t column) const {
    return frame_.columns[column].type;
  }

  [[nodiscard]] std::optional<Time> first_time(const Free& column) const {
    if (type_of(column.number) != Column::Type::time) return std::nullopt;
    for (const Record& row : frame_.sample) {
      for (const DateOrder order :
           {DateOrder::day_first, DateOrder::month_first, DateOrder::year_first}) {
        if (const auto time = parse_time(row.content(column.number), order)) return time;
      }
    }
    return std::nullopt;
  }

  /// Whether it mostly moves one way, through midnight too. A duration goes up and down.
  [[nodiscard]] bool runs_like_a_clock(const Free& column) const {
    constexpr int kForEachException = 4;
    std::array<int, 2> moves{};
    std::optional<std::int64_t> previous;
    for (const Record& row : frame_.sample) {
      const auto time = parse_time(row.content(column.number), DateOrder::day_first);
      if (!time) continue;
      const std::int64_t step = time->seconds - previous.value_or(time->seconds);
      previous = time->seconds;
      if (step != 0) ++moves[step > 0 || 2 * step <= -kSecondsPerDay ? 1 : 0];
    }
    return kForEachException * std::min(moves[0], moves[1]) <= std::max(moves[0], moves[1]);
  }

  [[nodiscard]] Merit merit(const Axis& axis) const {
    constexpr std::size_t kEnoughRows = 400;
    Merit best{1, 1, 1, 1};
    for (const DateOrder order : {DateOrder::day_first, DateOrder::month_first}) {
      std::vector<std::int64_t> ticks;
      for (const Record& row : frame_.sample.first(std::min(kEnoughRows, frame_.sample.size()))) {
        if (row.filled_width() > 1 || frame_.columns.size() == 1)
          ticks.push_back(axis.read_ticks(row, order, 1000));
      }
      const Spacing spacing({ticks, 1000});
      const auto share = [&](Index count) {
        return static_cast<double>(count) / static_cast<double>(ticks.size());
      };
      const Merit found{share(spacing.unknown), share(spacing.steps_back), share(spacing.repeats),
                        share(spacing.uneven)};
      if (found.flaws() < best.flaws()) best = found;
      if (!axis.has(Part::text)) break;
    }
    return best;
  }

  /// Rows are saved after they are measured, and often several at once.
  [[nodiscard]] bool is_time_of_saving(const Axis& axis, const std::string& stem,
                                       const Axis& other) const {
    const Words verbs = {"creat",  "modif",  "updat",  "save",   "upload",
                         "insert", "receiv", "export", "import", "sync"};
    const bool is_named = std::any_of(verbs.begin(), verbs.end(), [&](std::string_view verb) {
      return stem.find(verb) != std::string::npos;
    });
    const auto is_never_earlier = [&](DateOrder order) {
      return std::all_of(frame_.sample.begin(), frame_.sample.end(), [&](const Record& row) {
        return axis.read_ticks(row, order, 1000) >= other.read_ticks(row, order, 1000);
      });
    };
    return !are_chosen_ && merit(other).flaws() <= merit(axis).flaws() + (is_named ? 0.1 : -0.3) &&
           (is_never_earlier(DateOrder::day_first) || is_never_earlier(DateOrder::month_first));
  }

  [[nodiscard]] bool leaves_a_series(const Axis& axis) const {
    return has_series_ ||
           std::count_if(axis.columns.begin(), axis.columns.end(), [&](std::size_t c) {
             return type_of(c) == Column::Type::number;
           }) < numeric_;
  }

  /// Names vouch for an axis, if it can be read. Without them its times must also run evenly.
  void consider(const Axis& axis, bool is_named) {
    const Merit found = merit(axis);
    const bool is_sound =
        is_named || are_chosen_
            ? found.unreadable < 0.3
            : found.unreadable < 0.15 && found.flaws() < 0.35 && frame_.sample.size() > 2;
    if (!is_sound || !leaves_a_series(axis) || found.flaws() >= least_flaws_) return;
    best_ = axis;
    least_flaws_ = found.flaws();
  }

  /// Adds a column that is named as one of these parts and can be read as it. Returns whether it
  /// did.
  bool add_named(Axis& axis, std::initializer_list<Part> parts) const {
    const Merit before = merit(axis);
    std::optional<Axis> finer;
    double least = before.flaws() + 0.55;
    for (const Free& column : free_) {
      for (const Part part : parts) {
        if (axis.uses(column.number) || !names_clock_part(column, part)) continue;
        Axis tried = axis;
        tried.add(column.number, part);
        const Merit after = merit(tried);
        // A duration may be named as a part of the clock is. Only one that is needed, or constant,
        // is taken.
        const bool is_needless = part == Part::text
                                     ? !are_chosen_ && before.repeats < 0.3 &&
                                           !names_clock(column) && !runs_like_a_clock(column)
                                     : before.repeats == 0 &&
                                           column.sampled.rises + column.sampled.falls > 0 &&
                                           after.flaws() >= before.flaws();
        if (is_needless || after.unreadable > before.unreadable + 0.1 || after.flaws() >= least ||
            !leaves_a_series(tried))
          continue;
        finer = tried;
        least = after.flaws();
      }
    }
    if (finer) axis = *finer;
    return finer.has_value();
  }

  /// Where dates repeat, columns soon after them may be a clock, if they make the steps even.
  /// Labels such as 1, 2, 3 would pass for hours, but leave a gap each night.
  void add_unnamed(Axis& axis) const {
    using enum Axis::Part;
    const std::vector<std::vector<Part>> clocks = {
        {hour}, {minute_digits}, {hour, minute}, {clock_digits}, {hour, minute, second}};
    const std::size_t last = *std::max_element(axis.columns.begin(), axis.columns.end());
    const auto next = std::find_if(free_.begin(), free_.end(),
                                   [&](const Free& column) { return column.number > last; });
    for (auto first = next; first != free_.end() && first - next < 3; ++first) {
      for (const std::vector<Part>& clock : clocks) {
        Axis tried = axis;
        for (Index i = 0; i < std::min(std::ssize(clock), free_.end() - first); ++i)
          tried.add(first[i].number, clock[i]);
        if (merit(tried).flaws() > (are_chosen_ ? 0.3 : 0.015) || !leaves_a_series(tried)) continue;
        axis = std::move(tried);
        return;
      }
    }
  }

  [[nodiscard]] bool names_clock_part(const Free& column, Part part) const {
    if (part == Part::text) return !first_time(column).value_or(Time{}).has_date;
    if (part == Part::minute) return column.stem == "mm" || part_named(column.stem) == part;
    if (part == Part::second) return part_named(column.stem) == part;
    return names_clock(column);
  }

  static bool names_clock(const Free& column) {
    return part_named(column.stem) == Part::hour ||
           is_one_of(column.stem, {"time", "hhmm", "hhmmss", "zeit", "uhrzeit", "heure", "hora"});
  }

  [[nodiscard]] Axis with_clock(Axis axis, bool has_clock) const {
    if (has_clock) return axis;
    if (add_named(axis, {Part::text, Part::hour, Part::minute_digits, Part::clock_digits})) {
      if (axis.has(Part::hour) && add_named(axis, {Part::minute})) add_named(axis, {Part::second});
    } else if (merit(axis).repeats > 0.3) {
      add_unnamed(axis);
    }
    return axis;
  }

  /// Days alone are left to count as plain numbers.
  void try_in_any_year(Axis axis) {
    for (const int year : {2001, 2000}) {
      axis.any_year = year;
      if (const Axis timed = with_clock(axis, false); timed.columns.size() > 1)
        consider(timed, true);
    }
  }

  void try_named_parts() {
    Axis axis;
    const auto add = [&](Part named, Part part) {
      const auto column = std::find_if(free_.begin(), free_.end(), [&](const Free& one) {
        return part_named(one.stem) == named;
      });
      if (column != free_.end())
        axis.add(column->number,
                 named == Part::day && column->sampled.greatest > 31 ? Part::day_of_year : part);
      return column != free_.end();
    };
    if (!add(Part::year, Part::year)) {
      const bool has_month = add(Part::month, Part::month);
      if (add(Part::day, has_month ? Part::day : Part::day_of_year) ||
          add(Part::day_of_year, Part::day_of_year))
        try_in_any_year(axis);
      return;
    }
    if (add(Part::month, Part::month)) {
      consider(axis, true);
      if (!add(Part::day, Part::day) || axis.has(Part::day_of_year)) return;
      least_flaws_ += 0.3;
    } else if (!add(Part::day_of_year, Part::day_of_year) && !add(Part::day, Part::day_of_year)) {
      if (add(Part::quarter, Part::quarter)) consider(axis, true);
      return;
    }
    consider(with_clock(axis, false), true);
  }

  void try_digits(const Free& column) {
    if (!column.sampled.is_whole_within(101, 1e14) || names_position(column.stem) ||
        is_one_of(column.stem, {"step", "iteration", "iter", "frame"}))
      return;
    const bool is_named = column.stem.find("dat") != std::string::npos ||
                          column.stem.find("yymm") != std::string::npos ||
                          is_one_of(column.stem, {"day", "month", "time", "timestamp",
                                                  "timestamp_start", "period", "fecha"});
    const bool has_clock = column.sampled.greatest > 1e9;
    for (const Part part : {Part::digits, Part::month_digits, Part::short_digits}) {
      if (part == Part::short_digits && (!is_named || column.sampled.greatest < 10101)) continue;
      const Axis axis{.columns = {column.number}, .parts = {part}};
      // Any digits are some date now and then, so nearly all must be.
      const double unreadable = merit(axis).unreadable;
      if (unreadable >= 0.12) continue;
      const bool is_plain = part == Part::digits && unreadable == 0 && spans_months(column.sampled);
      consider(with_clock(axis, has_clock || part == Part::month_digits),
               (is_named || is_plain) && column.sampled.greatest < 1e9);
    }
  }

  /// Runs of columns around one that holds years.
  void try_unnamed_parts(std::size_t at) {
    const bool is_year =
        free_[at].sampled.is_whole_within(1700, 2200) ||
        (at == 0 && !frame_.has_header && free_[0].sampled.is_whole_within(0, 99) &&
         free_[0].sampled.rises + free_[0].sampled.falls < free_[0].sampled.count / 8);
    if (!is_year) return;
    using enum Axis::Part;
    const std::vector<std::vector<Part>> orders = {{year, month, day}, {day, month, year},
                                                   {month, day, year}, {year, month},
                                                   {month, year},      {year, day_of_year}};
    for (const std::vector<Part>& order : orders) {
      const std::size_t before = order[0] == year ? 0 : order.size() - 1;
      if (at < before || at - before + order.size() > free_.size()) continue;
      Axis axis;
      for (std::size_t i = 0; i < order.size(); ++i)
        axis.add(free_[at - before + i].number, order[i]);
      // Years that never repeat need no months.
      if (2 * (free_[at].sampled.rises + free_[at].sampled.falls) < free_[at].sampled.count)
        consider(with_clock(axis, order.size() == 2 && !axis.has(day_of_year)), false);
    }
  }

  /// Whether a column of numbers counts the rows, by its name or because it `leads` the table.
  [[nodiscard]] bool counts_rows(const Free& column, bool leads) const {
    const Sampled& sampled = column.sampled;
    // No measurement moves one way a hundred times on end.
    constexpr int kLongRun = 100;
    if (leads && std::max(sampled.rises, sampled.falls) >= std::max(kLongRun, sampled.count - 1))
      return true;
    if (sampled.falls == 0 && is_running_clock(frame_.columns[column.number], sampled)) return true;
    if (names_time(column.stem) &&
        sampled.runs_one_way(column.stem.size() > 1 || leads ? 0.3 : 0.0))
      return true;
    if (names_position(column.stem) && sampled.runs_one_way(0.02) &&
        (leads || sampled.steps_evenly()))
      return true;
    const bool are_years = sampled.count > 5 && sampled.least > 1500 && sampled.greatest < 2200 &&
                           sampled.rises == sampled.count - 1;
    return leads &&
           ((sampled.steps_evenly() &&
             (sampled.is_whole || sampled.count > 5 || sampled.first == 0)) ||
            are_years || (unix_digits(column) && sampled.count > 5 && sampled.runs_one_way(0.0)));
  }

  /// Unix time, from 1990 to 2036, counts seconds or their thousandths, millionths or billionths.
  static std::optional<int> unix_digits(const Free& column) {
    for (const int digits : {0, 3, 6, 9}) {
      const double seconds = column.sampled.first * std::pow(10.0, -digits);
      if ((names_time(column.stem) ? 6.3e8 : 1e9) <= seconds && seconds <= 2.1e9 &&
          (!names_position(column.stem) || (column.stem == "index" && digits > 0)))
        return digits;
    }
    return std::nullopt;
  }

  /// Of the columns that count the rows: one that tells the time, and else the busiest.
  [[nodiscard]] std::optional<Axis> of_numbers() const {
    const auto rank = [](const Free& column) {
      const int moves = column.sampled.rises + column.sampled.falls;
      return std::pair(moves, names_time(column.stem));
    };
    const Free* best = nullptr;
    bool leads = true;
    for (const Free& column : free_) {
      if (type_of(column.number) != Column::Type::number) continue;
      const bool counts = are_chosen_ || counts_rows(column, leads);
      leads = leads && column.sampled.least == column.sampled.greatest;
      if (counts && (best == nullptr || rank(column) > rank(*best))) best = &column;
    }
    if (best == nullptr || !(has_series_ || numeric_ > 1)) return std::nullopt;
    if (const auto digits = unix_digits(*best))
      return Axis{Axis::Kind::date, {best->number}, {Part::number}, *digits};
    return Axis{names_time(best->stem) ? Axis::Kind::elapsed : Axis::Kind::position,
                {best->number},
                {Part::number}};
  }

  const Frame& frame_;
  bool are_chosen_;
  bool has_series_;
  std::vector<Free> free_;
  Index numeric_ = 0;
  std::optional<Axis> best_;
  double least_flaws_ = kInfinity;
};

}  // namespace

std::optional<Part> part_named(std::string_view stem) {
  if (is_one_of(stem, {"year", "yr", "yy", "yyyy", "jahr", "année", "annee", "año", "ano", "anno",
                       "jaar", "年"}))
    return Part::year;
  if (is_one_of(stem, {"month", "mon", "mo", "mm", "mth", "monat", "mois", "mes", "mês", "mese",
                       "maand", "月"}))
    return Part::month;
  if (is_one_of(stem,
                {"day", "dy", "dd", "da", "tag", "jour", "día", "dia", "giorno", "dag", "日"}))
    return Part::day;
  if (is_one_of(stem, {"doy", "yday", "jday", "day of year", "day_of_year", "dayofyear"}))
    return Part::day_of_year;
  if (is_one_of(stem, {"quarter", "qtr", "quartal"})) return Part::quarter;
  if (is_one_of(stem, {"hour", "hr", "hh", "stunde", "heure", "hora", "ora", "uur"}))
    return Part::hour;
  if (is_one_of(stem, {"minute", "min", "mn", "mi", "minuto"})) return Part::minute;
  return is_one_of(stem, {"second", "sec", "ss", "sc"}) ? std::optional(Part::second)
                                                        : std::nullopt;
}

std::optional<Axis> find_axis(const Frame& frame, const std::vector<std::size_t>& free,
                              bool are_chosen, bool has_series) {
  return AxisFinder(frame, free, are_chosen, has_series).find();
}

}  // namespace boxwin::detail

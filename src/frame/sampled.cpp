#include "frame/sampled.hpp"

#include "frame/cells/number.hpp"
#include "frame/cells/text.hpp"
#include "series/spacing.hpp"

namespace boxwin::detail {

std::string stem_of(const Column& column) {
  const std::string name = lower_case(column.name);
  std::string_view stem = name;
  if (drop_prefix(stem, {"<"})) drop_suffix(stem, {">"});
  stem = trim(stem.substr(0, stem.find_first_of("([/:")));
  drop_suffix(
      stem, {"_s", "_ms", "_us", "_ns", "_sec", "_min", "_h", "_nm", "_utc", " utc", " s", " ms"});
  return std::string(stem);
}

bool names_time(std::string_view stem) {
  return is_one_of(stem, {"time",         "t",
                          "ts",           "timestamp",
                          "date",         "datetime",
                          "year",         "yr",
                          "day",          "week",
                          "month",        "hour",
                          "seconds",      "elapsed",
                          "step",         "epoch",
                          "iteration",    "iter",
                          "frame",        "unixtime",
                          "unix",         "wall time",
                          "wall_time",    "zeit",
                          "datum",        "jahr",
                          "temps",        "fecha",
                          "tiempo",       "mjd",
                          "jd",           "bjd",
                          "hjd",          "doy",
                          "millis",       "decimal date",
                          "decimal_date", "decimal year",
                          "x_value",      "global_step"});
}

bool names_position(std::string_view stem) {
  return is_one_of(stem, {"x",          "i",         "n",      "#",       "index",    "idx",
                          "id",         "row",       "sample", "unnamed", "wave",     "wavelength",
                          "wavenumber", "frequency", "freq",   "depth",   "distance", "position",
                          "channel",    "age",       "angle",  "2theta"});
}

Sampled::Sampled(const Frame& frame, std::size_t column) {
  double previous = kNaN;
  for (const Record& row : frame.sample) {
    const std::string_view cell = row.content(column);
    const double value = values.emplace_back(
        number_or_nan(cell, cell.find(',') == std::string_view::npos ? '.' : ','));
    if (std::isnan(value)) continue;
    if (count++ == 0) first = value;
    rises += value > previous ? 1 : 0;
    falls += value < previous ? 1 : 0;
    least = std::min(least, value);
    greatest = std::max(greatest, value);
    is_whole = is_whole && value == std::floor(value);
    previous = value;
  }
}

bool Sampled::steps_evenly() const {
  return count > 2 && std::max(rises, falls) == count - 1 &&
         6 * Spacing({.values = values}).uneven < count;
}

bool Sampled::counts_up() const {
  constexpr int kFewestRises = 15;
  constexpr int kShortestLap = 6;
  const auto skips = [this](double before, double after) {
    return after != before + 1 && (after != least || least > 1 || after == before);
  };
  return is_whole_within(0, 1e9) && rises >= std::max(kFewestRises, kShortestLap * falls) &&
         std::adjacent_find(values.begin(), values.end(), skips) == values.end();
}

bool is_running_clock(const Column& column, const Sampled& sampled) {
  constexpr int kFewestRises = 10;
  const std::string name = lower_case(column.name);
  std::string_view rest = name;
  const bool is_named =
      name.find("time") != std::string::npos || name.find("elapsed") != std::string::npos ||
      stem_of(column) == "age" ||
      drop_suffix(rest, {"(s)", "[s]", "(sec)", "(ms)", "[ms]", "(min)", "[min]", "(h)", "[h]"});
  return is_named && sampled.rises >= std::max(kFewestRises, sampled.count / 2) &&
         50 * sampled.falls < sampled.rises;
}

}  // namespace boxwin::detail

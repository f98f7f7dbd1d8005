#include "frame/cells/zones.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

namespace boxwin::detail {
namespace {

struct Zone {
  std::string_view name;
  double hours;
  /// Whether other places use the name too. It is then read as where the clocks change with it.
  bool is_ambiguous = false;
};

constexpr Zone kZones[] = {
    {"z", 0},          {"ut", 0},         {"utc", 0},        {"gmt", 0},       {"wet", 0},
    {"west", 1},       {"cet", 1},        {"cest", 2},       {"mez", 1},       {"mesz", 2},
    {"met", 1},        {"mest", 2},       {"eet", 2},        {"eest", 3},      {"msk", 3},
    {"msd", 4},        {"sast", 2},       {"hkt", 8},        {"sgt", 8},       {"jst", 9},
    {"kst", 9},        {"awst", 8},       {"acst", 9.5},     {"acdt", 10.5},   {"aest", 10},
    {"aedt", 11},      {"nzst", 12},      {"nzdt", 13},      {"nst", -3.5},    {"ndt", -2.5},
    {"adt", -3},       {"est", -5},       {"edt", -4},       {"mst", -7},      {"mdt", -6},
    {"pdt", -7},       {"akst", -9},      {"akdt", -8},      {"hst", -10},     {"hdt", -9},
    {"brt", -3},       {"brst", -2},      {"clt", -4},       {"clst", -3},     {"bst", 1, true},
    {"ast", -4, true}, {"cst", -6, true}, {"cdt", -5, true}, {"pst", -8, true}};

const Zone* find_zone(std::string_view name) {
  const auto* found = std::find_if(std::begin(kZones), std::end(kZones),
                                   [&](const Zone& zone) { return zone.name == name; });
  return found == std::end(kZones) ? nullptr : found;
}

}  // namespace

std::optional<int> offset_of_zone(std::string_view name) {
  const Zone* zone = find_zone(name);
  return zone == nullptr ? std::nullopt : std::optional(static_cast<int>(60 * zone->hours));
}

void ZonesSeen::add(std::string_view name) {
  constexpr std::size_t kMostKept = 20;
  const std::scoped_lock lock(adding_);
  if (names_.size() < kMostKept && !names_.contains(name)) names_.emplace(name);
}

std::optional<std::string> ZonesSeen::note() const {
  std::vector<std::string> doubts;
  for (std::string name : names_) {
    const Zone* zone = find_zone(name);
    for (char& letter : name) letter += 'a' <= letter && letter <= 'z' ? 'A' - 'a' : 0;
    if (zone == nullptr) {
      doubts.push_back(fmt::format("{} is not known and was read as UTC", name));
    } else if (zone->is_ambiguous) {
      doubts.push_back(fmt::format("{} was read as UTC{:+}", name, zone->hours));
    }
  }
  if (names_.size() < 2 || doubts.empty()) return std::nullopt;
  return fmt::format(
      "Warning: the time zone's name changes; {}. If that is wrong, write offsets such as -05:00.",
      fmt::join(doubts, ", and "));
}

}  // namespace boxwin::detail

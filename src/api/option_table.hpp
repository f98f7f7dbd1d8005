// Every option once: its name, type, choices and help. The command's flags, Python's keywords and
// the messages about a wrong value all come from this table.
#pragma once

#include <span>
#include <string_view>
#include <variant>

#include "boxwin/names.hpp"
#include "filter/statistic.hpp"

namespace boxwin::detail {

inline constexpr Task kSmooth = Task::smooth;
inline constexpr Task kSelect = Task::select;
inline constexpr Task kScore = Task::score;
inline constexpr Task kFit = Task::fit;
inline constexpr Task kStream = Task::stream;
inline constexpr Task kMoving = Task::moving;
inline constexpr Task kDespike = Task::despike;

/// A set of them.
struct Tasks {
  // NOLINTNEXTLINE(misc-explicit-constructor): the table joins tasks and sets of them alike.
  constexpr Tasks(Task task) : bits(1U << static_cast<unsigned>(task)) {}
  [[nodiscard]] constexpr bool has(Task task) const { return (bits & Tasks(task).bits) != 0; }
  bool operator==(const Tasks&) const = default;

  unsigned bits;
};

constexpr Tasks operator|(Tasks some, Tasks more) {
  some.bits |= more.bits;
  return some;
}
constexpr Tasks operator|(Task one, Task other) { return Tasks(one) | other; }

/// Whether a task takes a statistic at all.
bool takes(Task task, const StatisticSpec& statistic);

template <typename... Types>
using MemberOfOptions = std::variant<Types Options::*...>;

struct OptionSpec {
  using Field = MemberOfOptions<bool, std::int64_t, std::optional<std::int64_t>, double,
                                std::optional<double>, std::optional<std::vector<double>>,
                                std::variant<Stat, Loss>, std::optional<Edges>, Align, Criterion,
                                std::optional<Span>, std::optional<Closed>, std::optional<Method>,
                                Replace, Direction, std::optional<Footprint>>;

  /// "flag", "integer", "number", "numbers", "span", "footprint" or "word".
  [[nodiscard]] std::string_view type() const;
  /// The words that it takes, in the order of their enum.
  [[nodiscard]] std::span<const std::string_view> choices() const;
  /// The help for a task, with the choices and the default.
  [[nodiscard]] std::string description(Task task) const;
  /// Whether it differs from its default.
  [[nodiscard]] bool is_set(const Options& options) const;
  /// Gives it that default again.
  void reset(Options& options) const;
  /// Whether only some statistics take it.
  [[nodiscard]] bool is_of_statistic() const;

  /// Whether a Selection keeps it: it shapes a given window, or its statistic.
  [[nodiscard]] bool is_kept() const {
    if (name == "adaptive" || name == "subtract" || name == "keep_gaps") return false;
    return tasks.has(kStream) || name == "criterion";
  }

  using Default = decltype(OptionInfo::default_value);
  /// The field's value in `Options{}`; nothing if it is left empty.
  [[nodiscard]] Default default_value() const;

  std::string_view name;
  Field field;
  Tasks tasks;
  std::string_view help;
  /// What happens if the field is left empty.
  std::string_view if_empty{};
  /// Of an integer.
  std::int64_t least = 1;
};

std::span<const OptionSpec> option_table();

/// Throws for an integer that is out of its range.
void check_ranges(const Options& options);

std::string_view name_of(Stat stat);
std::string_view name_of(Align align);
std::string_view name_of(Closed closed);
std::string_view name_of(Criterion criterion);

}  // namespace boxwin::detail

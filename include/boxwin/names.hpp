// Options by name, for a front end that turns keywords or flags into `Options`.
#pragma once

#include <string_view>

#include "boxwin/options.hpp"

namespace boxwin {

/// One value as a front end holds it: a command's word, or a Python object. Each function converts
/// it, or throws.
class OptionValue {
 public:
  OptionValue() = default;
  OptionValue(const OptionValue&) = delete;
  OptionValue& operator=(const OptionValue&) = delete;
  virtual ~OptionValue() = default;

  /// How the caller spells the option, for messages.
  [[nodiscard]] virtual std::string_view name() const = 0;
  [[nodiscard]] virtual bool flag() const = 0;
  [[nodiscard]] virtual std::int64_t integer() const = 0;
  [[nodiscard]] virtual double number() const = 0;
  [[nodiscard]] virtual std::vector<double> numbers() const = 0;
  [[nodiscard]] virtual std::string_view word() const = 0;
  /// Whether it is a number, where a word could stand too.
  [[nodiscard]] virtual bool is_number() const = 0;
  /// Empty unless the value is the sides of a box.
  [[nodiscard]] virtual std::vector<std::int64_t> sides() const = 0;
  /// Empty unless the value is a function.
  [[nodiscard]] virtual Loss loss() const { return {}; }
  /// Empty unless the value is an array of booleans.
  [[nodiscard]] virtual std::optional<Footprint> footprint() const { return {}; }
};

void set_option(Options& options, std::string_view name, const OptionValue& value);

struct OptionInfo {
  std::string_view name;
  /// "flag", "integer", "number", "numbers", "span", "footprint" or "word".
  std::string_view type;
  std::span<const std::string_view> choices;
  /// Nothing, if `Options` leaves it empty.
  std::variant<std::monostate, bool, std::int64_t, double, std::string_view> default_value;
  std::string help;
};

/// The options that a task takes.
std::vector<OptionInfo> options_of(Task task);

/// Whether `applying` takes this option from a Selection.
bool is_lent(std::string_view option, Task task, bool are_edges_given);

struct StatisticInfo {
  std::string_view name;
  /// Whether `smooth` takes it.
  bool is_estimate;
  /// The power of the samples' unit in a result, and whether that is a distance between them.
  int unit_power;
  bool is_distance;
};

std::vector<StatisticInfo> statistics();

/// As the functions are named: "smooth", "objective", "Stream".
Task task_named(std::string_view name);
std::string_view name_of(Task task);
std::string_view name_of(Edges edges);

/// "6 h 30 min", or the number.
std::string describe(const Span& span);

/// Those that this machine runs, best first, and the one to use from now on. For tests and
/// benchmarks: no other thread may be in boxwin meanwhile.
std::vector<std::string> instruction_sets();
void use_instruction_set(const std::string& name);

}  // namespace boxwin

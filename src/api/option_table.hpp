// Every option once: its name, type, choices and help. The command's flags, Python's keywords and
// the messages about a wrong value all come from this table.
#pragma once

#include <span>
#include <string_view>
#include <variant>

#include "filter/statistic.hpp"

namespace boxwin::detail {

/// What a call does. Options name the tasks that take them as a sum of these.
enum Task : unsigned {
  kSmooth = 1,
  kSelect = 2,
  kScore = 4,
  kFit = 8,
  kStream = 16,
  kMoving = 32,
  kDespike = 64,
};

/// The function of this name, or of this task.
Task task_named(std::string_view name);
std::string_view name_of(Task task);

/// Whether a task takes a statistic at all.
bool takes(Task task, const StatisticSpec& statistic);

template <typename... Types>
using MemberOfOptions = std::variant<Types Options::*...>;

struct OptionSpec {
  using Field =
      MemberOfOptions<bool, std::int64_t, std::optional<std::int64_t>, double,
                      std::optional<double>, std::optional<std::vector<double>>,
                      std::variant<Stat, Loss>, std::optional<Edges>, Align, Criterion,
                      std::optional<Span>, std::optional<Closed>, std::optional<Method>, Replace>;

  /// "flag", "integer", "number", "numbers", "span" or "word".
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

  using Default = std::variant<std::monostate, bool, std::int64_t, double, std::string_view>;
  /// The field's value in `Options{}`; nothing if it is left empty.
  [[nodiscard]] Default default_value() const;

  std::string_view name;
  Field field;
  unsigned tasks;
  std::string_view help;
  /// What happens if the field is left empty.
  std::string_view if_empty{};
  /// Of an integer.
  std::int64_t least = 1;
};

std::span<const OptionSpec> option_table();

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
  /// Empty unless the value is a pair of whole numbers.
  [[nodiscard]] virtual std::optional<Box> box() const = 0;
  /// Empty unless the value is a function.
  [[nodiscard]] virtual Loss loss() const { return {}; }
};

void set_option(Options& options, const OptionSpec& option, const OptionValue& value);

/// Throws for an integer that is out of its range.
void check_ranges(const Options& options);

std::string_view name_of(Stat stat);
std::string_view name_of(Edges edges);
std::string_view name_of(Align align);
std::string_view name_of(Closed closed);
std::string_view name_of(Criterion criterion);

}  // namespace boxwin::detail

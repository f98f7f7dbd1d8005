#include "api/option_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <type_traits>

#include "base/words.hpp"
#include "kernels/targets.hpp"
#include "select/criteria/criteria.hpp"
#include "series/duration.hpp"

namespace boxwin::detail {
namespace {

constexpr Tasks kApplying = kSmooth | kMoving | kFit | kStream;
constexpr Tasks kChoosing = kSmooth | kMoving | kFit | kSelect;
constexpr Tasks kFiltering = kApplying | kSelect;
constexpr Tasks kAll = kFiltering | kScore;

/// In the order of `Task`.
constexpr std::string_view kTaskNames[] = {"smooth", "select", "objective", "fit",
                                           "Stream", "moving", "despike"};

constexpr OptionSpec kOptions[] = {
    {"window", &Options::window, kApplying | kDespike,
     "Samples in the window, a duration such as 7D, or a box such as 5x7 or 3x5x5",
     "chosen for each series"},
    {"span", &Options::span, kApplying | kDespike,
     "The window's width along the times: a duration such as 90min or 3mo, or a number"},
    {"footprint", &Options::footprint, kSmooth | kMoving | kDespike,
     "The pixels of a box that count: round, or a picture of them, which is then the box", "all"},
    {"stat", &Options::stat, kAll, "The statistic of each window"},
    {"q", &Options::q, kAll, "The level of the quantile, from 0 to 1"},
    {"method", &Options::method, kFiltering, "Where a quantile lies between two samples",
     "averaged_inverted_cdf"},
    {"ddof", &Options::ddof, kMoving | kStream | kSelect,
     "A variance divides by the number of samples less this", "", 0},
    {"degree", &Options::degree, kFiltering,
     "The mean becomes the least-squares polynomial of this degree, up to 4 (Savitzky-Golay)",
     "0, or derivative + 1", 0},
    {"derivative", &Options::derivative, kFiltering,
     "Give this derivative of it: per unit of the times, per second, or else per sample", "", 0},
    {"threshold", &Options::threshold, kDespike, "How many deviations a spike stands out",
     "3 with a window; else 4.3, or more in heavy tails; 5 on an image without a box"},
    {"width", &Options::width, kDespike,
     "Without a window, the longest run of samples that can be one spike"},
    {"direction", &Options::direction, kDespike, "Which spikes go"},
    {"min_height", &Options::min_height, kDespike,
     "What stands out by no more than this, in the data's units, stays"},
    {"replace", &Options::replace, kDespike, "What takes a spike's place"},
    {"delta", &Options::delta, kAll, "Where Huber's loss turns linear",
     "1.345 robust deviations of the noise"},
    {"modulo", &Options::modulo, kFiltering,
     "For the mean of angles or hours: the length of their circle, such as 360"},
    {"weights", &Options::weights, kApplying, "The window's weights, oldest first", "equal"},
    {"epsilon", &Options::epsilon, kFiltering, "Extra weight for the centre of an odd window"},
    {"edges", &Options::edges, kAll | kDespike, "What lies beyond the ends",
     "reflect; inward for a polynomial; trend where auto chooses and season where cycle does; "
     "shrink for a span, to one "
     "side, and for moving and despike; wrap for the paper's G"},
    {"align", &Options::align, kFiltering | kDespike, "Where the window lies around its sample"},
    {"closed", &Options::closed, kFiltering | kDespike,
     "Which bounds belong to a window; left keeps a trailing one to the past",
     "right when trailing, and else left"},
    {"min_count", &Options::min_count, kFiltering | kDespike,
     "A window with fewer samples gives no value", "", 0},
    {"subtract", &Options::subtract, kSmooth | kMoving | kStream,
     "Give y less the result, to take out a background"},
    {"keep_gaps", &Options::keep_gaps, kSmooth | kMoving | kStream,
     "What was missing stays missing"},
    {"criterion", &Options::criterion, kChoosing, "How the window is chosen"},
    {"min_window", &Options::min_window, kChoosing, "The shortest candidate",
     "3, or 2 for cycle and asap"},
    {"max_window", &Options::max_window, kChoosing, "The longest candidate",
     "the length of the series"},
    {"exhaustive", &Options::exhaustive, kChoosing, "Score every candidate"},
    {"pooled", &Options::pooled, kChoosing, "Choose one window for all series"},
    {"adaptive", &Options::adaptive, kApplying,
     "Give each sample or pixel a mixture of windows of its own"},
    {"level", &Options::level, kFit, "The probability that the band holds the noise-free signal"},
    {"threads", &Options::threads, kChoosing | kScore | kDespike,
     "How many threads work; it never changes a result", "every core"},
};

using Names = std::span<const std::string_view>;

template <typename T>
Names choices_of() {
  if constexpr (std::is_same_v<T, Stat>) {
    static const std::vector<std::string_view> kNames = [] {
      std::vector<std::string_view> names;
      for (const StatisticSpec& statistic : statistic_table()) names.push_back(statistic.name);
      return names;
    }();
    return kNames;
  } else if constexpr (std::is_same_v<T, Method>) {
    static constexpr std::string_view kNames[] = {
        "averaged_inverted_cdf", "linear", "lower", "higher", "nearest", "midpoint"};
    return kNames;
  } else if constexpr (std::is_same_v<T, Replace>) {
    static constexpr std::string_view kNames[] = {"median", "nan"};
    return kNames;
  } else if constexpr (std::is_same_v<T, Footprint>) {
    static constexpr std::string_view kNames[] = {"round"};
    return kNames;
  } else if constexpr (std::is_same_v<T, Direction>) {
    static constexpr std::string_view kNames[] = {"both", "up", "down"};
    return kNames;
  } else if constexpr (std::is_same_v<T, Edges>) {
    static constexpr std::string_view kNames[] = {"reflect", "mirror", "nearest", "wrap",
                                                  "shrink",  "trend",  "season",  "inward"};
    return kNames;
  } else if constexpr (std::is_same_v<T, Align>) {
    static constexpr std::string_view kNames[] = {"center", "trailing", "leading"};
    return kNames;
  } else if constexpr (std::is_same_v<T, Closed>) {
    static constexpr std::string_view kNames[] = {"left", "right", "both", "neither"};
    return kNames;
  } else if constexpr (std::is_same_v<T, Criterion>) {
    static constexpr auto kNames =
        std::apply([](auto... criterion) { return std::array{criterion.name...}; }, kCriteria);
    return kNames;
  } else {
    return {};
  }
}

template <typename Enum>
std::string_view word_for(Enum value) {
  return choices_of<Enum>()[static_cast<std::size_t>(value)];
}

// A field's plain value, or null if it holds none.
template <typename T>
const T* plain(const T& field) {
  return &field;
}
template <typename T>
const T* plain(const std::optional<T>& field) {
  return field ? &*field : nullptr;
}
const Stat* plain(const std::variant<Stat, Loss>& field) { return std::get_if<Stat>(&field); }

/// Calls `use` with a pointer to the option's plain value.
template <typename Use>
auto with_value(const Options& options, const OptionSpec& option, const Use& use) {
  return std::visit([&](auto field) { return use(plain(options.*field)); }, option.field);
}

template <typename T>
T convert(const OptionValue& value, const T* /*type*/) {
  if constexpr (std::is_enum_v<T>) {
    return static_cast<T>(find_name(value.name(), value.word(), choices_of<T>()));
  } else if constexpr (std::is_same_v<T, bool>) {
    return value.flag();
  } else if constexpr (std::is_integral_v<T>) {
    return value.integer();
  } else if constexpr (std::is_floating_point_v<T>) {
    return value.number();
  } else if constexpr (std::is_same_v<T, Span>) {
    return value.is_number() ? Span(value.number()) : parse_duration(value.name(), value.word());
  } else if constexpr (std::is_same_v<T, Footprint>) {
    if (std::optional<Footprint> own = value.footprint()) return *own;
    require(value.word() == "round", "footprint must be 'round' or an array of booleans, not '{}'",
            value.word());
    return {};
  } else {
    return value.numbers();
  }
}

}  // namespace

std::span<const OptionSpec> option_table() { return kOptions; }

std::string_view OptionSpec::type() const {
  return with_value({}, *this, []<typename T>(const T* /*value*/) -> std::string_view {
    if (std::is_enum_v<T>) return "word";
    if (std::is_same_v<T, Span>) return "span";
    if (std::is_same_v<T, Footprint>) return "footprint";
    if (std::is_integral_v<T>) return std::is_same_v<T, bool> ? "flag" : "integer";
    return std::is_floating_point_v<T> ? "number" : "numbers";
  });
}

Names OptionSpec::choices() const {
  return with_value({}, *this, []<typename T>(const T* /*value*/) { return choices_of<T>(); });
}

OptionSpec::Default OptionSpec::default_value() const {
  return with_value({}, *this, []<typename T>(const T* value) -> Default {
    if constexpr (std::is_enum_v<T>) {
      if (value != nullptr) return word_for(*value);
    } else if constexpr (std::is_arithmetic_v<T>) {
      if (value != nullptr) return *value;
    }
    return {};
  });
}

bool takes(Task task, const StatisticSpec& statistic) {
  if (task == kMoving || task == kStream)
    return task == kMoving || !statistic.can(StatisticSpec::kTwice);
  if (task == kSelect)
    return statistic.can(StatisticSpec::kEstimate | StatisticSpec::kSpread |
                         StatisticSpec::kPaired);
  return statistic.can(task == kFit ? StatisticSpec::kBand : StatisticSpec::kEstimate);
}

bool OptionSpec::is_set(const Options& options) const {
  static const Options kDefaults;
  const auto differs = [&](auto member) {
    const auto* given = plain(options.*member);
    const auto* usual = plain(kDefaults.*member);
    return given == nullptr || usual == nullptr ? given != usual : *given != *usual;
  };
  return std::visit(differs, field);
}

void OptionSpec::reset(Options& options) const {
  std::visit([&](auto member) { options.*member = Options{}.*member; }, field);
}

bool OptionSpec::is_of_statistic() const {
  const std::span table = statistic_table();
  return std::any_of(table.begin(), table.end(),
                     [this](const StatisticSpec& statistic) { return statistic.takes(name); });
}

std::string OptionSpec::description(Task task) const {
  std::vector words(choices().begin(), choices().end());
  for (const StatisticSpec& statistic : statistic_table()) {
    if (name == "stat" && !takes(task, statistic)) std::erase(words, statistic.name);
  }
  const auto show = [this]<typename T>(const T& value) {
    if constexpr (std::is_same_v<T, std::monostate> || std::is_same_v<T, bool>) {
      return std::string(if_empty);
    } else {
      return fmt::format("{}", value);
    }
  };
  std::string usual = std::visit(show, default_value());
  if (name == "window" && task == kDespike) usual = "none; with one it is Hampel's filter";
  return fmt::format("{}{}{}.{}", help, words.empty() ? "" : ": ", fmt::join(words, ", "),
                     usual.empty() ? "" : " Default: " + usual + ".");
}

void check_ranges(const Options& options) {
  for (const OptionSpec& option : kOptions) {
    with_value(options, option, [&]<typename T>(const T* value) {
      if constexpr (std::is_same_v<T, std::int64_t>) {
        if (value != nullptr && *value < option.least)
          require(false, "{} must be at least {}, not {}", option.name, option.least, *value);
      }
    });
  }
}

std::string_view name_of(Stat stat) { return word_for(stat); }
std::string_view name_of(Align align) { return word_for(align); }
std::string_view name_of(Closed closed) { return word_for(closed); }
std::string_view name_of(Criterion criterion) { return word_for(criterion); }

}  // namespace boxwin::detail

namespace boxwin {

using namespace detail;

namespace {

const OptionSpec* find_option(std::string_view name) {
  for (const OptionSpec& option : kOptions) {
    if (option.name == name) return &option;
  }
  return nullptr;
}

}  // namespace

void set_option(Options& options, std::string_view name, const OptionValue& value) {
  const OptionSpec* option = find_option(name);
  require(option != nullptr, "there is no option {}", name);
  if (Loss loss = name == "stat" ? value.loss() : Loss()) {
    options.stat = std::move(loss);
    return;
  }
  if (const auto sides = name == "window" ? value.sides() : std::vector<std::int64_t>();
      !sides.empty()) {
    require(sides.size() == 2 || sides.size() == 3,
            "a box has two axes or three, but window has {} entries: give weights as weights",
            sides.size());
    options.box = {sides.end()[-2], sides.back()};
    if (sides.size() == 3) options.layers = sides[0];
    return;
  }
  const bool is_duration = name == "window" && !value.is_number();
  require(!options.span || (!is_duration && name != "span"),
          "give a duration as window, or span, but not both");
  if (is_duration) {
    options.span = parse_duration(value.name(), value.word());
  } else {
    std::visit([&](auto field) { options.*field = convert(value, plain(options.*field)); },
               option->field);
  }
}

std::vector<OptionInfo> options_of(Task task) {
  std::vector<OptionInfo> taken;
  for (const OptionSpec& option : kOptions) {
    if (option.tasks.has(task))
      taken.push_back({option.name, option.type(), option.choices(), option.default_value(),
                       option.description(task)});
  }
  return taken;
}

bool is_lent(std::string_view option, Task task, bool are_edges_given) {
  if (task == kDespike)
    return option == "window" || option == "span" || option == "align" || option == "closed";
  const OptionSpec* row = find_option(option);
  return row != nullptr && row->is_kept() &&
         (option != "edges" || task != kMoving || are_edges_given);
}

std::vector<StatisticInfo> statistics() {
  std::vector<StatisticInfo> all;
  for (const StatisticSpec& one : statistic_table())
    all.push_back({one.name, one.can(StatisticSpec::kEstimate), one.unit_power,
                   one.can(StatisticSpec::kSpread)});
  return all;
}

Task task_named(std::string_view name) {
  return static_cast<Task>(find_name("the function", name, kTaskNames));
}

std::string_view name_of(Task task) { return kTaskNames[static_cast<int>(task)]; }
std::string_view name_of(Edges edges) { return word_for(edges); }

std::vector<std::string> instruction_sets() { return kernels::targets(); }
void use_instruction_set(const std::string& name) { kernels::use_target(name); }

}  // namespace boxwin

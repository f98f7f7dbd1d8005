#include "api/option_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <type_traits>

#include "base/words.hpp"
#include "select/criteria/criteria.hpp"
#include "series/duration.hpp"

namespace boxwin::detail {
namespace {

constexpr unsigned kApplying = kSmooth | kFit | kStream;
constexpr unsigned kChoosing = kSmooth | kFit | kSelect;
constexpr unsigned kFiltering = kApplying | kSelect;
constexpr unsigned kAll = kFiltering | kScore;

constexpr OptionSpec kOptions[] = {
    {"window", &Options::window, kApplying, "Samples in the window, or a duration such as 7D",
     "chosen for each series"},
    {"span", &Options::span, kApplying,
     "The window's width along the times: a duration such as 90min, or a number"},
    {"stat", &Options::stat, kAll, "The statistic of each window"},
    {"q", &Options::q, kAll, "The level of the quantile, from 0 to 1"},
    {"delta", &Options::delta, kAll, "Where Huber's loss turns linear",
     "1.345 robust deviations of the noise"},
    {"modulo", &Options::modulo, kFiltering,
     "For the mean of angles or hours: the length of their circle, such as 360"},
    {"weights", &Options::weights, kApplying, "The window's weights, oldest first", "equal"},
    {"epsilon", &Options::epsilon, kFiltering, "Extra weight for the centre of an odd window"},
    {"edges", &Options::edges, kAll, "What lies beyond the ends",
     "reflect; trend where auto chooses and season where cycle does; shrink for a span or to one "
     "side; wrap for the paper's G"},
    {"align", &Options::align, kFiltering, "Where the window lies around its sample"},
    {"closed", &Options::closed, kFiltering, "Which bounds belong to a span",
     "right when trailing, and else left"},
    {"min_count", &Options::min_count, kFiltering, "A window with fewer samples gives no value", "",
     0},
    {"criterion", &Options::criterion, kChoosing, "How the window is chosen"},
    {"min_window", &Options::min_window, kChoosing, "The shortest candidate",
     "3, or 2 for cycle and asap"},
    {"max_window", &Options::max_window, kChoosing, "The longest candidate",
     "the length of the series"},
    {"exhaustive", &Options::exhaustive, kChoosing, "Score every candidate"},
    {"pooled", &Options::pooled, kChoosing, "Choose one window for all series"},
    {"adaptive", &Options::adaptive, kSmooth | kFit, "Give each sample a window of its own"},
    {"level", &Options::level, kFit, "The probability that the band holds the noise-free signal"},
    {"threads", &Options::threads, kChoosing | kScore,
     "How many threads work; it never changes a result", "every core"},
};

using Names = std::span<const std::string_view>;

template <typename T>
Names choices_of() {
  if constexpr (std::is_same_v<T, Stat>) {
    static constexpr std::string_view kNames[] = {"mean", "median", "quantile", "huber"};
    return kNames;
  } else if constexpr (std::is_same_v<T, Edges>) {
    static constexpr std::string_view kNames[] = {"reflect", "mirror", "nearest", "wrap",
                                                  "shrink",  "trend",  "season"};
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

std::string OptionSpec::description() const {
  const auto show = [this]<typename T>(const T& value) {
    if constexpr (std::is_same_v<T, std::monostate> || std::is_same_v<T, bool>) {
      return std::string(if_empty);
    } else {
      return fmt::format("{}", value);
    }
  };
  const std::string usual = std::visit(show, default_value());
  return fmt::format("{}{}{}.{}", help, choices().empty() ? "" : ": ", fmt::join(choices(), ", "),
                     usual.empty() ? "" : " Default: " + usual + ".");
}

void set_option(Options& options, const OptionSpec& option, const OptionValue& value) {
  if (Loss loss = option.name == "stat" ? value.loss() : Loss()) {
    options.stat = std::move(loss);
    return;
  }
  if (option.name == "window" && !value.is_number()) {
    require(!options.span, "give a duration as window, or span, but not both");
    options.span = parse_duration(value.name(), value.word());
    return;
  }
  require(option.name != "span" || !options.span,
          "give a duration as window, or span, but not both");
  std::visit([&](auto field) { options.*field = convert(value, plain(options.*field)); },
             option.field);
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
std::string_view name_of(Edges edges) { return word_for(edges); }
std::string_view name_of(Align align) { return word_for(align); }
std::string_view name_of(Closed closed) { return word_for(closed); }
std::string_view name_of(Criterion criterion) { return word_for(criterion); }

}  // namespace boxwin::detail

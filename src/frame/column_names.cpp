#include "frame/column_names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <vector>

#include "base/words.hpp"
#include "frame/cells/text.hpp"

namespace boxwin::detail {
namespace {

/// Blind to letter case, and to what stands between words.
std::string loosely(std::string_view name) {
  std::string loose = lower_case(name);
  std::erase_if(loose, [](char c) { return c == ' ' || c == '_' || c == '-' || is_line_break(c); });
  return loose;
}

}  // namespace

std::size_t find_column(std::span<const std::string> names, std::string_view wanted) {
  wanted = trim(wanted);
  using Spelling = std::string (*)(std::string_view);
  for (const Spelling spell :
       {+[](std::string_view name) { return std::string(name); }, lower_case, loosely}) {
    std::vector<std::size_t> numbers;
    const std::string sought = spell(wanted);
    for (std::size_t c = 0; c < names.size(); ++c) {
      if (spell(names[c]) == sought) numbers.push_back(c + 1);
    }
    if (numbers.size() == 1) return numbers[0] - 1;
    if (!numbers.empty())
      throw OptionError(fmt::format("columns {} are all named '{}': give a number",
                                    fmt::join(numbers, ", "), printable(wanted)));
  }
  std::size_t number = 0;
  const char* end = wanted.data() + wanted.size();
  if (std::from_chars(wanted.data(), end, number).ptr == end && 1 <= number &&
      number <= names.size())
    return number - 1;
  // A name also goes without its unit, and one from two lines of a header by either half.
  const auto has_half = [&](const std::string& name) {
    return lower_case(name).starts_with(lower_case(wanted) + ' ') ||
           name.ends_with(fmt::format(" {}", wanted));
  };
  if (std::count_if(names.begin(), names.end(), has_half) == 1)
    return std::find_if(names.begin(), names.end(), has_half) - names.begin();
  const std::vector<std::string_view> views(names.begin(), names.end());
  throw OptionError(fmt::format("there is no column '{}'; there are {}.{}", printable(wanted),
                                list_names(names), printable(suggestion(wanted, views), 100)));
}

std::string list_names(std::span<const std::string> names) {
  constexpr std::size_t kMostListed = 30;
  std::string list;
  for (const std::string& name : names.first(std::min(names.size(), kMostListed))) {
    list += fmt::format("{}'{}'", list.empty() ? "" : ", ", printable(name));
  }
  return names.size() > kMostListed
             ? fmt::format("{} and {} more", list, names.size() - kMostListed)
             : list;
}

}  // namespace boxwin::detail

// Parts of messages, most of them about words that a caller got wrong.
#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "boxwin/options.hpp"

namespace boxwin::detail {

/// Throws an OptionError with this message unless the condition `holds`.
template <typename... Values>
void require(bool holds, fmt::format_string<Values...> message, Values&&... values) {
  if (!holds) throw OptionError(fmt::format(message, std::forward<Values>(values)...));
}

/// "1 row", "2 rows".
inline std::string counted(std::ptrdiff_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// The index of `word` among `names`. Otherwise throws an OptionError that names `option`.
std::size_t find_name(std::string_view option, std::string_view word,
                      std::span<const std::string_view> names);

/// " Did you mean ...?" with the name that `word` may be a slip for, or nothing.
std::string suggestion(std::string_view word, std::span<const std::string_view> names);

}  // namespace boxwin::detail

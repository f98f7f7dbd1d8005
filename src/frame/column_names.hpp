#pragma once

#include <span>
#include <string>
#include <string_view>

namespace boxwin::detail {

/// The column with this name in any letter case, or with this number from 1.
/// Otherwise throws an OptionError that lists the names.
std::size_t find_column(std::span<const std::string> names, std::string_view wanted);

/// "'a', 'b' and 3 more".
std::string list_names(std::span<const std::string> names);

}  // namespace boxwin::detail

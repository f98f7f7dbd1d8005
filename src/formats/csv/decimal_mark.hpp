#pragma once

#include "formats/csv/layout.hpp"

namespace boxwin::detail {

/// The decimal mark of each of these columns: by its own cells, else by the other columns'.
/// Throws where a cell such as 1,234 could be read both ways and nothing in `text` says which.
std::vector<char> find_decimal_marks(std::string_view text, Dialect dialect, const Layout& layout,
                                     std::span<const std::size_t> wanted);

}  // namespace boxwin::detail

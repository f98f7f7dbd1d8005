#pragma once

#include "formats/csv/body.hpp"

namespace boxwin::detail {

/// Drops the footer and the other lines that are no rows, and notes all that was skipped.
void drop_what_is_no_row(std::string_view text, Dialect dialect, const Layout& layout, Body& body,
                         std::vector<std::string>& notes);

}  // namespace boxwin::detail

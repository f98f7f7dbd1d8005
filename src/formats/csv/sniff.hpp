#pragma once

#include <optional>

#include "formats/csv/records.hpp"
#include "frame/cells/number.hpp"

namespace boxwin::detail {

/// The first records of `text`: enough to judge its layout by.
std::vector<Record> sample_records(std::string_view text, std::size_t from, Dialect dialect);

/// `Dialect::cuts` for a sample that was split at blanks, or nothing if its widths are not fixed.
std::vector<std::size_t> fixed_widths(std::span<const Record> sample);

/// How the cells of the table that starts at or after `from` are separated. `separator` and
/// `decimal` are the user's word on it, if any.
Dialect sniff_dialect(std::string_view text, std::size_t from, std::optional<char> separator,
                      std::optional<char> decimal, const Marks& missing);

}  // namespace boxwin::detail

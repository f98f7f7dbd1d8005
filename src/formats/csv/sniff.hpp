#pragma once

#include <optional>

#include "formats/csv/records.hpp"
#include "frame/cells/number.hpp"

namespace boxwin::detail {

/// The first records of `text`: enough to judge its layout by.
std::vector<Record> sample_records(std::string_view text, std::size_t from, Dialect dialect);

/// How the cells of the table that starts at or after `from` are separated. `separator` and
/// `decimal` are the user's word on it, if any.
Dialect sniff_dialect(std::string_view text, std::size_t from, std::optional<char> separator,
                      std::optional<char> decimal, const MissingMarks& missing);

}  // namespace boxwin::detail

// Columns of whole numbers that label the rows, and are no series.
#pragma once

#include <span>
#include <string_view>

namespace boxwin::detail {

/// Such as "station", "shop_id" or "userID". `stem` is the name in lower case, without any unit.
bool names_identifier(std::string_view name, std::string_view stem);

/// By its name, or by a pattern in its first values that no count has. `last` ends the column.
bool looks_like_key(std::string_view name, std::span<const double> head, double last);

}  // namespace boxwin::detail

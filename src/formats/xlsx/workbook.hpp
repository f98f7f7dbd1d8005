#pragma once

#include <optional>
#include <vector>

#include "formats/bytes.hpp"

namespace boxwin::detail {

inline constexpr std::size_t kMostSheetRows = 1 << 20;
inline constexpr std::size_t kMostSheetColumns = 1 << 14;

struct Sheet {
  std::string name;
  /// Its lines are the sheet's rows.
  Bytes csv;
};

/// The sheet of this name or number, or else the visible one with the most numbers. Adds to
/// `notes`.
Sheet read_workbook(std::string_view bytes, const std::optional<std::string>& wanted,
                    std::vector<std::string>& notes);

}  // namespace boxwin::detail

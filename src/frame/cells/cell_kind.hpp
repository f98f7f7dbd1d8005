#pragma once

#include "frame/cells/number.hpp"
#include "frame/record.hpp"

namespace boxwin::detail {

/// What a cell looks like, before anything is known of its column.
enum class CellKind { empty, missing, number, time, near_number, word };

CellKind kind_of(std::string_view content, const MissingMarks& missing);

/// Starts as comments do: with #, %, // or a Markdown fence. Not so a cell such as #N/A.
bool looks_like_comment(const Record& record, const MissingMarks& missing);

}  // namespace boxwin::detail

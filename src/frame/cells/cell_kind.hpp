#pragma once

#include "frame/cells/annotated.hpp"
#include "frame/cells/number.hpp"
#include "frame/record.hpp"

namespace boxwin::detail {

/// What a cell looks like, before anything is known of its column.
enum class CellKind { empty, missing, number, time, near_number, word };

CellKind kind_of(std::string_view content, const Marks& missing);

/// An annotated number under either decimal mark.
std::optional<Annotated> read_either_way(std::string_view content);

/// Starts as comments do: with #, %, //, @, !, ; or a Markdown fence. Not so a cell such as #N/A.
bool looks_like_comment(const Record& record, const Marks& missing);

}  // namespace boxwin::detail

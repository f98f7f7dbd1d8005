#pragma once

#include "formats/bytes.hpp"

namespace boxwin::detail {

/// The largest table in JSON or JSON Lines, as CSV with a header: an array of records, an array of
/// rows, or arrays of one length side by side. It may lie inside other objects. Nested keys are
/// joined by dots. `path` gets the keys that lead to it.
Bytes csv_from_json(std::string_view json, std::string& path);

}  // namespace boxwin::detail

#pragma once

#include "formats/bytes.hpp"

namespace boxwin::detail {

struct JsonTable {
  /// A CsvText with a header.
  Bytes csv;
  /// The keys that lead to it.
  std::string path;
  /// Whether its first column is pandas' index.
  bool has_index = false;
};

/// The largest table in JSON or JSON Lines: an array of records, an array of rows, or arrays of one
/// length side by side. It may lie inside other objects and arrays. Nested keys are joined by dots.
/// Adds to `notes`.
JsonTable read_json(std::string_view json, std::vector<std::string>& notes);

}  // namespace boxwin::detail

// What the name of an output file promises.
#pragma once

#include <string>

namespace boxwin::detail {

enum class Format {
  /// .csv, and any name that says nothing: text with the input's separator.
  as_input,
  tsv,
  json,
  json_lines,
  xlsx,
  png,
  tiff,
  npy,
};

inline bool is_for_images(Format format) { return format >= Format::png; }

/// Throws an OptionError for a name that promises what cannot be written.
Format format_of(const std::string& path);

bool is_named_gzip(const std::string& path);

}  // namespace boxwin::detail

#pragma once

#include <cstddef>

namespace boxwin::detail {

/// `write_number` may touch this many bytes.
inline constexpr std::size_t kNumberRoom = 48;

/// Writes the shortest digits that read back as `value`, and returns their end.
char* write_number(double value, char decimal, char* out);

/// The same for JSON, in which NaN is null and infinity 1e999.
char* write_json_number(double value, char* out);

}  // namespace boxwin::detail

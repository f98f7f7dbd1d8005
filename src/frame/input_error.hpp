#pragma once

#include <cstddef>
#include <stdexcept>

namespace boxwin::detail {

/// The input cannot be used. The message names the cause and, if one settles it, the flag.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The limits that docs/files.md states.
inline constexpr std::size_t kLongestLine = 16'000'000;
inline constexpr std::size_t kMostColumns = 100'000;
inline constexpr std::size_t kLargestInput = 8'000'000'000;
inline constexpr std::size_t kLargestJson = 1'000'000'000;
inline constexpr std::size_t kMostPixels = 2'000'000'000;
/// Of JSON, and of a workbook's XML.
inline constexpr std::size_t kDeepestNesting = 64;
inline constexpr std::size_t kUnpackedFreely = 128'000'000;
/// Beyond `kUnpackedFreely`, packed data may grow by at most this factor.
inline constexpr std::size_t kGreatestGrowth = 100;

}  // namespace boxwin::detail

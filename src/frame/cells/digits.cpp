// Dragonbox finds the digits. Laying them out here, for the usual magnitudes, is faster than fmt.
#include "frame/cells/digits.hpp"

#include <dragonbox/dragonbox.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

namespace boxwin::detail {
namespace {

constexpr int kMostDigits = 17;

constexpr auto kPairs = [] {
  std::array<std::array<char, 2>, 100> pairs{};
  for (int i = 0; i < 100; ++i)
    pairs[i] = {static_cast<char>('0' + i / 10), static_cast<char>('0' + i % 10)};
  return pairs;
}();

void write_eight(std::uint32_t number, char* out) {
  const std::uint32_t high = number / 10'000;
  const std::uint32_t low = number % 10'000;
  std::memcpy(out, &kPairs[high / 100], 2);
  std::memcpy(out + 2, &kPairs[high % 100], 2);
  std::memcpy(out + 4, &kPairs[low / 100], 2);
  std::memcpy(out + 6, &kPairs[low % 100], 2);
}

constexpr auto kPowers = [] {
  std::array<std::uint64_t, kMostDigits + 1> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

int count_digits(std::uint64_t number) {
  const int estimate = static_cast<int>(std::bit_width(number)) * 1233 >> 12;  // Times log10(2).
  return estimate + (number >= kPowers[estimate] ? 1 : 0);
}

/// Makes a number of 18 digits with a 0 where the mark goes, so that no digit is moved once it is
/// written: 12.5 is 120500000000000000, and 0.5 is 050000000000000000 after another 0.
char* write_plain(double magnitude, char decimal, char* out) {
  constexpr std::uint64_t kEight = 100'000'000;
  const auto shortest = jkj::dragonbox::to_decimal(magnitude, jkj::dragonbox::policy::sign::ignore);
  const int digits = count_digits(shortest.significand);
  const int before_mark = digits + shortest.exponent;
  const bool is_whole = shortest.exponent >= 0;
  const int mark = std::max(before_mark, 1);
  const std::uint64_t padded = shortest.significand * kPowers[kMostDigits - digits];
  const std::uint64_t whole_part =
      static_cast<std::int64_t>(magnitude) * kPowers[kMostDigits - mark];
  const std::uint64_t spread = padded + 9 * (is_whole ? padded : whole_part);

  std::memset(out, '0', 8);
  char* first = out + (mark - before_mark);
  std::memcpy(first, &kPairs[spread / kEight / kEight], 2);
  write_eight(spread / kEight % kEight, first + 2);
  write_eight(spread % kEight, first + 10);
  out[mark] = decimal;
  return is_whole ? out + before_mark : first + digits + 1;
}

}  // namespace

char* write_number(double value, char decimal, char* out) {
  const double magnitude = std::abs(value);
  if (1e-4 <= magnitude && magnitude < 1e16) {
    *out = '-';
    return write_plain(magnitude, decimal, out + (value < 0 ? 1 : 0));
  }
  char* end = fmt::format_to(out, "{}", value);
  std::replace(out, end, '.', decimal);
  return end;
}

char* write_json_number(double value, char* out) {
  if (std::isfinite(value)) return write_number(value, '.', out);
  // JSON has no infinity, but its readers make one of a number this large.
  return fmt::format_to(out, "{}{}", value < 0 ? "-" : "", std::isnan(value) ? "null" : "1e999");
}

}  // namespace boxwin::detail

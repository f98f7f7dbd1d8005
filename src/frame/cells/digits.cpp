// Dragonbox finds the digits. Laying them out here, for the usual magnitudes, is faster than fmt.
#include "frame/cells/digits.hpp"

#include <dragonbox/dragonbox.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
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

char* write_plain(double magnitude, char decimal, char* out) {
  constexpr std::uint64_t kEight = 100'000'000;
  const auto shortest = jkj::dragonbox::to_decimal(magnitude, jkj::dragonbox::policy::sign::ignore);
  // Zeros on both sides of the digits let whole blocks be copied, wherever the mark falls.
  std::array<char, 64> padded;
  padded.fill('0');
  char* end = padded.data() + 24;
  end[-kMostDigits] = static_cast<char>('0' + shortest.significand / kEight / kEight);
  write_eight(shortest.significand / kEight % kEight, end - 16);
  write_eight(shortest.significand % kEight, end - 8);

  const char* mark = end + shortest.exponent;
  const char* first = mark - 1;
  const auto whole = static_cast<std::uint64_t>(magnitude);
  for (std::uint64_t power = 10; power <= whole; power *= 10) --first;
  std::memcpy(out, first, 16);
  out += mark - first;
  if (mark >= end) return out;
  *out++ = decimal;
  std::memcpy(out, mark, 24);
  return out + (end - mark);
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

}  // namespace boxwin::detail

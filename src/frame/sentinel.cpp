#include "frame/sentinel.hpp"

#include <fmt/format.h>

#include "base/numbers.hpp"

namespace boxwin::detail {
namespace {

bool is_usual_code(double value) {
  const std::string digits = fmt::format("{}", std::abs(value));
  const bool all_nines = digits.find_first_not_of("9.") == std::string::npos &&
                         std::abs(value) >= (value < 0 ? 9.9 : 99);
  return all_nines || value == -32768 || value == 32767 || value == 65535 ||
         (std::isfinite(value) && std::abs(value) >= 1e20);
}

/// The least and the greatest value, but for NaN and `ignored`.
std::pair<double, double> extremes(std::span<const double> values, double ignored) {
  double least = kInfinity;
  double greatest = -kInfinity;
  for (const double value : values) {
    if (value < least && value != ignored) least = value;
    if (value > greatest && value != ignored) greatest = value;
  }
  return {least, greatest};
}

}  // namespace

std::optional<std::string> note_on_sentinel(std::span<const double> values) {
  const auto [least, greatest] = extremes(values, kNaN);
  for (const double code : {least, greatest}) {
    if (!is_usual_code(code)) continue;
    const auto [low, high] = extremes(values, code);
    if (low > high || std::max(low - code, code - high) <= 0.5 * (high - low)) continue;
    return fmt::format(
        "Warning: {0} lies far from the other values, in {1} of the rows. If it stands for "
        "missing, give --missing {0}.",
        code, std::count(values.begin(), values.end(), code));
  }
  return std::nullopt;
}

}  // namespace boxwin::detail

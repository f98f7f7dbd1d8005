#include "select/criteria/calendar.hpp"

#include <numbers>
#include <numeric>

#include "filter/minimise.hpp"
#include "series/times.hpp"

namespace boxwin::detail {
namespace {

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

std::vector<double> means_of(std::span<const double> x, Index block) {
  std::vector<double> means(x.size() / block);
  for (Index i = 0; i < std::ssize(means) * block; ++i) means[i / block] += x[i] / block;
  return means;
}

/// What a least-squares fit of a line and a wave with its first harmonics leaves of x.
std::vector<double> residuals(std::vector<double> x, double period) {
  constexpr int kHarmonics = 3;
  std::vector<std::vector<double>> basis;
  const auto take_out = [](std::vector<double>& from, const std::vector<double>& part) {
    const double share = dot(from, part) / dot(part, part);
    for (std::size_t i = 0; i < from.size(); ++i) from[i] -= share * part[i];
  };
  const auto fit = [&](const auto& shape) {
    std::vector<double> column(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) column[i] = shape(static_cast<double>(i));
    for (const std::vector<double>& earlier : basis) take_out(column, earlier);
    take_out(x, basis.emplace_back(std::move(column)));
  };
  fit([](double /*i*/) { return 1.0; });
  fit([](double i) { return i; });
  for (int harmonic = 1; harmonic <= kHarmonics && 2.5 * harmonic < period; ++harmonic) {
    const double frequency = 2 * std::numbers::pi * harmonic / period;
    fit([=](double i) { return std::cos(frequency * i); });
    fit([=](double i) { return std::sin(frequency * i); });
  }
  return x;
}

/// `calendar`, unless a period near `found` fits clearly better; then that one.
double likelier_period(std::span<const double> x, double found, double calendar) {
  constexpr double kPointsInCycle = 16;
  constexpr double kReach = 0.03;
  // Twice the usual three, since real seasons come early or late: the example's are five off.
  constexpr double kStandardErrors = 6;
  const Index block = std::max<Index>(1, std::lround(found / kPointsInCycle));
  const std::vector<double> points = means_of(x, block);
  const auto misfit = [&](double period) {
    const std::vector<double> left = residuals(points, period / block);
    return dot(left, left);
  };
  const double reach = found * std::min(kReach, found / static_cast<double>(4 * x.size()));
  const double best = golden_section(misfit, found - reach, found, found + reach, 1e-3);
  // Only the noise that is about as slow as the cycle can move it.
  const Index quarter = std::max<Index>(1, std::lround(best / block / 4));
  const std::vector<double> slow = means_of(residuals(points, best / block), quarter);
  const double noise = static_cast<double>(quarter) * dot(slow, slow) / std::ssize(slow);
  return misfit(calendar) - misfit(best) <= square(kStandardErrors) * noise ? calendar : best;
}

}  // namespace

double cycles_by_calendar(std::span<const double> x, Index block, double step, double cycles,
                          double doubt) {
  constexpr double kDay = kSecondsPerDay;
  constexpr double kYear = 365.25 * kDay;
  const std::vector periods = step > 0 ? std::vector{kDay / step, 7 * kDay / step, kYear / step}
                                       : std::vector{kYear / kDay, kYear / 3600};
  const auto size = static_cast<double>(x.size());
  for (const double period : periods) {
    if (std::abs(size * block / period - cycles) >= doubt) continue;
    if (std::lround(period) == std::lround(size * block / cycles)) return cycles;
    return size / likelier_period(x, size / cycles, period / block);
  }
  return cycles;
}

}  // namespace boxwin::detail

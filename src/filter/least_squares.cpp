// The statistics of moments.cpp for one window by itself: slow, but sound for samples of any size,
// for weights that differ vastly, and for abscissae in clusters.
#include <numeric>

#include "filter/makers.hpp"
#include "filter/moments.hpp"

namespace boxwin::detail {
namespace {

using kernels::Point;

/// Divides a field by the power of two that brings its greatest near 1, and returns that power.
int normalise(std::span<Member> members, double Member::* field) {
  double greatest = 0.0;
  for (const Member& member : members) greatest = std::max(greatest, std::abs(member.*field));
  const int power = greatest > 0 && std::isfinite(greatest) ? std::ilogb(greatest) : 0;
  for (Member& member : members) member.*field = std::ldexp(member.*field, -power);
  return power;
}

template <typename Sums>
std::pair<typename Sums::Parts, kernels::Mass> sums_about(Point anchor,
                                                          std::span<const Member> members) {
  typename Sums::Parts sums{};
  kernels::Mass mass;
  for (const Member& member : members) {
    const auto terms = Sums::of({member.value - anchor.y, member.x - anchor.x});
    for (std::size_t p = 0; p < sums.size(); ++p) sums[p] += member.weight * terms[p];
    mass = {mass.count + 1, mass.weight + member.weight, mass.squares + square(member.weight)};
  }
  return {sums, mass};
}

/// By polynomials that are orthogonal over the members (Forsythe, 1957). The window's own abscissa
/// is 0.
double polynomial_of(const Statistic& statistic, std::span<Member> members, double level) {
  std::vector<double> places;
  for (const Member& member : members) places.push_back(member.x);
  std::sort(places.begin(), places.end());
  if (std::unique(places.begin(), places.end()) - places.begin() <= statistic.degree) return kNaN;
  struct Basis {
    std::vector<double> values;
    /// Of its powers of the abscissa.
    std::array<double, kernels::kHighestDegree + 1> factors{};
  };
  const auto product = [&](const std::vector<double>& a, const std::vector<double>& b) {
    double sum = 0.0;
    for (std::size_t i = 0; i < members.size(); ++i) sum += members[i].weight * a[i] * b[i];
    return sum;
  };
  std::vector<double> y;
  for (const Member& member : members) y.push_back(member.value - level);
  std::vector<Basis> all;
  double result = 0.0;
  for (Basis next{std::vector(members.size(), 1.0), {1.0}}; std::ssize(all) <= statistic.degree;) {
    // Twice, since once leaves the rounding of what cancels.
    for (std::size_t turn = 0; turn < 2 * all.size(); ++turn) {
      const Basis& lower = all[turn % all.size()];
      const double share = product(next.values, lower.values) / product(lower.values, lower.values);
      for (std::size_t i = 0; i < members.size(); ++i) next.values[i] -= share * lower.values[i];
      for (std::size_t k = 0; k < next.factors.size(); ++k)
        next.factors[k] -= share * lower.factors[k];
    }
    const double own = next.factors.at(statistic.derivative);
    result += own *
              (statistic.gives == Statistic::Gives::variance ? own : product(y, next.values)) /
              product(next.values, next.values);
    all.push_back(next);
    for (std::size_t i = 0; i < members.size(); ++i) next.values[i] *= members[i].x;
    std::shift_right(next.factors.begin(), next.factors.end(), 1);
    next.factors[0] = 0.0;
  }
  return result;
}

}  // namespace

double of_pairs(const Statistic& statistic, const kernels::PairSums& sums) {
  const auto ddof = static_cast<double>(statistic.ddof);
  switch (statistic.kind) {
    case Stat::mean:
      return statistic.gives == Statistic::Gives::variance ? 1 / sums.mass.weight : sums.mean.y;
    case Stat::sum:
      return sums.mean.y * sums.mass.weight;
    case Stat::var:
      return std::abs(sums.yy) / sums.divisor(ddof);
    case Stat::std:
      return std::sqrt(std::abs(sums.yy) / sums.divisor(ddof));
    case Stat::cov:
      return sums.xy / sums.divisor(ddof);
    case Stat::corr:
      return sums.correlation();
    case Stat::slope:
      return sums.slope();
    default:
      return sums.intercept();
  }
}

double of_moments(const Statistic& statistic, std::span<Member> members, double /*own*/) {
  const Stat kind = statistic.kind;
  const bool is_variance = statistic.gives == Statistic::Gives::variance;
  double infinite = 0.0;
  for (const Member& member : members)
    infinite += (std::isinf(member.value) ? member.value : 0.0) + 0 * member.x;
  if (infinite != 0)
    return (kind == Stat::mean || kind == Stat::sum) && statistic.degree == 0 ? infinite : kNaN;
  const int of_y = normalise(members, &Member::value);
  const int of_x = normalise(members, &Member::x);
  const int of_weight = normalise(members, &Member::weight);
  const Member& heaviest =
      *std::max_element(members.begin(), members.end(),
                        [](const Member& a, const Member& b) { return a.weight < b.weight; });
  const Point anchor{heaviest.value, heaviest.x};
  if (statistic.degree > 0) {
    const int per_x = of_x * static_cast<int>(statistic.derivative);
    const double fitted = polynomial_of(statistic, members, anchor.y);
    if (is_variance)
      return std::ldexp(fitted * square(statistic.to_derivative()), -2 * per_x - of_weight);
    return std::ldexp(
        statistic.derivative > 0 ? fitted * statistic.to_derivative() : fitted + anchor.y,
        of_y - per_x);
  }
  if (kind == Stat::skew || kind == Stat::kurt) {
    const auto [parts, mass] = sums_about<kernels::PowerSums>(anchor, members);
    const kernels::PowerSums sums(parts, mass.count);
    return kind == Stat::skew ? sums.skewness() : sums.kurtosis();
  }
  const auto [parts, mass] = sums_about<kernels::PairSums>(anchor, members);
  int power = kind == Stat::corr ? 0 : of_y * (kind == Stat::var ? 2 : 1);
  if (kind == Stat::cov) power += of_x;
  if (kind == Stat::slope) power -= of_x;
  if (kind == Stat::sum) power += of_weight;
  return std::ldexp(of_pairs(statistic, {parts, mass, anchor}), is_variance ? -of_weight : power);
}

}  // namespace boxwin::detail

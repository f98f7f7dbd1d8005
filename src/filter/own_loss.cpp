// The x that makes the user's own loss least over a window.
#include <algorithm>

#include "filter/makers.hpp"
#include "filter/minimise.hpp"

namespace boxwin::detail {

double least_own_loss(const Statistic& statistic, std::span<Member> members, double /*own*/) {
  std::vector<double> finite;
  double infinite_sum = 0.0;
  for (const Member& member : members) {
    if (std::isinf(member.value)) {
      infinite_sum += member.value;
    } else {
      finite.push_back(member.value);
    }
  }
  if (finite.empty()) return infinite_sum;

  const auto cost = [&](double x) {
    double sum = 0.0;
    for (const Member& member : members)
      sum += member.weight * statistic.custom_loss(member.value, x);
    if (std::isnan(sum)) throw OptionError("stat: the loss returned infinities of both signs");
    return sum;
  };
  std::sort(finite.begin(), finite.end());
  const double x = minimise(cost, finite);
  // An unbounded loss is infinite for every finite x, so x follows an infinite sample.
  return infinite_sum != 0.0 && std::isinf(cost(x)) ? infinite_sum : x;
}

}  // namespace boxwin::detail

#include "kernels/targets.hpp"

#include <hwy/highway.h>

#include <stdexcept>

namespace boxwin::detail::kernels {
namespace {

/// Asked once, since Highway reports only the target in use after `use_target`.
const std::vector<std::int64_t>& target_bits() {
  static const std::vector<std::int64_t> bits = hwy::SupportedAndGeneratedTargets();
  return bits;
}

}  // namespace

std::vector<std::string> targets() {
  std::vector<std::string> names;
  for (const std::int64_t bit : target_bits()) names.emplace_back(hwy::TargetName(bit));
  return names;
}

void use_target(std::string_view name) {
  for (const std::int64_t bit : target_bits()) {
    if (name != hwy::TargetName(bit)) continue;
    hwy::SetSupportedTargetsForTest(bit);
    return;
  }
  throw std::invalid_argument("this machine has no target " + std::string(name));
}

}  // namespace boxwin::detail::kernels

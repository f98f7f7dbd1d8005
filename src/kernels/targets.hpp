// Lets tests and benchmarks reach every instruction set, and not only the best.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace boxwin::detail::kernels {

/// The instruction sets that were built and that this machine runs, best first.
std::vector<std::string> targets();

/// Makes all kernels use one of `targets()`. No kernel may be running.
void use_target(std::string_view name);

}  // namespace boxwin::detail::kernels

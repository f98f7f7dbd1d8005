#include "summary/block_means.hpp"

#include "kernels/kernels.hpp"

namespace boxwin::detail {

std::vector<double> bridged_block_means(const Samples& samples, Range range, Index block,
                                        const Workers& workers) {
  constexpr Index kJob = 1 << 16;
  std::vector<double> means(range.size() / block);
  workers.run_parts(std::ssize(means), divide_up(kJob, block), [&](Range part) {
    Buffer<double> scratch;
    const double* y =
        samples.read({range.first + part.first * block, range.first + part.last * block}, scratch);
    for (Index b = part.first; b < part.last; ++b, y += block) {
      const kernels::Total total =
          block == 1 ? kernels::Total{*y, 1.0} : kernels::total_present(y, block, kInfinity);
      means[b] = total.sum / total.count;
    }
  });

  const auto present = [](double mean) { return !std::isnan(mean); };
  means.erase(std::find_if(means.rbegin(), means.rend(), present).base(), means.end());
  means.erase(means.begin(), std::find_if(means.begin(), means.end(), present));
  const double start = means.empty() ? 0.0 : means[0];
  Index known = 0;
  for (Index b = 0; b < std::ssize(means); ++b) {
    if (!present(means[b])) continue;
    means[b] -= start;
    for (Index gap = known + 1; gap < b; ++gap) {
      means[gap] = std::lerp(means[known], means[b],
                             static_cast<double>(gap - known) / static_cast<double>(b - known));
    }
    known = b;
  }
  return means;
}

}  // namespace boxwin::detail

#include "noise/processes.hpp"

#include <numeric>
#include <tuple>

namespace boxwin::detail {
namespace {

using enum Process::Family;

// Feedback stops at 0.9, since more persistent noise cannot be told from a wandering signal.
constexpr std::array<Process, kProcessCount> kProcesses = {{
    {kSimple},
    {kSimple, {-0.75}},
    {kSimple, {-0.5}},
    {kSimple, {-0.25}},
    {kSimple, {}, {-0.6}},
    {kSimple, {0.15}},
    {kSimple, {0.3}},
    {kSimple, {0.42}},
    {kSimple, {0.53}},
    {kSimple, {0.62}},
    {kSimple, {0.7}},
    {kSimple, {0.77}},
    {kSimple, {0.84}},
    {kSimple, {0.9}},
    {kAveraged, {}, {0.5}},
    {kAveraged, {}, {0.9, 0.5}},
    {kAveraged, {0.4}, {0.5}},
    {kAveraged, {0.68}, {0.35}},
    {kTwoScales, {0.6}, {}, 0.3},
    {kTwoScales, {0.6}, {}, 0.6},
    {kTwoScales, {0.75}, {}, 0.2},
    {kTwoScales, {0.75}, {}, 0.45},
    {kTwoScales, {0.75}, {}, 0.75},
    {kTwoScales, {0.87}, {}, 0.2},
    {kTwoScales, {0.87}, {}, 0.45},
    {kTwoScales, {0.87}, {}, 0.75},
    {kRinging, {0.55, -0.3}},
    {kRinging, {0.9, -0.3}},
    {kRinging, {0.9, -0.55}},
    {kRinging, {1.1, -0.42}},
    {kRinging, {1.25, -0.58}},
    {kRinging, {1.3, -0.48}},
}};

/// |1 + a z + b z^2|^2 on the unit circle.
double squared_gain(double a, double b, double cosine) {
  return square(1 - b) + square(a) + 2 * a * (1 + b) * cosine + 4 * b * square(cosine);
}

}  // namespace

NoiseModel::NoiseModel(const Process& process) : process(process) {
  std::array<double, 2 * kLags> response{1.0, process.average[0] + process.feedback[0],
                                         process.average[1]};
  for (std::size_t n = 2; n < response.size(); ++n)
    response[n] += process.feedback[0] * response[n - 1] + process.feedback[1] * response[n - 2];
  const auto products = [&](Index lag) {
    return std::inner_product(response.begin() + lag, response.end(), response.begin(), 0.0);
  };
  innovation = (1 - process.white_share) / products(0);
  for (Index lag = 1; lag <= kLags; ++lag) correlations[lag - 1] = innovation * products(lag);
  persistence = std::max(0.0, std::log(density(1.0)));
}

double NoiseModel::density(double cosine) const {
  return process.white_share + innovation *
                                   squared_gain(process.average[0], process.average[1], cosine) /
                                   squared_gain(-process.feedback[0], -process.feedback[1], cosine);
}

const std::array<NoiseModel, kProcessCount>& noise_models() {
  // An array has no destructor to run at exit, while another thread may still read it.
  static const auto models =
      std::apply([](auto... process) { return std::array{NoiseModel(process)...}; }, kProcesses);
  return models;
}

}  // namespace boxwin::detail

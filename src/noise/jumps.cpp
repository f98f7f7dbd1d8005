#include "noise/jumps.hpp"

#include "filter/filter.hpp"
#include "noise/spike_tuning.hpp"
#include "series/samples.hpp"

namespace boxwin::detail {
namespace {

/// Measures the noise by each sample's distance from its neighbours' median. It works on a stretch
/// at a time, which stays in the cache.
class NoiseMeter {
 public:
  static constexpr Index kStretch = 1 << 13;

  /// Wider spikes need longer windows, of which they are as small a share.
  explicit NoiseMeter(Index width)
      : window_(tuning::kNoiseWindow * std::max<Index>(2, width) / 2 | 1),
        near_window_(tuning::kNearWindow * std::max<Index>(2, width) / 2 | 1) {}

  std::vector<Jump> jumps_in(const Samples& samples, Range positions, double quantum,
                             double least) {
    const Index half = window_ / 2;
    const Index count = positions.size();
    const Index wide = count + 4 * half + kernels::kSlack;
    const double* y = samples.read({positions.first - 2 * half - kReach,
                                    positions.last + 2 * half + kReach + 2 * kernels::kSlack},
                                   input_);
    double* sizes = memory_.reserve(4 * wide);
    double* squares = sizes + wide;
    double* near = squares + wide;
    double* out = near + wide;
    neighbours_->run(y, wide, sizes);
    for (Index i = 0; i < wide; ++i) sizes[i] = std::abs(y[i + kReach] - sizes[i]);
    // Four fifths of normal residuals lie within 1.28 deviations.
    bulk_->run(sizes, count + 2 * half, squares);
    // A power of two that keeps the squares in range.
    const double unit = std::ldexp(
        1.0, std::ilogb(std::max(
                 {quantum, kernels::extremes_of(squares, count + 2 * half).greatest * 0x1p-200,
                  1e-300})));
    const double per_unit = 1 / unit;
    trim(y + half + kReach, sizes + half, count + 2 * half, quantum, per_unit, squares);
    std::fill_n(squares + count + 2 * half, kernels::kSlack, 0.0);
    mean_->run(squares, count, out);
    sizes += 2 * half;
    y += 2 * half + kReach;

    near_->run(sizes - near_window_, count + near_window_ + 1, near);
    const double per_least = 1 / (0.8 * least);
    // Rounding adds a twelfth of a squared step.
    const double rounding = square(quantum / unit) / 12;
    std::vector<Jump> jumps;
    for (Index i = 0; i < count; ++i) {
      const double most = std::max(near[i], near[i + near_window_ + 1]) + 0.7 * quantum;
      // Just after another burst, it is the good sample before that stands out.
      const double size = std::max(sizes[i], sizes[i - 1] / 2);
      const double needed = size * per_least;
      if (needed <= most && square(needed * per_unit) <= out[i] - rounding &&
          positions.first + i > 0)
        continue;
      const double around = unit * std::sqrt(out[i] > rounding ? out[i] - rounding : 0.0);
      out[i] = std::max(std::min(around, most), quantum / 2);
      const auto is_jump = [&] {
        return size > 0.8 * least * out[i] &&
               std::abs(y[i] - y[i - 1]) > tuning::kClearance * least * out[i];
      };
      if (!is_jump() && positions.first + i > 0) continue;
      const double known = out[i] / tuning::kNearShare + quantum;
      const double louder = std::max(deviation_from(y, sizes, i - tuning::kNearWindow, known),
                                     deviation_from(y, sizes, i + 1, known));
      out[i] = std::max(
          {out[i], (louder - quantum) * tuning::kNearShare, 1e-13 * std::abs(y[i]), 1e-300});
      if (is_jump() || positions.first + i == 0) jumps.push_back({positions.first + i, out[i]});
    }
    return jumps;
  }

 private:
  static constexpr Index kReach = 4;

  /// Turns the bulk's size at each sample into the square of its own, or NaN if that is far beyond.
  static void trim(const double* y, const double* sizes, Index count, double quantum, double scale,
                   double* bulk) {
    for (Index i = 0; i < count; ++i) {
      const double limit = tuning::kTrimmedBeyond * std::max(bulk[i] * (1 / 1.28), quantum / 2);
      // A stuck sensor says nothing of the noise beside it.
      const double movement = sizes[i] + std::abs(y[i - 1] - y[i + 1]) + quantum;
      const double own = square(sizes[i] * scale);
      bulk[i] = (sizes[i] <= limit ? own : kNaN) + (movement > 0 ? 0.0 : kNaN);
    }
  }

  /// By the residuals, or by the steps where dense spikes have spoilt those. It may be 0 if it is
  /// no more than `known`.
  static double deviation_from(const double* y, const double* sizes, Index first, double known) {
    const auto is_more = [=](double size) { return size > 0.72 * known; };
    if (2 * std::count_if(sizes + first, sizes + first + tuning::kNearWindow, is_more) <
        tuning::kNearWindow)
      return 0.0;
    const auto median_of = [first](const auto& at) {
      std::array<double, tuning::kNearWindow> some;
      for (Index i = 0; i < tuning::kNearWindow; ++i) some[i] = at(first + i);
      std::nth_element(some.begin(), some.begin() + some.size() / 2, some.end());
      return some[some.size() / 2];
    };
    return std::min(median_of([=](Index i) { return sizes[i]; }) / 0.72,
                    median_of([=](Index i) { return std::abs(y[i] - y[i - 1]); }) / 0.6);
  }

  static Window centred(Index length) { return Window::rectangle(length, Align::center); }

  Index window_;
  Index near_window_;
  std::unique_ptr<Filter> neighbours_ =
      make_filter({.kind = Stat::median}, centred(2 * kReach + 1).without_own_sample());
  std::unique_ptr<Filter> bulk_ = make_filter({.kind = Stat::quantile, .q = 0.8}, centred(window_));
  std::unique_ptr<Filter> mean_ = make_filter({}, centred(window_));
  std::unique_ptr<Filter> near_ =
      make_filter({.kind = Stat::quantile, .q = 0.8}, centred(near_window_));
  Buffer<double> input_;
  Buffer<double> memory_;
};

}  // namespace

std::vector<Jump> find_jumps(std::span<const double> y, double quantum, double least, Index width,
                             const Workers& workers) {
  const Array<double> samples(y, Edges::mirror);
  std::vector<std::vector<Jump>> found(divide_up(std::ssize(y), NoiseMeter::kStretch));
  workers.run_with(
      std::ssize(found), [&] { return NoiseMeter(std::min(width, std::ssize(y))); },
      [&](Index job, NoiseMeter& meter) {
        const Index first = job * NoiseMeter::kStretch;
        const Range own{first, std::min(std::ssize(y), first + NoiseMeter::kStretch)};
        found[job] = meter.jumps_in(samples, own, quantum, least);
      });
  std::vector<Jump> jumps;
  for (const std::vector<Jump>& part : found) jumps.insert(jumps.end(), part.begin(), part.end());
  return jumps;
}

}  // namespace boxwin::detail

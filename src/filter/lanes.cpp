// The filter of polynomials, pairs, skewness, kurtosis and the places of extremes. The kernel
// answers for the complete windows, and the statistic's slider for the rest.
#include "filter/makers.hpp"
#include "filter/moments.hpp"

namespace boxwin::detail {
namespace {

using Factors = std::array<double, kernels::kHighestDegree + 1>;

/// On even samples, the weight of each in the result is a polynomial of its offset.
struct EvenFit {
  /// From the discrete Legendre polynomials, which follow from each other.
  EvenFit(const Statistic& statistic, const Window& window) {
    const auto length = static_cast<double>(window.length);
    const double middle = (length - 1) / 2 - static_cast<double>(window.before);
    Factors lower{};
    Factors own{1.0};
    double norm = length;
    double ratio = 0.0;
    for (Index k = 1; k <= statistic.degree + 1; ++k) {
      const double asked = own.at(statistic.derivative) * statistic.to_derivative();
      variance += square(asked) / norm;
      Factors next{};
      for (std::size_t j = 0; j < own.size(); ++j) {
        weight[j] += asked * own[j] / norm;
        next[j] = (j > 0 ? own[j - 1] : 0.0) - middle * own[j] - ratio * lower[j];
      }
      lower = std::exchange(own, next);
      const double squared = square(static_cast<double>(k));
      norm *= ratio = squared * (square(length) - squared) / (16 * squared - 4);
    }
  }

  /// The same polynomial, of offsets from a sample that lies so far after the window's own.
  [[nodiscard]] Factors about(double anchor, Index degree) const {
    Factors shifted = weight;
    for (Index k = 0; k < degree; ++k) {
      for (Index j = degree - 1; j >= k; --j) shifted[j] += anchor * shifted[j + 1];
    }
    return shifted;
  }

  Factors weight{};
  double variance = 0.0;
};

class LaneFilter final : public Filter {
 public:
  LaneFilter(Statistic statistic, Window window, Index min_count)
      : statistic_(std::move(statistic)),
        window_(std::move(window)),
        min_count_(min_count),
        fit_(statistic_, window_) {}

  [[nodiscard]] Tiling tiling() const override {
    const Index blocks = window_.length > kLongest ? 1 : kernels::kBlocksAtOnce;
    return {blocks * round_up(200, window_.length), window_.length, 3.0};
  }

  void run(const double* in, Index count, double* out) override {
    const Index length = window_.length;
    const bool is_plain = beside_.weights == nullptr && beside_.times.size() == 0 &&
                          statistic_.gives != Statistic::Gives::miss &&
                          std::max(min_count_, statistic_.degree + 1) <= length &&
                          length <= kLongest;
    // At the end of a short series, no window is complete.
    const auto is_cut = [&] { return count <= length && std::isnan(in[length - 1]); };
    if (is_plain && !is_cut()) {
      run_kernel(in, count, out);
    } else {
      std::fill_n(out, count, kNaN);
    }
    // Each block gets a slider of its own, so that no bit depends on the tile.
    const bool is_exact = statistic_.spec().can(StatisticSpec::kExact);
    for (Index first = 0; (first = kernels::next_missing(out, first, count)) < count;) {
      while (is_exact && !std::isnan(out[count - 1])) --count;
      first -= first % length;
      const Index size = is_exact ? count - first : std::min(length, count - first);
      if (!slider_) slider_ = make_slider(statistic_, min_count_);
      dynamic_cast<Resettable&>(*slider_).forget();
      slider_->start_at(first + window_.before, beside_);
      double* careful = mended_.reserve(size);
      slider_->run(in, 0, windows_from(first, size, length, windows_), careful);
      for (Index i = 0; i < size; ++i, ++first)
        out[first] = std::isnan(out[first]) ? careful[i] : out[first];
    }
  }

 private:
  /// The kernel needs 800 bytes for each sample of a window.
  static constexpr Index kLongest = 1 << 16;

  void run_kernel(const double* in, Index count, double* out) {
    const Index degree = statistic_.degree;
    for (auto k = std::ssize(factors_) / (degree + 1); degree > 0 && k < window_.length; ++k) {
      const Factors own = fit_.about(static_cast<double>(window_.after() - k), degree);
      factors_.insert(factors_.end(), own.begin(), own.begin() + degree + 1);
    }
    kernels::fold_in_lanes({statistic_.kind, window_.length, window_.before, statistic_.ddof,
                            degree, factors_.data(), statistic_.derivative == 0 ? 1.0 : 0.0},
                           in, beside_.other, count, out, scratch_);
    for (Index i = 0; statistic_.gives == Statistic::Gives::variance && i < count; ++i)
      out[i] = std::isnan(out[i]) ? kNaN : fit_.variance;
  }

  Statistic statistic_;
  Window window_;
  Index min_count_;
  EvenFit fit_;
  std::vector<double> factors_;
  std::unique_ptr<Slider> slider_;
  Buffer<double> scratch_;
  Buffer<double> mended_;
  Buffer<Range> windows_;
};

}  // namespace

std::unique_ptr<Filter> lane_filter(const Statistic& statistic, const Window& window,
                                    Index min_count) {
  if (!window.weights.empty()) return general_filter(statistic, window, min_count);
  return std::make_unique<LaneFilter>(statistic, window, min_count);
}

}  // namespace boxwin::detail

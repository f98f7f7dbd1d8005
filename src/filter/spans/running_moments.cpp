// Polynomials, pairs, skewness, kurtosis and all with sample weights, on any windows and gaps.
//
// The anchor is the latest sample that was present when the last one left. Each position before it
// keeps the sums from there to the anchor, and one more set takes all that comes after. Nothing is
// subtracted. A window that these sums cannot answer well goes to least_squares.cpp.
#include "base/parallel.hpp"
#include "filter/makers.hpp"
#include "filter/moments.hpp"

namespace boxwin::detail {
namespace {

using Gives = Statistic::Gives;
using kernels::Mass;
using kernels::Point;

/// The position whose window it is. Its `x` is `other`, or for a polynomial its distance from the
/// anchor.
struct Own {
  Point point;
  /// 0 unless the window holds it.
  double weight;
};

struct Pairs {
  using Parts = kernels::PairSums::Parts;
  static Parts of(Point distance) { return kernels::PairSums::of(distance); }

  static std::optional<double> finish(const Statistic& statistic, const Parts& parts, Mass mass,
                                      Point anchor, const Own& own) {
    const kernels::PairSums sums(parts, mass, anchor);
    // An anchor of little weight may lie so far out that the sums cancel.
    const double least = mass.weight / (1024 + 4 * mass.count);
    if (statistic.gives != Gives::miss) {
      if (sums.yy < least * parts[2] || sums.xx < least * parts[3]) return {};
      return of_pairs(statistic, sums);
    }
    const double across = own.point.x - sums.mean.x;
    const double miss = own.point.y - sums.mean.y - (sums.xx > 0 ? sums.slope() * across : 0.0);
    const double leverage =
        own.weight *
        (1 / mass.weight + (sums.xx > 0 ? mass.weight * square(across) / sums.xx : 0.0));
    return leverage < 1 - 1e-9 ? miss / (1 - leverage) : kNaN;
  }
};

struct Powers {
  using Parts = kernels::PowerSums::Parts;
  static Parts of(Point distance) { return kernels::PowerSums::of(distance); }

  static std::optional<double> finish(const Statistic& statistic, const Parts& parts, Mass mass,
                                      Point /*anchor*/, const Own& /*own*/) {
    const kernels::PowerSums sums(parts, mass.count);
    return statistic.kind == Stat::skew ? sums.skewness() : sums.kurtosis();
  }
};

/// The sums of x^k up to twice the degree, and then those of y x^k.
template <Index kDegree>
struct Polynomial {
  static constexpr Index kTerms = kDegree + 1;
  using Parts = std::array<double, 3 * kDegree + 2>;

  static Parts of(Point distance) {
    Parts parts{1.0};
    for (Index k = 1; k <= 2 * kDegree; ++k) parts[k] = parts[k - 1] * distance.x;
    for (Index k = 0; k < kTerms; ++k) parts[2 * kDegree + 1 + k] = parts[k] * distance.y;
    return parts;
  }

  /// The normal equations, by elimination. Two more columns hold the samples' sums and what is
  /// asked for.
  static std::optional<double> finish(const Statistic& statistic, const Parts& parts, Mass mass,
                                      Point anchor, const Own& own) {
    // Evenly spread samples leave at least 2e-4 of a moment.
    constexpr double kLeastPivot = 1e-6;
    if (mass.count < kTerms) return kNaN;
    std::array<std::array<double, kTerms + 2>, kTerms> rows;
    double asked = 1.0;
    for (Index k = 0; k < kTerms; ++k) {
      for (Index j = k; j < kTerms; ++j) rows[k][j] = parts[k + j];
      rows[k][kTerms] = parts[2 * kDegree + 1 + k];
      // The factor of (x - own)^derivative in x^k.
      const Index above = k - statistic.derivative;
      if (above > 0) asked *= own.point.x * static_cast<double>(k) / static_cast<double>(above);
      rows[k][kTerms + 1] = above < 0 ? 0.0 : asked;
    }
    const bool is_variance = statistic.gives == Gives::variance;
    double result = 0.0;
#pragma GCC unroll 5
    for (Index k = 0; k < kTerms; ++k) {
      if (!(rows[k][k] > kLeastPivot * parts[2 * k] + 1e-250)) return {};
      const double inverse = 1 / rows[k][k];
      for (Index i = k + 1; i < kTerms; ++i) {
        for (Index j = i; j < kTerms + 2; ++j) rows[i][j] -= rows[k][i] * inverse * rows[k][j];
      }
      result += rows[k][kTerms + 1] * inverse * rows[k][is_variance ? kTerms + 1 : kTerms];
    }
    if (!std::isfinite(result)) return {};
    if (is_variance) return result * square(statistic.to_derivative());
    return statistic.derivative > 0 ? result * statistic.to_derivative() : result + anchor.y;
  }
};

template <typename Model>
class RunningMoments final : public Resettable {
 public:
  RunningMoments(Statistic statistic, Index min_count)
      : statistic_(std::move(statistic)), min_count_(min_count) {}

  void forget() override { seen_ = latest_ = infinite_ = odd_ = anchor_ = kNever; }

  void run(const double* y, Index origin, std::span<const Range> windows, double* out) override {
    y_ = y;
    origin_ = origin;
    for (Index own = position_; const Range window : windows) {
      take_in(window);
      *out++ = answer(window, own++);
    }
  }

 private:
  static constexpr Index kNever = std::numeric_limits<Index>::min();
  static constexpr bool kIsPolynomial = requires { Model::kTerms; };

  struct Sums {
    void add(const kernels::PartsOf<Model>& more, double share, Mass of_more) {
      for (std::size_t p = 0; p < parts.size(); ++p) parts[p] += share * more[p];
      mass = {mass.count + of_more.count, mass.weight + of_more.weight,
              mass.squares + of_more.squares};
    }

    kernels::PartsOf<Model> parts{};
    Mass mass;
  };

  [[nodiscard]] Point point_at(Index position) const {
    const Index i = position - origin_;
    return {y_[i], kIsPolynomial ? beside_.distance(anchor_ - origin_, i) : beside_.other_at(i)};
  }

  [[nodiscard]] bool is_ordinary(Index i) const {
    const double weight = beside_.weight_at(i);
    return kernels::is_ordinary(y_[i]) && kernels::is_ordinary(beside_.other_at(i)) &&
           1e-25 < weight && weight < 1e25 && beside_.has_time(i);
  }

  void add(Index position, Sums& sums) const {
    const Point point = point_at(position);
    const double weight = beside_.weight_at(position - origin_);
    sums.add(Model::of({point.y - at_anchor_.y, point.x - at_anchor_.x}), weight,
             {1.0, weight, square(weight)});
  }

  void take_in(Range window) {
    const bool has_anchor = anchor_ >= window.first;
    for (seen_ = std::max(seen_, window.first); seen_ < window.last; ++seen_) {
      const Index i = seen_ - origin_;
      if (is_ordinary(i)) {
        latest_ = seen_;
        if (has_anchor) add(seen_, later_);
      } else if (beside_.is_present(y_[i], i)) {
        (std::isinf(y_[i]) || std::isinf(beside_.other_at(i)) ? infinite_ : odd_) = seen_;
      }
    }
    if (has_anchor || latest_ < window.first) return;
    anchor_ = latest_;
    at_anchor_ = point_at(anchor_);
    later_ = {};
    earlier_.reserve(anchor_ - window.first + 1);
    Sums sums;
    for (Index position = anchor_; position >= window.first; --position) {
      if (is_ordinary(position - origin_)) add(position, sums);
      earlier_.data()[anchor_ - position] = sums;
    }
  }

  double answer(Range window, Index own) {
    const Index i = own - origin_;
    const bool is_level =
        statistic_.degree == 0 && (statistic_.kind == Stat::mean || statistic_.kind == Stat::sum);
    const bool is_odd = std::max(odd_, infinite_) >= window.first;
    if ((infinite_ >= window.first && !is_level) || (kIsPolynomial && !beside_.has_time(i)))
      return kNaN;
    if (!is_odd) {
      if (anchor_ < window.first) return kNaN;
      Sums sums = later_;
      const Sums& earlier = earlier_.data()[anchor_ - window.first];
      sums.add(earlier.parts, 1.0, earlier.mass);
      if (sums.mass.count < static_cast<double>(min_count_)) return kNaN;
      const bool holds_own =
          statistic_.gives == Gives::miss && window.first <= own && own < window.last;
      if (const auto value = Model::finish(statistic_, sums.parts, sums.mass, at_anchor_,
                                           {point_at(own), holds_own ? beside_.weight_at(i) : 0.0}))
        return *value;
    }
    if (statistic_.gives == Gives::miss) return kNaN;
    Workers::poll();
    members_.clear();
    for (Index at = window.first; at < window.last; ++at)
      add_member(statistic_, y_, beside_, at - origin_, i, 1.0, members_);
    return statistic_.of(members_, y_[i], min_count_);
  }

  Statistic statistic_;
  Index min_count_;
  const double* y_ = nullptr;
  Index origin_ = 0;
  Index seen_ = kNever;
  /// The positions of the latest ordinary sample, the latest infinite one, and the latest of any
  /// other kind.
  Index latest_ = kNever;
  Index infinite_ = kNever;
  Index odd_ = kNever;
  Index anchor_ = kNever;
  Point at_anchor_;
  /// By their distance from the anchor.
  Buffer<Sums> earlier_;
  Sums later_;
  std::vector<Member> members_;
};

template <typename Model>
std::unique_ptr<Slider> running_moments(const Statistic& statistic, Index min_count) {
  return std::make_unique<RunningMoments<Model>>(statistic, min_count);
}

}  // namespace

std::unique_ptr<Slider> moment_slider(const Statistic& statistic, Index min_count) {
  constexpr std::array kByDegree = {running_moments<Pairs>, running_moments<Polynomial<1>>,
                                    running_moments<Polynomial<2>>, running_moments<Polynomial<3>>,
                                    running_moments<Polynomial<4>>};
  const bool is_shape = statistic.kind == Stat::skew || statistic.kind == Stat::kurt;
  return (is_shape ? running_moments<Powers> : kByDegree.at(statistic.degree))(statistic,
                                                                               min_count);
}

}  // namespace boxwin::detail

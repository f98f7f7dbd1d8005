#include "select/residuals.hpp"

#include <algorithm>

namespace boxwin::detail {
namespace {

// These were set on the signals `TUNING` and `lines` of bench/signals.py, with other seeds than are
// reported.
/// In robust deviations: a mean beyond the first is signal, and no one residual counts for more
/// than the second, since noise may have heavy tails.
constexpr double kSignificant = 4.6;
constexpr double kClipped = 3.5;
/// Noise that grows with the signal is weaker where that is absent, but seldom by this factor.
constexpr double kOverstated = 12;

/// By the median size of a sample of those that are present and not 0.
double robust_size(std::span<const double> values) {
  std::vector<double> sizes;
  for (std::size_t i = 0; i < values.size(); i += values.size() / 1024 | 1) {
    if (std::abs(values[i]) > 0) sizes.push_back(std::abs(values[i]));
  }
  return sizes.empty() ? 0.0 : upper_median(std::move(sizes)) / 0.6745;
}

/// Sums of 2 by 2, or in a series of pairs. They start every `step`.
std::vector<double> halved(const std::vector<double>& sums, Index rows, Index columns, Index step) {
  const Index down = rows > 1 ? 1 : 0;
  std::vector<double> out;
  for (Index y = 0; y + down < rows; y += step) {
    for (Index x = 0; x + 1 < columns; x += step) {
      const double* own = &sums[y * columns + x];
      out.push_back(own[0] + own[1] + (down > 0 ? own[columns] + own[columns + 1] : 0.0));
    }
  }
  return out;
}

/// Where the residuals hold signal.
std::vector<bool> places_of_signal(const std::vector<double>& residuals, Index columns) {
  constexpr Index kFewestMeans = 24;
  const Index all_rows = std::ssize(residuals) / columns;
  const double limit = kClipped * robust_size(residuals);
  std::vector<double> sums(residuals.size());
  std::transform(residuals.begin(), residuals.end(), sums.begin(), [=](double one) {
    return std::isnan(one) ? 0.0 : std::clamp(one, -limit, limit);
  });
  std::vector<bool> has_signal;
  for (Index cell = 1, rows = all_rows, across = columns;
       rows * across >= kFewestMeans && across > 2; cell *= 2) {
    // Each mean covers two cells, and overlaps the next by one.
    const std::vector<double> means =
        cell > 1 ? halved(sums, rows, across, 1) : std::vector<double>();
    const double chance = kSignificant * robust_size(means);
    for (Index k = 0; k < std::ssize(means); ++k) {
      if (std::abs(means[k]) <= chance) continue;
      has_signal.resize(residuals.size());
      const auto widened = [cell](Index at, Index size) {
        return Range{std::max<Index>(0, (at - 1) * cell),
                     std::min(size, (at + 4) * cell - cell / 2)};
      };
      const Range along = widened(k % (across - 1), columns);
      const Range down = widened(k / (across - 1), all_rows);
      for (Index y = down.first; y < down.last; ++y)
        std::fill_n(has_signal.begin() + y * columns + along.first, along.size(), true);
    }
    sums = halved(sums, rows, across, 2);
    std::tie(rows, across) = std::pair(std::max<Index>(1, rows / 2), across / 2);
  }
  return has_signal;
}

/// What one fit leaves, and what another would do better or worse.
class Leftovers {
 public:
  Leftovers(Field y, const std::vector<double>& fit)
      : y_(y.values), fit_(fit), residuals_(fit.size()) {
    std::transform(y_.begin(), y_.end(), fit.begin(), residuals_.begin(), std::minus());
    has_signal_ = places_of_signal(residuals_, y.columns);
    if (has_signal_.empty()) return;
    std::array<Total, 2> bends{};
    std::array<Total, 2> squares{};
    for (std::size_t i = 1; i + 1 < y_.size(); ++i) {
      const double bend = residuals_[i - 1] - 2 * residuals_[i] + residuals_[i + 1];
      if (std::isnan(bend)) continue;
      bends[has_signal_[i] ? 1 : 0] += {square(bend), 1.0};
      squares[has_signal_[i] ? 1 : 0] += {square(residuals_[i]), 1.0};
    }
    most_gain_ = (squares[1].sum - squares[1].count * squares[0].mean()) /
                 (squares[0].count + squares[1].count);
    loudness_ = std::max(1.0, bends[1].mean() / bends[0].mean());
    if (!(bends[0].count >= 12 && loudness_ < kInfinity)) has_signal_.clear();
  }

  /// Empty if there is none.
  [[nodiscard]] const std::vector<bool>& has_signal() const { return has_signal_; }

  /// No fit can have less error than this one by more.
  [[nodiscard]] double most_gain() const { return most_gain_; }

  /// The other fit's mean squared error, less this one's. Where only noise is left, all that it
  /// changes is error. Elsewhere it is Mallows's Cp, with the covariance from those first places.
  [[nodiscard]] double extra_error(const std::vector<double>& other) const {
    Total all;
    Total covariance;
    for (std::size_t i = 0; i < y_.size(); ++i) {
      const double change = other[i] - fit_[i];
      const double product = change * residuals_[i];
      if (std::isnan(product)) continue;
      all += {square(change) - (has_signal_[i] ? 2 * product : 0.0), 1.0};
      if (!has_signal_[i]) covariance += {product, 1.0};
    }
    return (all.sum + 2 * loudness_ * covariance.mean() * (all.count - covariance.count)) /
           all.count;
  }

  [[nodiscard]] Noise noise() const {
    constexpr std::size_t kMostLags = 32;
    const auto covariance_at = [this](std::size_t lag) {
      Total products;
      for (std::size_t i = lag; i < y_.size(); ++i) {
        const double product = residuals_[i] * residuals_[i - lag];
        if (!has_signal_[i] && !has_signal_[i - lag] && !std::isnan(product))
          products += {product, 1.0};
      }
      return products.mean();
    };
    // Residuals lack the slowest noise, so only their first, positive correlations are the noise's.
    Noise found{.variance = covariance_at(0)};
    do {
      found.correlations.push_back(covariance_at(found.correlations.size() + 1) / found.variance);
    } while (found.correlations.back() > 0.05 && found.correlations.size() < kMostLags);
    found.correlations.back() = 0.0;
    return found;
  }

 private:
  std::span<const double> y_;
  const std::vector<double>& fit_;
  std::vector<double> residuals_;
  std::vector<bool> has_signal_;
  /// How many times as strong the noise is there.
  double loudness_ = 1.0;
  double most_gain_ = 0.0;
};

}  // namespace

std::optional<Recheck> recheck(Field y, Index rungs,
                               const std::function<void(Index, std::vector<double>&)>& fit) {
  std::optional<Recheck> found;
  std::vector<double> pilot;
  std::vector<double> other;
  // A window that is far too long leaves a little signal everywhere, so the new choice is checked
  // too.
  for (Index first = 0, round = 0; round < 3; first = found->best, ++round) {
    fit(first, pilot);
    const Leftovers leftovers(y, pilot);
    if (leftovers.has_signal().empty()) break;
    if (!found) found.emplace().has_signal = leftovers.has_signal();
    std::tie(found->residual, found->measured_at) = std::pair(leftovers.noise(), first);
    std::vector<double>& errors = found->excess;
    errors.resize(first + 1);
    for (Index rung = first + 1;
         rung < rungs && errors.back() - errors[first] <= leftovers.most_gain(); ++rung) {
      fit(rung, other);
      errors.push_back(errors[first] + leftovers.extra_error(other));
      if (errors.back() < errors[found->best]) found->best = rung;
    }
    if (found->best == first) break;
  }
  if (!found) return found;
  const double least = found->excess[found->best];
  for (double& error : found->excess) error -= least;
  return found;
}

Noise noise_after(const Recheck& found, const Noise& noise, double length, Align align) {
  const double expected =
      noise.variance - 2 * noise.own_covariance(length, align) + noise.variance_of_mean(length);
  Noise own = found.residual;
  if (!(own.variance > 0) || length < 2) return noise;
  own.variance /= 1 - 1 / length;
  own.cleaning = noise.cleaning;
  const bool is_overstated =
      std::max(expected / found.residual.variance,
               found.best > 0 ? noise.variance / own.variance : 0.0) > kOverstated;
  return is_overstated ? own : noise;
}

}  // namespace boxwin::detail

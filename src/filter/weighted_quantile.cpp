#include "filter/weighted_quantile.hpp"

namespace boxwin::detail {

WeightedQuantileFilter::WeightedQuantileFilter(double q, const Window& window, Index min_count)
    : q_(q), weights_(window.all_weights()), min_count_(min_count) {
  for (const double weight : weights_) {
    full_count_ += weight > 0 ? 1 : 0;
    full_weight_ += weight;
  }
}

Tiling WeightedQuantileFilter::tiling() const {
  return tiling_by_cost(40.0 + static_cast<double>(weights_.size()), 256);
}

void WeightedQuantileFilter::run(const double* in, Index count, double* out) {
  const Index length = std::ssize(weights_);
  const auto by_value = [](const Entry& a, const Entry& b) { return a.value < b.value; };
  sorted_.clear();
  for (Index i = 0; i < length - 1; ++i) {
    if (!std::isnan(in[i])) sorted_.push_back({in[i], i});
  }
  std::stable_sort(sorted_.begin(), sorted_.end(), by_value);

  for (Index i = 0; i < count; ++i) {
    const Entry newest{in[i + length - 1], i + length - 1};
    if (!std::isnan(newest.value)) {
      sorted_.insert(std::upper_bound(sorted_.begin(), sorted_.end(), newest, by_value), newest);
    }
    out[i] = quantile_at(i);
    if (!std::isnan(in[i])) {
      sorted_.erase(std::lower_bound(sorted_.begin(), sorted_.end(), Entry{in[i], i}, by_value));
    }
  }
}

double WeightedQuantileFilter::quantile_at(Index start) const {
  const auto weight_of = [&](const Entry& entry) { return weights_[entry.position - start]; };
  const auto counts = [&](const Entry& entry) { return weight_of(entry) > 0; };
  Index present = full_count_;
  double total = full_weight_;
  if (sorted_.size() < weights_.size()) {
    present = std::count_if(sorted_.begin(), sorted_.end(), counts);
    total = 0.0;
    for (const Entry& entry : sorted_) total += weight_of(entry);
  }
  if (present < min_count_) return kNaN;

  auto lower = std::find_if(sorted_.begin(), sorted_.end(), counts);
  const auto greatest = std::find_if(sorted_.rbegin(), sorted_.rend(), counts).base() - 1;
  if (q_ == 0.0) return lower->value;
  if (q_ == 1.0) return greatest->value;

  // The least loss holds from where the cumulative weight reaches the target to where it passes it.
  const double target = q_ * total;
  const double tolerance = kWeightTie * total;
  double cumulative = weight_of(*lower);
  while (lower != greatest && cumulative < target - tolerance) cumulative += weight_of(*++lower);
  auto upper = lower;
  while (upper != greatest && cumulative <= target + tolerance) cumulative += weight_of(*++upper);
  return midpoint(lower->value, upper->value);
}

}  // namespace boxwin::detail

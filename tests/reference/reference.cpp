#include "reference/reference.hpp"

#include <algorithm>
#include <cmath>

namespace boxwin::reference {
namespace {

constexpr long double kTie = 1e-12L;

double sample_at(const Series& y, long position, Edges edges) {
  const long last = std::ssize(y) - 1;
  while (position < 0 || position > last) {
    if (edges == Edges::shrink) return NAN;
    const bool is_left = position < 0;
    if (edges == Edges::nearest || last == 0) {
      position = is_left ? 0 : last;
    } else if (edges == Edges::wrap) {
      position += is_left ? last + 1 : -last - 1;
    } else if (edges == Edges::mirror) {
      position = is_left ? -position : 2 * last - position;
    } else {
      position = is_left ? -position - 1 : 2 * last + 1 - position;
    }
  }
  return y[position];
}

Series weights_of(const Options& options) {
  if (options.weights) return *options.weights;
  Series weights(options.window.value_or(1), 1.0);
  weights[weights.size() / 2] += options.epsilon;
  return weights;
}

bool is_less(const Weighted& a, const Weighted& b) { return a.value < b.value; }

/// The midpoint of the samples that have at most q of the weight below and 1 - q above.
long double quantile(Samples window, long double q) {
  std::sort(window.begin(), window.end(), is_less);
  std::vector<long double> fitting;
  long double below = 0;
  for (const auto& [value, weight] : window) {
    if (below <= q + kTie && 1 - below - weight <= 1 - q + kTie) fitting.push_back(value);
    below += weight;
  }
  return (fitting.front() + fitting.back()) / 2;
}

/// The midpoint of where the slope of Huber's loss is zero, by bisection from both sides.
long double huber(const Samples& window, long double delta) {
  const auto crossing = [&](long double level) {
    long double low = std::min_element(window.begin(), window.end(), is_less)->value;
    long double high = std::max_element(window.begin(), window.end(), is_less)->value;
    for (int step = 0; step < 64; ++step) {
      const long double x = (low + high) / 2;
      long double slope = 0;
      for (const auto& [y, weight] : window) slope += weight * std::clamp(x - y, -delta, delta);
      (slope < level ? low : high) = x;
    }
    return low;
  };
  return (crossing(-kTie * delta) + crossing(kTie * delta)) / 2;
}

}  // namespace

Samples window_from(const Series& y, long first, const Series& weights, Edges edges) {
  Samples window;
  long double total = 0;
  for (long k = 0; k < std::ssize(weights); ++k) {
    const double value = sample_at(y, first + k, edges);
    if (std::isnan(value) || weights[k] == 0) continue;
    window.push_back({value, weights[k]});
    total += weights[k];
  }
  for (Weighted& sample : window) sample.weight /= total;
  return window;
}

Samples window_at(const Series& y, long n, const Options& options) {
  const Series weights = weights_of(options);
  const long length = std::ssize(weights);
  const long first = options.align == Align::center ? n - length / 2 : n - length + 1;
  return window_from(y, first, weights, options.edges.value_or(Edges::reflect));
}

long double loss(long double y, long double x, const Options& options) {
  if (const Loss* own = std::get_if<Loss>(&options.stat)) {
    return (*own)(static_cast<double>(y), static_cast<double>(x));
  }
  const long double d = y - x;
  const long double q = options.q.value_or(NAN);
  const long double delta = options.delta.value_or(NAN);
  switch (std::get<Stat>(options.stat)) {
    case Stat::mean:
      return d * d;
    case Stat::median:
      return std::abs(d);
    case Stat::quantile:
      return d > 0 ? q * d : (q - 1) * d;
    default:
      break;
  }
  return std::abs(d) <= delta ? d * d / 2 : delta * (std::abs(d) - delta / 2);
}

long double cost(const Samples& window, long double x, const Options& options) {
  long double sum = 0;
  for (const auto& [y, weight] : window) sum += weight * loss(y, x, options);
  return sum;
}

long double minimiser(const Samples& window, const Options& options) {
  const Stat stat = std::get<Stat>(options.stat);
  if (stat == Stat::huber) return huber(window, options.delta.value_or(NAN));
  if (stat != Stat::mean) return quantile(window, options.q.value_or(0.5));
  long double mean = 0;
  for (const auto& [y, weight] : window) mean += weight * y;
  return mean;
}

Series smooth(const Series& y, const Options& options) {
  Series out(y.size(), NAN);
  for (long n = 0; n < std::ssize(y); ++n) {
    const Samples window = window_at(y, n, options);
    if (std::ssize(window) >= options.min_count) {
      out[n] = static_cast<double>(minimiser(window, options));
    }
  }
  return out;
}

double objective(const Series& y, const Options& options) {
  long double sum = 0;
  for (long n = 0; n < std::ssize(y); ++n) {
    const Samples window = window_at(y, n, options);
    if (!window.empty()) sum += cost(window, minimiser(window, options), options);
  }
  return static_cast<double>(sum);
}

double cross_validation(const Series& y, const Options& options) {
  Series weights = weights_of(options);
  const long length = std::ssize(weights);
  const bool is_centred = options.align == Align::center;
  if (is_centred) weights[length / 2] = 0;
  long double sum = 0;
  long present = 0;
  long predicted = 0;
  for (long n = 0; n < std::ssize(y); ++n) {
    if (std::isnan(y[n])) continue;
    ++present;
    const Samples window = window_from(y, is_centred ? n - length / 2 : n - length, weights,
                                       options.edges.value_or(Edges::reflect));
    if (window.empty()) continue;
    ++predicted;
    sum += loss(y[n], minimiser(window, options), options);
  }
  return 2 * predicted < present ? NAN : static_cast<double>(sum / predicted);
}

Series autocorrelation(const Series& y) {
  Series r;
  for (std::size_t lag = 0; lag < y.size(); ++lag) {
    long double sum = 0;
    for (std::size_t n = 0; n < y.size(); ++n) {
      sum += static_cast<long double>(y[n]) * y[(n + lag) % y.size()];
    }
    r.push_back(static_cast<double>(sum));
  }
  return r;
}

}  // namespace boxwin::reference

// The paper's results as properties. docs/paper.md lists them.
#include "support.hpp"

#include <rapidcheck/gtest.h>

#include <algorithm>
#include <numbers>
#include <numeric>

namespace boxwin {
namespace {

long between(long least, long most) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

/// Noise, ties or a fast sinusoid, under which windows other than 3 can win.
Series any_series(long size) {
  const long kind = between(0, 2);
  Series y = series_of(kind == 0 ? Shape::ties : Shape::noise, size, between(0, 1'000'000));
  const double period = static_cast<double>(between(200, 400)) / 100;
  for (long n = 0; kind == 2 && n < size; ++n) {
    y[n] = 0.1 * y[n] + std::sin(2 * std::numbers::pi * n / period);
  }
  return y;
}

/// A built-in loss, or a bounded one that is not convex.
Options any_loss() {
  std::vector<Options> losses = every_statistic();
  losses.push_back({.stat = [](double y, double x) { return std::min(1.0, std::abs(y - x)); }});
  return losses[between(0, 4)];
}

Series normalised(Series weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= total;
  return weights;
}

Series any_weights(long count) { return normalised(some_weights(count, between(0, 1'000'000))); }

Series mix(const std::vector<Series>& vertices, const Series& shares) {
  Series weights(vertices[0].size());
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    for (std::size_t k = 0; k < weights.size(); ++k) weights[k] += shares[i] * vertices[i][k];
  }
  return weights;
}

/// The paper's vertices 3, 5, ..., each padded with zeros to 2 * half + 1 weights.
std::vector<Series> rectangles(long half, double epsilon) {
  std::vector<Series> vertices;
  for (long i = 1; i <= half; ++i) {
    Series weights(2 * half + 1);
    std::fill_n(weights.begin() + half - i, 2 * i + 1, 1.0);
    weights[half] += epsilon;
    vertices.push_back(normalised(weights));
  }
  return vertices;
}

Series any_taper(long half, double epsilon) {
  Series weights(2 * half + 1);
  double height = 0.1;
  for (long k = 0; k < half; ++k) {
    height += static_cast<double>(between(0, 3));
    weights[k] = weights[2 * half - k] = height;
  }
  weights[half] = (1 + epsilon) * height;
  return normalised(weights);
}

double quadratic_form(const Series& r, const Series& v) {
  double sum = 0.0;
  for (std::size_t i = 0; i < v.size(); ++i) {
    for (std::size_t j = 0; j < v.size(); ++j)
      sum += v[i] * v[j] * r[(r.size() + i - j) % r.size()];
  }
  return sum;
}

constexpr double kRounding = 1e-8;

RC_GTEST_PROP(Paper, ObjectiveIsTheSumOfLeastLosses, ()) {
  const Series y = series_of(between(0, 1) == 0 ? Shape::noise : Shape::gaps, between(1, 60));
  Options options = every_statistic()[between(0, 3)];
  options.edges = kAllEdges[between(0, 4)];
  const Series weights = any_weights(between(1, options.delta ? 12 : 70));
  const double got = objective(y, weights, options);
  options.weights = weights;
  RC_ASSERT(std::abs(got - reference::objective(y, options)) < kRounding);
}

RC_GTEST_PROP(Paper, ObjectiveOfTheMeanIsQuadratic, ()) {
  const Series y = any_series(between(1, 80));
  const Series weights = any_weights(between(1, std::ssize(y)));
  const Series r = autocorrelation(y);
  RC_ASSERT(std::abs(objective(y, weights) - (r[0] - quadratic_form(r, weights))) < kRounding);
}

RC_GTEST_PROP(Paper, AutocorrelationIsSymmetricAndPositiveSemidefinite, ()) {
  const Series y = any_series(between(2, 60));
  const Series r = autocorrelation(y);
  const long lag = between(1, std::ssize(y) - 1);
  RC_ASSERT(std::abs(r[lag] - r[y.size() - lag]) < kRounding);
  // The eigenvectors of a circulant matrix are the sinusoids.
  Series wave;
  for (long n = 0; n < std::ssize(y); ++n) {
    wave.push_back(std::cos(2 * std::numbers::pi * lag * n / std::ssize(y)));
  }
  RC_ASSERT(quadratic_form(r, wave) > -kRounding);
  RC_ASSERT(quadratic_form(r, any_series(std::ssize(y))) > -kRounding);
}

RC_GTEST_PROP(Paper, AShiftLeavesTheObjectiveAlone, ()) {
  const Series y = any_series(between(3, 12));
  const Options loss = any_loss();
  Series weights = any_weights(std::ssize(y));
  const double before = objective(y, weights, loss);
  std::rotate(weights.begin(), weights.begin() + between(1, std::ssize(y) - 1), weights.end());
  RC_ASSERT(std::abs(objective(y, weights, loss) - before) < kRounding);
}

RC_GTEST_PROP(Paper, AReversalLeavesTheObjectiveOfTheMeanAlone, ()) {
  const Series y = any_series(between(3, 60));
  const Series weights = any_weights(between(2, std::ssize(y)));
  const Series reversed(weights.rbegin(), weights.rend());
  RC_ASSERT(std::abs(objective(y, weights) - objective(y, reversed)) < kRounding);
}

TEST(Paper, AReversalCanChangeTheObjectiveOfTheMedian) {
  const Series y = {0, 0, 0, 1, 0, 1, 1};
  const Options median{.stat = Stat::median};
  EXPECT_NEAR(objective(y, Series{1, 1, 1, 0, 2}, median), 12.0 / 5, kRounding);
  EXPECT_NEAR(objective(y, Series{2, 0, 1, 1, 1}, median), 11.0 / 5, kRounding);
}

RC_GTEST_PROP(Paper, ObjectiveIsConcaveForEveryLoss, ()) {
  const Series y = any_series(between(3, 20));
  const Options loss = any_loss();
  const long count = between(2, 7);
  const std::vector<Series> ends = {any_weights(count), any_weights(count)};
  const double share = static_cast<double>(between(1, 9)) / 10;
  const double chord =
      share * objective(y, ends[0], loss) + (1 - share) * objective(y, ends[1], loss);
  RC_ASSERT(objective(y, mix(ends, {share, 1 - share}), loss) > chord - kRounding);
}

RC_GTEST_PROP(Paper, NoPointOfAPolytopeBeatsItsBestVertex, ()) {
  const Series y = any_series(between(3, 20));
  const Options loss = any_loss();
  const long count = between(2, 7);
  std::vector<Series> vertices(between(1, 5));
  for (Series& vertex : vertices) vertex = any_weights(count);
  const double best = objective(y, vertices[best_vertex(y, vertices, loss)], loss);
  for (const Series& vertex : vertices) RC_ASSERT(objective(y, vertex, loss) > best - kRounding);
  RC_ASSERT(objective(y, mix(vertices, any_weights(std::ssize(vertices))), loss) >
            best - kRounding);
}

RC_GTEST_PROP(Paper, AOneHotWindowWinsOnTheWholeSimplex, ()) {
  const Series y = series_of(Shape::noise, between(8, 20), between(0, 1000));
  const Options loss = any_loss();
  Series other = any_weights(between(2, 7));
  other.front() = other.back() = 0.1;
  Series one_hot(other.size());
  one_hot[between(0, std::ssize(other) - 1)] = 1;
  RC_ASSERT(objective(y, one_hot, loss) == 0);
  RC_ASSERT(best_vertex(y, std::vector{other, one_hot}, loss) == 1U);
}

RC_GTEST_PROP(Paper, NoTaperedWindowBeatsTheBestRectangle, ()) {
  const long half = between(1, 6);
  const Series y = any_series(between(2 * half + 1, 20));
  Options options = any_loss();
  const double epsilon = static_cast<double>(between(0, 2)) / 2;
  const double tapered = objective(y, any_taper(half, epsilon), options);
  options.criterion = Criterion::paper;
  options.epsilon = epsilon;
  options.max_window = 2 * half + 1;
  RC_ASSERT(tapered > select(y, options).score - kRounding);
}

RC_GTEST_PROP(Paper, AMixtureRebuildsItsWindow, ()) {
  const long half = between(1, 30);
  const double epsilon = static_cast<double>(between(0, 4)) / 3;
  const Series weights = any_taper(half, epsilon);
  const Mixture mixture = decompose(weights);
  RC_ASSERT(std::abs(mixture.epsilon - epsilon) < 1e-12);
  RC_ASSERT(*std::min_element(mixture.p.begin(), mixture.p.end()) >= 0);
  const Series rebuilt = mix(rectangles(half, mixture.epsilon), mixture.p);
  for (std::size_t k = 0; k < weights.size(); ++k)
    RC_ASSERT(std::abs(rebuilt[k] - weights[k]) < 1e-12);
}

RC_GTEST_PROP(Paper, ThePrunedSearchEqualsTheExhaustiveOne, ()) {
  Options options = any_loss();
  const Series y = any_series(between(9, std::holds_alternative<Loss>(options.stat) ? 14 : 50));
  options.criterion = Criterion::paper;
  options.align = kBothAligns[between(0, 1)];
  options.edges = kAllEdges[between(0, 4)];
  options.min_window = between(2, 7);
  if (options.align == Align::center) options.epsilon = static_cast<double>(between(0, 1)) / 2;
  const Selection pruned = select(y, options);
  RC_PRE(pruned.exhaustive || pruned.notes[0].find("provably") != std::string::npos);
  options.exhaustive = true;
  RC_ASSERT(pruned.window == select(y, options).window);
}

TEST(Paper, ThreePassesSettleIt) {
  for (Options options : every_statistic()) {
    options.criterion = Criterion::paper;
    const Selection selection = select(noisy_sine(5000, 1.0), options);
    EXPECT_EQ(selection.windows, (std::vector<std::int64_t>{3, 5, 7}));
    EXPECT_FALSE(selection.exhaustive);
  }
}

TEST(Paper, ThreeFiveAndSevenEachOccur) {
  const auto choice = [](double period) {
    Series y;
    for (int n = 0; n < 420; ++n) y.push_back(std::cos(2 * std::numbers::pi * n / period));
    return select(y, {.criterion = Criterion::paper, .exhaustive = true}).window;
  };
  EXPECT_EQ(choice(20), 3);
  EXPECT_EQ(choice(3), 5);
  EXPECT_EQ(choice(2.8), 7);
}

}  // namespace
}  // namespace boxwin

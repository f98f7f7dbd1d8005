#include "boxwin/image.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "kernels/targets.hpp"

namespace boxwin {
namespace {

template <typename T>
std::vector<double> pixels_in_box(const std::vector<T>& pixels, Box size, Box box, Box at) {
  std::vector<double> inside;
  for (std::int64_t i = 0; i < box.rows * box.columns; ++i) {
    const std::int64_t y = at.rows - box.rows / 2 + i / box.columns;
    const std::int64_t x = at.columns - box.columns / 2 + i % box.columns;
    if (y < 0 || y >= size.rows || x < 0 || x >= size.columns) continue;
    const auto pixel = static_cast<double>(pixels[y * (size.columns + 3) + x]);
    if (!std::isnan(pixel)) inside.push_back(pixel);
  }
  std::sort(inside.begin(), inside.end());
  return inside;
}

double statistic_of_sorted(Stat stat, const std::vector<double>& sorted) {
  if (sorted.empty()) return -1;
  const std::size_t count = sorted.size();
  if (stat == Stat::max) return sorted.back();
  if (stat == Stat::median) return (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
  return std::accumulate(sorted.begin(), sorted.end(), 0.0) / static_cast<double>(count);
}

template <typename T>
void check_random_image(unsigned seed) {
  std::mt19937 random(seed);
  const auto up_to = [&](unsigned most) { return static_cast<std::int64_t>(1 + random() % most); };
  const Box size{up_to(40), up_to(70)};
  const Box box =
      seed % 3 == 0 ? Box{3 + 2 * (seed % 2), 3 + 2 * (seed % 2)} : Box{up_to(18), up_to(18)};
  std::vector<T> pixels(size.rows * (size.columns + 3));
  for (T& pixel : pixels)
    pixel = seed % 4 == 0 && up_to(50) == 1 ? std::numeric_limits<T>::quiet_NaN()
                                            : static_cast<T>(up_to(255));
  std::vector<float> out(size.rows * size.columns);
  for (const Stat stat : {Stat::mean, Stat::median, Stat::max}) {
    moving({pixels.data(), size.rows, size.columns, size.columns + 3},
           {out.data(), size.rows, size.columns}, {.stat = stat, .box = box});
    for (std::int64_t i = 0; i < std::ssize(out); ++i) {
      const double expected = statistic_of_sorted(
          stat, pixels_in_box(pixels, size, box, {i / size.columns, i % size.columns}));
      ASSERT_FLOAT_EQ(std::isnan(out[i]) ? -1 : out[i], expected) << "seed " << seed;
    }
  }
}

TEST(Image, AgreesWithSortingOnEveryInstructionSet) {
  const std::vector<std::string> targets = detail::kernels::targets();
  for (const std::string& target : targets) {
    detail::kernels::use_target(target);
    for (unsigned seed = 0; seed < 12; ++seed) {
      check_random_image<std::uint8_t>(seed);
      check_random_image<std::uint16_t>(seed + 12);
      check_random_image<std::int16_t>(seed + 24);
      check_random_image<float>(seed + 36);
      check_random_image<double>(seed + 48);
    }
  }
  detail::kernels::use_target(targets[0]);
}

TEST(Image, ASelectionAppliesItsBox) {
  std::vector<float> pixels(6400);
  std::generate(pixels.begin(), pixels.end(),
                [random = std::mt19937(pixels.size())]() mutable { return random() % 9; });
  std::vector<float> chosen(pixels.size());
  std::vector<float> given(pixels.size());
  const Image image(pixels.data(), 80, 80);
  const Selection selection = select(image);
  EXPECT_EQ(smooth(image, {chosen.data(), 80, 80}), selection.box);
  EXPECT_GT(smooth(image, {given.data(), 80, 80}, selection.options).rows, 9);
  EXPECT_EQ(chosen, given);
}

TEST(Image, RefusesWhatCannotWork) {
  std::vector<double> pixels(32);
  const Image image(pixels.data(), 4, 4);
  EXPECT_THROW(smooth(image, {&pixels[15], 4, 4}, {.window = 3}), std::invalid_argument);
  EXPECT_THROW(smooth(image, {&pixels[16], 2, 8}, {.window = 3}), std::invalid_argument);
  EXPECT_THROW(despike(image, {&pixels[16], 4, 4}, {.width = 3}), OptionError);
  EXPECT_THROW(smooth(pixels, {.box = Box{3, 3}}), OptionError);
}

}  // namespace
}  // namespace boxwin

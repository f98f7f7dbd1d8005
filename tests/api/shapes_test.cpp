// Footprints and volumes against brute force, so that the sanitizers see each kernel and tile edge.
#include <map>
#include <numeric>
#include <random>

#include "boxwin/run.hpp"
#include "support.hpp"

namespace boxwin {
namespace {

using Sides = std::array<std::int64_t, 3>;

Sides place_of(std::int64_t i, const Sides& sides) {
  return {i / sides[2] / sides[1], i / sides[2] % sides[1], i % sides[2]};
}

double middle(Series values) {
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

double statistic_of(Stat stat, Series values) {
  if (values.empty()) return NAN;
  if (stat == Stat::max) return *std::max_element(values.begin(), values.end());
  if (stat == Stat::mean)
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  if (stat == Stat::mode) {
    std::map<double, int> times;
    for (const double value : values) ++times[value];
    return std::max_element(times.begin(), times.end(),
                            [](auto a, auto b) { return a.second < b.second; })
        ->first;
  }
  const double median = middle(values);
  for (double& value : values) value = std::abs(value - median);
  return stat == Stat::median ? median : middle(values);
}

template <typename T>
Series members_at(const std::vector<T>& pixels, const Sides& size, const Sides& box,
                  const std::vector<std::uint8_t>& mask, Sides at, Edges edges) {
  Series members;
  for (std::int64_t k = 0; k < std::ssize(mask); ++k) {
    std::int64_t index = 0;
    bool counts = mask[k] != 0;
    for (int axis = 0; axis < 3; ++axis) {
      const std::int64_t wanted = at[axis] - box[axis] / 2 + place_of(k, box)[axis];
      const std::int64_t nearest = std::clamp<std::int64_t>(wanted, 0, size[axis] - 1);
      counts &= edges == Edges::nearest || nearest == wanted;
      index = index * size[axis] + nearest;
    }
    const auto pixel = static_cast<double>(pixels[index]);
    if (counts && !std::isnan(pixel)) members.push_back(pixel);
  }
  return members;
}

template <typename T>
void check_random_shape(unsigned seed) {
  std::mt19937 random(seed);
  const auto up_to = [&](unsigned most) { return static_cast<std::int64_t>(1 + random() % most); };
  const bool is_volume = seed % 2 == 1;
  const unsigned longest = seed % 3 == 0 ? 19 : 6;
  const Sides size{is_volume ? up_to(10) : 1, up_to(is_volume ? 9 : 40), up_to(70)};
  const Sides box{is_volume ? up_to(4) : 1, up_to(longest), up_to(is_volume ? 6 : longest)};
  std::vector<std::uint8_t> mask(box[0] * box[1] * box[2]);
  for (std::uint8_t& member : mask) member = seed % 5 < 2 || up_to(4) > 1 ? 1 : 0;
  mask[mask.size() / 2] = 1;
  std::vector<T> pixels(size[0] * size[1] * size[2]);
  for (T& pixel : pixels) {
    const bool is_hole = seed % 4 < 2 && up_to(40) == 1;
    pixel = is_hole ? std::numeric_limits<T>::quiet_NaN() : static_cast<T>(up_to(100));
  }
  Series out(pixels.size());
  const Data data{view_of(pixels.data(), {size.begin(), size.end()}),
                  view_of(out.data(), {size.begin(), size.end()})};
  Options options{.edges = up_to(2) == 1 ? Edges::nearest : Edges::shrink,
                  .footprint = Footprint{{box.begin() + (is_volume ? 0 : 1), box.end()}, mask}};
  for (const Stat stat : {Stat::mean, Stat::median, Stat::max, Stat::mad, Stat::mode}) {
    options.stat = stat;
    run({.task = Task::moving, .data = {&data, 1}, .axes = is_volume ? 3 : 2}, options);
    Series expected(out.size());
    for (std::int64_t i = 0; i < std::ssize(out); ++i)
      expected[i] = statistic_of(stat, members_at(pixels, size, box, mask, place_of(i, size),
                                                  options.edges.value_or(Edges::shrink)));
    ASSERT_TRUE(same(out, expected)) << "seed " << seed << ", stat " << static_cast<int>(stat);
  }
}

using Shapes = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(, Shapes, every_target());

TEST_P(Shapes, AgreeWithBruteForce) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    check_random_shape<std::uint8_t>(seed);
    check_random_shape<std::uint16_t>(seed + 10);
    check_random_shape<float>(seed + 20);
    check_random_shape<double>(seed + 30);
  }
}

}  // namespace
}  // namespace boxwin

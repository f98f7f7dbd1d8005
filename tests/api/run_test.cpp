// The one way in, with what the functions on one series do not reach.
#include "boxwin/run.hpp"

#include <gmock/gmock.h>

#include "boxwin/pieces.hpp"

namespace boxwin {
namespace {

TEST(Run, TakesTheColumnsOfAMatrixOfWholeNumbersWithAMask) {
  const std::int16_t matrix[4][2] = {{1, 10}, {3, 99}, {5, 30}, {7, 50}};
  const std::uint8_t mask[4][2] = {{0, 0}, {0, 1}};
  std::array<float, 8> out{};
  const auto down_columns = [](auto* first) {
    View view = view_of(first, {2, 4});
    view.strides = {sizeof *first, 2 * sizeof *first};
    return view;
  };
  const Data data{.y = down_columns(matrix[0]),
                  .values = down_columns(out.data()),
                  .mask = down_columns(mask[0])};
  const Report report = run({.data = {&data, 1}}, {.window = 2, .align = Align::trailing});
  EXPECT_THAT(out, testing::ElementsAre(1, 10, 2, 10, 4, 30, 6, 40));
  EXPECT_EQ(report.selections.size(), 2);
}

TEST(Run, GivesAnImagesWarningsWithTheirOption) {
  const std::vector<double> stack(2 * 81UL, std::numeric_limits<double>::quiet_NaN());
  const Data data{view_of(stack.data(), {2, 9, 9})};
  const Report report = run({.task = Task::select, .data = {&data, 1}, .axes = 2});
  ASSERT_EQ(report.warnings.size(), 1);
  EXPECT_EQ(report.warnings[0].code, "no_box");
  EXPECT_EQ(report.selections[0].notes[0], "Warning: " + report.warnings[0].sentences());
  EXPECT_THAT(report.warnings[0].sentences("-w 3"), testing::EndsWith("give -w 3."));
}

TEST(Run, RefusesArraysThatDoNotFit) {
  std::vector<double> y(8);
  const View all = view_of(y.data(), {8});
  for (const Data& data : {Data{all}, Data{all, all}, Data{all, view_of(y.data(), {2, 4})}})
    EXPECT_THROW(run({.data = {&data, 1}}, {.window = 3}), std::invalid_argument);
}

TEST(Run, GivesPiecesTheResultsOfTheWhole) {
  std::vector<double> y(40);
  for (std::size_t i = 0; i < y.size(); ++i) y[i] = static_cast<double>(i * i % 17);
  const Data shape{view_of(y.data(), {40})};
  for (const Edges edges : {Edges::mirror, Edges::wrap, Edges::shrink, Edges::trend}) {
    const Options options{.window = 12, .edges = edges, .align = Align::trailing};
    std::vector<double> joined(y.size());
    const Stretches all = stretches_for({.data = {&shape, 1}}, options, {{0, 1, 22, 40}});
    for (const Stretch& one : all[0]) {
      std::vector<double> held;
      for (std::int64_t at = one.origin; at < one.end; ++at) held.push_back(y[(at + 40) % 40]);
      const Data data{view_of(held.data(), {std::ssize(held)}),
                      view_of(&joined[one.first], {one.last - one.first})};
      const Piece piece{{&one, 1}};
      run({.data = {&data, 1}, .piece = &piece}, options);
    }
    EXPECT_EQ(joined, smooth(y, options));
  }
}

}  // namespace
}  // namespace boxwin

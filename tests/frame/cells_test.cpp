// The spellings of numbers, missing samples and times.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "frame/cells/digits.hpp"
#include "frame/cells/number.hpp"
#include "frame/cells/time.hpp"

namespace boxwin::detail {
namespace {

TEST(Cells, Numbers) {
  const std::vector<std::tuple<const char*, char, double>> cases = {
      {"-1.5e3", '.', -1500},   {"+.5", '.', 0.5},
      {"1,5", ',', 1.5},        {"1,234.5", '.', 1234.5},
      {"1.234,5", ',', 1234.5}, {"1 234 567", ',', 1234567},
      {"1'234.5", '.', 1234.5}, {"12,34,567", '.', 1234567},
      {"12.5%", '.', 12.5},     {"$1,200", '.', 1200},
      {"-$3", '.', -3},         {"3,5 €", ',', 3.5},
      {"(42)", '.', -42},       {"−7", '.', -7},
      {"1.5D+02", '.', 150},    {"1e−2", '.', 0.01},
      {"-Inf", '.', -INFINITY}, {"1e-999", '.', 0},
  };
  for (const auto& [cell, mark, value] : cases) EXPECT_EQ(parse_number(cell, mark), value) << cell;
}

TEST(Cells, WhatOnlyResemblesANumber) {
  for (const char* cell : {"12O4.5", "1,23", "1.2.3", "--1", "1e", "0x10", "1 2", "5 kg", "1e999",
                           "0,123", "<0.1", "nan", "%", ""}) {
    EXPECT_EQ(parse_number(cell, '.'), std::nullopt) << cell;
  }
}

TEST(Cells, NumbersAreWrittenWithTheShortestDigitsThatReadBack) {
  std::vector<double> values = {0.0, -0.0, 5e-324, 1.7976931348623157e308, INFINITY};
  std::mt19937_64 random(1);
  for (int power = -7; power <= 18; ++power) {
    const double round = std::stod(fmt::format("1e{}", power));
    values.insert(values.end(), {round, std::nextafter(round, 0), std::nextafter(round, 1e30)});
    for (int i = 0; i < 200; ++i) {
      values.push_back(round * std::uniform_real_distribution(-1.0, 1.0)(random));
      values.push_back(std::stod(fmt::format("{}e{}", random() % 1000, power)));
    }
  }
  for (const double value : values) {
    std::string want = fmt::format("{}", value);
    std::replace(want.begin(), want.end(), '.', ',');
    std::array<char, kNumberRoom> got{};
    ASSERT_EQ(std::string(got.data(), write_number(value, ',', got.data())), want);
  }
}

TEST(Cells, TheShortcutForIsoTimesChangesNothing) {
  std::mt19937 random(1);
  for (int i = 0; i < 5000; ++i) {
    std::string cell = "2024-02-19T23:50:58";
    for (int change = 0; change < 2; ++change)
      cell[random() % cell.size()] = "0123456789:-T x"[random() % 15];
    const auto seconds = [](const std::string& text) {
      return parse_time(text, DateOrder::day_first).value_or(Time{-1}).seconds;
    };
    // A leading space takes the long way.
    ASSERT_EQ(seconds(cell), seconds(' ' + cell)) << cell;
  }
}

TEST(Cells, Marks) {
  const Marks marks({"broken", "-99.99"});
  for (const char* cell :
       {"", "NA", "NaN", "null", "?", "-", "#N/A", "#NV", "#DIV/0!", "****", "Broken"}) {
    EXPECT_TRUE(marks.has_word(cell)) << cell;
  }
  EXPECT_FALSE(marks.has_word("nap"));
  EXPECT_TRUE(marks.has_value(-99.990));
  EXPECT_FALSE(marks.has_value(99.99));
}

TEST(Cells, Times) {
  constexpr std::int64_t kDay = 1709596800;  // 5 March 2024
  constexpr std::int64_t kAfternoon = kDay + (14 * 3600 + 30 * 60);
  const std::vector<std::pair<const char*, double>> cases = {
      {"2024-03-05", kDay},
      {"2024/3/5", kDay},
      {"05.03.2024", kDay},
      {"5-Mar-24", kDay},
      {"March 5th, 2024", kDay},
      {"5. März 2024", kDay},
      {"2024-03", kDay - 4 * kSecondsPerDay},
      {"2024-W10", kDay - kSecondsPerDay},
      {"2024Q1", kDay - 64 * kSecondsPerDay},
      {"2024-03-05T14:30:00Z", kAfternoon},
      {"2024-03-05 16:30:00.25+02:00", kAfternoon + 0.25},
      {"5/3/2024 2:30 PM", kAfternoon},
      {"Tue, 05 Mar 2024 14:30:00 GMT", kAfternoon},
      {"14:30", kAfternoon - kDay},
  };
  for (const auto& [cell, seconds] : cases) {
    EXPECT_EQ(parse_time(cell, DateOrder::day_first).value_or(Time{}).ticks(1000), 1e6 * seconds)
        << cell;
  }
  EXPECT_EQ(parse_time("3/5/2024", DateOrder::month_first).value_or(Time{}).seconds, kDay);
  for (const char* cell : {"2023-02-29", "2024", "12.5", "10:75", "Marsh 2024"}) {
    EXPECT_FALSE(parse_time(cell, DateOrder::day_first)) << cell;
  }
}

}  // namespace
}  // namespace boxwin::detail

// A table in any dialect reads as its values, and so does what is written from it.
#include <fmt/format.h>

#include "support.hpp"

#include <rapidcheck/gtest.h>

#include "formats/open.hpp"

namespace boxwin::detail {
namespace {

using Values = std::vector<double>;

template <typename... Choices>
std::string one_of(const Choices&... choices) {
  return *rc::gen::element<std::string>(choices...);
}

bool by_chance(int one_in) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, one_in)) == 0;
}

struct Spelling {
  [[nodiscard]] std::string number(double value) const {
    if (std::isnan(value)) return separator == " " ? "NA" : missing;
    std::string cell = fmt::format("{}", value);
    if (has_commas) std::replace(cell.begin(), cell.end(), '.', ',');
    return quotes_all || (has_commas && separator == ",") ? '"' + cell + '"' : cell;
  }

  std::string separator = one_of(",", ";", "\t", "|", " ");
  std::string ending = one_of("\n", "\r\n", "\r");
  std::string missing = one_of("", "NA", "null", "#N/A", "-");
  std::string trailer = by_chance(4) ? separator : "";
  bool has_commas = by_chance(3);
  bool quotes_all = by_chance(4);
};

Values any_column(std::size_t size) {
  Values values = series_of(by_chance(2) ? Shape::noise : Shape::gaps, static_cast<long>(size),
                            *rc::gen::arbitrary<unsigned>());
  const double scale = *rc::gen::element(1e-30, 1.0, 1e4, 1e17);
  for (double& value : values) value *= scale;
  values[size / 2] = 0.25;  // One cell that shows the decimal mark.
  return values;
}

Values values_of(const Table& table, std::size_t series) {
  const double* values = table.series.at(series).values.data();
  return {values, values + table.size};
}

RC_GTEST_PROP(Table, ReadsBackWhatItWrites, ()) {
  const Spelling spelling;
  const std::string& gap = spelling.separator;
  const std::size_t size = 2 + *rc::gen::inRange(1, 28);
  const Values first = any_column(size);
  const Values second = any_column(size);

  std::string text =
      one_of("", "\uFEFF") + one_of("", "Station report" + spelling.ending + spelling.ending,
                                    "# exported, by hand" + spelling.ending);
  text +=
      "date" + gap + "level" + gap + "remark" + gap + "flow" + spelling.trailer + spelling.ending;
  for (std::size_t row = 0; row < size; ++row) {
    const std::string remark =
        one_of("fine", "=SUM(A1)", "\"a, b; c\"", "\"two\nlines\"", R"("a ""quote""")", "Größe");
    text += fmt::format("2024-01-{1:02}{0}{2}{0}{3}{0}{4}{5}{6}", gap, row + 1,
                        spelling.number(first[row]), remark, spelling.number(second[row]),
                        spelling.trailer, spelling.ending);
  }
  text += one_of("", spelling.ending, "Source: the station" + spelling.ending);
  RC_LOG() << text;

  const ReadOptions options{.columns = {"level", "FLOW"}};
  const Table table = read_table(Bytes(text), options, Workers());
  RC_ASSERT(static_cast<bool>(same(values_of(table, 0), first)));
  RC_ASSERT(static_cast<bool>(same(values_of(table, 1), second)));

  const Values added = any_column(size);
  const NewColumn column{"smooth_level", table.series[0].decimal, added.data()};
  std::string written;
  table.frame->write({&column, 1}, [&](std::string_view bytes) { written += bytes; }, Workers());
  const Table again = read_table(Bytes(written), {.columns = {"flow", "smooth_level"}}, Workers());
  RC_ASSERT(static_cast<bool>(same(values_of(again, 0), second)));
  RC_ASSERT(static_cast<bool>(same(values_of(again, 1), added)));
}

TEST(Table, LineBreaksInCellsSurviveTheCutsBetweenThreads) {
  std::string text = "remark,value\n";
  Values want;
  for (int row = 0; row < 60'000; ++row) {
    text += fmt::format("\"a remark\n7,8\non three lines\",{}\n", row % 89);
    want.push_back(row % 89);
  }
  EXPECT_TRUE(same(values_of(read_table(Bytes(text), {}, Workers(3)), 0), want));
}

}  // namespace
}  // namespace boxwin::detail

#include "formats/json/records.hpp"

#include <fmt/format.h>
#include <map>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "formats/csv_text.hpp"
#include "formats/json/envelopes.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail {
namespace {

using Json = nlohmann::json;

/// The cells of one table, in the order in which they came.
struct Cells {
  struct Cell {
    std::uint32_t row;
    std::uint32_t column : 31;
    std::uint32_t is_text : 1;
    std::size_t start;
    std::size_t length;
  };

  void add(std::size_t row, const std::string& name, std::string_view value, bool is_text) {
    const auto [column, is_new] = numbers.try_emplace(name, names.size());
    if (is_new) names.push_back(name);
    if (names.size() > kMostColumns)
      throw InputError(fmt::format("it has more than the limit of {} columns", kMostColumns));
    cells.push_back({static_cast<std::uint32_t>(row), static_cast<std::uint32_t>(column->second),
                     is_text ? 1U : 0U, values.size(), value.size()});
    values += value;
    rows = std::max(rows, row + 1);
  }

  [[nodiscard]] std::string_view text_of(const Cell& cell) const {
    return std::string_view(values).substr(cell.start, cell.length);
  }

  /// Calls `use` with each cell of a column.
  template <typename Use>
  void for_each_in(const std::string& name, const Use& use) const {
    const auto column = numbers.find(name);
    for (const Cell& cell : cells) {
      if (column != numbers.end() && cell.column == column->second) use(cell);
    }
  }

  Bytes to_csv(std::size_t source_size) {
    std::stable_sort(cells.begin(), cells.end(), [](const Cell& a, const Cell& b) {
      return a.row != b.row ? a.row < b.row : a.column < b.column;
    });
    CsvText text(source_size);
    for (const std::string& name : names) text.add_text(name);
    text.end_row();
    for (auto cell = cells.begin(); cell != cells.end(); ++cell) {
      // Of a key that is repeated in one record, the last counts.
      if (cell + 1 != cells.end() && cell[1].row == cell->row && cell[1].column == cell->column)
        continue;
      while (text.rows() <= cell->row) text.end_row();
      text.skip_to(cell->column);
      cell->is_text != 0 ? text.add_text(text_of(*cell)) : text.add_value(text_of(*cell));
    }
    while (text.rows() <= rows) text.end_row();
    return std::move(text).finish();
  }

  std::vector<std::string> names;
  std::unordered_map<std::string, std::size_t> numbers;
  std::vector<Cell> cells;
  std::string values;
  std::size_t rows = 0;
};

/// Files each value under a table, a row and a column. The outermost array around it gives the row,
/// the keys above that the table, and those below it the column. An envelope counts as an object.
class Collector final : public Json::json_sax_t {
 public:
  /// In JSON Lines, the lines are that array.
  void start_line(std::size_t number) { levels_ = {{.is_array = true, .index = number}}; }

  bool null() override { return add("", false); }
  bool boolean(bool value) override { return add(value ? "true" : "false", false); }
  bool number_integer(Json::number_integer_t value) override {
    return add(std::to_string(value), false);
  }
  bool number_unsigned(Json::number_unsigned_t value) override {
    return add(std::to_string(value), false);
  }
  bool number_float(Json::number_float_t /*value*/, const std::string& digits) override {
    return add(digits, false);
  }
  bool string(std::string& value) override { return add(value, true); }
  bool binary(Json::binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(false); }
  bool start_array(std::size_t /*size*/) override { return open(true); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(std::string& name) override {
    levels_.back().key = name;
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const Json::exception& /*error*/) override {
    error_position = position;
    return false;
  }

  std::set<std::size_t> envelopes;
  std::map<std::string, Cells> tables;
  std::size_t error_position = 0;

 private:
  struct Level {
    bool is_array;
    std::size_t index = 0;
    std::string key{};
    bool is_envelope = false;
  };
  using Levels = std::vector<Level>;

  bool open(bool is_array) {
    if (levels_.size() == kDeepestNesting)
      throw InputError(
          fmt::format("it is nested deeper than the limit of {} levels", kDeepestNesting));
    levels_.push_back(
        {.is_array = is_array, .is_envelope = is_array && envelopes.contains(arrays_)});
    arrays_ += is_array ? 1 : 0;
    return true;
  }

  bool close() {
    const bool is_empty = levels_.back().index == 0;
    levels_.pop_back();
    if (is_empty && is_in_rows()) add_empty_row();
    if (!levels_.empty()) ++levels_.back().index;
    return true;
  }

  [[nodiscard]] Levels::const_iterator array_of_rows() const {
    return std::find_if(levels_.cbegin(), levels_.cend(),
                        [](const Level& level) { return level.is_array && !level.is_envelope; });
  }

  [[nodiscard]] bool is_in_rows() const { return levels_.cend() - array_of_rows() == 1; }

  /// A record may be null or empty. Returns whether there are records above it.
  bool add_empty_row() {
    const auto table = tables.find(joined(levels_.cbegin(), levels_.cend() - 1));
    if (table != tables.end()) table->second.rows = levels_.back().index + 1;
    return table != tables.end();
  }

  static std::string joined(Levels::const_iterator first, Levels::const_iterator last) {
    constexpr std::size_t kLongestKey = 200;
    std::string path;
    for (auto level = first; level != last; ++level) {
      path += level == first ? "" : ".";
      path += level->is_array
                  ? fmt::format("{} {}", level->is_envelope ? "item" : "column", level->index + 1)
                  : printable(level->key, kLongestKey);
    }
    return path;
  }

  bool add(std::string_view value, bool is_text) {
    constexpr std::size_t kMostTables = 1000;
    const auto rows = array_of_rows();
    const bool is_null = value.empty() && !is_text;
    // At the top, a null before any other value names no column yet.
    const bool is_placed = is_null && is_in_rows() && (add_empty_row() || rows == levels_.cbegin());
    if (rows != levels_.cend() && !is_placed) {
      // An array of plain values is a column, beside the other arrays of its object.
      const auto table_end =
          rows + 1 == levels_.cend() && rows != levels_.cbegin() ? rows - 1 : rows;
      const std::string column =
          table_end == rows ? joined(rows + 1, levels_.cend()) : joined(table_end, rows);
      const std::string table = joined(levels_.cbegin(), table_end);
      if (tables.size() == kMostTables && !tables.contains(table))
        throw InputError(fmt::format("it has more than the limit of {} tables", kMostTables));
      tables[table].add(rows->index, column.empty() ? "value" : column, value, is_text);
    }
    if (!levels_.empty()) ++levels_.back().index;
    return true;
  }

  Levels levels_;
  std::size_t arrays_ = 0;
};

/// Python writes NaN and Infinity, which JSON lacks. Returns the text with those as strings.
std::string with_quoted_specials(std::string_view json) {
  std::string mended;
  bool is_in_string = false;
  while (!json.empty()) {
    const std::string_view before = json;
    if (!is_in_string && drop_prefix(json, {"NaN", "Infinity", "-Infinity"})) {
      mended += fmt::format("\"{}\"", before.substr(0, before.size() - json.size()));
      continue;
    }
    is_in_string = is_in_string != (json[0] == '"');
    const std::string_view taken = json.substr(0, is_in_string && json[0] == '\\' ? 2 : 1);
    mended += taken;
    json.remove_prefix(taken.size());
  }
  return mended;
}

void collect(std::string_view json, Collector& collector) {
  const auto parse = [&](std::string_view part) {
    if (Json::sax_parse(part, &collector)) return;
    const char* place = part.data() + std::min(part.size(), collector.error_position) - 1;
    throw InputError(fmt::format(
        "line {} is not valid JSON, near '{}'", 1 + std::count(json.data(), place, '\n'),
        printable(trim(std::string_view(place, part.data() + part.size())), 20)));
  };
  const std::string_view first_line = json.substr(0, json.find('\n'));
  if (first_line.size() == json.size() || !Json::accept(first_line)) {
    collector.envelopes = find_envelopes(json);
    parse(json);
    return;
  }
  std::size_t number = 0;
  for (std::string_view rest = json; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(rest.size(), line.size() + 1));
    if (trim(line).empty()) continue;
    collector.start_line(number++);
    parse(line);
  }
}

/// pandas' orient="split" has `columns`, `index` and `data` side by side. Makes one table of them.
void join_split(Cells& outer, const Cells& data) {
  std::vector<std::string> names;
  outer.for_each_in("columns",
                    [&](const Cells::Cell& cell) { names.emplace_back(outer.text_of(cell)); });
  if (names.size() != data.names.size()) return;
  Cells joined;
  outer.for_each_in("index", [&](const Cells::Cell& cell) {
    joined.add(cell.row, "index", outer.text_of(cell), cell.is_text != 0);
  });
  const std::size_t first = joined.names.size();
  for (const Cells::Cell& cell : data.cells)
    joined.add(cell.row, data.names[cell.column], data.text_of(cell), cell.is_text != 0);
  std::copy(names.begin(), names.end(), joined.names.begin() + first);
  joined.rows = std::max(joined.rows, data.rows);
  outer = std::move(joined);
}

}  // namespace

JsonTable read_json(std::string_view json, std::vector<std::string>& notes) {
  if (json.size() > kLargestJson)
    throw InputError(fmt::format("it is larger than the limit of {} bytes for JSON", kLargestJson));
  const bool has_specials =
      json.find("NaN") != std::string_view::npos || json.find("Infinity") != std::string_view::npos;
  const std::string mended = has_specials ? with_quoted_specials(json) : "";
  Collector collector;
  collect(trim(has_specials ? mended : json), collector);
  auto& tables = collector.tables;
  const bool is_split = tables.contains("") && tables[""].names.size() <= 2 &&
                        (tables.contains("data") ? tables[""].numbers.contains("columns")
                                                 : tables[""].numbers.contains("data"));
  if (is_split && tables.contains("data")) join_split(tables[""], tables["data"]);
  const auto largest =
      std::max_element(collector.tables.begin(), collector.tables.end(),
                       [](const auto& a, const auto& b) { return a.second.rows < b.second.rows; });
  if (largest == collector.tables.end() ||
      (largest->second.rows == 1 && largest->second.names.size() > 20))
    throw InputError(
        "its JSON holds no array of records. From pandas, save it with orient='records'");
  auto& [path, cells] = *largest;
  for (const auto& [other_path, other] : tables) {
    if (&other == &cells || other.names != cells.names) continue;
    notes.push_back(
        fmt::format("Warning: a table of the same columns, under '{}', was left out. To read it, "
                    "save it in a file of its own.",
                    printable(other_path)));
    break;
  }
  return {cells.to_csv(json.size()), path, is_split && path.empty() && cells.names[0] == "index"};
}

}  // namespace boxwin::detail

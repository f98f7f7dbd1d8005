// A table with its new columns, as cells that have types. It is what the writers of other formats
// than the input's take.
#pragma once

#include "formats/file_names.hpp"
#include "frame/table.hpp"

namespace boxwin::detail {

struct Cell {
  enum class Kind {
    /// Empty, or a word for missing among numbers.
    missing,
    text,
    number,
    boolean,
    date,
    date_and_clock,
    clock,
    duration,
  };

  /// Whether it may have digits that a double would round.
  [[nodiscard]] bool is_long_whole() const {
    return std::abs(value) > 1e15 && text.find_first_not_of("-0123456789") == std::string::npos;
  }

  Kind kind = Kind::missing;
  /// As it was written.
  std::string text{};
  /// The number; 0 or 1; or seconds, which a date counts from 1970.
  double value = kNaN;
};

class ResultTable {
 public:
  /// For a file of this format. The other two must outlive it.
  ResultTable(const Table& table, std::span<const NewColumn> added, Format format);

  /// `record` is working memory.
  void read(Index row, Record& record, std::vector<Cell>& cells) const;

  /// What stands above a column; empty if it had no name.
  [[nodiscard]] std::string_view heading(std::size_t column) const;

  [[nodiscard]] bool has_fractions(std::size_t column) const {
    return types_[column].has_fractions;
  }

  const Table& table;
  /// Of all columns, old and new. Those without a name have their number.
  std::vector<std::string> names;

 private:
  /// How a column's text is to be understood.
  struct ColumnType {
    /// 0 unless it holds numbers.
    char decimal = 0;
    bool is_series = false;
    bool is_duration = false;
    bool is_time = false;
    DateOrder order = DateOrder::day_first;
    /// Whether some cell could not be had back from the type, so that all stay text.
    bool is_text = false;
    bool has_fractions = false;
  };

  void settle_date_orders();
  void settle_types();

  [[nodiscard]] Cell cell_at(Index row, const Record& record, std::size_t column) const;
  [[nodiscard]] Cell as_time(Index row, std::size_t column, Cell cell, bool is_typed) const;

  std::span<const NewColumn> added_;
  Format format_;
  std::vector<ColumnType> types_;
};

/// With this separator. Text that came with a type, and that a spreadsheet would take for a
/// formula, gets an apostrophe before it.
void write_delimited(const ResultTable& result, char separator, const Sink& sink,
                     const Workers& workers);

/// A list of records or, `as_lines`, a record on each line. Durations are seconds.
void write_records(const ResultTable& result, bool as_lines, const Sink& sink,
                   const Workers& workers);

}  // namespace boxwin::detail

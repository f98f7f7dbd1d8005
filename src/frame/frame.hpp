// Named columns of cells, whatever format they came in.
#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <span>

#include "base/buffer.hpp"
#include "base/parallel.hpp"
#include "frame/cells/stopwatch.hpp"
#include "frame/record.hpp"

namespace boxwin::detail {

struct Column {
  /// `unknown` holds nothing, as far as the sample goes.
  enum class Type { unknown, number, time, text };

  /// Its number, from 1, if the header gives it no name.
  std::string name;
  Type type = Type::unknown;
  /// A cell of a text column that looks like a number, if many do.
  std::string_view near_number{};
  /// The unit that all of its numbers carry, if any.
  std::string_view unit{};
  bool has_name = true;
  /// Whether the format itself says that it labels the rows.
  bool is_index = false;
};

/// Stands for a cell that could not be read: a NaN that no arithmetic makes.
inline constexpr double kUnreadable = std::bit_cast<double>(0x7FF8'0000'0BAD'CE11);

inline bool is_unreadable(double value) {
  return std::bit_cast<std::uint64_t>(value) == std::bit_cast<std::uint64_t>(kUnreadable);
}

/// What to take from each record.
struct Parsers {
  /// Each gives NaN for a missing cell, or `kUnreadable`.
  std::vector<std::function<double(const Record&)>> values;
  /// Gives Times::kMissing for a time that it cannot read. May be empty.
  std::function<std::int64_t(const Record&)> ticks;
};

/// What the parsers gave for each row.
struct Parsed {
  Index size = 0;
  std::vector<Buffer<double>> values;
  Buffer<std::int64_t> ticks;
};

struct NewColumn {
  /// Starts with a letter, so that no spreadsheet takes it for a formula.
  std::string name;
  char decimal;
  /// One for each row.
  const double* values;
  Spelling spelling = Spelling::number;
};

using Sink = std::function<void(std::string_view)>;

/// A format fills in the members. Only `parse` looks at more than the first rows.
class Frame {
 public:
  Frame() = default;
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;
  virtual ~Frame() = default;

  /// The decimal mark of each of these columns. Throws where nothing tells 1,234 from 1234.
  [[nodiscard]] virtual std::vector<char> decimal_marks(
      std::span<const std::size_t> wanted) const = 0;

  /// Reads all rows, and notes what was skipped. The functions below need it done.
  virtual Parsed parse(const Parsers& parsers, const Workers& workers) = 0;

  virtual void split(Index row, Record& record) const = 0;
  /// For messages, from 1.
  [[nodiscard]] virtual std::size_t line_of(Index row) const = 0;
  /// Throws if this row, whose time is unreadable, is rather a stray line.
  virtual void confirm_row(Index row) const = 0;

  /// The header and the rows, their cells as they were, with these columns added.
  virtual void write(std::span<const NewColumn> added, const Sink& sink,
                     const Workers& workers) const = 0;

  /// The same among all the other lines of the input, such as its title, comments and footer.
  virtual void rewrite(std::span<const NewColumn> added, const Sink& sink,
                       const Workers& workers) const = 0;

  std::vector<Column> columns;
  /// Between the cells that `write` copies; 0 if they are not as the user wrote them.
  char separator = 0;
  bool has_header = false;
  /// Where the rows are, for people: "from line 4".
  std::string location;
  /// The first rows: enough to judge the columns by.
  std::span<const Record> sample;
  /// Whether a comma inside a number is likelier a decimal mark than a mark of thousands.
  bool allows_decimal_commas = false;
  /// What was skipped or assumed.
  std::vector<std::string> notes;
};

}  // namespace boxwin::detail

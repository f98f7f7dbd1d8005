// Where the table starts, and what its columns are.
#pragma once

#include <span>

#include "formats/csv/blocks.hpp"
#include "formats/csv/records.hpp"
#include "frame/cells/cell_kind.hpp"
#include "frame/frame.hpp"

namespace boxwin::detail {

/// What the user said of the header.
enum class Header { unknown, first_line, none };

class Layout {
 public:
  /// From the first records of a text. Throws if they hold no table of numbers.
  Layout(std::span<const Record> sample, const Marks& missing, Dialect dialect, Header given);

  /// Whether a record, at the top or the bottom of the table, is one of its rows, typos or not.
  [[nodiscard]] bool is_row(const Record& record) const;

  /// Whether a record among the rows only repeats a line from above them.
  [[nodiscard]] bool repeats_heading(const Record& record) const;

  [[nodiscard]] bool is_comment(const Record& record) const;

  /// Whether a record starts with a word such as "Total".
  [[nodiscard]] bool is_summary(const Record& record) const;

  std::vector<Column> columns;
  /// With one column, an empty line is a missing sample.
  bool is_one_column = false;
  std::optional<Record> header;
  /// Whether the names were put together, so that the header's cells are not those of the columns.
  bool names_are_composed = false;
  /// Whether its series seem to run along the rows.
  bool runs_along_rows = false;
  /// The heading of another table that is nearly as likely, if there is one.
  std::string_view rival;
  /// R writes no name for its column of row names.
  bool header_lacks_first = false;
  /// The records that are not blank above the rows, but for the header.
  std::vector<Record> preamble;
  /// The records of the sample from the first row on.
  std::span<const Record> rows;
  /// Those of them that are surely rows of this table.
  std::vector<Record> own_rows;

 private:
  /// What a record has in the columns that should hold numbers or times.
  struct Evidence {
    int numbers = 0;
    int times = 0;
    int missing = 0;
    int typos = 0;
    int words = 0;
    /// The kind of cell in the first such column.
    CellKind first = CellKind::empty;
  };

  void find_types(std::span<const Record> sample, const Block& table);
  void take_rows(std::span<const Record> sample, std::size_t first, const Block& table);
  void take_names(std::span<const Record> above, const Record* names, bool may_compose);
  void set_settings_aside();
  void note_words_among_numbers();
  [[nodiscard]] std::size_t with_odd_rows_above(std::span<const Record> sample, std::size_t first,
                                                const Block& table) const;
  [[nodiscard]] bool lacks_only_values(const Record& record, const Evidence& evidence) const;
  [[nodiscard]] Evidence weigh(const Record& record) const;
  [[nodiscard]] std::size_t find_first_row(std::span<const Record> sample,
                                           const Block& table) const;
  [[nodiscard]] bool adorns_header(const Record& record) const;
  [[nodiscard]] bool is_numbered_header(const Record& first, const Record& second,
                                        bool has_other) const;
  [[nodiscard]] bool could_be_header(const Record& record) const;
  [[nodiscard]] const Record* find_header(std::span<const Record> above) const;
  [[nodiscard]] const Record* find_names_among_comments(std::span<const Record> above) const;
  [[nodiscard]] bool outranks(const Record& upper, const Record& lower) const;
  void name_columns();
  void complete_names(std::span<const Record> above);
  const Record* name_by_places(std::span<const Record> above, int least_lines);
  [[nodiscard]] bool seems_transposed() const;

  const Marks* missing_;
  Dialect dialect_;
  Header given_;
};

}  // namespace boxwin::detail

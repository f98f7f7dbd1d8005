// How to read each row: which columns are series, which the time and which a label. The first rows
// decide.
#pragma once

#include <array>
#include <atomic>
#include <deque>

#include "frame/axis.hpp"
#include "frame/cells/number.hpp"
#include "frame/cells/zones.hpp"

namespace boxwin::detail {

/// The user's word on what would otherwise be found out. Columns are names, or numbers from 1.
struct ReadOptions {
  std::vector<std::string> columns{};
  std::optional<std::string> by{};
  /// The axis' columns, or "none".
  std::vector<std::string> time{};
  std::vector<std::string> missing{};
  std::vector<std::string> comments{};
  std::optional<char> separator{};
  std::optional<char> decimal{};
  std::optional<DateOrder> date_order{};
  std::string encoding{};
  std::size_t skip = 0;
  /// The line that names the columns, from 1; 0 if none does.
  std::optional<std::size_t> header{};
  bool transpose = false;
  std::optional<std::string> sheet{};
  /// The columns of `Options::other` and `Options::sample_weights`.
  std::array<std::optional<std::string>, 2> beside{};
};

/// A column that is copied as it is, and why.
struct Passed {
  std::size_t column;
  std::string_view role;
};

class Reading {
 public:
  /// Throws InputError, or OptionError for a column that is not there. Adds to the frame's notes.
  Reading(Frame& frame, const ReadOptions& options);
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;

  /// A value for each of `wanted`, and then the axis. They refer to this object.
  [[nodiscard]] Parsers parsers();

  /// What the parser of one of `wanted` has had to interpret so far.
  [[nodiscard]] std::vector<std::string> notes_on_cells(std::size_t number) const;

  /// The error for a cell that this parser could not read.
  [[nodiscard]] std::string complaint(std::size_t number, const Record& record,
                                      std::size_t line) const;

  /// For a row whose time could not be read: whether it has one that cannot be, and the error.
  [[nodiscard]] bool has_impossible_time(const Record& record) const;
  [[nodiscard]] std::string complaint_of_time(const Record& record, std::size_t line) const;

  std::vector<std::string> names;
  /// The columns to be read as numbers, and the decimal mark of each. So many are series, and the
  /// rest those of `ReadOptions::beside`, at these places.
  std::vector<std::size_t> wanted;
  std::size_t series_count = 0;
  std::array<std::optional<std::size_t>, 2> beside{};
  std::vector<char> decimals;
  std::vector<Spelling> spellings;
  /// Those that the parsers have met.
  ZonesSeen zones;
  std::vector<Passed> passed;
  std::optional<std::size_t> by;
  std::optional<Axis> axis;
  /// The nanoseconds in a tick of the axis; 0 if it holds plain numbers.
  std::int64_t unit = 0;
  /// The orders under which equally many of the first dates exist, the likeliest first.
  std::vector<DateOrder> date_orders{DateOrder::day_first};

 private:
  void choose_axis(const ReadOptions& options);
  void choose_date_orders(const Axis& found);
  void choose_series(std::vector<std::string>& notes);
  void make_do(std::optional<std::size_t> last_resort);
  [[nodiscard]] double read_duration(std::string_view cell) const;
  [[nodiscard]] double read_place(const Record& record) const;
  [[nodiscard]] double read_cell(std::size_t number, std::string_view cell);

  [[nodiscard]] bool has_role(std::size_t column) const {
    return column == by || std::count(named_beside_.begin(), named_beside_.end(), column) > 0;
  }

  std::vector<std::size_t> named_beside_;
  const Frame& frame_;
  Marks marks_;
  char axis_decimal_ = '.';
  /// For each of `wanted`, the kinds of `Annotated` that were met.
  std::deque<std::atomic<unsigned>> annotations_;
};

}  // namespace boxwin::detail

#pragma once

#include "api/option_table.hpp"
#include "base/notes.hpp"
#include "formats/file_names.hpp"
#include "frame/table.hpp"

namespace boxwin::detail::cli {

struct Arguments {
  /// Whether the command adds columns to the table.
  [[nodiscard]] bool writes_table() const { return task != kSelect && task != kScore; }

  /// The options for each statistic that was asked for.
  [[nodiscard]] std::vector<Options> each_statistic() const;

  /// What the name of a new column starts with.
  [[nodiscard]] std::string prefix_for(const Options& own) const;

  Task task = kSmooth;
  /// Those of `moving`, which may be several.
  std::vector<std::string> stats;
  std::string file;
  ReadOptions reading;
  Options options;
  /// The weights of `score`, or the rows of `--vertices` once they are read.
  std::vector<std::vector<double>> vertices;
  std::optional<std::string> vertices_file;
  std::optional<std::string> output;
  Format format = Format::as_input;
  /// Whether `output` is the file that is read.
  bool is_in_place = false;
  std::optional<std::string> plot;
  /// For an image.
  std::optional<std::string> dtype;
  bool is_volume = false;
  /// A flag that was given and means nothing for an image.
  std::optional<std::string> table_flag;
  bool json = false;
  bool band = false;
  bool stream = false;
};

/// Nothing, if the call only asked for help and got it. Throws OptionError for a wrong call.
std::optional<Arguments> parse_arguments(const std::vector<std::string>& words);

/// --min-window for min_window.
std::string flag_of(std::string_view option);

/// A line of the summary, with the note's option as a flag.
std::string told(const Note& note);
std::vector<std::string> told(std::span<const Note> notes);

/// Throws an OptionError if the call makes sense for an image only.
void check_fit_for_table(const Arguments& arguments);

/// Numbers between commas, semicolons or blanks. Throws an OptionError that starts with `where`.
std::vector<double> parse_weights(std::string_view text, std::string_view where);

}  // namespace boxwin::detail::cli

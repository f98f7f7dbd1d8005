#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <charconv>

#include <fast_float/fast_float.h>
#include "api/validate.hpp"
#include "base/words.hpp"
#include "cli/image.hpp"
#include "formats/csv/records.hpp"
#include "frame/cells/text.hpp"

namespace boxwin::detail::cli {
namespace {

using namespace std::string_view_literals;

constexpr const char* kExamples = R"(Examples:
  boxwin smooth data.csv --plot out.svg            choose a window for each column, and draw it
  boxwin smooth data.csv -c temp -w 21 -o out.csv  a mean of 21 samples
  boxwin smooth data.csv -w 90min --band           a window of time, and a band around the line
  tail -f -n +1 log.csv | boxwin smooth - --stream -w 21 --align trailing
  boxwin smooth log.txt --stat median --adaptive   ignore spikes and keep steps sharp
  boxwin smooth sales.csv --criterion cycle --by shop
  boxwin moving data.csv -w 7D --stat min --stat max
  boxwin moving returns.csv --stat std --align trailing
  boxwin despike data.csv --plot out.svg           take out the spikes, and nothing else
  boxwin smooth cells.tif -w 31x31 --stat median -o background.tif
  boxwin moving cells.tif -w 51 --footprint round --stat opening --subtract -o flat.tif
  boxwin select data.csv --json                     only choose, and show every score
  boxwin score data.csv --weights 1,2,3,2,1        the paper's objective for these weights

Exit status: 0; 1 for input that cannot be used; 2 for a wrong call.)";

template <typename Number>
Number to_number(std::string_view flag, std::string_view text) {
  Number number{};
  drop_prefix(text, {"+"});
  const auto [stop, error] = [&] {
    // Not every standard library reads a double.
    if constexpr (std::is_integral_v<Number>) {
      return std::from_chars(text.data(), text.data() + text.size(), number);
    } else {
      return fast_float::from_chars(text.data(), text.data() + text.size(), number);
    }
  }();
  if (error != std::errc() || stop != text.data() + text.size()) {
    throw OptionError(fmt::format("{} needs a {}number, not '{}'", flag,
                                  std::is_integral_v<Number> ? "whole " : "", printable(text)));
  }
  return number;
}

/// Adds flags to one command, under a heading of its help.
class Flags {
 public:
  Flags(CLI::App& command, std::string heading) : command_(command), heading_(std::move(heading)) {}

  /// `set(flag, text)` takes the value.
  void add(const std::string& names, const std::string& kind, const std::string& help,
           const std::function<void(const std::string&, const std::string&)>& set) const {
    const std::string flag = names.substr(names.find("--"));
    command_
        .add_option_function<std::string>(
            names, [flag, set](const std::string& text) { set(flag, text); }, help)
        ->type_name(kind)
        ->group(heading_);
  }

  template <typename Field>
  void text(const std::string& names, const std::string& kind, Field& field,
            const std::string& help) const {
    add(names, kind, help,
        [&field](const std::string& /*flag*/, const std::string& text) { field = text; });
  }

  void list(const std::string& names, const std::string& kind, std::vector<std::string>& field,
            const std::string& help) const {
    command_.add_option(names, field, help)
        ->type_name(kind)
        ->allow_extra_args(false)
        ->group(heading_);
  }

  void toggle(const std::string& name, const std::string& help,
              const std::function<void()>& set) const {
    command_.add_flag_callback(name, set, help)->group(heading_);
  }

 private:
  CLI::App& command_;
  std::string heading_;
};

char to_separator(const std::string& flag, const std::string& text) {
  constexpr std::array kWords = {"comma"sv, "semicolon"sv, "tab"sv, "bar"sv, "space"sv, "none"sv};
  constexpr std::array kMarks = {',', ';', '\t', '|', Dialect::kBlanks, Dialect::kOneColumn};
  if (text == "\\t") return '\t';
  const bool is_mark = text.size() == 1 && !is_letter(text[0]) && !is_digit(text[0]) &&
                       "\"\r.-"sv.find(text[0]) == std::string_view::npos;
  return is_mark ? text[0] : kMarks[find_name(flag, text, kWords)];
}

void add_reading(CLI::App& command, Arguments& arguments) {
  ReadOptions& reading = arguments.reading;
  command
      .add_option(
          "FILE", arguments.file,
          "a table of text, .xlsx or JSON, or an image in PNG, TIFF or .npy; - for standard input")
      ->type_name("");
  const Flags flags(command, "Input");
  flags.list("-c,--column", "COLUMN", reading.columns,
             "a name, or a number from 1; default: all series");
  flags.text("--by", "COLUMN", reading.by, "treat the rows of each label as a series");
  flags.list("--time", "COLUMN", reading.time,
             "the time or x axis, or none; repeat it for a time in several columns");
  flags.list("--missing", "MARK", reading.missing, "a word or number that stands for missing");
  flags.add("--separator", "MARK", "one character, or tab, space or none",
            [&](const std::string& flag, const std::string& text) {
              reading.separator = to_separator(flag, text);
            });
  flags.add("--decimal", "MARK", "the decimal mark: . or ,",
            [&](const std::string& flag, const std::string& text) {
              reading.decimal =
                  find_name(flag, text, std::array{"."sv, "point"sv, ","sv, "comma"sv}) < 2 ? '.'
                                                                                            : ',';
            });
  flags.add("--date-order", "WORD", "dmy, mdy or ymd, for 01/02/03",
            [&](const std::string& flag, const std::string& text) {
              reading.date_order = static_cast<DateOrder>(
                  find_name(flag, text, std::array{"dmy"sv, "mdy"sv, "ymd"sv}));
            });
  flags.text("--encoding", "NAME", reading.encoding, "as iconv names it, such as cp1251");
  flags.add("--header", "LINE", "the line that names the columns, or 0 for none",
            [&](const std::string& flag, const std::string& text) {
              reading.header = to_number<std::size_t>(flag, text);
            });
  flags.list("--comment", "MARK", reading.comments, "skip the lines that start with this");
  flags.toggle("--transpose", "the series run along the rows", [&] { reading.transpose = true; });
  flags.text("--sheet", "NAME", reading.sheet,
             "of a workbook; default: the one with the most numbers");
  flags.add("--skip", "N", "ignore this many lines at the top",
            [&](const std::string& flag, const std::string& text) {
              reading.skip = to_number<std::size_t>(flag, text);
            });
}

std::string upper_case(std::string_view word) {
  std::string upper(word);
  for (char& letter : upper) letter += 'A' - 'a';
  return upper;
}

/// The word after an option's flag.
class FlagValue final : public OptionValue {
 public:
  FlagValue(std::string_view flag, std::string_view text) : flag_(flag), text_(text) {}

  [[nodiscard]] std::string_view name() const override { return flag_; }
  [[nodiscard]] bool flag() const override { return true; }
  [[nodiscard]] std::int64_t integer() const override {
    return to_number<std::int64_t>(flag_, text_);
  }
  [[nodiscard]] double number() const override { return to_number<double>(flag_, text_); }
  [[nodiscard]] std::vector<double> numbers() const override { return parse_weights(text_, flag_); }
  [[nodiscard]] std::string_view word() const override { return text_; }
  [[nodiscard]] bool is_number() const override {
    return text_.empty() || !is_letter(text_.back());
  }
  [[nodiscard]] std::vector<std::int64_t> sides() const override {
    std::vector<std::int64_t> sides;
    if (text_.find_first_of("xX") == std::string_view::npos) return sides;
    for (std::size_t first = 0; first <= text_.size();) {
      const std::size_t cross = std::min(text_.size(), text_.find_first_of("xX", first));
      sides.push_back(to_number<std::int64_t>(flag_, text_.substr(first, cross - first)));
      first = cross + 1;
    }
    return sides;
  }
  [[nodiscard]] std::optional<Footprint> footprint() const override {
    if (text_ == "round") return {};
    try {
      return read_footprint(std::string(text_));
    } catch (const std::runtime_error& error) {
      throw OptionError(fmt::format("{} needs 'round' or an image file, but {}: {}", flag_,
                                    printable(text_), error.what()));
    }
  }

 private:
  std::string_view flag_;
  std::string_view text_;
};

void add_options(CLI::App& command, Task task, Arguments& arguments) {
  Options& options = arguments.options;
  const Flags flags(command, "Filter");
  for (const OptionSpec& option : option_table()) {
    // What `objective` takes as an argument, `score` takes as a flag.
    const bool is_scored = task == kScore && option.name == "weights";
    if (!option.tasks.has(task) && !(task == kSmooth && option.tasks.has(kFit)) && !is_scored)
      continue;
    const std::string help = option.description(task);
    const auto set = [&](const std::string& flag, const std::string& text) {
      set_option(options, option.name, FlagValue(flag, text));
    };
    const std::string names = (option.name == "window" ? "-w," : "") + flag_of(option.name);
    if (task == kMoving && option.name == "stat") {
      flags.list(names, "WORD", arguments.stats, help + " It may be repeated.");
    } else if (option.type() == "flag") {
      flags.toggle(names, help, [set] { set("", ""); });
    } else {
      flags.add(names, option.name == "window" ? "SIZE" : upper_case(option.type()), help, set);
    }
  }
}

void add_command(CLI::App& app, Task task, const std::string& name, const std::string& help,
                 Arguments& arguments) {
  CLI::App& command = *app.add_subcommand(name, help);
  command.preparse_callback([&arguments, task](std::size_t /*count*/) { arguments.task = task; });
  add_options(command, task, arguments);
  if (task == kMoving || task == kSelect)
    Flags(command, "Input")
        .text("--other", "COLUMN", arguments.reading.beside[0],
              "the second series of cov, corr, slope and intercept");
  if (task != kScore && task != kDespike)
    Flags(command, "Input")
        .text("--sample-weights", "COLUMN", arguments.reading.beside[1],
              "a weight for each row, such as a volume or an inverse variance");
  if (task != kScore)
    Flags(command, "Filter")
        .toggle("--volume",
                "Take a stack's pages as a volume: one side is a cube, and a chosen box has three.",
                [&] { arguments.is_volume = true; });
  if (task == kSelect) {
    Flags(command, "Filter")
        .text("--vertices", "FILE", arguments.vertices_file,
              "Choose among its rows of weights, by G.");
  }
  add_reading(command, arguments);
  const Flags flags(command, "Output");
  if (task != kSelect && task != kScore) {
    flags.text("-o,--output", "FILE", arguments.output,
               "write here: .csv, .tsv, .json or .xlsx; for an image .png, .tif or .npy");
    flags.text("--dtype", "WORD", arguments.dtype,
               "the type of an image's results, such as uint16 or float32");
  }
  if (task == kSmooth)
    flags.toggle("--band", "add a band that holds the noise-free signal",
                 [&] { arguments.band = true; });
  if (task == kSmooth || task == kMoving)
    flags.toggle("--stream", "write each row as soon as it is final; needs a given window",
                 [&] { arguments.stream = true; });
  if (task != kScore)
    flags.text("--plot", "FILE.svg", arguments.plot, "draw the series and the scores");
  flags.toggle("--json", "print the results as JSON", [&] { arguments.json = true; });
}

/// Names the first word that was not understood, and what it may be a slip for.
void refuse_leftovers(const CLI::App& app) {
  const std::vector<std::string> leftovers = app.remaining(true);
  if (leftovers.empty() || leftovers == std::vector<std::string>{"--"}) return;
  const std::string word = leftovers[0].substr(0, leftovers[0].find('='));
  if (app.get_subcommands().empty())
    find_name("the command", word,
              std::array{"smooth"sv, "moving"sv, "despike"sv, "select"sv, "score"sv});
  if (!word.starts_with('-'))
    throw OptionError(fmt::format("'{}' is one argument too many", printable(word)));
  const CLI::App& command = *app.get_subcommands().at(0);
  std::vector<std::string> flags;
  for (const CLI::Option* option : command.get_options()) {
    for (const std::string& name : option->get_lnames()) flags.push_back("--" + name);
  }
  throw OptionError(
      fmt::format("{} has no flag {}.{}", command.get_name(), printable(word),
                  suggestion(word, std::vector<std::string_view>(flags.begin(), flags.end()))));
}

void check(Arguments& arguments, const CLI::App& command) {
  if (arguments.file.empty()) throw OptionError("give a FILE, or - for standard input");
  for (const std::string& mark : arguments.reading.comments)
    require(!mark.empty() && !is_digit(mark[0]),
            "--comment needs a mark that no number starts with, not '{}'", printable(mark));
  Options& options = arguments.options;
  if (arguments.task == kScore) {
    if (!options.weights) throw OptionError("score needs --weights");
    arguments.vertices = {*options.weights};
    options.weights.reset();
    check_vertices(arguments.vertices, "weights");
  }
  if (arguments.vertices_file) {
    if (command.count("--criterion") > 0 && options.criterion != Criterion::paper)
      throw OptionError("--vertices chooses by the criterion paper only");
    options.criterion = Criterion::paper;
  }
  const Task task = arguments.band ? kFit : arguments.task;
  for (const Options& own : arguments.each_statistic()) {
    if (own.box || own.footprint || arguments.is_volume) continue;  // It is checked with its image.
    validate(own, arguments.vertices_file ? kScore : task);
    if (arguments.stream) validate(own, kStream);
  }
  const std::vector<Options> each = arguments.each_statistic();
  const bool has_pairs = std::any_of(each.begin(), each.end(), [](const Options& own) {
    return spec_of(own.stat).can(StatisticSpec::kPaired);
  });
  require(
      has_pairs == arguments.reading.beside[0].has_value(),
      "--other names the second series of cov, corr, slope and intercept: give both, or neither");
  if (arguments.task == kSmooth)
    require(arguments.band || command.count("--level") == 0, "--level goes with --band");
}

std::optional<std::string> flag_for_tables(const CLI::App& command) {
  for (const CLI::Option* flag : command.parse_order()) {
    std::string name = flag->get_name();
    if ((flag->get_group() == "Input" && name != "--missing") || name == "--plot" ||
        name == "--vertices")
      return name;
  }
  return {};
}

void check_outputs(Arguments& arguments) {
  if (arguments.stream) {
    require(!arguments.band && !arguments.plot && !arguments.json && !arguments.reading.transpose,
            "--stream keeps no rows, so it cannot go with --band, --plot, --json or --transpose");
  }
  if (arguments.output == "-") arguments.output.reset();
  if (arguments.output) {
    arguments.format = format_of(*arguments.output);
    arguments.is_in_place = platform::is_same_file(arguments.file, *arguments.output);
  }
  if (arguments.stream) check_fit_for_table(arguments);
  if (arguments.plot && !lower_case(*arguments.plot).ends_with(".svg")) {
    throw OptionError(fmt::format("--plot writes SVG, so its name must end in .svg, unlike '{}'",
                                  *arguments.plot));
  }
  if (arguments.plot && arguments.plot == arguments.output)
    throw OptionError("--plot and --output name the same file");
}

}  // namespace

std::vector<Options> Arguments::each_statistic() const {
  if (stats.empty()) return {options};
  const std::span table = option_table();
  std::vector<Options> each;
  for (auto word = stats.begin(); word != stats.end(); ++word) {
    if (std::find(stats.begin(), word, *word) == word)
      set_option(each.emplace_back(options), "stat", FlagValue("--stat", *word));
  }
  // A flag such as --q is for the statistics that take it, if there are any.
  for (const OptionSpec& option : table) {
    const auto takes_it = [&](const Options& own) { return spec_of(own.stat).takes(option.name); };
    if (std::none_of(each.begin(), each.end(), takes_it)) continue;
    for (Options& own : each) {
      if (!takes_it(own)) option.reset(own);
    }
  }
  return each;
}

std::string Arguments::prefix_for(const Options& own) const {
  if (own.derivative > 0)
    return own.derivative == 1 ? "derivative_" : fmt::format("derivative{}_", own.derivative);
  const std::string_view usual = task == kDespike ? "despiked" : "smooth";
  return fmt::format("{}{}_", own.subtract ? "less_" : "",
                     task == kMoving ? spec_of(own.stat).name : usual);
}

void check_fit_for_table(const Arguments& arguments) {
  require(!is_for_images(arguments.format),
          "cannot write a table as an image: end the name in .csv, .tsv, .json or .xlsx");
  require(!arguments.options.box && !arguments.dtype && !arguments.options.footprint &&
              !arguments.is_volume,
          "a box, --footprint, --volume and --dtype are for an image, and neither for a table nor "
          "for --stream");
}

std::string told(const Note& note) {
  if (note.option == "times") return line_of(note, "--time none");
  if (note.option == "sample_weights") return line_of(note, "--sample-weights COLUMN");
  if (note.option == "columns") return line_of(note, "-c for each");
  std::string value = note.value == "True" ? "" : " " + note.value;
  std::erase(value, '\'');
  return line_of(note, flag_of(note.option) + value);
}

std::vector<std::string> told(std::span<const Note> notes) {
  std::vector<std::string> lines;
  for (const Note& note : notes) lines.push_back(told(note));
  return lines;
}

std::string flag_of(std::string_view option) {
  std::string flag = "--" + std::string(option);
  std::replace(flag.begin(), flag.end(), '_', '-');
  return flag;
}

std::vector<double> parse_weights(std::string_view text, std::string_view where) {
  std::vector<double> weights;
  for (text = trim(text); !text.empty();) {
    const std::string_view word = text.substr(0, text.find_first_of(",; \t"));
    weights.push_back(to_number<double>(where, word));
    text = trim(text.substr(word.size()));
    if (drop_prefix(text, {",", ";"})) text = trim(text);
  }
  return weights;
}

std::optional<Arguments> parse_arguments(const std::vector<std::string>& words) {
  Arguments arguments;
  CLI::App app("Moving means and medians that choose their own window.", "boxwin");
  app.set_version_flag("--version", "boxwin " BOXWIN_VERSION);
  app.footer(kExamples);
  app.allow_extras();
  app.allow_windows_style_options(false);
  app.require_subcommand(0, 1);
  add_command(app, kSmooth, "smooth", "Write the table with each series smoothed", arguments);
  add_command(app, kMoving, "moving",
              "Write the table with each series' moving deviation, extremes, sum or the like",
              arguments);
  add_command(app, kDespike, "despike", "Write the table with each series' spikes taken out",
              arguments);
  add_command(app, kSelect, "select", "Choose each series' window, and say why", arguments);
  add_command(app, kScore, "score", "Compute the paper's objective G for given weights", arguments);
  try {
    app.parse(std::vector(words.rbegin(), words.rend() - (words.empty() ? 0 : 1)));
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw OptionError(error.what());
  }
  refuse_leftovers(app);
  if (app.get_subcommands().empty())
    throw OptionError(
        "give a command: smooth, moving, despike, select or score. --help has examples.");
  check(arguments, *app.get_subcommands()[0]);
  check_outputs(arguments);
  arguments.table_flag = flag_for_tables(*app.get_subcommands()[0]);
  return arguments;
}

}  // namespace boxwin::detail::cli

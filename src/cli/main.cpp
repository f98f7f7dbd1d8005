#include <fmt/format.h>

#include <utility>

#include "api/validate.hpp"
#include "base/words.hpp"
#include "cli/image.hpp"
#include "cli/json.hpp"
#include "cli/plot/plot.hpp"
#include "cli/progress.hpp"
#include "cli/stream.hpp"
#include "cli/summary.hpp"
#include "cli/write.hpp"
#include "formats/csv/records.hpp"
#include "formats/decode.hpp"
#include "formats/open.hpp"
#include "frame/cells/text.hpp"
#include "frame/input_error.hpp"

namespace boxwin::detail::cli {
namespace {

/// Calls `read`, and puts the file's name before what is wrong with it.
template <typename Read>
auto from_file(const std::string& path, const Read& read) {
  try {
    return read();
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("{}: {}", path == "-" ? "standard input" : path, error.what()));
  }
}

std::vector<std::vector<double>> read_vertices(Bytes bytes) {
  std::vector<std::string> unused_notes;
  const Bytes text = decode(std::move(bytes), "", unused_notes);
  RecordReader lines(text.view(), 0, {Dialect::kOneColumn});
  std::vector<std::vector<double>> vertices;
  try {
    Record line;
    for (int number = 1; lines.next(line); ++number) {
      if (line.content(0).empty() || line.content(0).starts_with('#')) continue;
      vertices.push_back(parse_weights(line.text, fmt::format("line {}", number)));
    }
    check_vertices(vertices, "vertices");
  } catch (const OptionError& error) {
    throw InputError(error.what());
  }
  return vertices;
}

std::string draw(const Arguments& arguments, const Table& table, const Results& results) {
  plot::Figure figure;
  for (const Result& result :
       std::span(results.all).first(std::min(std::ssize(results.all), kMostPlotted))) {
    const LabelledGroup& group = *result.group;
    std::array<std::vector<double>, 5> copies;
    plot::Panel panel{.title = title_of(table, result),
                      .choice = describe_choice(arguments, result),
                      .data = group.gather(result.series->values.data(), copies[0]),
                      .smoothed = group.gather(result.columns->values.data(), copies[1])};
    if (arguments.band) {
      panel.lower = group.gather(result.columns->lower.data(), copies[3]);
      panel.upper = group.gather(result.columns->upper.data(), copies[4]);
      panel.choice += fmt::format(", with a {:g}% band", 100 * arguments.options.level);
    }
    if (table.axis && group.step > 0) {
      using Kind = Axis::Kind;
      for (Index i = 0; i < group.size; ++i) copies[2].push_back(place_of(table, group.row(i)));
      panel.x = copies[2];
      // A line runs on wherever its span does.
      panel.usual_step = std::max(group.step, result.selection.span.value_or(0.0).size / 5);
      panel.x_name = !table.frame->has_header ? "" : printable(table.names[table.axis->columns[0]]);
      if (table.axis->kind == Kind::date) panel.x_style = plot::Style::date;
      if (table.axis->kind == Kind::clock) panel.x_style = plot::Style::clock;
    }
    const StatisticSpec& statistic = spec_of(result.columns->options.stat);
    panel.modulo = result.columns->options.modulo;
    panel.marks_changes = arguments.task == kDespike;
    panel.shows_data = statistic.can(StatisticSpec::kEstimate | StatisticSpec::kPicks) &&
                       !arguments.options.subtract && arguments.options.derivative == 0;
    if (!result.vertex) panel.selection = &result.selection;
    figure.add(panel);
  }
  return figure.svg();
}

/// A reader that has gone costs no other output.
template <typename Write>
void unless_closed(const Write& write) {
  try {
    write();
  } catch (const ClosedPipe&) {
    return;
  }
}

void run(Arguments& arguments) {
  if (arguments.stream) {
    Output output(arguments.output);
    stream_table(arguments, output);
    return;
  }
  // Opened first, so that a path that cannot be written costs no work.
  Output printed;
  std::optional<Output> table_file;
  std::optional<Output> plot_file;
  if (arguments.output) table_file.emplace(arguments.output);
  if (arguments.plot) plot_file.emplace(arguments.plot);

  Progress progress;
  const Index threads = arguments.options.threads.value_or(platform::cores());
  if (arguments.vertices_file)
    arguments.vertices = from_file(*arguments.vertices_file, [&] {
      return read_vertices(read_file(*arguments.vertices_file));
    });
  Bytes bytes = from_file(arguments.file, [&] { return unpack(read_file(arguments.file)); });
  if (is_image(bytes.view())) {
    const bool wants_classes = spec_of(arguments.each_statistic()[0].stat).name == "mode";
    ImageFile image = from_file(
        arguments.file, [&] { return read_image(std::exchange(bytes, {}).view(), wants_classes); });
    run_on_image(arguments, std::move(image), progress, table_file ? *table_file : printed,
                 printed);
    return;
  }
  check_fit_for_table(arguments);
  const Table table = from_file(arguments.file, [&] {
    return read_table(std::move(bytes), arguments.reading,
                      Workers(threads, progress.stage("Reading")));
  });
  check_output(arguments, table);
  const bool is_smooth = arguments.writes_table();
  arguments.options.progress = progress.stage(is_smooth ? "Smoothing" : "Scoring windows");
  const Results results(arguments, table);

  if (table_file)
    unless_closed([&] {
      write_table(arguments, table, results, *table_file,
                  Workers(threads, progress.stage("Writing")));
    });
  if (plot_file) unless_closed([&] { plot_file->write(draw(arguments, table, results)); });
  progress.clear();
  for (std::optional<Output>* file : {&table_file, &plot_file}) {
    if (*file) unless_closed([&] { (*file)->finish(); });
  }
  for (std::optional<Output>* file : {&table_file, &plot_file}) {
    if (*file) (*file)->commit();
  }

  if (arguments.json) {
    write_json(arguments, table, results, printed);
  } else if (is_smooth && !table_file) {
    const bool shares_the_screen = platform::is_terminal(platform::Standard::output);
    write_table(arguments, table, results, printed,
                Workers(threads, shares_the_screen ? nullptr : progress.stage("Writing")));
    progress.clear();
  }
  print_summary(arguments, table, results, printed);
  printed.finish();
  for (const std::optional<std::string>& path : {arguments.output, arguments.plot}) {
    if (path) tell(fmt::format("Wrote {}", *path));
  }
}

/// The core's names for options, as flags: --min-window for min_window.
std::string with_flag_names(std::string message) {
  for (const OptionSpec& option : option_table()) {
    if (option.name.find('_') == std::string_view::npos) continue;
    for (std::size_t at = 0; (at = message.find(option.name)) != std::string::npos;)
      message.replace(at, option.name.size(), flag_of(option.name));
  }
  return message;
}

}  // namespace
}  // namespace boxwin::detail::cli

int main(int argc, char** argv) {
  using namespace boxwin::detail::cli;
  const auto complain = [](const std::string& message, int status) {
    tell("boxwin: " + message);
    return status;
  };
  try {
    const std::vector<std::string> words = boxwin::detail::platform::prepare_process(argc, argv);
    if (std::optional<Arguments> arguments = parse_arguments(words)) run(*arguments);
    return 0;
  } catch (const ClosedPipe&) {
    return 0;
  } catch (const boxwin::OptionError& error) {
    return complain(with_flag_names(error.what()), 2);
  } catch (const std::bad_alloc&) {
    return complain("there is not enough memory for this input", 1);
  } catch (const std::exception& error) {
    return complain(error.what(), 1);
  }
}

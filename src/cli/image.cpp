#include "cli/image.hpp"

#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "api/box_plan.hpp"
#include "base/words.hpp"
#include "boxes/choose/choose.hpp"
#include "cli/summary.hpp"
#include "formats/bytes.hpp"
#include "formats/image/labels.hpp"
#include "formats/image/missing.hpp"

namespace boxwin::detail::cli {
namespace {

/// Whether the colour of a pixel's value is far from that of the next value, as is usual for
/// classes.
bool has_classes(const ImageFile& image) {
  const ImageLabels& labels = image.labels;
  if (labels.palette.empty() || is_from_microscope(labels.description)) return false;
  const Index length = std::ssize(labels.palette) / 3;
  std::vector<bool> is_used(length);
  std::vector<double> values;
  for (Index y = 0; y < image.row_count(); ++y) {
    read_row(image, y, values);
    for (const double value : values) {
      if (0 <= value && value < static_cast<double>(length - 1))
        is_used[static_cast<Index>(value)] = true;
    }
  }
  Index jumps = 0;
  for (Index k = 0; k + 1 < length; ++k) {
    int step = 0;
    for (Index at = k; at < 3 * length; at += length)
      step += std::abs(labels.palette[at + 1] - labels.palette[at]);
    jumps += static_cast<int>(is_used[k] && step > UINT16_MAX / 8);
  }
  return jumps > 0 && 2 * jumps >= std::count(is_used.begin(), is_used.end(), true);
}

Options options_for_image(const Arguments& arguments) {
  require(!arguments.table_flag, "{} is for a table, and this is an image",
          arguments.table_flag.value_or(""));
  require(arguments.task != kScore && !arguments.band,
          "an image has no band and no score: use smooth or select");
  require(arguments.task == kSelect || is_for_images(arguments.format),
          "an image needs -o, with a name that ends in .png, .tif or .npy");
  const std::vector<Options> each = arguments.each_statistic();
  require(each.size() == 1, "an image takes one --stat at a time");
  return each[0];
}

int axes_for(const Arguments& arguments, const Options& options, const ImageFile& image) {
  if (!arguments.is_volume && axes_of(options) != 3) return 2;
  require(image.depth.length > 0,
          "the file's description does not say which pages form a volume: give two sides, or use "
          "Python");
  require(image.depth.length > 1,
          "a box of three sides needs pages along z or time, but this file has {}: give two sides",
          image.page_count() > 1 ? "only channels" : "one page");
  return 3;
}

/// Without its pixels.
ImageFile result_for(const Arguments& arguments, const Options& options, const ImageFile& image,
                     PixelType usual) {
  ImageFile result = image.blank(arguments.format == Format::png ? image.type : usual);
  result.format = arguments.format;
  result.no_data = image.no_data;
  if (arguments.dtype)
    result.type = static_cast<PixelType>(find_name("--dtype", *arguments.dtype, kPixelWords));
  const StatisticSpec& statistic = spec_of(options.stat);
  carry_labels(
      image,
      {statistic.unit_power,
       statistic.can(StatisticSpec::kEstimate | StatisticSpec::kPicks) && !options.subtract},
      result);
  check_writable(result);
  require(!arguments.is_in_place || result.labels.lost.empty(),
          "writing over the input would lose {}: give -o another name",
          fmt::join(result.labels.lost, ", "));
  return result;
}

/// The files in which GDAL and others keep an image's place and mask.
std::vector<std::string> files_beside(const std::string& path) {
  const std::string stem = path.substr(0, path.rfind('.'));
  std::vector<std::string> names = {path + ".aux.xml", path + ".msk", path + ".ovr", stem + ".tfw",
                                    stem + ".pgw",     stem + ".wld", stem + ".prj"};
  std::erase_if(names, [](const std::string& name) { return !platform::is_same_file(name, name); });
  return names;
}

std::vector<std::string> notes_on_result(const Arguments& arguments, const ImageFile& result,
                                         PixelType given, PixelType usual) {
  std::vector<std::string> notes;
  if (result.type != usual && !is_float(result.type))
    notes.push_back(
        fmt::format("The results are rounded to {}, and cut to its range.", word_of(result.type)));
  if (result.no_data)
    notes.push_back(fmt::format("In the output, {} stands for missing.", *result.no_data));
  const bool is_coloured =
      result.alpha || result.labels.photometric.value_or(
                          result.channels > 2 ? ImageLabels::kRgb : 0) == ImageLabels::kRgb;
  if (result.format == Format::tiff && result.type != given &&
      (is_coloured ? size_of(result.type) > 2 : result.type == PixelType::f64))
    notes.push_back(fmt::format(
        "Warning: {} read a TIFF of such pixels in {}. For one that opens there, give --dtype {}.",
        is_coloured ? "Pillow and ImageJ do not" : "Pillow does not", word_of(result.type),
        word_of(is_coloured ? given : PixelType::f32)));
  std::vector<std::string> lost(result.labels.lost.begin(), result.labels.lost.end());
  for (const std::string& name :
       arguments.is_in_place ? std::vector<std::string>() : files_beside(arguments.file))
    lost.push_back("the file " + name);
  if (!lost.empty()) notes.push_back(fmt::format("Not carried over: {}.", fmt::join(lost, ", ")));
  if (!result.labels.outdated.empty())
    notes.push_back(
        fmt::format("Left out, as no longer true: {}.", fmt::join(result.labels.outdated, ", ")));
  return notes;
}

std::string describe_image(const ImageFile& image) {
  return fmt::format("{} by {} pixels of {}, in {} and {}{}", image.size.rows, image.size.columns,
                     word_of(image.type), counted(image.page_count(), "page"),
                     counted(image.colours(), "channel"), image.alpha ? " with alpha" : "");
}

struct Changes {
  Index changed = 0;
  Index filled = 0;
};

/// Rounding to the result's type is no change, and what stays transparent is not filled.
Changes count_changes(const ImageFile& image, const ImageFile& made) {
  Changes changes;
  std::vector<double> values;
  std::vector<double> results;
  for (Index y = 0; y < image.row_count(); ++y) {
    read_row(image, y, values);
    read_row(made, y, results);
    for (Index x = 0; x < std::ssize(values); x += image.channels) {
      if (image.alpha && values[x + image.colours()] == 0) continue;
      for (Index k = x; k < x + image.colours(); ++k) {
        const bool is_gap = std::isnan(values[k]);
        changes.filled += static_cast<int>(is_gap && !std::isnan(results[k]));
        changes.changed += static_cast<int>(!is_gap && values[k] != results[k] &&
                                            as_stored(values[k], made.type) != results[k]);
      }
    }
  }
  return changes;
}

std::string describe_box(const Options& options, const Selection& chosen,
                         std::optional<Index> changed) {
  const std::string sides = fmt::format("{}box {}", options.footprint ? "a footprint in the " : "",
                                        sides_in_words(chosen));
  if (changed)
    return fmt::format("{} changed{}", counted(*changed, "pixel"),
                       chosen.box ? " by Hampel's filter, " + sides : "");
  return chosen.boxes.empty() ? sides
                              : fmt::format("{}, chosen by {}", sides, name_of(options.criterion));
}

std::string image_json(const Arguments& arguments, const std::string& reading,
                       const Selection& chosen, std::optional<Index> changed) {
  using Tree = nlohmann::ordered_json;
  const auto sides = [&](Box box, Index layers) {
    return chosen.layers ? Tree::array({layers, box.rows, box.columns})
                         : Tree::array({box.rows, box.columns});
  };
  Tree fields = {{"window", sides(chosen.box.value_or(Box{}), chosen.layers.value_or(1))},
                 {"notes", chosen.notes}};
  if (changed) fields["changed"] = *changed;
  if (arguments.task == kSelect) {
    fields.update({{"criterion", name_of(arguments.options.criterion)},
                   {"exhaustive", chosen.exhaustive},
                   {"score", chosen.score},
                   {"windows", Tree::array()},
                   {"scores", chosen.scores}});
    for (std::size_t k = 0; k < chosen.boxes.size(); ++k)
      fields["windows"].push_back(
          sides(chosen.boxes[k], chosen.layers ? chosen.scored_layers[k] : 1));
  }
  const Tree all = {{"reading", reading}, {"series", Tree::array({fields})}};
  return all.dump(-1, ' ', false, Tree::error_handler_t::replace) + "\n";
}

View mask_of(ImageFile& image, int axes) {
  if (image.missing.empty()) return {};
  View mask = image.blank(PixelType::u8).view(axes);
  mask.data = image.marks();
  return mask;
}

/// The results go straight into the file's pixels, unless some may be missing or alpha must be set.
std::optional<ImageFile> floats_between(const Call& call, const Options& options,
                                        const ImageFile& image, const ImageFile& result) {
  const Data& data = call.data[0];
  const bool may_have_gaps = is_float(image.type) || data.mask.is_given() ||
                             options.min_count > 1 || options.replace == Replace::nan;
  if (!image.alpha && !result.no_data && (is_float(result.type) || !may_have_gaps)) return {};
  const bool is_single =
      result.type == PixelType::f32 ||
      (result_type(call, data, options) != PixelType::f64 && size_of(result.type) <= 2);
  ImageFile floats = image.blank(is_single ? PixelType::f32 : PixelType::f64);
  floats.allocate();
  return floats;
}

/// Notes what was filled. Returns how many pixels `despike` changed.
std::optional<Index> compare(const Call& call, const ImageFile& image, const ImageFile& made,
                             std::vector<std::string>& notes) {
  if (call.task != kDespike && !call.data[0].mask.is_given() && !is_float(image.type)) return {};
  const Changes changes = count_changes(image, made);
  if (changes.filled > 0)
    notes.push_back(
        fmt::format("{} filled from the pixels around. To leave them missing, give --keep-gaps.",
                    counted(changes.filled, "missing pixel")));
  return call.task == kDespike ? std::optional(changes.changed) : std::nullopt;
}

void save(ImageFile& result, Output& file) {
  if (result.alpha && result.format != Format::png)
    result.move_channel(result.channels - 1, result.alpha->place);
  write_image(result, [&](std::string_view bytes) { file.write(bytes); });
  file.finish();
  file.commit();
}

void report(const Arguments& arguments, const Options& options, const std::string& reading,
            const Selection& chosen, std::optional<Index> changed, Output& printed) {
  tell("Read " + reading);
  const std::string line = describe_box(options, chosen, changed);
  if (arguments.json) printed.write(image_json(arguments, reading, chosen, changed));
  if (arguments.task == kSelect && !arguments.json) {
    printed.write(line + "\n");
  } else {
    tell(line);
  }
  printed.finish();
  for (const std::string& note : chosen.notes) tell("  " + note);
  if (arguments.output) tell("Wrote " + *arguments.output);
}

}  // namespace

void run_on_image(const Arguments& arguments, ImageFile image, Progress& progress, Output& file,
                  Output& printed) {
  Options options = options_for_image(arguments);
  options.progress = progress.stage(arguments.task == kSelect ? "Scoring boxes" : "Smoothing");
  const int axes = axes_for(arguments, options, image);
  const std::string reading = describe_image(image);
  const PixelType given = image.type;
  const std::vector<double> marks =
      parse_weights(fmt::format("{}", fmt::join(arguments.reading.missing, ",")), "--missing");
  const bool has_marks = mark_values(image, marks);
  const StatisticSpec& statistic = spec_of(options.stat);
  require(statistic.name == "mode" || !has_classes(image),
          "the pixels are classes with a palette: give moving --stat mode, or convert the image to "
          "RGB");

  // Values that stand for missing make a result floats, unless a file can mark them and they are
  // classes.
  Data data{.y = image.view(axes)};
  const Call call{.task = arguments.task, .data = {&data, 1}, .axes = axes};
  if (arguments.format == Format::npy || (has_marks && !statistic.can(StatisticSpec::kKeepsType)))
    data.mask = mask_of(image, axes);
  const PixelType usual = result_type(call, data, options);
  std::optional<ImageFile> result;
  if (arguments.task != kSelect) result = result_for(arguments, options, image, usual);
  take_out_alpha(image);
  data = {.y = image.view(axes), .mask = mask_of(image, axes)};

  std::optional<ImageFile> floats;
  if (result) {
    if (!result->no_data && has_marks && !is_float(result->type)) result->no_data = marks[0];
    // To GDAL even NaN is a value, unless the file says otherwise.
    if (!result->no_data && data.mask.is_given() && !image.alpha && is_float(result->type))
      result->no_data = kNaN;
    floats = floats_between(call, options, image, *result);
    result->allocate();
    data.values = (floats ? *floats : *result).view(axes);
  }
  Selection chosen = std::move(boxwin::run(call, options).selections[0]);
  chosen.notes = told(chosen.typed_notes);
  if (has_marks && image.no_data)
    chosen.notes.push_back(
        fmt::format("Pixels of {} are missing, as the file says.", *image.no_data));
  std::optional<Index> changed;
  if (result) {
    changed = compare(call, image, floats ? *floats : *result, chosen.notes);
    if (floats) store_results(image, given, *floats, *result);
    save(*result, file);
    for (std::string& note : notes_on_result(arguments, *result, given, usual))
      chosen.notes.push_back(std::move(note));
  }
  progress.clear();
  report(arguments, options, reading, chosen, changed, printed);
}

Footprint read_footprint(const std::string& path) {
  ImageFile image = read_image(unpack(read_file(path)).view());
  take_out_alpha(image);
  Footprint footprint{{image.pages.begin(), image.pages.end()}};
  footprint.shape.insert(footprint.shape.end(), {image.size.rows, image.size.columns});
  // A .npy file's short last axis is no channel here.
  const Index step = image.format == Format::npy ? 1 : image.channels;
  if (step < image.channels) footprint.shape.push_back(image.channels);
  require(footprint.shape.size() <= 3, "a footprint has two axes or three, not {}",
          footprint.shape.size());
  std::vector<double> values;
  double level = 0;
  for (Index y = 0; y < image.row_count(); ++y) {
    read_row(image, y, values);
    for (Index x = 0; x < std::ssize(values); x += step) {
      const bool is_member = std::abs(values[x]) > 0;
      require(!is_member || level == 0 || values[x] == level,
              "a footprint has no weights: its picture may hold only 0 and one other value");
      level = is_member ? values[x] : level;
      footprint.members.push_back(static_cast<std::uint8_t>(is_member));
    }
  }
  return footprint;
}

}  // namespace boxwin::detail::cli

#include "cli/image.hpp"

#include <fmt/ranges.h>

#include <nlohmann/json.hpp>
#include <set>

#include "base/words.hpp"
#include "boxwin/run.hpp"
#include "cli/summary.hpp"
#include "frame/cells/text.hpp"

namespace boxwin::detail::cli {
namespace {

/// In the order of PixelType.
constexpr std::string_view kPixelWords[] = {"uint8", "int8",   "uint16", "int16",   "uint32",
                                            "int32", "uint64", "int64",  "float32", "float64"};

std::string_view word_of(PixelType type) { return kPixelWords[static_cast<int>(type)]; }

Index colours_of(const ImageFile& image) { return image.channels - (image.has_alpha ? 1 : 0); }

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

/// A byte for each value, if any is one that stands for missing.
std::optional<ImageFile> find_missing(const Arguments& arguments, const ImageFile& image) {
  std::vector<double> marks =
      parse_weights(fmt::format("{}", fmt::join(arguments.reading.missing, ",")), "--missing");
  if (image.no_data) marks.push_back(*image.no_data);
  if (marks.empty()) return {};
  for (double& mark : marks) mark = image.type == PixelType::f32 ? static_cast<float>(mark) : mark;
  ImageFile mask{.pages = image.pages, .size = image.size, .channels = image.channels};
  mask.allocate();
  std::vector<double> row(mask.row_bytes());
  bool any = false;
  for (Index y = 0; y < image.page_count() * image.size.rows; ++y) {
    kernels::widen_pixels(image.type, image.pixels.data() + y * image.row_bytes(), std::ssize(row),
                          row.data());
    std::transform(
        row.begin(), row.end(), mask.pixels.data() + y * mask.row_bytes(), [&](double value) {
          const bool is_marked = std::find(marks.begin(), marks.end(), value) != marks.end();
          any |= is_marked;
          return static_cast<std::byte>(is_marked);
        });
  }
  return any ? std::optional(std::move(mask)) : std::nullopt;
}

/// OME's description names the type, and readers trust it.
void retype_descriptions(ImageFile& result, PixelType was) {
  const auto attribute = [](PixelType type) {
    const std::string_view real = type == PixelType::f32 ? "float" : "double";
    return fmt::format(" Type=\"{}\"", is_float(type) ? real : word_of(type));
  };
  const std::string old = attribute(was);
  for (std::string& text : result.labels.descriptions) {
    for (std::size_t at = text.find("<Pixels");
         was != result.type && (at = text.find(old, at)) != std::string::npos;)
      text.replace(at, old.size(), attribute(result.type));
  }
}

/// Without its pixels' values.
ImageFile result_for(const Arguments& arguments, const ImageFile& image, PixelType usual) {
  ImageFile result{.format = arguments.format,
                   .type = usual,
                   .pages = image.pages,
                   .size = image.size,
                   .channels = image.channels,
                   .has_alpha = image.has_alpha,
                   .labels = image.labels};
  if (result.format == Format::png) result.type = image.type;
  if (arguments.dtype)
    result.type = static_cast<PixelType>(find_name("--dtype", *arguments.dtype, kPixelWords));
  check_writable(result);
  retype_descriptions(result, image.type);
  result.allocate();
  return result;
}

std::vector<std::string> notes_on_result(const ImageFile& image, const ImageFile& result,
                                         PixelType usual) {
  std::vector<std::string> notes;
  if (result.type != usual && !is_float(result.type))
    notes.push_back(
        fmt::format("The results are rounded to {}, and cut to its range.", word_of(result.type)));
  std::set<std::string> dropped;
  for (const std::string& name : image.dropped) dropped.insert(printable(name));
  if (result.format == Format::npy && image.labels.resolution) dropped.insert("the resolution");
  if (result.format == Format::npy && !image.labels.descriptions.empty() &&
      !image.labels.descriptions[0].empty())
    dropped.insert("the description");
  if (result.format != Format::tiff && image.labels.orientation != 1)
    dropped.insert("the orientation");
  if (!dropped.empty())
    notes.push_back(fmt::format("Not carried over: {}.", fmt::join(dropped, ", ")));
  return notes;
}

std::string describe_image(const ImageFile& image) {
  return fmt::format("{} by {} pixels of {}, in {} and {}{}", image.size.rows, image.size.columns,
                     word_of(image.type), counted(image.page_count(), "page"),
                     counted(colours_of(image), "channel"), image.has_alpha ? " with alpha" : "");
}

/// Calls `use(value, result)` for each value of the colours, with NaN for a missing one.
template <typename Use>
void for_each_result(const ImageFile& image, const std::optional<ImageFile>& mask,
                     const ImageFile& result, const Use& use) {
  const Index width = image.size.columns * image.channels;
  std::vector<double> values(width);
  std::vector<double> results(width);
  for (Index y = 0; y < image.page_count() * image.size.rows; ++y) {
    kernels::widen_pixels(image.type, image.pixels.data() + y * image.row_bytes(), width,
                          values.data());
    kernels::widen_pixels(result.type, result.pixels.data() + y * result.row_bytes(), width,
                          results.data());
    for (Index x = 0; x < width; ++x) {
      const bool is_masked = mask && mask->pixels.data()[y * width + x] != std::byte{0};
      if (x % image.channels < colours_of(image)) use(is_masked ? kNaN : values[x], results[x]);
    }
  }
}

/// Rounding to the result's type is no change.
Index count_changed(const ImageFile& image, const std::optional<ImageFile>& mask,
                    const ImageFile& result) {
  Index changed = 0;
  for_each_result(image, mask, result, [&](double value, double made) {
    if (std::isnan(value) || value == made) return;
    std::array<std::byte, sizeof value> stored{};
    kernels::narrow_pixels(&value, 1, result.type, stored.data());
    kernels::widen_pixels(result.type, stored.data(), 1, &value);
    changed += value != made ? 1 : 0;
  });
  return changed;
}

std::string describe_box(const Options& options, const Selection& chosen,
                         std::optional<Index> changed) {
  const Box box = chosen.box.value_or(Box{});
  const std::string sides = fmt::format("box {}x{}", box.rows, box.columns);
  if (changed)
    return fmt::format("{} changed{}", counted(*changed, "pixel"),
                       chosen.box ? " by Hampel's filter, " + sides : "");
  return chosen.boxes.empty() ? sides
                              : fmt::format("{}, chosen by {}", sides, name_of(options.criterion));
}

std::string image_json(const Arguments& arguments, const ImageFile& image, const Selection& chosen,
                       std::optional<Index> changed) {
  using Tree = nlohmann::ordered_json;
  const auto pair = [](Box box) { return Tree::array({box.rows, box.columns}); };
  Tree fields = {{"window", pair(chosen.box.value_or(Box{}))}, {"notes", chosen.notes}};
  if (changed) fields["changed"] = *changed;
  if (arguments.task == kSelect) {
    fields.update({{"criterion", name_of(arguments.options.criterion)},
                   {"exhaustive", chosen.exhaustive},
                   {"score", chosen.score},
                   {"windows", Tree::array()},
                   {"scores", chosen.scores}});
    for (const Box box : chosen.boxes) fields["windows"].push_back(pair(box));
  }
  const Tree all = {{"reading", describe_image(image)}, {"series", Tree::array({fields})}};
  return all.dump(-1, ' ', false, Tree::error_handler_t::replace) + "\n";
}

}  // namespace

void run_on_image(const Arguments& arguments, const ImageFile& image, Progress& progress,
                  Output& file, Output& printed) {
  Options options = options_for_image(arguments);
  options.progress = progress.stage(arguments.task == kSelect ? "Scoring boxes" : "Smoothing");
  const std::optional<ImageFile> mask = find_missing(arguments, image);
  const Index colours = colours_of(image);
  Data data{.y = image.view(0, colours), .mask = mask ? mask->view(0, colours) : View{}};
  const Call call{.task = arguments.task, .data = {&data, 1}, .axes = 2};
  const PixelType usual = result_type(call, data, options);
  std::optional<ImageFile> result;
  if (arguments.task != kSelect)
    data.values = result.emplace(result_for(arguments, image, usual)).view(0, colours);
  Selection chosen = std::move(boxwin::run(call, options).selections[0]);
  chosen.notes = told(chosen.typed_notes);
  if (mask && image.no_data)
    chosen.notes.push_back(
        fmt::format("Pixels of {} are missing, as the file says; a result without any is NaN.",
                    *image.no_data));
  if (result) {
    if (image.has_alpha) {
      const Data alpha{image.view(colours, 1), result->view(colours, 1)};
      boxwin::run({.task = kMoving, .data = {&alpha, 1}, .axes = 2},
                  {.window = 1, .stat = Stat::max});
    }
    write_image(*result, [&](std::string_view bytes) { file.write(bytes); });
    file.finish();
    file.commit();
    for (std::string& note : notes_on_result(image, *result, usual))
      chosen.notes.push_back(std::move(note));
  }
  progress.clear();
  tell("Read " + describe_image(image));
  std::optional<Index> changed;
  if (result && arguments.task == kDespike) changed = count_changed(image, mask, *result);
  const std::string line = describe_box(options, chosen, changed);
  if (arguments.json) printed.write(image_json(arguments, image, chosen, changed));
  if (arguments.task == kSelect && !arguments.json) {
    printed.write(line + "\n");
  } else {
    tell(line);
  }
  printed.finish();
  for (const std::string& note : chosen.notes) tell("  " + note);
  if (arguments.output) tell("Wrote " + *arguments.output);
}

}  // namespace boxwin::detail::cli

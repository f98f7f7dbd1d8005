#include "formats/image/descriptions.hpp"

#include <fmt/format.h>

#include <charconv>

namespace boxwin::detail {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

/// Calls `use` on each stretch of text from `start` to the next `stop`, with both.
template <typename Use>
void for_each_stretch(std::string_view text, std::string_view start, std::string_view stop,
                      const Use& use) {
  for (std::size_t at = 0, end = 0; (at = text.find(start, end)) != kNowhere &&
                                    (end = text.find(stop, at + start.size())) != kNowhere;)
    use(text.substr(at, end + stop.size() - at));
}

/// Puts `edit(stretch)` in the place of each. Returns whether that changed any.
template <typename Edit>
bool edit_stretches(std::string& text, std::string_view start, std::string_view stop,
                    const Edit& edit) {
  std::string edited;
  std::size_t done = 0;
  for_each_stretch(text, start, stop, [&](std::string_view stretch) {
    const std::size_t at = stretch.data() - text.data();
    if (at >= done) edited.append(text, done, at - done).append(edit(stretch));
    if (at >= done) done = at + stretch.size();
  });
  edited.append(text, done);
  return std::exchange(text, edited) != edited;
}

bool replace_stretches(std::string& text, std::string_view start, std::string_view stop,
                       const std::string& other = {}) {
  return edit_stretches(text, start, stop, [&](std::string_view /*stretch*/) { return other; });
}

/// What follows the first `key`, and any quote after that.
std::string_view after(std::string_view text, std::string_view key) {
  const std::size_t at = text.find(key);
  text.remove_prefix(at == kNowhere ? text.size() : at + key.size());
  return text.substr(std::min(text.size(), text.find_first_not_of(" \"'[")));
}

std::string_view word_after(std::string_view text, std::string_view key) {
  text = after(text, key);
  return text.substr(0, text.find_first_of("\"']"));
}

Index number_after(std::string_view text, std::string_view key, Index usual) {
  text = after(text, key);
  std::from_chars(text.data(), text.data() + text.size(), usual);
  return std::clamp<Index>(usual, 0, INT32_MAX);
}

/// A letter and a length for each axis of the pages, from the fastest on.
using PageAxes = std::vector<std::pair<char, Index>>;

Hyperstack stack_of(const PageAxes& axes) {
  Hyperstack stack{1, Depth{}};
  for (int best = 0; const auto& [letter, length] : axes) {
    int rank = letter == 'C' || letter == 'S' ? 0 : 1;
    if (letter == 'Z' || letter == 'T') rank = letter == 'Z' ? 3 : 2;
    if (length > 1 && rank > best)
      std::tie(best, stack.depth) = std::pair(rank, Depth{length, stack.pages});
    stack.pages = std::min<Index>(stack.pages * std::max<Index>(1, length), INT32_MAX);
  }
  return stack;
}

bool is_imagej(std::string_view text) {
  return text.starts_with("ImageJ=") || text.starts_with("SCIFIO=");
}
bool is_ome(std::string_view text) {
  return text.find("openmicroscopy.org") != kNowhere && text.find("OME") != kNowhere &&
         text.find('<') < 8;
}

/// Without a prefix such as "OME:" before the names of elements.
std::string prefix_in(std::string_view xml) {
  const std::size_t colon = xml.find(":Pixels ");
  const std::size_t start = xml.rfind('<', colon);
  return colon == kNowhere || start == kNowhere ? ""
                                                : std::string(xml.substr(start + 1, colon - start));
}

Hyperstack ome_stack(std::string_view text, Index channels) {
  const std::string open = "<" + prefix_in(text);
  std::optional<Hyperstack> all;
  for_each_stretch(text, open + "Pixels ", "Pixels>", [&](std::string_view pixels) {
    PageAxes axes;
    for (const char letter : word_after(pixels, " DimensionOrder=").substr(0, 5)) {
      if (letter != 'X' && letter != 'Y')
        axes.emplace_back(letter, number_after(pixels, fmt::format(" Size{}=", letter), 1) /
                                      (letter == 'C' ? channels : 1));
    }
    const Hyperstack own = stack_of(axes);
    if (!all) all = Hyperstack{0, own.depth};
    bool is_in_order =
        own.depth->length == all->depth->length && own.depth->stride == all->depth->stride;
    for_each_stretch(pixels, open + "TiffData", ">", [&](std::string_view plane) {
      Index place = 0;
      for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis)
        place = std::min<Index>(
            INT32_MAX,
            place * axis->second + number_after(plane, fmt::format(" First{}=", axis->first), 0));
      is_in_order &= number_after(plane, " IFD=", 0) == all->pages + place;
    });
    if (!is_in_order) all->depth = Depth{0};
    all->pages += own.pages;
  });
  Hyperstack stack = all.value_or(Hyperstack{.depth = Depth{0}, .is_scattered = true});
  const std::string_view first = word_after(text, " FileName=");
  for_each_stretch(text, " FileName=", ">", [&](std::string_view name) {
    stack.is_scattered |= word_after(name, "=") != first;
  });
  return stack;
}

Hyperstack tifffile_stack(std::string_view text, const ImageFile& image) {
  const std::string shape = fmt::format(",{}", word_after(text, "\"shape\":"));
  const std::string_view letters = word_after(text, "\"axes\":");
  PageAxes axes;
  for (std::size_t at = 0; (at = shape.find(',', at)) != kNowhere; ++at)
    axes.emplace_back(axes.size() < letters.size() ? letters[axes.size()] : 'Q',
                      number_after(std::string_view(shape).substr(at), ",", 1));
  // The last axes are those of a page.
  for (Index values = image.size.area() * image.channels; values > 1 && !axes.empty();
       axes.pop_back()) {
    if (axes.back().second == 0 || values % axes.back().second != 0) return {};
    values /= axes.back().second;
  }
  std::reverse(axes.begin(), axes.end());
  return axes.empty() ? Hyperstack{} : stack_of(axes);
}

}  // namespace

bool is_from_microscope(std::string_view description) {
  return is_imagej(description) || is_ome(description);
}

Hyperstack hyperstack_in(std::string_view description, const ImageFile& image) {
  if (is_ome(description)) return ome_stack(description, image.channels);
  if (description.starts_with("{\"shape\"")) return tifffile_stack(description, image);
  if (!is_imagej(description)) return {};
  const auto count = [&](std::string_view name) {
    return number_after(description, fmt::format("\n{}=", name), 1);
  };
  // The channels of an RGB page may be counted, though they are no pages.
  const Index others = count("slices") * count("frames");
  const Hyperstack stack = stack_of({{'C', count("images") == others ? 1 : count("channels")},
                                     {'Z', count("slices")},
                                     {'T', count("frames")}});
  return stack.pages == count("images") ? stack : Hyperstack{count("images")};
}

std::string mend_description(std::string text, PixelType was, Meaning meaning, ImageFile& result) {
  if (text.starts_with("{\"shape\""))
    replace_stretches(text, "\"truncated\":", "true", "\"truncated\": false");
  if (is_imagej(text) && !(meaning.keeps_zero && meaning.unit_power == 1)) {
    // Its range of display, and its calibration of the values.
    for (const char* key : {"\nmin=", "\nmax=", "\ncf=", "\nc0=", "\nc1="}) {
      if (replace_stretches(text, key, "\n", "\n"))
        result.labels.outdated.insert("ImageJ's range of values");
    }
  }
  if (!is_ome(text)) return text;
  // Without these, the planes are those of the file itself.
  const std::string prefix = prefix_in(text);
  replace_stretches(text, "<" + prefix + "UUID", "</" + prefix + "UUID>");
  replace_stretches(text, " UUID=\"", "\"");
  edit_stretches(text, "<" + prefix + "Pixels ", ">", [&](std::string_view stretch) {
    std::string pixels(stretch);
    const std::string_view real = result.type == PixelType::f32 ? "float" : "double";
    for (const char* key : {"Type", "PixelType"})
      replace_stretches(
          pixels, fmt::format(" {}=\"", key), "\"",
          fmt::format(" {}=\"{}\"", key, is_float(result.type) ? real : word_of(result.type)));
    if (result.type != was) replace_stretches(pixels, " SignificantBits=\"", "\"");
    if (result.channels > 1)
      replace_stretches(pixels, " Interleaved=\"", "\"", " Interleaved=\"true\"");
    return pixels;
  });
  return text;
}

std::string mend_gdal_metadata(std::string text, Meaning meaning, ImageFile& result) {
  edit_stretches(text, "<Item ", "</Item>", [&](std::string_view item) {
    const std::string_view role = word_after(item, " role=");
    const bool is_statistic = word_after(item, " name=").starts_with("STATISTICS_");
    const bool is_untrue = (role == "offset" && !meaning.keeps_zero) ||
                           ((role == "scale" || role == "unittype") && meaning.unit_power != 1);
    if (is_statistic) result.labels.outdated.insert("the stored statistics");
    if (is_untrue)
      result.labels.outdated.insert(
          fmt::format("the values' {}", role == "unittype" ? "unit" : role));
    return is_statistic || is_untrue || word_after(item, " domain=") == "IMAGE_STRUCTURE" ? ""
                                                                                          : item;
  });
  return text;
}

}  // namespace boxwin::detail

#include "formats/image/missing.hpp"

#include <cfloat>
#include <cmath>

namespace boxwin::detail {
namespace {

void widen_row(const ImageFile& image, Index y, std::vector<double>& values) {
  values.resize(image.size.columns * image.channels);
  kernels::widen_pixels(image.type, image.row(y), std::ssize(values), values.data());
}

/// A mark may have passed through a float, and a huge one through a text of few digits.
struct Mark {
  Mark(double given, PixelType type)
      : value(given),
        as_float(is_float(type) ? as_stored(given, PixelType::f32) : given),
        slack(std::abs(given) >= 1e20 && std::isfinite(given) ? 1e-3 * std::abs(given) : -1) {}

  [[nodiscard]] bool fits(double pixel) const {
    return pixel == value || pixel == as_float || std::abs(pixel - value) <= slack;
  }

  double value;
  double as_float;
  double slack;
};

double opaque_in(PixelType type) { return is_float(type) ? 1 : as_stored(kInfinity, type); }

/// Calls `use(value)` for each colour that is stored.
template <typename Use>
void for_each_colour(const ImageFile& made, PixelType type, const Use& use) {
  std::vector<double> values;
  std::vector<double> stored(made.size.columns * made.channels);
  const Buffer<std::byte> bytes(std::ssize(stored) * size_of(type));
  for (Index y = 0; y < made.row_count(); ++y) {
    widen_row(made, y, values);
    kernels::narrow_pixels(values.data(), std::ssize(values), type, bytes.data());
    kernels::widen_pixels(type, bytes.data(), std::ssize(values), stored.data());
    for (Index x = 0; x < std::ssize(values); x += made.channels) {
      for (Index k = x; k < x + made.colours(); ++k) use(std::isnan(values[k]) ? kNaN : stored[k]);
    }
  }
}

/// Nothing, if none is needed.
std::optional<double> choose_no_data(const ImageFile& made, const ImageFile& result) {
  const PixelType type = result.type;
  std::optional<double> wanted = result.no_data;
  if (is_float(type) && (!wanted || std::isnan(*wanted) || result.format == Format::npy))
    return result.format == Format::npy ? std::nullopt : wanted;
  if (wanted && !is_float(type) && as_stored(*wanted, type) != *wanted) wanted.reset();
  const Mark mark(wanted.value_or(kNaN), type);
  // Of the values at the type's low end, or if it has no sign at its high end.
  const double end = as_stored(as_stored(-1, type) < 0 ? -0x1p52 : 0x1p52, type);
  std::vector<bool> is_taken(
      std::min<Index>(65536, Index{1} << std::min<Index>(16, 8 * size_of(type))));
  bool has_gaps = false;
  bool collides = false;
  for_each_colour(made, type, [&](double value) {
    has_gaps |= std::isnan(value);
    collides |= mark.fits(value);
    if (std::abs(value - end) < static_cast<double>(is_taken.size()))
      is_taken[static_cast<Index>(std::abs(value - end))] = true;
  });
  if (wanted && !collides) return wanted;
  if (is_float(type)) return kNaN;
  if (!has_gaps || result.alpha) return {};
  const auto vacant = std::find(is_taken.begin(), is_taken.end(), false);
  if (vacant == is_taken.end())
    throw OptionError(
        "a result is missing, and no whole number is left to stand for it: give a wider --dtype");
  return end - std::copysign(static_cast<double>(vacant - is_taken.begin()), end);
}

}  // namespace

double as_stored(double value, PixelType type) {
  if (type == PixelType::f32 && std::isfinite(value))
    value = std::clamp<double>(value, -FLT_MAX, FLT_MAX);
  std::array<std::byte, sizeof value> stored{};
  kernels::narrow_pixels(&value, 1, type, stored.data());
  kernels::widen_pixels(type, stored.data(), 1, &value);
  return value;
}

bool mark_values(ImageFile& image, std::vector<double> marks) {
  if (image.no_data) marks.push_back(*image.no_data);
  std::vector<double> values;
  bool any = false;
  for (const double given : marks) {
    const Mark mark(given, image.type);
    for (Index y = 0; y < image.row_count(); ++y) {
      widen_row(image, y, values);
      for (Index x = 0; x < std::ssize(values); ++x) {
        if (!mark.fits(values[x]) || x % image.channels >= image.colours()) continue;
        image.marks()[y * std::ssize(values) + x] = std::byte{1};
        any = true;
      }
    }
  }
  return any;
}

void take_out_alpha(ImageFile& image) {
  if (!image.alpha) return;
  ImageFile plain = image.blank(size_of(image.type) <= 2 ? PixelType::f32 : PixelType::f64);
  const bool divides = image.alpha->is_associated;
  const Index place = image.alpha->place;
  if (divides) plain.allocate();
  const double opaque = opaque_in(image.type);
  std::vector<double> values;
  for (Index y = 0; y < image.row_count(); ++y) {
    widen_row(image, y, values);
    for (Index x = 0; x < std::ssize(values); x += image.channels) {
      const double alpha = values[x + image.colours()];
      if (alpha == 0)
        std::fill_n(image.marks() + y * std::ssize(values) + x, image.colours(), std::byte{1});
      for (Index k = x; divides && alpha != 0 && k < x + place; ++k) values[k] *= opaque / alpha;
    }
    if (divides)
      kernels::narrow_pixels(values.data(), std::ssize(values), plain.type, plain.row(y));
  }
  if (!divides) return;
  image.type = plain.type;
  image.pixels = std::move(plain.pixels);
}

void store_results(const ImageFile& image, PixelType given, const ImageFile& made,
                   ImageFile& result) {
  result.no_data = choose_no_data(made, result);
  const double unmarked = is_float(result.type) ? kNaN : 0;
  const double gap = result.no_data ? as_stored(*result.no_data, result.type) : unmarked;
  const bool clears_gaps = !result.no_data && !is_float(result.type);
  const Index multiplied = image.alpha && image.alpha->is_associated ? image.alpha->place : 0;
  const double opaque = opaque_in(given);
  // To NumPy, alpha is a number like any other.
  const double scale = result.format == Format::npy ? 1 : opaque_in(result.type) / opaque;
  std::vector<double> values;
  std::vector<double> own;
  for (Index y = 0; y < image.row_count(); ++y) {
    widen_row(made, y, values);
    if (image.alpha) widen_row(image, y, own);
    for (Index x = image.colours(); image.alpha && x < std::ssize(values); x += image.channels) {
      for (Index k = x - image.colours(); k < x - image.colours() + multiplied; ++k)
        values[k] = own[x] == 0 ? 0 : values[k] * own[x] / opaque;
      values[x] = clears_gaps && std::isnan(values[x - 1]) ? 0 : own[x] * scale;
    }
    std::replace_if(
        values.begin(), values.end(), [](double value) { return std::isnan(value); }, gap);
    kernels::narrow_pixels(values.data(), std::ssize(values), result.type, result.row(y));
  }
}

void read_row(const ImageFile& image, Index y, std::vector<double>& values) {
  widen_row(image, y, values);
  for (Index x = 0; !image.missing.empty() && x < std::ssize(values); ++x) {
    if (image.missing[y * std::ssize(values) + x] != std::byte{0}) values[x] = kNaN;
  }
}

}  // namespace boxwin::detail

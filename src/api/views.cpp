#include "api/views.hpp"

#include <fmt/ranges.h>

#include <numeric>

#include "api/option_table.hpp"
#include "base/notes.hpp"
#include "series/keys.hpp"

namespace boxwin::detail {
namespace {

Index length_of(const View& view, int from_last) { return view.shape.end()[-1 - from_last]; }

/// The addresses from an array's first byte to beyond its last.
std::pair<const std::byte*, const std::byte*> bytes_of(const View& view) {
  const auto* low = static_cast<const std::byte*>(view.data);
  const std::byte* high = low + size_of(view.type);
  for (int axis = 0; axis < std::ssize(view.shape); ++axis) {
    const Index reach = (length_of(view, axis) - 1) * stride_of(view, axis);
    (reach < 0 ? low : high) += reach;
  }
  return {low, high};
}

template <typename... Values>
void expect(bool holds, fmt::format_string<Values...> message, Values&&... values) {
  if (!holds) throw std::invalid_argument(fmt::format(message, std::forward<Values>(values)...));
}

/// That of the results, or of the samples that are held.
std::vector<std::int64_t> shape_of(const Piece& piece, bool is_result) {
  std::vector<std::int64_t> shape;
  for (const Stretch& one : piece.stretches) {
    expect(one.origin <= one.start && one.start <= one.first && 0 <= one.first &&
               one.first < one.last && one.last <= std::min(one.end, one.size),
           "the positions of a piece do not match each other");
    shape.push_back(is_result ? one.last - one.first : one.end - one.origin);
  }
  return shape;
}

void check_result(const View& out, const View& y, const Piece* piece) {
  expect(piece != nullptr ? out.shape == shape_of(*piece, true) : out.shape == y.shape,
         "out has {} samples, but y has {}", fmt::join(out.shape, " by "),
         fmt::join(y.shape, " by "));
  if (count_of(y, 0) == 0) return;
  expect(out.data != nullptr && y.data != nullptr, "y and out need their data");
  const std::less<> before;
  const auto [first, last] = bytes_of(out);
  const auto [y_first, y_last] = bytes_of(y);
  expect(!before(first, y_last) || !before(y_first, last), "out must not overlap y");
}

bool is_key(const Data& data) {
  constexpr Index kHead = 2000;
  const Index size = length_of(data.y, 0);
  if (data.name.empty() || size == 0) return false;
  const Plane plane{pixels_of(data.y, 1, 0)};
  std::vector<double> head(std::min(size, kHead));
  double last = 0.0;
  bool is_rounded = false;
  PixelReader(plane, Edges::shrink, {0, std::ssize(head)}, &is_rounded).read(0, head.data());
  PixelReader(plane, Edges::shrink, {size - 1, size}, &is_rounded).read(0, &last);
  return looks_like_key(data.name, head, last);
}

}  // namespace

Index count_of(const View& view, int axes) {
  return std::accumulate(view.shape.begin(), view.shape.end() - axes, Index{1}, std::multiplies());
}

Index stride_of(const View& view, int from_last) {
  if (!view.strides.empty()) return view.strides.end()[-1 - from_last];
  return std::accumulate(view.shape.end() - from_last, view.shape.end(), size_of(view.type),
                         std::multiplies());
}

Pixels pixels_of(const View& view, int axes, Index number) {
  auto* first = static_cast<std::byte*>(view.data);
  for (int axis = axes; number > 0; number /= length_of(view, axis++))
    first += number % length_of(view, axis) * stride_of(view, axis);
  return {first,
          view.type,
          {{0, axes > 1 ? length_of(view, 1) : 1},
           {0, length_of(view, 0)},
           {0, axes > 2 ? length_of(view, 2) : 1}},
          axes > 1 ? stride_of(view, 1) : 0,
          stride_of(view, 0),
          view.is_swapped,
          axes > 2 ? stride_of(view, 2) : 0};
}

Plane plane_of(const Data& data, int axes, Index number, const Piece* piece) {
  const auto placed = [&](const View& view, std::int64_t Stretch::* start) {
    Pixels pixels = pixels_of(view, axes, number);
    const std::array sides = {&pixels.held.columns, &pixels.held.rows, &pixels.held.layers};
    for (int axis = 0; piece != nullptr && axis < axes; ++axis) {
      const Index first = piece->stretches.end()[-1 - axis].*start;
      *sides.at(axis) = {first, first + sides.at(axis)->last};
    }
    return pixels;
  };
  Plane plane{placed(data.y, &Stretch::origin)};
  if (data.mask.is_given()) plane.mask = placed(data.mask, &Stretch::origin);
  if (data.values.is_given()) plane.out = placed(data.values, &Stretch::first);
  return plane;
}

void check_data(const Call& call) {
  expect(1 <= call.axes && call.axes <= 3, "a window spans 1, 2 or 3 axes, not {}", call.axes);
  for (const Data& data : call.data) {
    const View& y = data.y;
    expect(std::ssize(y.shape) >= call.axes, "y has {} axes, but the window spans {}",
           y.shape.size(), call.axes);
    expect(call.axes > 1 || y.shape.back() == call.data[0].y.shape.back(),
           "the series of one call must have one length");
    expect(call.piece == nullptr || y.shape == shape_of(*call.piece, false),
           "a piece's samples do not match its place");
    expect(!data.mask.is_given() || (data.mask.shape == y.shape && size_of(data.mask.type) == 1),
           "a mask needs a byte for each sample");
    for (const View* view : {&y, &data.mask, &data.values, &data.lower, &data.upper}) {
      expect(view->strides.empty() || view->strides.size() == view->shape.size(),
             "an array needs a stride for each axis, or none");
      expect(std::all_of(view->shape.begin(), view->shape.end(),
                         [](Index length) { return length >= 0; }),
             "an array's lengths must not be negative");
    }
    for (const View* out : {&data.values, &data.lower, &data.upper}) {
      if (out->is_given()) check_result(*out, y, call.piece);
    }
  }
}

std::vector<Note> warnings_on_layout(const Call& call, const Options& options) {
  std::vector<Note> warnings;
  if (options.weights && !options.window && !call.data.empty() && call.piece == nullptr &&
      std::ssize(*options.weights) == length_of(call.data[0].y, 0) && options.weights->size() > 3)
    warnings.push_back(warning(
        "long_weights", "weights is as long as the series, and so makes one window of that length.",
        "For a weight on each sample", "sample_weights", "[...]"));
  std::vector<std::string_view> keys;
  for (const Data& data : call.data) {
    if (call.data.size() > 1 && is_key(data)) keys.emplace_back(data.name);
  }
  if (!keys.empty())
    warnings.push_back(
        warning("key_columns",
                fmt::format("The columns ['{}'] look like years or keys, but are smoothed too. "
                            "Name the series with columns, or the groups with by.",
                            fmt::join(keys, "', '")),
                "To leave them out", "columns", "[...]"));
  if (!call.are_axes_assumed || call.data.empty()) return warnings;
  const View& y = call.data[0].y;
  const std::string shape = fmt::to_string(fmt::join(y.shape, ", "));
  if (call.axes == 1 && length_of(y, 0) == 1 && count_of(y, 0) > 1)
    warnings.push_back(warning(
        "short_axis", fmt::format("y has the shape ({}), so each series has one sample.", shape),
        "To work down its columns", "axis", "0"));
  const Index last = length_of(y, 0);
  if (call.axes > 1 && std::ssize(y.shape) > call.axes && (last == 3 || last == 4) &&
      length_of(y, call.axes) > 4)
    warnings.push_back(
        warning("colours_last",
                fmt::format("y has the shape ({}), and the box mixes its last axis, which may hold "
                            "colours.",
                            shape),
                "To keep them apart", "axis", call.axes == 2 ? "(-3, -2)" : "(-4, -3, -2)"));
  return warnings;
}

}  // namespace boxwin::detail

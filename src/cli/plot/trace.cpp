#include "cli/plot/trace.hpp"

#include <fmt/format.h>

namespace boxwin::detail::plot {
namespace {

constexpr double kColumnsPerPixel = 1.5;

}  // namespace

Trace::Trace(double first_pixel, double last_pixel)
    : first_pixel_(first_pixel),
      columns_(std::lround((last_pixel - first_pixel) * kColumnsPerPixel) + 1) {}

void Trace::add(double x, double y) {
  const auto place = static_cast<Index>((x - first_pixel_) * kColumnsPerPixel);
  Column& column = columns_[std::clamp<Index>(place, 0, std::ssize(columns_) - 1)];
  if (!column.is_used) {
    column = {true, !is_lifted_, true, {x, y}, {x, y}};
  } else if (y < column.top.y) {
    column.top = {x, y};
    column.top_comes_first = false;
  } else if (y > column.bottom.y) {
    column.bottom = {x, y};
    column.top_comes_first = true;
  }
  is_lifted_ = false;
}

std::string Trace::path() const {
  std::string path;
  for (const Column& column : columns_) {
    if (!column.is_used) continue;
    const Point first = column.top_comes_first ? column.top : column.bottom;
    const Point second = column.top_comes_first ? column.bottom : column.top;
    // "h0" makes a dot of a point that nothing follows.
    const bool starts = path.empty() || !column.continues;
    path +=
        fmt::format("{}{:.1f} {:.1f}{}", starts ? 'M' : 'L', first.x, first.y, starts ? "h0" : "");
    if (std::abs(second.y - first.y) >= 0.1)
      path += fmt::format("L{:.1f} {:.1f}", second.x, second.y);
  }
  return path;
}

}  // namespace boxwin::detail::plot

#include "cli/plot/plot.hpp"

#include <fmt/format.h>

#include <utility>

#include <set>

#include "cli/plot/trace.hpp"

namespace boxwin::detail::plot {
namespace {

// In pixels, from the corner of a panel.
constexpr double kWidth = 1100;
constexpr double kHeight = 330;
constexpr double kTop = 62;
constexpr double kBottom = 280;
constexpr double kLeft = 80;
constexpr double kRight = 1070;
constexpr double kSeriesRight = 770;
constexpr double kScoresLeft = 860;

// Attributes instead of a style sheet, which word processors drop.
constexpr std::string_view kDataPen = R"(stroke="#9db4c9" stroke-width="1")";
constexpr std::string_view kSmoothedPen = R"(stroke="#c4381c" stroke-width="1.8")";
constexpr std::string_view kKeptPen = R"(stroke="#33506b" stroke-width="1")";
constexpr std::string_view kMarkPen = R"(stroke="#c4381c" stroke-width="5")";
constexpr std::string_view kScorePen = R"(stroke="#33506b" stroke-width="1.5")";
constexpr std::string_view kGridPen = R"(stroke="#e6e8eb")";
constexpr std::string_view kAxisPen = R"(stroke="#777")";

std::string text(double x, double y, std::string_view anchor, std::string_view words,
                 std::string_view style = "") {
  std::string escaped;
  for (const char c : words) {
    const bool is_markup = c == '&' || c == '<' || c == '>';
    escaped += is_markup ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y,
                     anchor, style, escaped);
}

std::string stroke(std::string_view pen, const std::string& path) {
  return path.empty() ? "" : fmt::format("<path fill=\"none\" {} d=\"{}\"/>\n", pen, path);
}

/// The least and the greatest finite value.
struct Extent {
  void add(std::span<const double> values) {
    for (const double value : values) {
      if (!std::isfinite(value)) continue;
      least = std::min(least, value);
      greatest = std::max(greatest, value);
    }
  }

  [[nodiscard]] Scale scale(Style style, double margin, double first_pixel,
                            double last_pixel) const {
    const bool is_empty = least > greatest;
    return {style, is_empty ? 1 : least, is_empty ? 1 : greatest, margin, first_pixel, last_pixel};
  }

  double least = kInfinity;
  double greatest = -kInfinity;
};

std::string axes(const Scale& x, const Scale& y, int x_ticks, std::string_view x_name) {
  std::string labels = text((x.first_pixel + x.last_pixel) / 2, kBottom + 38, "middle", x_name);
  std::string grid;
  std::string frame = fmt::format("M{} {}H{}", x.first_pixel, kBottom, x.last_pixel);
  for (const Tick& tick : y.ticks(6)) {
    grid += fmt::format("M{} {:.1f}H{}", x.first_pixel, y.pixel(tick.value), x.last_pixel);
    labels += text(x.first_pixel - 7, y.pixel(tick.value) + 4, "end", tick.label);
  }
  for (const Tick& tick : x.ticks(x_ticks)) {
    frame += fmt::format("M{:.1f} {}v5", x.pixel(tick.value), kBottom);
    labels += text(x.pixel(tick.value), kBottom + 19, "middle", tick.label);
  }
  return stroke(kGridPen, grid) + stroke(kAxisPen, frame) + labels;
}

double place_of(const Panel& panel, std::size_t i) {
  return panel.x.empty() ? static_cast<double>(i + 1) : panel.x[i];
}

bool is_gap(const Panel& panel, const Scale& x, double from, double to) {
  // More than a long weekend, so that working days join up; and wide enough to be seen as a gap,
  // so that an irregular series does not crumble into dots.
  constexpr double kGapInSteps = 5.5;
  constexpr double kGapInPixels = 8;
  return std::abs(to - from) > kGapInSteps * panel.usual_step &&
         std::abs(x.pixel(to) - x.pixel(from)) > kGapInPixels;
}

std::string trace(const Panel& panel, std::span<const double> values, const Scale& x,
                  const Scale& y) {
  Trace line(x.first_pixel, x.last_pixel);
  double previous = kNaN;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double place = place_of(panel, i);
    if (is_gap(panel, x, previous, place)) line.lift();
    previous = place;
    if (std::isfinite(values[i]) && std::isfinite(place)) {
      line.add(x.pixel(place), y.pixel(values[i]));
    } else {
      line.lift();
    }
  }
  return line.path();
}

/// The band as one shape for each stretch without a gap. Each column of pixels keeps its extremes.
std::string shade(const Panel& panel, const Scale& x, const Scale& y) {
  struct Slice {
    double x, top, bottom;
  };
  std::string path;
  std::vector<Slice> slices;
  const auto close = [&] {
    for (const Slice& slice : slices)
      path +=
          fmt::format("{}{:.1f} {:.1f}", &slice == slices.data() ? 'M' : 'L', slice.x, slice.top);
    for (; !slices.empty(); slices.pop_back())
      path += fmt::format("L{:.1f} {:.1f}", slices.back().x, slices.back().bottom);
  };
  double previous = kNaN;
  for (std::size_t i = 0; i < panel.lower.size(); ++i) {
    const double place = place_of(panel, i);
    if (panel.modulo && std::isnan(panel.smoothed[i])) close();
    if (!std::isfinite(place + panel.lower[i] - panel.upper[i] + panel.smoothed[i])) continue;
    const Slice slice{x.pixel(place), y.pixel(panel.upper[i]), y.pixel(panel.lower[i])};
    if (is_gap(panel, x, std::exchange(previous, place), place)) close();
    if (slices.empty() || std::abs(slice.x - slices.back().x) >= 1) slices.push_back(slice);
    slices.back() = {slices.back().x, std::min(slices.back().top, slice.top),
                     std::max(slices.back().bottom, slice.bottom)};
  }
  close();
  return path.empty()
             ? ""
             : fmt::format("<path fill=\"#c4381c\" fill-opacity=\"0.2\" d=\"{}\"/>\n", path);
}

/// A dot on each sample that was changed, but only one for each few pixels.
std::string mark_changes(const Panel& panel, const Scale& x, const Scale& y) {
  std::set<std::pair<Index, Index>> taken;
  std::string dots;
  for (std::size_t i = 0; i < panel.data.size(); ++i) {
    if (std::isnan(panel.data[i] + place_of(panel, i)) || panel.data[i] == panel.smoothed[i])
      continue;
    const double across = x.pixel(place_of(panel, i));
    const double down = std::clamp(y.pixel(panel.data[i]), kTop, kBottom);
    if (taken.emplace(std::lround(across / 3), std::lround(down / 3)).second)
      dots += fmt::format("M{:.1f} {:.1f}h0", across, down);
  }
  return stroke(kMarkPen, dots);
}

std::string draw_lines(const Panel& panel, const Scale& x, const Scale& y) {
  const std::string data = panel.shows_data ? stroke(kDataPen, trace(panel, panel.data, x, y)) : "";
  if (panel.marks_changes)
    return data + stroke(kKeptPen, trace(panel, panel.smoothed, x, y)) + mark_changes(panel, x, y);
  return data + shade(panel, x, y) + stroke(kSmoothedPen, trace(panel, panel.smoothed, x, y));
}

/// The upper and the lower half each get lines of their own, so that none crosses the picture where
/// the angles start a new turn.
std::string draw_angles(const Panel& panel, double modulo, const Scale& x, const Scale& y) {
  std::string svg;
  for (const bool is_upper : {false, true}) {
    const auto half_of = [&](std::span<const double> angles) {
      const auto is_inside = [&](double angle) { return (2 * angle > y.low + y.high) == is_upper; };
      std::vector<double> half(angles.begin(), angles.end());
      for (std::size_t i = 0; i < half.size(); ++i) {
        const bool leaves =
            i > 0 && is_inside(angles[i - 1]) && std::abs(angles[i] - angles[i - 1]) < modulo / 2;
        if (!is_inside(angles[i]) && !leaves) half[i] = kNaN;
      }
      return half;
    };
    const std::vector<double> data = half_of(panel.data);
    const std::vector<double> smoothed = half_of(panel.smoothed);
    Panel half = panel;
    half.data = data;
    half.smoothed = smoothed;
    svg += draw_lines(half, x, y);
  }
  return svg;
}

std::string draw_series(const Panel& panel, double right) {
  Extent across{1, static_cast<double>(panel.data.size())};
  if (!panel.x.empty()) across = {};
  across.add(panel.x);
  Extent upwards;
  if (panel.shows_data) upwards.add(panel.data);
  for (const std::span values : {panel.smoothed, panel.lower, panel.upper}) upwards.add(values);
  const Scale x = across.scale(panel.x_style, 0.0, kLeft, right);
  const Scale y = upwards.scale(Style::number, 0.04, kBottom, kTop);

  std::string svg =
      text(kLeft, 24, "start", panel.title, R"( font-size="15" font-weight="bold" fill="#111")");
  if (panel.shows_data)
    svg +=
        stroke(kDataPen, fmt::format("M{} 42h20", kLeft)) + text(kLeft + 26, 46, "start", "data");
  const double key = kLeft + (panel.shows_data ? 72 : 0);
  svg += panel.marks_changes ? stroke(kMarkPen, fmt::format("M{} 42h0", key + 16))
                             : stroke(kSmoothedPen, fmt::format("M{} 42h20", key));
  svg += text(key + 26, 46, "start", panel.choice);
  svg += axes(x, y, panel.x_style == Style::number ? 9 : 7, panel.x_name);
  return svg + (panel.modulo ? draw_angles(panel, *panel.modulo, x, y) : draw_lines(panel, x, y));
}

std::string draw_scores(const Selection& selection) {
  constexpr std::size_t kMostDots = 20;
  const std::vector<double> windows(selection.windows.begin(), selection.windows.end());
  Extent across;
  across.add(windows);
  Extent upwards;
  upwards.add(selection.scores);
  if (windows.size() == 1) upwards = {0, 2 * selection.score};
  const bool spans_decades = upwards.least > 0 && upwards.greatest > 10 * upwards.least;
  const Scale x = across.scale(Style::logarithmic, 0.05, kScoresLeft, kRight);
  const Scale y =
      upwards.scale(spans_decades ? Style::logarithmic : Style::number, 0.08, kBottom, kTop);

  Trace line(kScoresLeft, kRight);
  std::string dots;
  const auto dot = [&](double window, double score) {
    return fmt::format("M{:.1f} {:.1f}h0", x.pixel(window), y.pixel(score));
  };
  for (std::size_t i = 0; i < windows.size(); ++i) {
    if (!std::isfinite(selection.scores[i])) continue;
    line.add(x.pixel(windows[i]), y.pixel(selection.scores[i]));
    if (windows.size() <= kMostDots) dots += dot(windows[i], selection.scores[i]);
  }
  const auto chosen = static_cast<double>(selection.window);
  std::string svg = text(kScoresLeft, 24, "start", "score (lower is better)", R"( fill="#111")") +
                    axes(x, y, 4, selection.span ? "typical samples in the span" : "window");
  svg += stroke(R"(stroke="#c4381c" stroke-dasharray="2 4")",
                fmt::format("M{:.1f} {}V{}", x.pixel(chosen), kTop - 8, kBottom));
  svg += stroke(kScorePen, line.path()) + stroke(R"(stroke="#33506b" stroke-width="5")", dots);
  svg += stroke(R"(stroke="#c4381c" stroke-width="9")", dot(chosen, selection.score));
  return svg + text(x.pixel(chosen), kTop - 14, "middle", std::to_string(selection.window),
                    R"( font-weight="bold" fill="#c4381c")");
}

}  // namespace

void Figure::add(const Panel& panel) {
  const bool has_scores = panel.selection != nullptr && !panel.selection->windows.empty() &&
                          std::isfinite(panel.selection->score);
  body_ += fmt::format("<g transform=\"translate(0 {})\">\n", kHeight * panels_++);
  body_ += draw_series(panel, has_scores ? kSeriesRight : kRight);
  if (has_scores) body_ += draw_scores(*panel.selection);
  body_ += "</g>\n";
}

std::string Figure::svg() const {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
      R"(font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#444" stroke-linecap="round" stroke-linejoin="round">)"
      "\n<rect width=\"{0}\" height=\"{1}\" fill=\"#fff\"/>\n{2}</svg>\n",
      kWidth, kHeight * panels_, body_);
}

}  // namespace boxwin::detail::plot

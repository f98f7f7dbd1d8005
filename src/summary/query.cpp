#include "summary/query.hpp"

#include <cstdint>

#include "filter/sweep.hpp"
#include "spectrum/lag_products.hpp"
#include "summary/loss_filters.hpp"

namespace boxwin::detail {
namespace {

using Kind = LossQuery::Kind;

/// The samples that scoring a window reads around each position.
Window footprint(const LossQuery& query, Index length) {
  const bool looks_ahead = query.kind == Kind::held_out && query.align == Align::trailing;
  return Window::rectangle(looks_ahead ? length + 1 : length, query.align);
}

std::unique_ptr<Filter> make_loss_filter(const LossQuery& query, Index length) {
  const Window window = Window::rectangle(length, query.align, query.epsilon);
  if (query.kind == Kind::spread) return make_spread_filter(query.statistic, window);
  if (query.kind == Kind::deviance) return make_deviance_filter(query.prediction, window);
  if (query.align == Align::trailing) return make_error_filter(query.statistic, window, length);
  return make_error_filter(query.statistic, window.without_own_sample(), window.before);
}

}  // namespace

std::vector<Total> StepsQuery::answer(const Part& part) const {
  const Samples& samples = part.samples;
  std::vector<Total> steps(slots);
  Buffer<double> scratch;
  for (Index slot = 0; slot < slots; ++slot) {
    const Range stretch{slot * samples.size() / slots, (slot + 1) * samples.size() / slots};
    if (stretch.size() == 0) continue;
    // Fibonacci hashing, so that no cycle in the series keeps step with the sampling.
    const auto scattered =
        static_cast<Index>((static_cast<std::uint64_t>(slot) * 0x9E3779B97F4A7C15) >> 33);
    const Index at = stretch.first + scattered % stretch.size();
    if (at < part.positions.first || at >= part.positions.last) continue;
    const double from = *samples.read({at, at + 1}, scratch);
    const Index last = std::isnan(from) ? at : std::min(at + reach(), samples.size() - 1);
    for (Index next = at + 1; next <= last; ++next) {
      const double to = *samples.read({next, next + 1}, scratch);
      if (std::isnan(to)) continue;
      steps[slot] = {to - from, 1.0};
      break;
    }
  }
  return steps;
}

void Blocks::operator+=(const Blocks& more) {
  const Index start = std::min(first, more.first);
  totals.insert(totals.begin(), first - start, Total{});
  first = start;
  totals.resize(std::max(std::ssize(totals), more.first - first + std::ssize(more.totals)));
  for (Index b = 0; b < std::ssize(more.totals); ++b)
    totals[more.first - first + b] += more.totals[b];
}

Blocks BlocksQuery::answer(const Part& part) const {
  constexpr Index kJob = 1 << 15;
  constexpr Index kTile = 1 << 14;
  const Index skipped = part.positions.first / block;
  std::vector<Total> totals(divide_up(part.positions.last, block) - skipped);
  part.workers.run_parts(std::ssize(totals), divide_up(kJob, block), [&](Range job) {
    const Range blocks{skipped + job.first, skipped + job.last};
    Buffer<double> scratch;
    const Range own{std::max(blocks.first * block, part.positions.first),
                    std::min(blocks.last * block, part.positions.last)};
    if (own.size() <= 0) return;
    if (block == 1) {
      const double* y = part.samples.read(own, scratch);
      for (Index at = own.first; at < own.last; ++at, ++y)
        totals[at - skipped] = std::isnan(*y) ? Total{} : Total{*y, 1.0};
      return;
    }
    const double* y = block > kTile ? nullptr : part.samples.read(own, scratch);
    for (Index b = blocks.first; b < blocks.last; ++b) {
      const Index last = std::min((b + 1) * block, part.positions.last);
      for (Index first = std::max(b * block, part.positions.first); first < last; first += kTile) {
        const Range tile{first, std::min(first + kTile, last)};
        const double* values =
            y != nullptr ? y + (first - own.first) : part.samples.read(tile, scratch);
        totals[b - skipped] += kernels::total_present(values, tile.size(), kInfinity);
      }
    }
  });
  return {skipped, std::move(totals)};
}

Periodogram PeriodogramQuery::answer(const Part& part) const {
  return Periodogram::of(part.samples, part.positions, segment, taper_share, most_segments);
}

std::vector<double> LagsQuery::answer(const Part& part) const {
  return lag_products(part.samples, part.edges, part.positions, last_lag, part.workers);
}

Index LagsQuery::reach() const { return lag_reach(last_lag); }

std::vector<Total> LossQuery::answer(const Part& part) const {
  std::vector<Total> totals(windows.size());
  const auto score = [&](Index which, const Workers& workers) {
    Sweep sweep(part.samples, part.positions, footprint(*this, windows[which]),
                [&] { return make_loss_filter(*this, windows[which]); });
    totals[which] = sweep.total(cap, workers);
  };
  // Threads share out the many windows of a short series, and the samples of a long one.
  constexpr Index kShort = 1 << 16;
  const Index count = std::ssize(windows);
  if (part.positions.size() < kShort && count * part.positions.size() > kShort) {
    part.workers.run(count, [&](Index which, Index /*worker*/) { score(which, Workers()); });
  } else {
    for (Index which = 0; which < count; ++which) score(which, part.workers);
  }
  return totals;
}

Index LossQuery::reach() const {
  const Index longest = windows.empty() ? 0 : *std::max_element(windows.begin(), windows.end());
  return align == Align::center ? longest / 2 : longest;
}

double LossQuery::cost(Index window) const {
  return make_loss_filter(*this, window)->tiling().cost;
}

}  // namespace boxwin::detail

#pragma once

#include "filter/recent.hpp"
#include "filter/smoother.hpp"

namespace boxwin::detail {

/// The latest samples of a stream with all that comes with them, by their position in it.
struct Backlog {
  explicit Backlog(Index first) : y(first), other(first), weights(first) {}

  /// Those from `first` up to `last`.
  void append(std::span<const double> samples, const Companions& more, Range part) {
    const auto add = [&]<typename T>(Recent<T>& to, std::span<const T> from) {
      if (!from.empty()) to.append(from.subspan(part.first, part.size()));
    };
    add(y, samples);
    add(other, more.other);
    add(weights, more.weights);
    add(ticks, more.times.ticks);
    add(places, more.times.values);
  }

  /// Calls `use` for each that it holds.
  template <typename Use>
  void for_each(const Use& use) {
    std::apply([&](auto&... one) { ((one.held().empty() ? void() : use(one)), ...); },
               std::tie(y, other, weights, ticks, places));
  }

  /// For the samples from `y.origin()` on.
  [[nodiscard]] Beside beside(bool with_times) const {
    const auto start = [this](const Recent<double>& one) {
      return one.held().empty() ? nullptr : &one[y.origin()];
    };
    if (!with_times) return {start(other), start(weights)};
    return {start(other),
            start(weights),
            {.ticks = ticks.held(), .values = places.held()},
            y.origin() - std::max(ticks.origin(), places.origin())};
  }

  Recent<double> y, other, weights;
  /// These have nothing beyond the ends.
  Recent<std::int64_t> ticks;
  Recent<double> places;
};

/// What boxwin::Stream does for one kind of window. A call that throws changes nothing.
class Streamer {
 public:
  Streamer() = default;
  Streamer(const Streamer&) = delete;
  Streamer& operator=(const Streamer&) = delete;
  virtual ~Streamer() = default;

  virtual std::vector<double> push(std::span<const double> y, const Companions& more) = 0;
  virtual std::vector<double> finish() = 0;
};

std::unique_ptr<Streamer> stream_of_samples(const Smoother& smoother);

/// For times of the same kind and unit as `like`.
std::unique_ptr<Streamer> stream_of_spans(const Smoother& smoother, const Extent& extent,
                                          const Times& like);

}  // namespace boxwin::detail

#pragma once

#include "filter/recent.hpp"
#include "filter/smoother.hpp"

namespace boxwin::detail {

/// What boxwin::Stream does for one kind of window. A call that throws changes nothing.
class Streamer {
 public:
  Streamer() = default;
  Streamer(const Streamer&) = delete;
  Streamer& operator=(const Streamer&) = delete;
  virtual ~Streamer() = default;

  virtual std::vector<double> push(std::span<const double> y, const Times& times) = 0;
  virtual std::vector<double> finish() = 0;
};

std::unique_ptr<Streamer> stream_of_samples(const Smoother& smoother);

/// For times of the same kind and unit as `like`.
std::unique_ptr<Streamer> stream_of_spans(const Smoother& smoother, const Extent& extent,
                                          const Times& like);

}  // namespace boxwin::detail

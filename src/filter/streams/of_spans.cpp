// A stream under a window of time. A result is final once a time beyond its window has come.
#include <fmt/format.h>
#include <deque>
#include <utility>

#include "filter/spans/slider.hpp"
#include "filter/streams/stream.hpp"

namespace boxwin::detail {
namespace {

template <typename Time>
class SpanStreamer final : public Streamer {
 public:
  SpanStreamer(const Smoother& smoother, const Extent& extent, std::int64_t unit)
      : extent_(extent),
        unit_(unit),
        limits_(extent, unit),
        slider_(make_slider(smoother.statistic, smoother.min_count)) {}

  std::vector<double> push(std::span<const double> y, const Times& times) override {
    const std::span<const Time> stamps = checked(times);
    const Index end = times_.end();
    const std::size_t untimed = untimed_.size();
    try {
      return take(y, stamps);
    } catch (...) {
      samples_.cut_at(end);
      times_.cut_at(end);
      untimed_.resize(untimed);
      throw;
    }
  }

  std::vector<double> finish() override { return answer(times_.end()); }

 private:
  std::vector<double> take(std::span<const double> y, std::span<const Time> stamps) {
    for (std::size_t first = 0; first < y.size();) {
      const std::size_t last = std::find_if(stamps.begin() + first, stamps.end(),
                                            [](Time time) { return is_missing(time); }) -
                               stamps.begin();
      samples_.append(y.subspan(first, last - first));
      times_.append(stamps.subspan(first, last - first));
      if (last < y.size()) untimed_.push_back(times_.end());
      first = last + 1;
    }
    Index last = answered_;
    while (last < times_.end() && limits_.latest(times_[last]) < times_[times_.end() - 1]) ++last;
    return answer(last);
  }

  [[nodiscard]] std::span<const Time> checked(const Times& times) const {
    std::span<const Time> stamps;
    if constexpr (std::is_same_v<Time, double>) {
      stamps = times.values;
    } else {
      stamps = times.ticks;
    }
    if (stamps.size() != times.size() || times.unit != unit_)
      throw std::invalid_argument(
          "times must keep the type and unit that they had in the first piece");
    Time latest = times_.end() > 0 ? times_[times_.end() - 1] : std::numeric_limits<Time>::lowest();
    for (std::size_t i = 0; i < stamps.size(); ++i) {
      if (is_missing(stamps[i])) continue;
      if (stamps[i] < latest)
        throw std::invalid_argument(
            fmt::format("the time of sample {} of this piece steps back, but a stream needs them "
                        "in order: sort them, or leave that sample out",
                        i + 1));
      latest = stamps[i];
    }
    return stamps;
  }

  /// The results from the next one up to `last`, and NaN for the samples without a time among them.
  std::vector<double> answer(Index last) {
    const Index origin = times_.origin();
    const Range positions{answered_, last};
    std::vector<double> values(positions.size());
    if (positions.size() > 0) {
      const std::span windows(windows_.reserve(positions.size()), positions.size());
      find_windows(times_of(times_.held(), unit_), extent_,
                   {positions.first - origin, last - origin}, windows.data());
      for (Range& window : windows) window = {window.first + origin, window.last + origin};
      slider_->start_at(positions.first);
      slider_->run(samples_.held().data(), samples_.origin(), windows, values.data());
      answered_ = last;
      samples_.release(std::min(windows.back().first, last - 1));
      times_.release(std::min(windows.back().first, last - 1));
    }
    if (untimed_.empty()) return values;
    std::vector<double> rows;
    for (Index at = positions.first; at <= last; ++at) {
      for (; !untimed_.empty() && untimed_.front() == at; untimed_.pop_front())
        rows.push_back(kNaN);
      if (at < last) rows.push_back(values[at - positions.first]);
    }
    return rows;
  }

  Extent extent_;
  std::int64_t unit_;
  Limits<Time> limits_;
  std::unique_ptr<Slider> slider_;
  /// Those that have a time.
  Recent<double> samples_;
  Recent<Time> times_;
  /// For each one that has none, the position before which it stands.
  std::deque<Index> untimed_;
  Index answered_ = 0;
  Buffer<Range> windows_;
};

}  // namespace

std::unique_ptr<Streamer> stream_of_spans(const Smoother& smoother, const Extent& extent,
                                          const Times& like) {
  return visit_times(
      like, [&]<typename Time>(std::span<const Time> /*all*/) -> std::unique_ptr<Streamer> {
        return std::make_unique<SpanStreamer<Time>>(smoother, extent, like.unit);
      });
}

}  // namespace boxwin::detail

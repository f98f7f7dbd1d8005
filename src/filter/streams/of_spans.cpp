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
  SpanStreamer(const Smoother& smoother, const Extent& extent, const Times& like)
      : smoother_(smoother),
        extent_(extent),
        unit_(like.unit),
        shifts_(like.shifts.begin(), like.shifts.end()),
        limits_(extent, {.unit = unit_, .shifts = shifts_}),
        slider_(make_slider(smoother.statistic, smoother.min_count)) {}

  std::vector<double> push(std::span<const double> y, const Companions& more) override {
    const std::span<const Time> stamps = checked(more.times);
    const Index end = times_.end();
    const std::size_t untimed = untimed_.size();
    try {
      return take(y, more, stamps);
    } catch (...) {
      backlog_.for_each([=](auto& one) { one.cut_at(end); });
      untimed_.resize(untimed);
      throw;
    }
  }

  std::vector<double> finish() override { return answer(times_.end()); }

 private:
  std::vector<double> take(std::span<const double> y, const Companions& more,
                           std::span<const Time> stamps) {
    for (std::size_t first = 0; first < y.size();) {
      const std::size_t last = std::find_if(stamps.begin() + first, stamps.end(),
                                            [](Time time) { return is_missing(time); }) -
                               stamps.begin();
      backlog_.append(y, more, {static_cast<Index>(first), static_cast<Index>(last)});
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
      Times held = times_of(times_.held(), unit_);
      held.shifts = shifts_;
      find_windows(held, extent_, {positions.first - origin, last - origin}, windows.data());
      for (Range& window : windows) window = {window.first + origin, window.last + origin};
      slide(windows, values.data());
      answered_ = last;
      const auto times = times_.held();
      const auto earliest = limits_.earliest_from(times_[last - 1]);
      const Index needed =
          origin + (std::lower_bound(times.begin(), times.end(), earliest) - times.begin());
      backlog_.for_each([=](auto& one) { one.release(std::min(needed, last - 1)); });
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

  void slide(std::span<const Range> windows, double* out) {
    for (Index done = 0, count = 0; done < std::ssize(windows); done += count) {
      const std::span rest = windows.subspan(done);
      if (in_order(std::array{latest_, rest[0]}) < 2)
        slider_ = make_slider(smoother_.statistic, smoother_.min_count);
      count = extent_.span.months > 0 ? in_order(rest) : std::ssize(rest);
      slider_->start_at(answered_ + done, backlog_.beside(smoother_.statistic.degree > 0));
      slider_->run(backlog_.y.held().data(), backlog_.y.origin(), rest.first(count), out + done);
      latest_ = rest[count - 1];
    }
  }

  Smoother smoother_;
  Extent extent_;
  std::int64_t unit_;
  std::vector<Times::Shift> shifts_;
  Limits<Time> limits_;
  std::unique_ptr<Slider> slider_;
  /// Those that have a time.
  Backlog backlog_{0};
  const Recent<Time>& times_ = std::get<Recent<Time>&>(std::tie(backlog_.ticks, backlog_.places));
  Range latest_;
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
        return std::make_unique<SpanStreamer<Time>>(smoother, extent, like);
      });
}

}  // namespace boxwin::detail

#include "filter/streams/stream.hpp"

#include "api/plan.hpp"
#include "api/validate.hpp"
#include "base/words.hpp"
#include "filter/finish.hpp"

namespace boxwin {

using namespace detail;

struct Stream::State {
  /// A span's streamer waits for the first times, to learn their kind.
  void start(const Times& like) {
    // A window that is too long for any series in memory is too long here.
    constexpr Index kLongestSeries = 100'000'000;
    Options own = options;
    own.times = like;
    const Plan plan(own, kLongestSeries, kStream);
    if (!plan.span) {
      streamer = stream_of_samples(plan.smoother());
    } else if (like.size() > 0) {
      streamer = stream_of_spans({plan.statistic, plan.min_count},
                                 {*plan.span, plan.align, plan.closed}, like);
    }
  }

  /// Takes the samples of a push, and the results that it gave.
  std::vector<double> finished(std::span<const double> y, std::vector<double> results) {
    const Finish finish = Finish::of(options);
    if (!finish.is_needed()) return results;
    waiting.append(y);
    if (!results.empty()) finish.apply(&waiting[answered], std::ssize(results), results.data());
    waiting.release(answered += std::ssize(results));
    return results;
  }

  Options options;
  std::unique_ptr<Streamer> streamer{};
  Recent<double> waiting{};
  Index answered = 0;
};

Stream::Stream(const Options& options) : Stream(options, kSmooth) {}
Stream::Stream(const Options& options, Task like)
    : state_(std::make_unique<State>(State{options})) {
  validate(options, kStream);
  state_->options.edges = edges_for(options, like);
  state_->start({});
}
Stream::Stream(Stream&& other) noexcept = default;
Stream& Stream::operator=(Stream&& other) noexcept = default;
Stream::~Stream() = default;

std::vector<double> Stream::push(std::span<const double> y, const Times& times) {
  if (!state_)
    throw std::invalid_argument("this stream is finished: make a new one for more samples");
  check_lengths({.times = times}, std::ssize(y));
  if (y.empty()) return {};
  require(!state_->options.span || times.size() > 0,
          "a span needs the samples' times: give them with each push");
  if (state_->streamer) return state_->finished(y, state_->streamer->push(y, times));
  // Only a piece that is taken settles the kind of the times.
  State started{state_->options};
  started.start(times);
  std::vector<double> results = started.streamer->push(y, times);
  *state_ = std::move(started);
  return state_->finished(y, std::move(results));
}

std::vector<double> Stream::finish() {
  std::vector<double> rest;
  if (state_ && state_->streamer) rest = state_->finished({}, state_->streamer->finish());
  state_.reset();
  return rest;
}

}  // namespace boxwin

#include "filter/streams/stream.hpp"

#include "api/plan.hpp"
#include "api/validate.hpp"
#include "base/words.hpp"
#include "filter/finish.hpp"

namespace boxwin {

using namespace detail;

struct Stream::State {
  /// A window that is too long for any series in memory is too long here.
  static constexpr Index kLongestSeries = 100'000'000;
  /// The first piece shows what comes with the samples.
  void start(const Companions& like) {
    Options own = options;
    std::tie(own.times, own.other, own.sample_weights) =
        std::tuple(like.times, like.other, like.weights);
    validate(own, kStream);
    Plan plan(own, kLongestSeries, kStream);
    if (plan.statistic.degree > 0 && like.times.size() > 0) {
      require(base_of(plan.edges) == Edges::shrink,
              "with times, a stream's polynomial needs edges 'inward' or 'shrink'");
      plan.statistic.step = seconds_per_tick(like.times);
    }
    kinds = kinds_of(like, plan.statistic.degree);
    streamer =
        plan.span
            ? stream_of_spans({plan.statistic, plan.min_count},
                              {*plan.span, plan.align, plan.closed}, like.times)
            : stream_of_samples({plan.statistic, plan.min_count, plan.window.value_or(Window{}),
                                 plan.edges, plan.given_length});
  }

  /// What must be the same in all pieces.
  using Kinds = std::tuple<bool, bool, bool, bool, std::int64_t>;
  static Kinds kinds_of(const Companions& more, Index degree) {
    const Times times = degree > 0 ? more.times : Times{};
    return {more.other.empty(), more.weights.empty(), times.ticks.empty(), times.values.empty(),
            times.unit};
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
  Kinds kinds{};
  Recent<double> waiting{};
  Index answered = 0;
};

Stream::Stream(const Options& options) : Stream(options, kSmooth) {}
Stream::Stream(const Options& options, Task like)
    : state_(std::make_unique<State>(State{options})) {
  validate(options, kStream);
  state_->options.edges = edges_for(options, like);
  static_cast<void>(Plan(state_->options, State::kLongestSeries, kStream));
}
Stream::Stream(Stream&& other) noexcept = default;
Stream& Stream::operator=(Stream&& other) noexcept = default;
Stream::~Stream() = default;

std::vector<double> Stream::push(std::span<const double> y, const Times& times) {
  return push(y, times, {});
}

std::vector<double> Stream::push(std::span<const double> y, const Times& times,
                                 std::span<const double> other,
                                 std::span<const double> sample_weights) {
  if (!state_)
    throw std::invalid_argument("this stream is finished: make a new one for more samples");
  check_lengths({.times = times, .other = other, .sample_weights = sample_weights}, std::ssize(y));
  if (y.empty()) return {};
  require(!state_->options.span || times.size() > 0,
          "a span needs the samples' times: give them with each push");
  const bool uses_times = state_->options.span || degree_of(state_->options) > 0;
  const Companions more{other, sample_weights, uses_times ? times : Times{}};
  if (state_->streamer) {
    require(State::kinds_of(more, degree_of(state_->options)) == state_->kinds,
            "each push needs the same kinds of times, other and sample_weights as the first");
    return state_->finished(y, state_->streamer->push(y, more));
  }
  // Only a piece that is taken settles those.
  require_other(state_->options.stat, other);
  State started{state_->options};
  started.start(more);
  std::vector<double> results = started.streamer->push(y, more);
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

// A stream under a window of samples. Its edges become samples too, as soon as they are known.
#include <utility>

#include "filter/spans/slider.hpp"
#include "filter/streams/stream.hpp"

namespace boxwin::detail {
namespace {

class SampleStreamer final : public Streamer {
 public:
  explicit SampleStreamer(const Smoother& smoother)
      : smoother_(smoother),
        before_(std::max<Index>(0, smoother.window.before)),
        after_(std::max<Index>(0, smoother.window.after())),
        is_inward_(smoother.edges == Edges::inward),
        outer_(
            std::max(Ends::outer_samples(smoother.edges, smoother.length), before_ + 1 + after_)),
        padded_(-before_),
        slider_(make_slider(smoother.statistic, smoother.min_count)),
        filter_(make_filter(smoother.statistic, smoother.window, smoother.min_count)),
        tiling_(filter_->tiling()) {}

  std::vector<double> push(std::span<const double> y, const Companions& more) override {
    return undoing_failure([&] { return take(y, more); });
  }

  std::vector<double> finish() override {
    return undoing_failure([this] { return take_end(); });
  }

 private:
  /// A user's own loss may throw. Nothing is let go of before all results are there.
  template <typename Work>
  std::vector<double> undoing_failure(const Work& work) {
    const auto before = std::tuple(size_, answered_, is_started_);
    const Index end = padded_.y.end();
    try {
      std::vector<double> results = work();
      if (is_started_ && !std::get<2>(before)) head_ = Backlog(0);
      return results;
    } catch (...) {
      std::tie(size_, answered_, is_started_) = before;
      padded_.for_each([=](auto& one) { one.cut_at(end); });
      head_.for_each([this](auto& one) { one.cut_at(size_); });
      slider_.reset();
      throw;
    }
  }

  std::vector<double> take(std::span<const double> y, const Companions& more) {
    size_ += std::ssize(y);
    (is_started_ ? padded_ : head_).append(y, more, {0, std::ssize(y)});
    if (!is_started_) {
      if (size_ < needed_to_start()) return {};
      start();
    }
    return answer(size_ - after_);
  }

  std::vector<double> take_end() {
    if (size_ == 0) return {};
    if (!is_started_) start();
    const Index kept = std::min(size_, outer_);
    for (Recent<double>* one : {&padded_.y, &padded_.other, &padded_.weights}) {
      if (!one->held().empty()) one->append(beyond(one->held().last(kept), {kept, kept + after_}));
    }
    return answer(size_);
  }

  /// How many samples it takes to know what lies before the first.
  [[nodiscard]] Index needed_to_start() const {
    const Edges edges = smoother_.edges;
    if (is_inward_) return smoother_.window.length;
    if (before_ == 0 || edges == Edges::shrink || edges == Edges::nearest) return 1;
    return edges == base_of(edges) ? before_ + (edges == Edges::mirror ? 1 : 0) : outer_;
  }

  /// What the edge rule puts at these positions around `outer` samples.
  [[nodiscard]] std::vector<double> beyond(std::span<const double> outer, Range positions) const {
    if (positions.size() == 0) return {};
    const Array<double> samples(outer, base_of(smoother_.edges));
    const Ends ends = Ends::of(samples, smoother_.edges, smoother_.length,
                               !smoother_.statistic.is_mean(), positions);
    Buffer<double> scratch;
    const double* values = Continued(samples, ends).read(positions, scratch);
    return {values, values + positions.size()};
  }

  void start() {
    for (const auto one : {&Backlog::y, &Backlog::other, &Backlog::weights}) {
      const std::span head = (head_.*one).held();
      if (!head.empty())
        (padded_.*one)
            .append(beyond(head.first(std::min(size_, needed_to_start())), {-before_, 0}));
    }
    padded_.append(head_.y.held(),
                   {head_.other.held(),
                    head_.weights.held(),
                    {.ticks = head_.ticks.held(), .values = head_.places.held()}},
                   {0, size_});
    is_started_ = true;
  }

  /// The results from the next one up to `last`.
  std::vector<double> answer(Index last) {
    if (last <= answered_) return {};
    const Range positions{std::exchange(answered_, last), last};
    std::vector<double> out(positions.size());
    for (Index first = positions.first; first < last;) {
      const Range tile{first, std::min(last, (first / tiling_.tile + 1) * tiling_.tile)};
      run(tile, &out[first - positions.first]);
      first = tile.last;
    }
    if (smoother_.is_kept_in_range())
      keep_in_range(Array<double>(padded_.y.held(), Edges::shrink, padded_.y.origin(), size_),
                    before_, after_, smoother_.period(), positions, out.data());
    // The others may be read from the start of the samples on.
    padded_.y.release(std::min(answered_ - before_ - 1 - (is_short_box() ? tiling_.period : 0),
                               size_ - outer_ - 1));
    padded_.for_each([this](auto& one) { one.release(padded_.y.origin()); });
    return out;
  }

  /// Whether a mean may go back to the start of its filter's period at each push, at a small fixed
  /// cost.
  [[nodiscard]] bool is_short_box() const {
    constexpr Index kLongest = 512;
    return smoother_.statistic.is_mean() && smoother_.window.weights.empty() && !is_inward_ &&
           smoother_.window.length <= kLongest;
  }

  void run_from_period(Range tile, double* out) {
    const Index early = tile.first % tiling_.period;
    double* means = early == 0 ? out : means_.reserve(early + tile.size());
    filter_->run(&padded_.y[tile.first - early - smoother_.window.before], early + tile.size(),
                 means);
    if (early > 0) std::copy_n(means + early, tile.size(), out);
  }

  void run(Range tile, double* out) {
    const Statistic& statistic = smoother_.statistic;
    const Window& window = smoother_.window;
    const double* in = &padded_.y[tile.first - window.before];
    const Beside beside = padded_.beside(true);
    const bool is_weighted = !smoother_.window.weights.empty();
    if (is_short_box()) {
      run_from_period(tile, out);
      return;
    }
    filter_->put_beside(beside.from(tile.first - window.before - padded_.y.origin()));
    if (is_weighted && statistic.is_mean()) {
      // How a filter sums a tile depends on all that the tile holds, so each window is one.
      for (Index i = 0; i < tile.size(); ++i) filter_->run(in + i, 1, out + i);
    } else if (is_weighted || (statistic.spec().can(StatisticSpec::kExact) && !is_inward_ &&
                               tile.size() > smoother_.window.length)) {
      filter_->run(in, tile.size(), out);
      slider_.reset();
    } else {
      if (!slider_) slider_ = make_slider(statistic, smoother_.min_count);
      slider_->start_at(tile.first, beside);
      const std::span windows =
          windows_from(tile.first - window.before, tile.size(), window.length, windows_);
      for (Index i = 0; is_inward_ && i < tile.size(); ++i)
        windows_.data()[i] = window.within(size_, tile.first + i);
      slider_->run(padded_.y.held().data(), padded_.y.origin(), windows, out);
    }
  }

  Smoother smoother_;
  Index before_;
  Index after_;
  bool is_inward_;
  /// How many samples at an end its edge may depend on.
  Index outer_;
  Index size_ = 0;
  Index answered_ = 0;
  bool is_started_ = false;
  /// The samples until then.
  Backlog head_{0};
  Backlog padded_;
  std::unique_ptr<Slider> slider_;
  std::unique_ptr<Filter> filter_;
  Tiling tiling_;
  Buffer<Range> windows_;
  Buffer<double> means_;
};

}  // namespace

std::unique_ptr<Streamer> stream_of_samples(const Smoother& smoother) {
  return std::make_unique<SampleStreamer>(smoother);
}

}  // namespace boxwin::detail

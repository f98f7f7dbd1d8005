#include "base/parallel.hpp"

#include <atomic>
#include <exception>
#include <future>
#include <system_error>
#include <thread>
#include <utility>

namespace boxwin::detail {

namespace {

thread_local std::function<void()> current_poll;

/// Says what `Workers::poll` does on this thread, while it lives.
class Polling {
 public:
  explicit Polling(std::function<void()> poll)
      : outer_(std::exchange(current_poll, std::move(poll))) {}
  Polling(const Polling&) = delete;
  Polling& operator=(const Polling&) = delete;
  ~Polling() { current_poll = std::move(outer_); }

 private:
  std::function<void()> outer_;
};

/// What the threads of one run share. The first exception stops them all.
class Crew {
 public:
  Crew(Index jobs, Index workers, const Workers::Job& job, const Workers::Progress& progress)
      : jobs_(jobs), job_(job), progress_(progress), taken_(workers) {}

  /// Each worker starts on a share of its own, so two seldom fault in the same page of the output.
  void work(Index worker) {
    const Polling polling([this, worker] {
      if (worker == 0) report();
      if (failed_) throw std::runtime_error("another job has failed");
    });
    for (Index offset = 0; offset < std::ssize(taken_); ++offset) {
      const Index share = (worker + offset) % std::ssize(taken_);
      while (!failed_) {
        const Index number = start_of(share) + taken_[share]++;
        if (number >= start_of(share + 1)) break;
        guarded([&] { job_(number, worker); });
        ++finished_;
        if (worker == 0) report();
      }
    }
  }

  void report() {
    if (progress_ && !failed_)
      guarded([this] { progress_(static_cast<double>(finished_) / jobs_); });
  }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  [[nodiscard]] Index start_of(Index share) const { return jobs_ * share / std::ssize(taken_); }

  template <typename Step>
  void guarded(const Step& step) {
    try {
      step();
    } catch (...) {
      if (!failed_.exchange(true)) failure_ = std::current_exception();
    }
  }

  Index jobs_;
  const Workers::Job& job_;
  const Workers::Progress& progress_;
  std::vector<std::atomic<Index>> taken_;
  std::atomic<Index> finished_ = 0;
  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
};

}  // namespace

Workers::Workers(Index threads, Progress progress)
    : threads_(threads), progress_(std::move(progress)) {}

Index Workers::count_for(Index jobs) const {
  constexpr Index kMostThreads = 256;
  return std::max<Index>(1, std::min({jobs, threads_, kMostThreads}));
}

void Workers::run(Index jobs, const Job& job) const {
  const Index workers = count_for(jobs);
  if (workers == 1) {
    double done = 0;
    std::optional<Polling> polling;
    if (progress_) polling.emplace([&] { progress_(done); });
    for (Index number = 0; number < jobs; ++number) {
      job(number, 0);
      if (progress_) progress_(done = static_cast<double>(number + 1) / jobs);
    }
    return;
  }
  Crew crew(jobs, workers, job, progress_);
  std::vector<std::future<void>> helpers;
  helpers.reserve(workers - 1);
  for (Index worker = 1; worker < workers; ++worker) {
    try {
      helpers.push_back(std::async(std::launch::async, [&crew, worker] { crew.work(worker); }));
    } catch (const std::system_error&) {
      break;  // The threads that did start take over the other shares.
    }
  }
  crew.work(0);
  // Only this thread hears an interrupt, so it keeps listening while the others finish.
  for (const std::future<void>& helper : helpers) {
    while (helper.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready)
      crew.report();
  }
  crew.rethrow();
}

void Workers::poll() {
  if (current_poll) current_poll();
}

void Workers::run_parts(Index count, Index part, const std::function<void(Range)>& job) const {
  run(divide_up(count, part), [&](Index number, Index /*worker*/) {
    job({number * part, std::min(count, (number + 1) * part)});
  });
}

}  // namespace boxwin::detail

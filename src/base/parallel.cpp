#include "base/parallel.hpp"

#include <atomic>
#include <exception>
#include <future>
#include <system_error>
#include <thread>
#include <utility>

namespace boxwin::detail {

Workers::Workers(Index threads, Progress progress)
    : threads_(threads), progress_(std::move(progress)) {}

Index Workers::count_for(Index jobs) const {
  constexpr Index kMostThreads = 256;
  return std::max<Index>(1, std::min({jobs, threads_, kMostThreads}));
}

void Workers::run(Index jobs, const Job& job) const {
  const Index workers = count_for(jobs);
  if (workers == 1) {
    for (Index number = 0; number < jobs; ++number) {
      job(number, 0);
      if (progress_) progress_(static_cast<double>(number + 1) / jobs);
    }
    return;
  }
  // Each worker starts on a share of its own, so two seldom fault in the same page of the output.
  const auto share_start = [&](Index share) { return jobs * share / workers; };
  std::vector<std::atomic<Index>> taken(workers);
  std::atomic<Index> finished = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;

  const auto guarded = [&](const auto& step) {
    try {
      step();
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
  const auto report = [&] {
    if (progress_ && !failed) progress_(static_cast<double>(finished) / jobs);
  };
  const auto work = [&](Index worker) {
    for (Index offset = 0; offset < workers; ++offset) {
      const Index share = (worker + offset) % workers;
      while (!failed) {
        const Index number = share_start(share) + taken[share]++;
        if (number >= share_start(share + 1)) break;
        job(number, worker);
        ++finished;
        if (worker == 0) report();
      }
    }
  };

  std::vector<std::future<void>> helpers;
  helpers.reserve(workers - 1);
  for (Index worker = 1; worker < workers; ++worker) {
    try {
      helpers.push_back(
          std::async(std::launch::async, [&, worker] { guarded([&] { work(worker); }); }));
    } catch (const std::system_error&) {
      break;  // The threads that did start take over the other shares.
    }
  }
  guarded([&] { work(0); });
  // Only this thread hears an interrupt, so it keeps listening while the others finish.
  for (const std::future<void>& helper : helpers) {
    while (helper.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready)
      guarded(report);
  }
  if (failure) std::rethrow_exception(failure);
}

void Workers::run_parts(Index count, Index part, const std::function<void(Range)>& job) const {
  run(divide_up(count, part), [&](Index number, Index /*worker*/) {
    job({number * part, std::min(count, (number + 1) * part)});
  });
}

}  // namespace boxwin::detail

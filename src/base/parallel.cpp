#include "base/parallel.hpp"

#include <atomic>
#include <exception>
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
  // Each worker starts on a share of its own, so two seldom fault in the same page of the output.
  const auto share_start = [&](Index share) { return jobs * share / workers; };
  std::vector<std::atomic<Index>> taken(workers);
  std::atomic<Index> finished = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;

  const auto work = [&](Index worker) {
    try {
      for (Index offset = 0; offset < workers; ++offset) {
        const Index share = (worker + offset) % workers;
        while (!failed) {
          const Index number = share_start(share) + taken[share]++;
          if (number >= share_start(share + 1)) break;
          job(number, worker);
          const Index done = ++finished;
          if (worker == 0 && progress_) progress_(static_cast<double>(done) / jobs);
        }
      }
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };

  std::vector<std::thread> helpers;
  helpers.reserve(workers - 1);
  for (Index worker = 1; worker < workers; ++worker) {
    try {
      helpers.emplace_back(work, worker);
    } catch (const std::system_error&) {
      break;  // The threads that did start take over the other shares.
    }
  }
  work(0);
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

void Workers::run_parts(Index count, Index part, const std::function<void(Range)>& job) const {
  run(divide_up(count, part), [&](Index number, Index /*worker*/) {
    job({number * part, std::min(count, (number + 1) * part)});
  });
}

}  // namespace boxwin::detail

#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "base/numbers.hpp"

namespace boxwin::detail {

/// Runs numbered jobs on several threads.
///
/// Threads live for one `run`, so nothing is left to break in a forked child. Callers cut their
/// work into jobs without asking how many threads there are, which keeps results the same.
class Workers {
 public:
  using Progress = std::function<void(double done)>;
  using Job = std::function<void(Index job, Index worker)>;

  explicit Workers(Index threads = 1, Progress progress = {});

  /// One thread, which runs the jobs in order and reports as these do.
  [[nodiscard]] Workers alone() const { return Workers(1, progress_); }

  /// How many workers share this many jobs.
  [[nodiscard]] Index count_for(Index jobs) const;

  /// Runs jobs 0 ... jobs - 1. The first exception stops the rest and is thrown here.
  void run(Index jobs, const Job& job) const;

  /// The same, as `job(number, state)`, with a state from `make_state()` for each worker.
  template <typename MakeState, typename JobWithState>
  void run_with(Index jobs, const MakeState& make_state, const JobWithState& job) const {
    // States that shared a cache line would slow each other's threads.
    struct alignas(128) Apart {
      std::optional<decltype(make_state())> state;
    };
    std::vector<Apart> states(count_for(jobs));
    run(jobs, [&](Index number, Index worker) {
      auto& state = states[worker].state;
      job(number, state ? *state : state.emplace(make_state()));
    });
  }

  /// Runs `job` on consecutive parts of 0 ... count - 1, each at most `part` long.
  void run_parts(Index count, Index part, const std::function<void(Range)>& job) const;

  /// For a job that may take long, to call now and then. It throws if the run is to stop.
  static void poll();

 private:
  Index threads_;
  Progress progress_;
};

}  // namespace boxwin::detail

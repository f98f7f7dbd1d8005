#include "api/many.hpp"

#include <atomic>
#include <exception>
#include <thread>

#include "api/plan.hpp"
#include "api/validate.hpp"

namespace boxwin::detail {

void for_each_series(Index count, Index length, const Options& options,
                     const std::function<void(Index, const Options&)>& work) {
  constexpr Index kLong = 1 << 17;
  constexpr Index kSamplesPerJob = 1 << 14;
  if (count == 1 || length >= kLong) {
    for (Index number = 0; number < count; ++number) work(number, options);
    return;
  }

  const bool window_is_given = is_given(options);
  const Index per_job = window_is_given ? divide_up(kSamplesPerJob, std::max<Index>(1, length)) : 1;
  check_ranges(options);

  // One series can take long, so the calling thread keeps reporting from inside it. If that throws,
  // the other threads give up theirs.
  struct Abandoned : std::exception {};
  std::atomic<bool> stopped = false;
  std::atomic<Index> finished = 0;
  Options own = options;
  own.progress = [&](double done) {
    try {
      if (options.progress) options.progress(done);
    } catch (...) {
      stopped = true;
      throw;
    }
  };
  const Workers workers = workers_for(own);
  own.threads = 1;
  own.progress = [&, caller = std::this_thread::get_id()](double /*done*/) {
    if (stopped) throw Abandoned();
    if (options.progress && std::this_thread::get_id() == caller)
      options.progress(static_cast<double>(finished) / count);
  };
  workers.run_parts(count, per_job, [&](Range part) {
    try {
      for (Index number = part.first; number < part.last; ++number, ++finished) work(number, own);
    } catch (const Abandoned&) {
      return;
    } catch (...) {
      stopped = true;
      throw;
    }
  });
}

}  // namespace boxwin::detail

#include "filter/sweep.hpp"

#include <mutex>
#include <type_traits>
#include <utility>

namespace boxwin::detail {

Sweep::Sweep(const Samples& samples, Range positions, const Window& window,
             FilterFactory make_filter, const Companions& companions)
    : samples_(samples),
      positions_(positions),
      before_(window.before),
      after_(window.length - 1 - window.before),
      companions_(companions),
      make_filter_(std::move(make_filter)),
      first_filter_(make_filter_()),
      tiling_(first_filter_->tiling()) {}

/// Starting on the filter's period gives a piece of a series the bits that the whole would get.
Index Sweep::first_position() const {
  return positions_.first < 0 ? positions_.first
                              : positions_.first / tiling_.period * tiling_.period;
}

Index Sweep::job_length() const {
  constexpr double kJobNanoseconds = 1e5;  // Several times what a thread takes to start.
  return round_up(1 + std::lround(kJobNanoseconds / tiling_.cost), tiling_.tile);
}

Index Sweep::jobs() const { return divide_up(positions_.last - first_position(), job_length()); }

template <typename Step>
void Sweep::for_each_tile(const Workers& workers, const Step& step) {
  const auto work = [&](Index job, Worker& worker) {
    const Index first = first_position() + job * job_length();
    const Index last = std::min(first + job_length(), positions_.last);
    for (Index start = first; start < last; start += tiling_.tile) {
      step(job, worker, Range{start, std::min(start + tiling_.tile, last)});
    }
  };
  std::mutex making;
  const auto make_worker = [&] {
    const std::scoped_lock lock(making);
    return Worker{first_filter_ ? std::move(first_filter_) : make_filter_(), {}, {}};
  };
  workers.run_with(jobs(), make_worker, work);
}

void Sweep::run(Worker& worker, Range tile, double* out) const {
  // A window may start after its own sample, which some filters read.
  const Index early = before_ < 0 ? 1 : 0;
  const Range needed{tile.first - before_ - early, tile.last + after_ + kernels::kSlack};
  worker.filter->put_beside(companions_.read(needed, worker.beside).from(early));
  worker.filter->run(samples_.read(needed, worker.input) + early, tile.size(), out);
}

template <typename T>
void Sweep::write(T* out, const Workers& workers) {
  for_each_tile(workers, [&](Index /*job*/, Worker& worker, Range tile) {
    const Index start = tile.first - positions_.first;
    if constexpr (std::is_same_v<T, double>) {
      if (start >= 0) return run(worker, tile, out + start);
    }
    double* values = worker.output.reserve(tile.size());
    run(worker, tile, values);
    const Index early = std::clamp<Index>(-start, 0, tile.size());
    if constexpr (std::is_same_v<T, float>) {
      kernels::convert(values + early, tile.size() - early, out + std::max<Index>(0, start));
    } else {
      std::copy(values + early, values + tile.size(), out);
    }
  });
}

template void Sweep::write(float*, const Workers&);
template void Sweep::write(double*, const Workers&);

kernels::Total Sweep::total(double cap, const Workers& workers) {
  tiling_.period = 1;
  std::vector<kernels::Total> of_job(jobs());
  for_each_tile(workers, [&](Index job, Worker& worker, Range tile) {
    run(worker, tile, worker.output.reserve(tile.size()));
    of_job[job] += kernels::total_present(worker.output.data(), tile.size(), cap);
  });
  kernels::Total total;
  for (const kernels::Total& part : of_job) total += part;
  return total;
}

void Sweep::visit(Index unit, const Workers& workers,
                  const std::function<void(Range, const double*)>& use) {
  tiling_ = {round_up(tiling_.tile, unit), 1, tiling_.cost};
  for_each_tile(workers, [&](Index /*job*/, Worker& worker, Range tile) {
    run(worker, tile, worker.output.reserve(tile.size()));
    use(tile, worker.output.data());
  });
}

}  // namespace boxwin::detail

// What the parts of boxwin._core share. The binding converts and calls; it decides nothing.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <chrono>
#include <memory>
#include <span>
#include <thread>

#include "api/option_table.hpp"
#include "boxwin/boxwin.hpp"

namespace boxwin::detail::python {

namespace nb = nanobind;

template <typename T>
using Vector = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <typename T>
std::span<T> span_of(const Vector<T>& array) {
  return {array.data(), array.size()};
}

/// A NumPy array that takes over the vector's memory.
template <typename T>
nb::object to_numpy(std::vector<T> values) {
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  const nb::capsule owner(
      owned.get(), [](void* vector) noexcept { delete static_cast<std::vector<T>*>(vector); });
  std::vector<T>& kept = *owned.release();
  return nb::ndarray<nb::numpy, T, nb::ndim<1>>(kept.data(), {kept.size()}, owner).cast();
}

/// The fields of boxwin.Selection, by name.
nb::dict to_python(Selection selection);

/// Options from keywords of the same names. Their `progress` lets Ctrl-C through.
Options to_options(const nb::dict& keywords);

/// That of the keyword "function", or else the one that takes the statistic.
Task to_task(const nb::dict& keywords, const Options& options);

/// From a boxwin._times.Times, which must outlive the result, or None.
Times to_times(nb::handle times);

/// Adds what Python reads of the table of options.
void bind_options(nb::module_& module);

/// Calls `enter`, which takes the GIL or runs Python. Once Python is shutting down, it ends any
/// other thread that does so by unwinding its stack, which no C++ here survives. Such a thread
/// waits for the process to end instead, as it would from Python 3.14 on.
template <typename Enter>
auto enter_python(const Enter& enter) {
  struct Guard {
    ~Guard() {
      while (is_armed) std::this_thread::sleep_for(std::chrono::hours(1));
    }
    volatile bool is_armed = true;
  } guard;
  try {
    const auto result = enter();
    guard.is_armed = false;
    return result;
  } catch (const std::exception&) {
    guard.is_armed = false;
    throw;
  }
}

/// Lets go of the GIL while it lives.
class WithoutGil {
 public:
  WithoutGil() = default;
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  // NOLINTNEXTLINE(bugprone-exception-escape): taking the GIL throws nothing.
  ~WithoutGil() {
    enter_python([this] {
      PyEval_RestoreThread(state_);
      return true;
    });
  }

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

/// Runs `work` without the GIL, unless it has a Python loss to call.
template <typename Work>
auto unlocked(const Options& options, const Work& work) {
  if (std::holds_alternative<Loss>(options.stat)) return work();
  const WithoutGil released;
  return work();
}

/// Adds the function that smooths, selects and fits in memory, and Stream.
void bind_panel(nb::module_& module);

/// Adds BoxPlan, which filters images and chooses their box.
void bind_images(nb::module_& module);

/// Adds the functions that work on a series in pieces.
void bind_pieces(nb::module_& module);

}  // namespace boxwin::detail::python

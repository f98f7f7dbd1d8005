// What the parts of boxwin._core share. The binding converts and calls; it decides nothing.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <chrono>
#include <memory>
#include <span>
#include <thread>

#include "boxwin/names.hpp"
#include "boxwin/pieces.hpp"

namespace boxwin::python {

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

inline std::string from_bytes(nb::handle object) {
  const auto bytes = nb::cast<nb::bytes>(object);
  return {bytes.c_str(), bytes.size()};
}

/// The fields of boxwin.Selection, by name.
nb::dict to_python(Selection selection);

/// Options from keywords of the same names. Their `progress` lets Ctrl-C through.
Options to_options(const nb::dict& keywords);

/// The code, the text and the option of those that are warnings.
nb::list to_warnings(std::span<const Note> notes);

/// A call as Python describes it, and the memory that it points into. Beside the options, the
/// keywords may hold "function", "axes", "are_axes_assumed" and "each". Each array is a tuple of y,
/// its mask or None, its name or None, and the places for its results. A piece is a
/// boxwin._dask.pieces.Piece or None.
class BoundCall {
 public:
  BoundCall(const nb::dict& keywords, const nb::list& arrays, nb::handle piece = nb::none());
  BoundCall(const BoundCall&) = delete;
  BoundCall& operator=(const BoundCall&) = delete;

  Options options;
  Call call;
  bool calls_python;

 private:
  struct Release {
    void operator()(Py_buffer* buffer) const {
      PyBuffer_Release(buffer);
      delete buffer;
    }
  };

  View view_of_array(nb::handle array, int flags);

  std::vector<std::unique_ptr<Py_buffer, Release>> buffers_;
  std::vector<Data> data_;
  std::vector<Options> each_;
  std::vector<Stretch> stretches_;
  std::string basis_;
  Piece piece_{};
};

inline bool has_loss(const Options& options) { return std::holds_alternative<Loss>(options.stat); }

/// From a boxwin._convert.times.Times, which must outlive the result, or None.
Times to_times(nb::handle times, const Options& options);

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
auto unlocked(bool calls_python, const Work& work) {
  if (calls_python) return work();
  const WithoutGil released;
  return work();
}

/// Adds `run` and Stream.
void bind_run(nb::module_& module);

/// Adds the functions that work on an array in pieces.
void bind_pieces(nb::module_& module);

}  // namespace boxwin::python

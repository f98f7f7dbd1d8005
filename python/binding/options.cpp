#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <set>

#include "binding.hpp"

namespace boxwin::python {
namespace {

[[noreturn]] void refuse(std::string_view name, std::string_view wanted, nb::handle value) {
  throw nb::type_error(
      nb::str("{} must be {}, not {}").format(name, wanted, nb::inst_name(value)).c_str());
}

double to_real(std::string_view name, nb::handle value) {
  const double number = PyFloat_AsDouble(value.ptr());
  if (PyErr_Occurred() == nullptr) return number;
  PyErr_Clear();
  refuse(name, "a number", value);
}

/// The value of a keyword. The caller's keywords keep it alive.
class Keyword final : public OptionValue {
 public:
  Keyword(std::string_view name, nb::handle value) : name_(name), value_(value) {}

  [[nodiscard]] std::string_view name() const override { return name_; }

  [[nodiscard]] bool flag() const override {
    if (!PyLong_Check(value_.ptr()) && !nb::hasattr(value_, "dtype"))
      refuse(name_, "True or False", value_);
    return static_cast<bool>(nb::bool_(value_));
  }

  [[nodiscard]] std::int64_t integer() const override {
    if (PyIndex_Check(value_.ptr()) == 0 || PyBool_Check(value_.ptr()))
      refuse(name_, "an integer", value_);
    // One too large for the type is clipped, and then refused by the core.
    const std::int64_t number = PyNumber_AsSsize_t(value_.ptr(), nullptr);
    if (PyErr_Occurred() == nullptr) return number;
    PyErr_Clear();
    refuse(name_, "an integer", value_);
  }

  [[nodiscard]] double number() const override { return to_real(name_, value_); }

  [[nodiscard]] std::vector<double> numbers() const override {
    const auto array = nb::cast<Vector<const double>>(value_);
    return {array.data(), array.data() + array.size()};
  }

  [[nodiscard]] std::string_view word() const override {
    if (!nb::isinstance<nb::str>(value_))
      refuse(name_, name_ == "stat" ? "a string or a function f(y, x)" : "a string", value_);
    return nb::cast<std::string_view>(value_);
  }

  [[nodiscard]] bool is_number() const override { return !nb::isinstance<nb::str>(value_); }

  [[nodiscard]] std::vector<std::int64_t> sides() const override {
    std::vector<std::int64_t> sides;
    if (!nb::isinstance<nb::tuple>(value_)) return sides;
    for (const nb::handle side : value_)
      sides.push_back(Keyword("a side of the box", side).integer());
    return sides;
  }

  [[nodiscard]] Loss loss() const override {
    if (PyCallable_Check(value_.ptr()) == 0) return {};
    return [f = value_](double y, double x) {
      // Nothing that needs the GIL to be destroyed may live while the function runs.
      const nb::handle result =
          enter_python([&] { return PyObject_CallFunction(f.ptr(), "dd", y, x); });
      if (!result.is_valid()) throw nb::python_error();
      return to_real("stat: what the loss returns", nb::steal(result));
    };
  }

  [[nodiscard]] std::optional<Footprint> footprint() const override {
    if (nb::isinstance<nb::str>(value_)) return {};
    const auto array = nb::cast<nb::ndarray<const bool, nb::c_contig, nb::device::cpu>>(value_);
    return Footprint{{array.shape_ptr(), array.shape_ptr() + array.ndim()},
                     {array.data(), array.data() + array.size()}};
  }

 private:
  std::string_view name_;
  nb::handle value_;
};

bool is_about_call(std::string_view name) {
  return name == "function" || name == "axes" || name == "are_axes_assumed" || name == "each" ||
         name == "dtype";
}

bool may_be_empty(std::string_view name) {
  static const std::set<std::string_view> kNames = [] {
    std::set<std::string_view> names;
    for (const Task task : {Task::moving, Task::fit, Task::despike}) {
      for (const OptionInfo& option : options_of(task)) {
        if (option.default_value.index() == 0) names.insert(option.name);
      }
    }
    return names;
  }();
  return kNames.contains(name);
}

unsigned long main_thread = 0;

/// Raises KeyboardInterrupt if one is due. It asks for the GIL at most twenty times a second.
std::function<void(double)> signal_check() {
  using Clock = std::chrono::steady_clock;
  // Python runs signal handlers on its main thread alone.
  if (PyThread_get_thread_ident() != main_thread) return {};
  return [](double /*done*/) {
    thread_local Clock::time_point due;
    if (Clock::now() < due) return;
    const nb::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    due = Clock::now() + std::chrono::milliseconds(50);
  };
}

}  // namespace

void bind_options(nb::module_& module) {
  main_thread = nb::cast<unsigned long>(
      nb::module_::import_("threading").attr("main_thread")().attr("ident"));
  const nb::object on_fork =
      nb::getattr(nb::module_::import_("os"), "register_at_fork", nb::none());
  if (!on_fork.is_none())
    on_fork(nb::arg("after_in_child") =
                nb::cpp_function([] { main_thread = PyThread_get_thread_ident(); }));
  module.def("options_of", [](std::string_view function) {
    nb::dict rows;
    for (const OptionInfo& option : options_of(task_named(function))) {
      nb::dict row;
      row["type"] = option.type;
      row["default"] = option.default_value;
      row["choices"] = std::vector(option.choices.begin(), option.choices.end());
      row["help"] = option.help;
      rows[nb::cast(option.name)] = row;
    }
    return rows;
  });
  module.def("is_lent",
             [](std::string_view option, std::string_view function, bool are_edges_given) {
               return is_lent(option, task_named(function), are_edges_given);
             });
  module.def("statistics", [] {
    nb::dict rows;
    for (const StatisticInfo& one : statistics())
      rows[nb::cast(one.name)] = nb::make_tuple(one.is_estimate, one.unit_power, one.is_distance);
    return rows;
  });
}

Times to_times(nb::handle times, const Options& options) {
  const bool needs_shifts = options.span && options.span->months > 0;
  if (times.is_none()) return {};
  const nb::object array = times.attr("array");
  Vector<const double> values;
  if (nb::try_cast(array, values, false)) return {.values = span_of(values)};
  Times ticks{span_of(nb::cast<Vector<const std::int64_t>>(array, false)),
              nb::cast<std::int64_t>(times.attr("unit"))};
  if (!needs_shifts) return ticks;
  const std::span pairs =
      span_of(nb::cast<Vector<const std::int64_t>>(times.attr("shifts"), false));
  ticks.shifts = {reinterpret_cast<const Times::Shift*>(pairs.data()), pairs.size() / 2};
  return ticks;
}

Options to_options(const nb::dict& keywords) {
  Options options{.progress = signal_check()};
  nb::handle times = nb::none();
  for (const auto [key, value] : keywords) {
    const auto name = nb::cast<std::string_view>(key);
    if (name == "times") {
      times = value;
    } else if (name == "by") {
      options.by = span_of(nb::cast<Vector<const std::int64_t>>(value, false));
    } else if (name == "other" || name == "sample_weights") {
      (name == "other" ? options.other : options.sample_weights) =
          span_of(nb::cast<Vector<const double>>(value, false));
    } else if (!is_about_call(name) && !(value.is_none() && may_be_empty(name))) {
      set_option(options, name, Keyword(name, value));
    }
  }
  options.times = to_times(times, options);
  return options;
}

}  // namespace boxwin::python

// Arrays in memory, and streams.
#include <nanobind/stl/array.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <bit>
#include <mutex>

#include "binding.hpp"

namespace boxwin::python {
namespace {

/// In the order of `Type`, as NumPy names them.
constexpr std::string_view kTypeCodes[] = {"u1", "i1", "u2", "i2", "u4",
                                           "i4", "u8", "i8", "f4", "f8"};

Type type_of(const Py_buffer& buffer) {
  const char letter = std::string_view(buffer.format).back();
  if (letter == 'f' || letter == 'd') return letter == 'f' ? Type::f32 : Type::f64;
  if (std::string_view("?bBhHiIlLqQ").find(letter) == std::string_view::npos)
    throw nb::type_error("y must hold real numbers");
  return static_cast<Type>(2 * std::countr_zero<std::size_t>(buffer.itemsize) +
                           (letter >= 'a' ? 1 : 0));
}

nb::tuple run_call(const nb::dict& keywords, const nb::list& arrays, bool explains,
                   nb::handle piece) {
  BoundCall bound(keywords, arrays, piece);
  bound.call.detail = explains ? Call::Detail::all : Call::Detail::nothing;
  Report report = unlocked(bound.calls_python, [&] { return run(bound.call, bound.options); });
  if (report.pooled) report.selections = {std::move(*report.pooled)};
  nb::list selections;
  for (std::size_t i = 0; explains && i < report.selections.size(); ++i)
    selections.append(to_python(std::move(report.selections[i])));
  return nb::make_tuple(selections, to_warnings(report.warnings));
}

/// A stream, with the keywords that keep its loss alive.
struct BoundStream {
  explicit BoundStream(const nb::dict& given)
      : keywords(given), options(to_options(given)), stream(options) {}

  nb::object push(const Vector<const double>& y, nb::handle stamps, nb::handle other,
                  nb::handle weights) {
    const Times times = to_times(stamps, options);
    const auto beside = [](nb::handle given) {
      return given.is_none() ? std::span<const double>()
                             : span_of(nb::cast<Vector<const double>>(given, false));
    };
    const std::array more = {beside(other), beside(weights)};
    return to_numpy(exclusively([&] { return stream.push(span_of(y), times, more[0], more[1]); }));
  }

  template <typename Work>
  std::vector<double> exclusively(const Work& work) {
    const std::unique_lock lock(in_use, std::try_to_lock);
    if (!lock) throw std::runtime_error("another thread is using this Stream");
    return unlocked(has_loss(options), work);
  }

  nb::dict keywords;
  Options options;
  Stream stream;
  std::mutex in_use;
};

}  // namespace

View BoundCall::view_of_array(nb::handle array, int flags) {
  if (array.is_none()) return {};
  auto taken = std::make_unique<Py_buffer>();
  if (PyObject_GetBuffer(array.ptr(), taken.get(), flags) != 0) throw nb::python_error();
  const Py_buffer& buffer = *buffers_.emplace_back(taken.release());
  return {buffer.buf,
          type_of(buffer),
          {buffer.shape, buffer.shape + buffer.ndim},
          {buffer.strides, buffer.strides + buffer.ndim},
          buffer.format[0] == (std::endian::native == std::endian::little ? '>' : '<')};
}

BoundCall::BoundCall(const nb::dict& keywords, const nb::list& arrays, nb::handle piece)
    : options(to_options(keywords)), calls_python(has_loss(options)) {
  for (const auto [key, value] : keywords) {
    const auto name = nb::cast<std::string_view>(key);
    if (name == "function") call.task = task_named(nb::cast<std::string_view>(value));
    if (name == "axes") call.axes = nb::cast<int>(value);
    if (name == "are_axes_assumed") call.are_axes_assumed = nb::cast<bool>(value);
    if (name == "times" && !value.is_none())
      call.timeline.origin = static_cast<Timeline::Origin>(nb::cast<int>(value.attr("origin")));
    if (name != "each") continue;
    for (const nb::handle own : value)
      calls_python |= has_loss(each_.emplace_back(to_options(nb::cast<nb::dict>(own))));
  }
  // Only the thread that holds the GIL can call a Python loss.
  if (calls_python && options.threads.value_or(1) >= 1) options.threads = 1;
  buffers_.reserve(2 * arrays.size());
  for (const nb::handle array : arrays) {
    const auto parts = nb::borrow<nb::tuple>(array);
    Data& data = data_.emplace_back(Data{.y = view_of_array(parts[0], PyBUF_RECORDS_RO),
                                         .mask = view_of_array(parts[1], PyBUF_RECORDS_RO)});
    if (!parts[2].is_none()) data.name = nb::cast<std::string>(parts[2]);
    const std::array results = {&data.values, &data.lower, &data.upper};
    for (std::size_t r = 3; r < parts.size(); ++r)
      *results.at(r - 3) = view_of_array(parts[r], PyBUF_RECORDS);
  }
  call.data = data_;
  call.each = each_;
  if (piece.is_none()) return;
  if (nb::cast<std::string>(piece.attr("stamp")) != stamp())
    throw std::runtime_error(
        "this task is from another boxwin: install one release on all machines");
  for (const auto& [first, last, origin, end, size, start] :
       nb::cast<std::vector<std::array<std::int64_t, 6>>>(piece.attr("stretches")))
    stretches_.push_back({first, last, origin, end, size, start});
  basis_ = from_bytes(piece.attr("basis"));
  call.piece = &(piece_ = {stretches_, basis_});
}

void bind_run(nb::module_& module) {
  using nb::literals::operator""_a;
  module.def("run", run_call, "options"_a, "arrays"_a, "explains"_a = false,
             "piece"_a.none() = nb::none());
  module.def("result_type", [](const nb::dict& keywords, const nb::list& arrays) {
    const BoundCall bound(keywords, arrays);
    const Options& own = bound.call.each.empty() ? bound.options : bound.call.each[0];
    return kTypeCodes[static_cast<int>(result_type(bound.call, bound.call.data[0], own))];
  });
  nb::class_<BoundStream>(module, "Stream")
      .def(nb::init<const nb::dict&>())
      .def("push", &BoundStream::push, "y"_a, "times"_a.none(), "other"_a.none() = nb::none(),
           "sample_weights"_a.none() = nb::none())
      .def("finish", [](BoundStream& bound) {
        return to_numpy(bound.exclusively([&] { return bound.stream.finish(); }));
      });
}

}  // namespace boxwin::python

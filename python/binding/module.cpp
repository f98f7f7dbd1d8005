#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "api/many.hpp"
#include "binding.hpp"
#include "kernels/targets.hpp"
#include "series/spacing.hpp"

namespace boxwin::detail::python {

nb::dict to_python(Selection selection) {
  nb::dict fields;
  fields["window"] = selection.window;
  fields["weights"] = to_numpy(std::move(selection.weights));
  fields["score"] = selection.score;
  fields["windows"] = to_numpy(std::move(selection.windows));
  fields["scores"] = to_numpy(std::move(selection.scores));
  fields["exhaustive"] = selection.exhaustive;
  fields["notes"] = selection.notes;
  return fields;
}

namespace {

/// Floats or doubles of any number of dimensions, with a series along the last.
using Lines = nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>;

/// One series of such an array.
struct Line {
  /// Calls `use` with a pointer of the right type to this line's place in `array`.
  template <typename Use>
  void visit(const Use& use) const {
    is_float ? use(static_cast<float*>(data)) : use(static_cast<double*>(data));
  }

  void* data;
  std::size_t size;
  bool is_float;
};

std::vector<Line> lines_of(const nb::list& arrays) {
  std::vector<Line> lines;
  for (const nb::handle given : arrays) {
    const auto array = nb::cast<Lines>(given, false);
    const std::size_t length = array.shape(array.ndim() - 1);
    auto* bytes = static_cast<char*>(const_cast<void*>(array.data()));
    // An empty series is one line, for the core to refuse.
    for (std::size_t i = 0; i < (length == 0 ? 1 : array.size() / length); ++i)
      lines.push_back(
          {bytes + i * length * array.itemsize(), length, array.itemsize() == sizeof(float)});
  }
  return lines;
}

/// Calls `work(number, samples, options)` for each line, without the GIL.
template <typename Work>
void for_each_line(const std::vector<Line>& lines, const nb::dict& keywords, const Work& work) {
  const Options options = to_options(keywords);
  unlocked(options, [&] {
    for_each_series(std::ssize(lines), lines.empty() ? 0 : lines[0].size, options,
                    [&](Index i, const Options& own) {
                      lines[i].visit([&]<typename T>(T* y) {
                        work(i, std::span<const T>(y, lines[i].size), own);
                      });
                    });
  });
}

void smooth_lines(const nb::list& y, const nb::list& out, const nb::dict& keywords) {
  const std::vector<Line> outputs = lines_of(out);
  for_each_line(lines_of(y), keywords,
                [&]<typename T>(Index i, std::span<const T> line, const Options& own) {
                  smooth(line, {static_cast<T*>(outputs[i].data), outputs[i].size}, own);
                });
}

nb::list select_lines(const nb::list& y, const nb::dict& keywords) {
  const std::vector<Line> lines = lines_of(y);
  std::vector<Selection> selections(lines.size());
  for_each_line(lines, keywords,
                [&](Index i, auto line, const Options& own) { selections[i] = select(line, own); });
  nb::list results;
  for (Selection& selection : selections) results.append(to_python(std::move(selection)));
  return results;
}

template <typename T>
void bind_series(nb::module_& module) {
  const auto y = nb::arg("y").noconvert();
  const auto options = nb::arg("options");
  module.def(
      "objective",
      [](const Vector<const T>& series, const Vector<const double>& weights,
         const nb::dict& keywords) {
        const Options own = to_options(keywords);
        return unlocked(own, [&] { return objective(span_of(series), span_of(weights), own); });
      },
      y, nb::arg("weights"), options);
  module.def(
      "best_vertex",
      [](const Vector<const T>& series, const std::vector<std::vector<double>>& vertices,
         const nb::dict& keywords) {
        const Options own = to_options(keywords);
        return unlocked(own, [&] { return best_vertex(span_of(series), vertices, own); });
      },
      y, nb::arg("vertices"), options);
  module.def(
      "autocorrelation",
      [](const Vector<const T>& series) {
        return to_numpy(unlocked({}, [&] { return autocorrelation(span_of(series)); }));
      },
      y);
}

}  // namespace
}  // namespace boxwin::detail::python

NB_MODULE(_core, module) {
  using namespace boxwin::detail::python;
  module.attr("version") = BOXWIN_VERSION;
  bind_series<double>(module);
  bind_series<float>(module);
  module.def("smooth", smooth_lines, nb::arg("y"), nb::arg("out"), nb::arg("options"));
  module.def("select", select_lines, nb::arg("y"), nb::arg("options"));
  bind_pieces(module);
  bind_options(module);
  module.def(
      "spacing",
      [](const Vector<const std::int64_t>& ticks, std::int64_t unit) {
        const boxwin::detail::Spacing spacing({span_of(ticks), unit});
        nb::dict fields;
        fields["is_even"] = spacing.is_even;
        fields["descends"] = spacing.descends && spacing.steps_back + spacing.repeats == 0;
        return fields;
      },
      nb::arg("ticks"), nb::arg("unit"));
  module.def("targets", boxwin::detail::kernels::targets);
  module.def("use_target",
             [](const std::string& name) { boxwin::detail::kernels::use_target(name); });
  module.def("decompose", [](const Vector<const double>& weights) {
    boxwin::Mixture mixture = boxwin::decompose(span_of(weights));
    return nb::make_tuple(mixture.epsilon, to_numpy(std::move(mixture.p)));
  });
}

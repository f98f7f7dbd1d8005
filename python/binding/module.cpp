#include <nanobind/stl/array.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <bit>

#include "binding.hpp"

#ifdef BOXWIN_REFIT
#include "noise/tuning.hpp"
#endif

namespace boxwin::python {

nb::dict to_python(Selection selection) {
  nb::dict fields;
  fields["window"] = selection.window;
  fields["weights"] = to_numpy(std::move(selection.weights));
  fields["score"] = selection.score;
  fields["windows"] = to_numpy(std::move(selection.windows));
  fields["scores"] = to_numpy(std::move(selection.scores));
  fields["exhaustive"] = selection.exhaustive;
  fields["notes"] = selection.notes;
  fields["span"] = nb::none();
  if (const auto& span = selection.span)
    fields["span"] = span->duration ? nb::cast(span->duration->count()) : nb::cast(span->size);
  if (selection.span && selection.span->months > 0) fields["span"] = describe(*selection.span);
  fields["spans"] = to_numpy(std::move(selection.spans));
  fields["edges"] = name_of(selection.options.edges.value_or(Edges::shrink));
  fields["_are_edges_given"] = selection.are_edges_given;
  if (const auto& box = selection.box) {
    const auto& layers = selection.layers;
    fields["window"] = layers ? nb::make_tuple(*layers, box->rows, box->columns)
                              : nb::make_tuple(box->rows, box->columns);
    std::vector<std::int64_t> sides;
    for (std::size_t i = 0; i < selection.boxes.size(); ++i) {
      if (layers) sides.push_back(selection.scored_layers[i]);
      sides.insert(sides.end(), {selection.boxes[i].rows, selection.boxes[i].columns});
    }
    fields["windows"] = to_numpy(std::move(sides)).attr("reshape")(-1, layers ? 3 : 2);
  }
  return fields;
}

nb::list to_warnings(std::span<const Note> notes) {
  nb::list warnings;
  for (const Note& note : notes) {
    if (note.severity == Note::Severity::warning)
      warnings.append(nb::make_tuple(note.code, note.sentences(), note.option));
  }
  return warnings;
}

namespace {

template <typename T>
void bind_series(nb::module_& module) {
  const auto y = nb::arg("y").noconvert();
  const auto options = nb::arg("options");
  module.def(
      "objective",
      [](const Vector<const T>& series, const Vector<const double>& weights,
         const nb::dict& keywords) {
        const Options own = to_options(keywords);
        return unlocked(has_loss(own),
                        [&] { return objective(span_of(series), span_of(weights), own); });
      },
      y, nb::arg("weights"), options);
  module.def(
      "best_vertex",
      [](const Vector<const T>& series, const std::vector<std::vector<double>>& vertices,
         const nb::dict& keywords) {
        const Options own = to_options(keywords);
        return unlocked(has_loss(own), [&] { return best_vertex(span_of(series), vertices, own); });
      },
      y, nb::arg("vertices"), options);
  module.def(
      "autocorrelation",
      [](const Vector<const T>& series) {
        return to_numpy(unlocked(false, [&] { return autocorrelation(span_of(series)); }));
      },
      y);
}

}  // namespace
}  // namespace boxwin::python

NB_MODULE(_core, module) {
  using namespace boxwin::python;
  module.attr("version") = BOXWIN_VERSION;
  bind_series<double>(module);
  bind_series<float>(module);
  bind_run(module);
  bind_pieces(module);
  bind_options(module);
  module.def("describe_span", [](std::int64_t nanoseconds) {
    return boxwin::describe(std::chrono::nanoseconds(nanoseconds));
  });
  module.def("targets", boxwin::instruction_sets);
  module.def("use_target", boxwin::use_instruction_set);
#ifdef BOXWIN_REFIT
  // For bench/refit.py: the values in the order of their declaration.
  using boxwin::detail::AutoConstants;
  module.def("use_constants",
             [](const std::array<double, sizeof(AutoConstants) / sizeof(double)>& values) {
               boxwin::detail::fitted = std::bit_cast<AutoConstants>(values);
             });
#endif
  module.def("decompose", [](const Vector<const double>& weights) {
    boxwin::Mixture mixture = boxwin::decompose(span_of(weights));
    return nb::make_tuple(mixture.epsilon, to_numpy(std::move(mixture.p)));
  });
}

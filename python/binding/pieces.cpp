// An array in pieces, for Dask. Python moves the samples; every decision is the core's.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "binding.hpp"

namespace boxwin::python {
namespace {

nb::bytes to_bytes(const std::string& bytes) { return nb::bytes(bytes.data(), bytes.size()); }

nb::list to_lists(const Stretches& all) {
  nb::list axes;
  for (const std::vector<Stretch>& along : all) {
    nb::list own;
    for (const auto& [first, last, origin, end, size, start] : along)
      own.append(nb::make_tuple(first, last, origin, end, size, start));
    axes.append(own);
  }
  return axes;
}

}  // namespace

void bind_pieces(nb::module_& module) {
  module.attr("stamp") = stamp();
  module.def("reach_of", [](const nb::dict& keywords, const nb::list& arrays) {
    const BoundCall bound(keywords, arrays);
    const Reach reach = reach_of(bound.call, bound.options);
    return nb::make_tuple(reach.needs_whole, reach.needs_survey, reach.before, reach.after,
                          reach.width, reach.wraps, to_warnings(reach.warnings),
                          reach.is_worth_joining);
  });
  module.def("stretches_for", [](const nb::dict& keywords, const nb::list& arrays, const Cuts& cuts,
                                 const nb::bytes& basis) {
    const BoundCall bound(keywords, arrays);
    return to_lists(stretches_for(bound.call, bound.options, cuts, from_bytes(basis)));
  });
  module.def("survey", [](const nb::dict& keywords, const nb::list& arrays, const Cuts& cuts,
                          const nb::list& functions) {
    const BoundCall bound(keywords, arrays);
    std::vector<Ask> asks;
    for (const nb::handle ask : functions)
      asks.emplace_back([ask](const std::string& question, const Stretches& pieces) {
        return from_bytes(ask(to_bytes(question), to_lists(pieces)));
      });
    const Survey found = survey(bound.call, bound.options, cuts, asks);
    return nb::make_tuple(to_python(found.selection), found.delta, to_bytes(found.basis),
                          to_warnings(found.selection.typed_notes));
  });
  module.def("answer", [](const nb::dict& keywords, const nb::list& arrays, nb::handle piece,
                          const nb::bytes& question) {
    const BoundCall bound(keywords, arrays, piece);
    const std::string asked = from_bytes(question);
    return to_bytes(
        unlocked(bound.calls_python, [&] { return answer(bound.call, bound.options, asked); }));
  });
  module.def("add_answers", [](const nb::list& parts) {
    std::vector<std::string> answers;
    for (const nb::handle part : parts) answers.push_back(from_bytes(part));
    return to_bytes(add_answers(answers));
  });
}

}  // namespace boxwin::python

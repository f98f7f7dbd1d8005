#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include "api/box_plan.hpp"
#include "binding.hpp"

namespace boxwin::detail::python {
namespace {

using Pair = std::pair<Index, Index>;

PixelType known_type(std::string_view name) {
  const std::optional<PixelType> type = type_named(name);
  if (!type) throw nb::type_error("an image must hold real numbers");
  return *type;
}

/// A stack of images in a NumPy array, whose last two axes are rows and columns. The array protocol
/// tells of any byte order and alignment.
std::vector<Pixels> stack_of(nb::handle array, Pair origin) {
  const nb::object layout = array.attr("__array_interface__");
  const nb::tuple shape(array.attr("shape"));
  const nb::tuple strides(array.attr("strides"));
  const auto at = [](const nb::tuple& tuple, std::size_t axis) {
    return nb::cast<Index>(tuple[axis]);
  };
  const std::size_t rows = shape.size() - 2;
  const Pixels first{static_cast<std::byte*>(PyLong_AsVoidPtr(nb::object(layout["data"][0]).ptr())),
                     known_type(nb::cast<std::string>(layout["typestr"]).substr(1)),
                     {{origin.first, origin.first + at(shape, rows)},
                      {origin.second, origin.second + at(shape, rows + 1)}},
                     at(strides, rows),
                     at(strides, rows + 1),
                     !nb::cast<bool>(array.attr("dtype").attr("isnative"))};
  std::vector<Pixels> stack{first};
  for (std::size_t axis = 0; axis < rows; ++axis)
    stack = repeated(stack, at(shape, axis), at(strides, axis));
  return stack;
}

std::vector<Plane> planes_of(nb::handle array, nb::handle mask, Pair origin) {
  std::vector<Plane> planes;
  for (const Pixels& pixels : stack_of(array, origin)) planes.push_back({pixels});
  if (mask.is_none()) return planes;
  const std::vector<Pixels> masks = stack_of(mask, origin);
  for (std::size_t i = 0; i < planes.size(); ++i) planes[i].mask = masks.at(i);
  return planes;
}

void filter(const BoxPlan& plan, nb::handle array, nb::handle mask, Pair origin, nb::handle out,
            Pair start) {
  std::vector<Plane> planes = planes_of(array, mask, origin);
  const std::vector<Pixels> results = stack_of(out, start);
  for (std::size_t i = 0; i < planes.size(); ++i) planes[i].out = results.at(i);
  const WithoutGil released;
  plan.filter(planes);
}

nb::dict choose(const BoxPlan& plan, const nb::list& parts) {
  std::vector<Plane> samples;
  for (const nb::handle part : parts)
    samples.push_back(planes_of(nb::object(part[0]), nb::object(part[1]), {}).at(0));
  return to_python(unlocked({}, [&] { return plan.choose(samples); }));
}

}  // namespace

void bind_images(nb::module_& module) {
  using nb::literals::operator""_a;
  nb::class_<BoxPlan>(module, "BoxPlan")
      .def("__init__",
           [](BoxPlan* plan, const nb::dict& keywords, Pair size) {
             const Options options = to_options(keywords);
             new (plan) BoxPlan(options, to_task(keywords, options), {size.first, size.second});
           })
      .def_prop_ro("edges", [](const BoxPlan& plan) { return name_of(plan.edges); })
      .def_prop_ro("margins",
                   [](const BoxPlan& plan) {
                     const BoxSmoother box = plan.smoother();
                     return std::pair{Pair{box.rows.before, box.rows.after()},
                                      Pair{box.columns.before, box.columns.after()}};
                   })
      .def("result_type",
           [](const BoxPlan& plan, std::string_view type, bool is_masked) {
             return name_of(plan.result_type(known_type(type), is_masked));
           })
      .def("sample_regions",
           [](const BoxPlan& plan, Index count) {
             nb::list regions;
             for (const auto& [plane, region] : sample_regions(count, plan.image))
               regions.append(nb::make_tuple(plane, nb::slice(region.rows.first, region.rows.last),
                                             nb::slice(region.columns.first, region.columns.last)));
             return regions;
           })
      .def("choose", choose)
      .def("filter", filter, "array"_a, "mask"_a.none(), "origin"_a, "out"_a, "start"_a);
}

}  // namespace boxwin::detail::python

// Series in memory, and streams.
#include "api/panel.hpp"

#include <mutex>

#include "api/columns.hpp"
#include "api/validate.hpp"
#include "binding.hpp"

namespace boxwin::detail::python {
namespace {

/// Floats or doubles of any number of dimensions, with a series along the last.
using Block = nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>;

/// `results` holds the array's values, or those and its band, or nothing.
template <typename T>
void add_lines(const Block& y, nb::handle results, std::vector<AnyLine>& lines) {
  std::array<T*, 3> places{};
  std::size_t wanted = 0;
  for (const nb::handle result : results)
    places.at(wanted++) = static_cast<T*>(const_cast<void*>(nb::cast<Block>(result, false).data()));
  const std::size_t length = y.shape(y.ndim() - 1);
  // An empty series has an empty result. To choose for, it is a line that the core refuses.
  const std::size_t size = length == 0 && wanted == 0 ? 1 : y.size();
  for (std::size_t first = 0; first < size; first += std::max<std::size_t>(1, length)) {
    const auto at = [first](T* place) { return place == nullptr ? place : place + first; };
    lines.emplace_back(Line<T>{{static_cast<const T*>(y.data()) + first, length},
                               at(places[0]),
                               at(places[1]),
                               at(places[2])});
  }
}

/// Returns the selections if they are `wanted`, and warnings or their names.
nb::tuple run(const nb::list& y, const nb::list& results, const nb::dict& keywords, bool wanted) {
  std::vector<AnyLine> lines;
  for (std::size_t i = 0; i < y.size(); ++i) {
    const auto block = nb::cast<Block>(y[i], false);
    (block.itemsize() == sizeof(float) ? add_lines<float> : add_lines<double>)(block, results[i],
                                                                               lines);
  }
  const Options options = to_options(keywords);
  const Task task = to_task(keywords, options);
  if (lines.empty()) validate(options, task);
  const bool is_own =
      options.times.size() > 0 && !nb::cast<bool>(keywords["times"].attr("is_named"));
  const bool warns = options.times.unit != 0 && nb::cast<bool>(keywords["times"].attr("warns"));
  PanelResult result = unlocked(options, [&] {
    const std::vector<Group> groups = groups_of(options.by);
    return run_panel({lines, groups, is_own ? Panel::Timing::own : Panel::Timing::named,
                      wanted ? Detail::full : Detail::brief, warns, task},
                     options);
  });
  nb::list warnings;
  for (const std::string& warning : warnings_of(result.selections)) warnings.append(warning);
  if (result.pooled) result.selections = {std::move(*result.pooled)};
  nb::list selections;
  for (std::size_t i = 0; wanted && i < result.selections.size(); ++i)
    selections.append(to_python(std::move(result.selections[i])));
  if (result.ignores_uneven_times) warnings.append("uneven");
  if (result.looks_into_the_future) warnings.append("newest first");
  return nb::make_tuple(selections, warnings);
}

/// The plain case, at the least cost: `y` has its series along the last axis, and is contiguous
/// that way round or, as a matrix, the other. Returns the warnings, or None if `y` is neither.
nb::object smooth_plainly(const nb::ndarray<nb::ro, nb::device::cpu>& y, const Block& out,
                          const nb::dict& keywords) {
  const bool is_line = y.ndim() == 1 && y.stride(0) == 1;
  const bool is_across =
      y.ndim() == 2 && y.stride(0) == 1 && y.stride(1) == static_cast<Index>(y.shape(0));
  if (!(is_line || is_across) || y.size() == 0) return nb::none();
  const Options options = to_options(keywords);
  if (options.pooled || options.times.size() > 0 || !options.by.empty()) return nb::none();
  const Task task = keywords.contains("function") ? to_task(keywords, options) : kSmooth;
  const auto run_as = [&]<typename T>(const T* in) {
    T* values = static_cast<T*>(const_cast<void*>(out.data()));
    if (is_across) return filter_columns(in, y.shape(1), y.shape(0), values, options, task);
    const Selection done = run_series(Line<T>{.y = {in, y.size()}, .values = values, .task = task},
                                      options, Detail::brief);
    return warnings_of({&done, 1});
  };
  const std::set<std::string> warnings = unlocked(options, [&] {
    return y.itemsize() == sizeof(float) ? run_as(static_cast<const float*>(y.data()))
                                         : run_as(static_cast<const double*>(y.data()));
  });
  return nb::cast(std::vector(warnings.begin(), warnings.end()));
}

/// A stream, with the keywords that keep its loss alive.
struct BoundStream {
  explicit BoundStream(const nb::dict& given)
      : keywords(given), options(to_options(given)), stream(options) {}

  nb::object push(const Vector<const double>& y, nb::handle stamps) {
    const Times times = to_times(stamps);
    return to_numpy(exclusively([&] { return stream.push(span_of(y), times); }));
  }

  template <typename Work>
  std::vector<double> exclusively(const Work& work) {
    const std::unique_lock lock(in_use, std::try_to_lock);
    if (!lock) throw std::runtime_error("another thread is using this Stream");
    return unlocked(options, work);
  }

  nb::dict keywords;
  Options options;
  Stream stream;
  std::mutex in_use;
};

}  // namespace

void bind_panel(nb::module_& module) {
  using namespace nb::literals;
  module.def("run", run, "y"_a, "results"_a, "options"_a, "wanted"_a);
  module.def("smooth_plainly", smooth_plainly, "y"_a, "out"_a, "options"_a);
  nb::class_<BoundStream>(module, "Stream")
      .def(nb::init<const nb::dict&>())
      .def("push", &BoundStream::push, "y"_a, "times"_a.none())
      .def("finish", [](BoundStream& bound) {
        return to_numpy(bound.exclusively([&] { return bound.stream.finish(); }));
      });
}

}  // namespace boxwin::detail::python

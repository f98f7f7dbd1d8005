#include "api/box_plan.hpp"
#include "api/runs.hpp"
#include "api/validate.hpp"
#include "api/views.hpp"
#include "base/words.hpp"
#include "series/times.hpp"

namespace boxwin::detail {
namespace {

bool lacks_a_time(const Times& times) {
  return visit_times(times, [](auto all) {
    return std::any_of(all.begin(), all.end(), [](auto time) { return is_missing(time); });
  });
}

}  // namespace

Options in_call(Options own, const Options& of_call) {
  own.times = of_call.times;
  own.by = of_call.by;
  own.other = of_call.other;
  own.sample_weights = of_call.sample_weights;
  own.threads = of_call.threads;
  own.progress = of_call.progress;
  own.subtract = of_call.subtract;
  own.keep_gaps = of_call.keep_gaps;
  return own;
}

void check_call(const Call& call, const Options& options) {
  check_data(call);
  const auto check = [&](const Options& own) {
    call.axes == 1 ? validate(own, call.task) : validate_for_box(own, call.task, call.axes);
    if (!call.data.empty() && count_of(call.data[0].y, 0) > 0) require_other(own.stat, own.other);
  };
  if (call.each.empty()) check(options);
  for (const Options& own : call.each) check(in_call(own, options));
  if (call.task == kScore) check_vertices(call.vertices, "vertices");

  if (call.axes == 1 && !call.data.empty()) check_lengths(options, call.data[0].y.shape.back());
}

}  // namespace boxwin::detail

namespace boxwin {

using namespace detail;

Report run(const Call& call, const Options& options) {
  require(call.task != kStream, "a stream is no single call: make a Stream");
  check_call(call, options);
  const bool writes = call.task != kSelect && call.task != kScore;
  for (const Data& data : call.data) {
    if ((data.y.data == nullptr && count_of(data.y, 0) > 0) || data.values.is_given() != writes ||
        data.lower.is_given() != (call.task == kFit) ||
        data.upper.is_given() != (call.task == kFit))
      throw std::invalid_argument(fmt::format(
          "{} needs y's data, and a place for each result that it has", name_of(call.task)));
  }
  if (call.axes > 1 && !call.each.empty() && call.each.size() != call.data.size())
    throw std::invalid_argument("each needs options for every array");
  const auto of_series = call.piece != nullptr ? run_piece : run_panel;
  Report report = call.axes > 1 ? run_images(call, options) : of_series(call, options);
  for (Note& note : warnings_on_layout(call, options)) report.warnings.push_back(std::move(note));
  return report;
}

Type result_type(const Call& call, const Data& data, const Options& options) {
  const Type type = data.y.type;
  if (is_float(type)) return type;
  const StatisticSpec& statistic = spec_of(options.stat);
  const bool may_be_missing = data.mask.is_given() || options.min_count > 1 ||
                              options.replace == Replace::nan || options.span ||
                              lacks_a_time(options.times) ||
                              (options.footprint && may_be_empty(options, call.task));
  const bool picks = call.axes == 1 ? statistic.can(StatisticSpec::kKeepsType)
                                    : call.task == kDespike || statistic.can(StatisticSpec::kPicks);
  if (picks && !may_be_missing && !options.subtract) return type;
  if (call.axes == 1 || statistic.can(StatisticSpec::kGrows)) return Type::f64;
  return size_of(type) <= 2 ? Type::f32 : Type::f64;
}

Options applying(const Selection& selection, Task task) {
  Options options = selection.options;
  if (!is_given(options) && !options.box) options.weights = selection.weights;
  for (const OptionSpec& option : option_table()) {
    if ((option.is_kept() || task == kDespike) &&
        !is_lent(option.name, task, selection.are_edges_given))
      option.reset(options);
  }
  return options;
}

}  // namespace boxwin

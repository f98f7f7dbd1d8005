// Stacks of images. Those of one array share a box.
#include "api/box_plan.hpp"
#include "api/runs.hpp"
#include "base/notes.hpp"

namespace boxwin::detail {

Report run_images(const Call& call, const Options& options) {
  Report report;
  Warnings warnings;
  for (std::size_t i = 0; i < call.data.size(); ++i) {
    const Data& data = call.data[i];
    Options own = call.each.empty() ? options : in_call(call.each[i], options);
    Stack stack(data, call);
    for (Plane& plane : stack.planes) plane.finish = Finish::of(options);
    const BoxPlan asked(own, call.task, call.axes, stack.size);
    Survey found = asked.select(stack.source(asked.workers));
    Selection& selection = report.selections.emplace_back(std::move(found.selection));
    if (call.piece != nullptr) found.basis = call.piece->basis;
    if (asked.needs_choice()) own = in_call(applying(selection, call.task), own);
    if (call.task != kSelect)
      add_note(selection,
               BoxPlan(own, call.task, call.axes, stack.size, found.basis).filter(stack.planes));
    warnings.add(selection.typed_notes);
  }
  report.warnings = warnings.all();
  return report;
}

}  // namespace boxwin::detail

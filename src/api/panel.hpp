// Many series at once: several columns, each cut into groups of rows. C++, Python and the command
// all come through here.
#pragma once

#include <variant>

#include <set>

#include "api/call.hpp"

namespace boxwin::detail {

using AnyLine = std::variant<Line<double>, Line<float>>;

struct Panel {
  /// Where `Options::times` come from.
  enum class Timing {
    /// The caller named them: they order the rows, and `auto` and `cv` choose a span.
    named,
    /// A span is chosen if they are not even, and the options allow one.
    offered,
    /// They came with the data. `auto` chooses a span only if they are clearly uneven.
    own,
  };

  /// With groups or times, all are of one length.
  std::span<const AnyLine> lines;
  /// Empty to take each line whole.
  std::span<const Group> groups{};
  Timing timing = Timing::named;
  Detail detail = Detail::brief;
  /// Whether to look for own times on which a window of samples misleads.
  bool warns = false;
  /// As in `Line`, for all of them.
  Task task = kSmooth;
};

/// The notes that warn of a likely mistake, each once.
std::set<std::string> warnings_of(std::span<const Selection> selections);

struct PanelResult {
  /// By line, and within it by group.
  std::vector<Selection> selections;
  /// Under `Options::pooled`, the choice that they share.
  std::optional<Selection> pooled{};
  bool ignores_uneven_times = false;
  bool looks_into_the_future = false;
};

/// `options.by` is not read: the panel has the groups.
PanelResult run_panel(const Panel& panel, const Options& options);

/// Throws unless the times and labels are absent, or as many as the samples.
void check_lengths(const Options& options, Index size);

}  // namespace boxwin::detail

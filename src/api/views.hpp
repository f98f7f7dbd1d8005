// From the caller's arrays to the series and the planes in them.
#pragma once

#include "boxes/plane.hpp"
#include "boxwin/pieces.hpp"

namespace boxwin::detail {

/// How many series or images an array holds, whose last `axes` a window spans.
Index count_of(const View& view, int axes);

/// The bytes from one element to the next along an axis, counted from the last.
Index stride_of(const View& view, int from_last);

/// One of them. A series is an image of one row.
Pixels pixels_of(const View& view, int axes, Index number);

/// The same with its mask and its results, and placed in the whole if it is of a piece.
Plane plane_of(const Data& data, int axes, Index number, const Piece* piece = nullptr);

/// Throws unless the arrays fit each other and the task.
void check_data(const Call& call);

/// The warnings on what the shapes and the names suggest.
std::vector<Note> warnings_on_layout(const Call& call, const Options& options);

}  // namespace boxwin::detail

// The mean of angles: the direction of the mean of their unit vectors.
#pragma once

#include "filter/filter.hpp"
#include "filter/spans/slider.hpp"

namespace boxwin::detail {

std::unique_ptr<Filter> make_angle_filter(double modulo, const Window& window, Index min_count);
std::unique_ptr<Slider> make_angle_slider(double modulo, Index min_count);

}  // namespace boxwin::detail

// The filter and the slider of each statistic, for the table of statistics.
#pragma once

#include "filter/filter.hpp"
#include "filter/spans/slider.hpp"

namespace boxwin::detail {

using MakeFilter = std::unique_ptr<Filter>(const Statistic&, const Window&, Index min_count);
using MakeSlider = std::unique_ptr<Slider>(const Statistic&, Index min_count);

MakeFilter mean_filter;
MakeFilter angle_filter;
MakeFilter quantile_filter;
MakeFilter huber_filter;
MakeFilter custom_filter;
MakeFilter sum_filter;
MakeFilter count_filter;
MakeFilter extreme_filter;
MakeFilter variance_filter;
MakeFilter mad_filter;

MakeSlider mean_slider;
MakeSlider angle_slider;
MakeSlider quantile_slider;
MakeSlider huber_slider;
MakeSlider custom_slider;
MakeSlider sum_slider;
MakeSlider count_slider;
MakeSlider extreme_slider;
MakeSlider variance_slider;
MakeSlider mad_slider;

}  // namespace boxwin::detail

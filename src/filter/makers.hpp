// The filter and the slider of each statistic, for the table of statistics.
#pragma once

#include "filter/filter.hpp"
#include "filter/spans/slider.hpp"

namespace boxwin::detail {

OfWindow huber_of;
OfWindow least_own_loss;

MakeFilter mean_filter;
MakeFilter angle_filter;
MakeFilter quantile_filter;
MakeFilter huber_filter;
MakeFilter sum_filter;
MakeFilter count_filter;
MakeFilter extreme_filter;
MakeFilter variance_filter;
MakeFilter ladder_filter;
MakeFilter mad_filter;
MakeFilter rank_filter;

MakeSlider mean_slider;
MakeSlider angle_slider;
MakeSlider quantile_slider;
MakeSlider huber_slider;
MakeSlider sum_slider;
MakeSlider count_slider;
MakeSlider extreme_slider;
MakeSlider variance_slider;
MakeSlider ladder_slider;
MakeSlider mad_slider;
MakeSlider mode_slider;
MakeSlider rank_slider;
MakeSlider place_slider;

}  // namespace boxwin::detail

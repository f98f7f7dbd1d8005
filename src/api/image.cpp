#include "boxwin/image.hpp"

#include "api/box_plan.hpp"
#include "base/words.hpp"

namespace boxwin::detail {
namespace {

template <typename... Pixel>
Pixels pixels_of(const ImageOf<Pixel...>& image) {
  constexpr PixelType kTypes[] = {PixelType::u8, PixelType::u16, PixelType::i16, PixelType::f32,
                                  PixelType::f64};
  const PixelType type = kTypes[image.data.index()];
  const void* data = std::visit([](auto* first) -> const void* { return first; }, image.data);
  if (data == nullptr || image.rows < 1 || image.columns < 1)
    throw std::invalid_argument("the image has no pixels");
  if (std::abs(image.stride) < image.columns)
    throw std::invalid_argument(
        fmt::format("a stride of {} cannot hold {} columns", image.stride, image.columns));
  return {static_cast<std::byte*>(const_cast<void*>(data)),
          type,
          {{0, image.rows}, {0, image.columns}},
          image.stride * size_of(type),
          size_of(type)};
}

bool starts_before_end(const Pixels& a, const Pixels& b) {
  const std::less<> before;
  const Size own = a.held.size();
  const Size other = b.held.size();
  return before(a.at(a.row_stride > 0 ? 0 : own.rows - 1, 0),
                b.at(b.row_stride > 0 ? other.rows - 1 : 0, other.columns));
}

Box filter_image(const Image& image, const OutputImage& out, const Options& options, Task task) {
  const Plane plane{.in = pixels_of(image), .out = pixels_of(out)};
  if (out.rows != image.rows || out.columns != image.columns)
    throw std::invalid_argument(fmt::format("out has {} by {} pixels, but the image has {} by {}",
                                            out.rows, out.columns, image.rows, image.columns));
  if (starts_before_end(plane.in, plane.out) && starts_before_end(plane.out, plane.in))
    throw std::invalid_argument("out must not overlap the image");
  BoxPlan plan(options, task, plane.in.held.size());
  if (!plan.box) plan.box = plan.choose(samples_of({&plane, 1})).box;
  plan.filter({&plane, 1});
  return plan.box.value_or(Box{});
}

}  // namespace
}  // namespace boxwin::detail

namespace boxwin {

Box smooth(const Image& image, const OutputImage& out, const Options& options) {
  return filter_image(image, out, options, detail::kSmooth);
}

Box moving(const Image& image, const OutputImage& out, const Options& options) {
  return filter_image(image, out, options, detail::kMoving);
}

Box despike(const Image& image, const OutputImage& out, const Options& options) {
  return filter_image(image, out, options, detail::kDespike);
}

Selection select(const Image& image, const Options& options) {
  const detail::Plane plane{.in = detail::pixels_of(image)};
  return detail::BoxPlan(options, detail::kSelect, plane.in.held.size())
      .choose(samples_of({&plane, 1}));
}

}  // namespace boxwin

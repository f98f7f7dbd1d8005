// From a PixelType to its C++ type.
#pragma once

#include "kernels/boxes/boxes.hpp"

namespace boxwin::detail::kernels {

/// Calls `use(T{})`, for the pixels that are filtered as they are stored.
template <typename Use>
auto with_stored_type(PixelType type, const Use& use) {
  if (type == PixelType::u8) return use(std::uint8_t{});
  if (type == PixelType::i8) return use(std::int8_t{});
  if (type == PixelType::u16) return use(std::uint16_t{});
  if (type == PixelType::i16) return use(std::int16_t{});
  return type == PixelType::f32 ? use(float{}) : use(double{});
}

/// The same for any.
template <typename Use>
auto with_type(PixelType type, const Use& use) {
  if (type == PixelType::u32) return use(std::uint32_t{});
  if (type == PixelType::i32) return use(std::int32_t{});
  if (type == PixelType::u64) return use(std::uint64_t{});
  if (type == PixelType::i64) return use(std::int64_t{});
  return with_stored_type(type, use);
}

}  // namespace boxwin::detail::kernels

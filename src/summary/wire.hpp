// Queries and answers as bytes, for the processes of one cluster. This is no format to store.
#pragma once

#include <cstring>
#include <string>
#include <string_view>

#include "summary/query.hpp"

namespace boxwin::detail {

/// Starts every message. Raise it with any change to what a task gets, sends or computes.
inline constexpr std::string_view kStamp = "boxwin tasks 4;";

/// Throws the error for a message from another boxwin, unless it is sound.
void require_sound(bool is_sound);

inline void check_stamp(std::string_view message) { require_sound(message.starts_with(kStamp)); }

template <typename T>
concept HasFields = requires(T value) { value.fields(); };

template <typename T>
concept IsVector = requires(T value) { value.resize(0); };

template <typename T>
concept IsVariant = requires(T value) { value.valueless_by_exception(); };

template <typename... Types>
void switch_to(std::size_t index, std::variant<Types...>& variant) {
  require_sound(index < sizeof...(Types));
  if (index != variant.index())
    ((index-- == 0 ? void(variant.template emplace<Types>()) : void()), ...);
}

/// Calls `copy(address, bytes)` on each plain member. A vector's size and a variant's index come
/// first, so that the same walk can read and write.
template <typename T, typename Copy>
void walk(T& value, const Copy& copy, std::size_t most_bytes = SIZE_MAX) {
  if constexpr (HasFields<T>) {
    std::apply([&](auto&... field) { (walk(field, copy, most_bytes), ...); }, value.fields());
  } else if constexpr (IsVariant<T>) {
    auto index = static_cast<unsigned char>(value.index());
    copy(&index, 1);
    switch_to(index, value);
    std::visit([&](auto& held) { walk(held, copy, most_bytes); }, value);
  } else if constexpr (IsVector<T>) {
    std::size_t size = value.size();
    copy(&size, sizeof size);
    constexpr bool kIsPlain = !IsVariant<typename T::value_type>;
    require_sound(size <= most_bytes / (kIsPlain ? sizeof value[0] : 1));
    value.resize(size);
    if constexpr (kIsPlain) {
      if (size > 0) copy(value.data(), size * sizeof value[0]);
    } else {
      for (auto& element : value) walk(element, copy, most_bytes);
    }
  } else {
    copy(&value, sizeof value);
  }
}

template <typename T>
std::string encode(T value) {
  std::string bytes(kStamp);
  walk(value, [&](const void* from, std::size_t size) {
    bytes.append(static_cast<const char*>(from), size);
  });
  return bytes;
}

template <typename T>
T decode(std::string_view bytes) {
  check_stamp(bytes);
  bytes.remove_prefix(kStamp.size());
  const auto take = [&](void* to, std::size_t size) {
    require_sound(size <= bytes.size());
    std::memcpy(to, bytes.data(), size);
    bytes.remove_prefix(size);
  };
  T value;
  walk(value, take, bytes.size());
  require_sound(bytes.empty());
  return value;
}

/// Adds the answer of one more part to the same query.
void add(Answer& sum, Answer more);

}  // namespace boxwin::detail

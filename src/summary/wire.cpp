#include "summary/wire.hpp"

#include <cstring>

namespace boxwin::detail {
namespace {

void require_sound(bool is_sound) {
  if (!is_sound)
    throw std::runtime_error(
        "a task is of another boxwin: install the same on the client and all workers");
}

template <typename T>
concept HasFields = requires(T value) { value.fields(); };

template <typename T>
concept IsVector = requires(T value) { value.resize(0); };

/// Calls `copy(address, bytes)` on each plain member. A vector's size comes before its elements,
/// so that the same walk can read and write.
template <typename T, typename Copy>
void walk(T& value, const Copy& copy, std::size_t most_bytes = SIZE_MAX) {
  if constexpr (HasFields<T>) {
    std::apply([&](auto&... field) { (walk(field, copy, most_bytes), ...); }, value.fields());
  } else if constexpr (IsVector<T>) {
    std::size_t size = value.size();
    copy(&size, sizeof size);
    require_sound(size <= most_bytes / sizeof value[0]);
    value.resize(size);
    if (size > 0) copy(value.data(), size * sizeof value[0]);
  } else {
    copy(&value, sizeof value);
  }
}

template <typename Variant>
std::string to_bytes(Variant& variant) {
  std::string bytes = std::string(kStamp) + static_cast<char>(variant.index());
  const auto append = [&](const void* from, std::size_t size) {
    bytes.append(static_cast<const char*>(from), size);
  };
  std::visit([&](auto& value) { walk(value, append); }, variant);
  return bytes;
}

template <typename... Types>
void from_bytes(std::string_view bytes, std::variant<Types...>& variant) {
  const auto take = [&](void* to, std::size_t size) {
    require_sound(size <= bytes.size());
    std::memcpy(to, bytes.data(), size);
    bytes.remove_prefix(size);
  };
  check_stamp(bytes);
  bytes.remove_prefix(kStamp.size());
  unsigned char index = 0;
  take(&index, 1);
  require_sound(index < sizeof...(Types));
  ((index-- == 0 ? walk(variant.template emplace<Types>(), take, bytes.size()) : void()), ...);
  require_sound(bytes.empty());
}

template <typename T>
void add_fields(T& sum, T& more) {
  if constexpr (HasFields<T>) {
    std::apply(
        [&](auto&... left) {
          std::apply([&](auto&... right) { (add_fields(left, right), ...); }, more.fields());
        },
        sum.fields());
  } else if constexpr (IsVector<T>) {
    require_sound(sum.size() == more.size());
    for (std::size_t i = 0; i < sum.size(); ++i) add_fields(sum[i], more[i]);
  } else {
    sum += more;
  }
}

}  // namespace

void check_stamp(std::string_view message) { require_sound(message.starts_with(kStamp)); }

std::string encode(Query query) { return to_bytes(query); }

std::string encode(Answer answer) { return to_bytes(answer); }

Query decode_query(std::string_view bytes) {
  Query query;
  from_bytes(bytes, query);
  return query;
}

Answer decode_answer(std::string_view bytes) {
  Answer answer;
  from_bytes(bytes, answer);
  return answer;
}

void add(Answer& sum, Answer more) {
  require_sound(sum.index() == more.index());
  std::visit([&]<typename T>(T& value) { add_fields(value, std::get<T>(more)); }, sum);
}

}  // namespace boxwin::detail

#include "summary/wire.hpp"

namespace boxwin::detail {
namespace {

template <typename T>
void add_fields(T& sum, T& more) {
  if constexpr (requires { sum += more; }) {
    sum += more;
  } else if constexpr (HasFields<T>) {
    std::apply(
        [&](auto&... left) {
          std::apply([&](auto&... right) { (add_fields(left, right), ...); }, more.fields());
        },
        sum.fields());
  } else {
    require_sound(sum.size() == more.size());
    for (std::size_t i = 0; i < sum.size(); ++i) add_fields(sum[i], more[i]);
  }
}

}  // namespace

void require_sound(bool is_sound) {
  if (!is_sound)
    throw std::runtime_error(
        "a task is of another boxwin: install the same on the client and all workers");
}

void add(Answer& sum, Answer more) {
  require_sound(sum.index() == more.index());
  std::visit([&]<typename T>(T& value) { add_fields(value, std::get<T>(more)); }, sum);
}

}  // namespace boxwin::detail

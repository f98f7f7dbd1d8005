// A name of our own, so that a program may link another ducc0 too.
#define ducc0 boxwin_ducc0
#include "base/fft/ducc0-inl.hpp"

namespace boxwin::detail {

Transform* new_transform(std::size_t size, bool is_real) { return plan_transform(size, is_real); }

}  // namespace boxwin::detail

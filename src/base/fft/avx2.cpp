// Under another name, so that the linker never mixes the two builds.
#ifdef BOXWIN_HAS_AVX2_FFT
#define ducc0 boxwin_ducc0_avx2
#include "base/fft/ducc0-inl.hpp"

namespace boxwin::detail {

Transform* new_avx2_transform(std::size_t size, bool is_real) {
  return plan_transform(size, is_real);
}

}  // namespace boxwin::detail
#endif

// Run-time choice of instruction set.
#pragma once

#include <string>
#include <vector>

namespace qq {

enum class Isa { baseline, avx2, avx512 };

// The sets that this processor runs, narrowest first.
std::vector<Isa> supported_isas();
std::string isa_name(Isa isa);

// The set that kernels started from this thread use: the widest, until `select_isa` says otherwise.
Isa active_isa();
void select_isa(Isa isa);

}  // namespace qq

// QQ_KERNEL(void f(int)) declares, inside namespace qq, a function that a *.simd.cpp file defines
// in namespace qq::QQ_ISA. QQ_DISPATCH(f)(1) calls the copy for the active instruction set.
#ifdef QQ_X86
#define QQ_KERNEL(...) \
  namespace baseline { \
  __VA_ARGS__;         \
  }                    \
  namespace avx2 {     \
  __VA_ARGS__;         \
  }                    \
  namespace avx512 {   \
  __VA_ARGS__;         \
  }
#define QQ_DISPATCH(name)                                       \
  (::qq::active_isa() == ::qq::Isa::avx512 ? ::qq::avx512::name \
   : ::qq::active_isa() == ::qq::Isa::avx2 ? ::qq::avx2::name   \
                                           : ::qq::baseline::name)
#else
#define QQ_KERNEL(...) \
  namespace baseline { \
  __VA_ARGS__;         \
  }
#define QQ_DISPATCH(name) (::qq::baseline::name)
#endif

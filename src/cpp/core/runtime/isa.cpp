#include "core/runtime/isa.hpp"

namespace qq {
namespace {

Isa& chosen() {
  static const Isa widest = supported_isas().back();
  thread_local Isa isa = widest;
  return isa;
}

}  // namespace

std::vector<Isa> supported_isas() {
  std::vector<Isa> isas{Isa::baseline};
#ifdef QQ_X86
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return isas;
  isas.push_back(Isa::avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw")) {
    isas.push_back(Isa::avx512);
  }
#endif
  return isas;
}

std::string isa_name(Isa isa) {
  return isa == Isa::avx512 ? "avx512" : isa == Isa::avx2 ? "avx2" : "baseline";
}

Isa active_isa() { return chosen(); }

void select_isa(Isa isa) { chosen() = isa; }

}  // namespace qq

// Chains of fused multiply-adds that wait for nothing but the arithmetic units.
using Vector = double __attribute__((vector_size(BYTES)));

// Does `rounds` times 12 multiply-adds of BYTES / 8 doubles.
extern "C" double spin(long rounds, double factor) {
  Vector sums[12];
  for (int i = 0; i < 12; ++i) sums[i] = Vector{} + factor * i;
  for (; rounds > 0; --rounds) {
#pragma GCC unroll 12
    for (int i = 0; i < 12; ++i) sums[i] = sums[i] * factor + factor;
  }
  for (int i = 1; i < 12; ++i) sums[0] += sums[i];
  double total = 0;
  for (int lane = 0; lane < BYTES / 8; ++lane) total += sums[0][lane];
  return total;
}

// The rising and the falling wave, for a vector of frequencies.
//
// A rising wave grows exponentially with depth, by what damping will take from it. Both waves are
// therefore held divided by that growth, exp(iωτ), where τ is the complex travel time to the
// surface. Going down then only ever multiplies by factors that decay, so nothing overflows.
#pragma once

#include "core/fft/ends.hpp"
#include "core/runtime/exponential.hpp"
#include "core/site/response.hpp"

namespace qq::QQ_ISA::waves {

using namespace site;
using Real = Vec<double>;
using Wave = Complex<double>;
using Rows = fft::Rows<double>;
inline constexpr std::size_t W = lanes<double>;
inline constexpr double two_pi = 2 * std::numbers::pi, gal_per_m_s2 = 100, gravity = 9.8;

QQ_INLINE Wave broadcast(std::complex<double> z) { return {splat(z.real()), splat(z.imag())}; }
QQ_INLINE Wave operator*(Real a, Wave b) { return {a * b.re, a * b.im}; }
QQ_INLINE Real norm(Wave a) { return mul_add(a.re, a.re, a.im * a.im); }
// An undamped column on a rigid base divides by nearly 0 at resonance.
QQ_INLINE Wave inverse(Wave a) { return (1 / vmax(norm(a), splat(1e-24))) * conj(a); }

// exp(-iωτ): what a travel time τ does to a wave.
QQ_INLINE Wave delayed(Real hz, Wave time) {
  return decaying_phasor(two_pi * hz * time.im, -hz * time.re);
}

struct Pair {
  Wave rising, falling;

  static Pair at_surface() { return {broadcast(1), broadcast(1)}; }

  // Into the next layer. `contrast` is (α - 1) / 2, α being this layer's impedance over that one's.
  QQ_INLINE void cross(Wave contrast) {
    const Wave exchanged = contrast * (rising - falling);
    rising = rising + exchanged;
    falling = falling - exchanged;
  }
};

// What ties a column to its record. A wave anywhere is its held value, times the delay from there
// to the half-space, times `gain`, times the record's spectrum.
struct Anchor {
  Wave gain;
  Wave surface, bedrock;  // over the record; bedrock is the outcrop motion
  Real lost;              // the share that deconvolution leaves out

  // Deconvolution fades out where it would have to undo damping by more than this factor.
  static constexpr double most_gain = 100;

  // `through` is the delay of the whole column, and `base` the waves in the half-space.
  QQ_INLINE static Anchor of(const Settings& settings, Real hz, Wave through, const Pair& base) {
    Wave gain;
    Real lost{};
    if (settings.input == Place::outcrop) {
      gain = inverse(base.rising + base.rising);
    } else if (settings.input == Place::within) {
      gain = inverse(base.rising + base.falling);
    } else {
      // Half of 1 / through, faded by 1 / (1 + (most_gain·|through|)^-8).
      const Real room = most_gain * most_gain * norm(through), cube = room * room * room;
      lost = 1 / (1 + cube * room);
      gain = (most_gain * most_gain / 2 * cube * lost) * conj(through);
    }
    const auto passed = vabs(hz) <= settings.cutoff_hz;
    gain = (passed ? splat(1.0) : Real{}) * gain;
    const Wave twice = gain + gain;
    return {gain, through * twice, base.rising * twice, passed ? lost : Real{}};
  }
};

}  // namespace qq::QQ_ISA::waves

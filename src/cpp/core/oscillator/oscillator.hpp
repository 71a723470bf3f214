// What a record does to an oscillator, to a sliding block and to the ground itself.
//
// All take the acceleration as a straight line between samples and solve that exactly, from rest at
// the first sample to the last. A record with a sample that is not finite gives NaN.
#pragma once

#include <cstdint>
#include <span>

#include "core/runtime/parallel.hpp"

namespace qq {

// Records in Gal, none empty, each with its step in s.
struct Motions {
  std::span<const std::span<const double>> acc;
  std::span<const double> dt;
};

// Peaks at the samples, each records by oscillators: in Gal, Gal, cm/s and cm.
struct SpectrumColumns {
  double *sa, *psa, *sv, *sd;
};

// Oscillator j has periods[j] >= 0 and 0 <= damping[j] < 1.
QQ_KERNEL(void response_spectra(const Run& run, Motions motions, std::span<const double> periods,
                                std::span<const double> damping, SpectrumColumns out))

// The slip of a block in cm, and whether it still moves at the last sample. A block whose yield
// acceleration is not above 0 never stops, and its slip is infinite.
struct SlipColumns {
  double* displacement;
  bool* moving;
};

// Records by yield accelerations. These are `ky` times `gravity`, in Gal.
QQ_KERNEL(void sliding_displacements(const Run& run, Motions motions, std::span<const double> ky,
                                     double gravity, SlipColumns out))

// Sample i is the record `record[i]` times `scale[i]` >= 0, under a block with `ky[i]`.
struct SlidingSamples {
  std::span<const std::int64_t> record;
  std::span<const double> scale, ky;
};

QQ_KERNEL(void paired_sliding_displacements(const Run& run, Motions motions, SlidingSamples samples,
                                            double gravity, double* displacement))

// The velocity and displacement of the ground at each sample.
void integrate(std::span<const double> acc, double dt, double* velocity, double* displacement);

// The peak velocity of each record, and the root of the integral of its squared velocity.
void velocity_measures(const Run& run, Motions motions, double* pgv, double* psi);

}  // namespace qq

// Vertical shear waves in layers over an elastic half-space (Schnabel et al. 1972).
#pragma once

#include <array>
#include <cstdint>

#include "core/filter/filter.hpp"
#include "core/site/liquefaction.hpp"
#include "core/site/soil.hpp"

namespace qq::site {

enum class Method { linear, eql, fdel };
// Where a record was taken: on an outcrop of the half-space, on its buried top, or at the surface.
enum class Place { outcrop, within, surface };

struct Settings {
  Method method;
  Place input;
  Modulus modulus;
  double strain_ratio, tolerance;
  std::size_t max_iterations;
  double cutoff_hz, smoothing_hz;
};

struct Motion {
  std::span<const double> acc;  // Gal
  double dt;
};

// No transform is shorter, so that its length does not depend on the instruction set.
inline constexpr std::size_t shortest_transform = 1024;

// One record, scaled, under one column.
struct Job {
  std::int64_t record, column;
  double scale;
  std::int64_t n_fft;
  std::int64_t length;  // of the histories that it gives
};

struct Batch {
  std::span<const Motion> records;
  std::span<const Column> columns;
  std::span<const Job> jobs;
};

// A row of `width` numbers for each job. It has no data if it is not wanted.
template <class T>
struct Table {
  T* data = nullptr;
  std::size_t width = 0;

  explicit operator bool() const { return data; }
  std::span<T> row(std::size_t job) const { return {data + job * width, width}; }
};

enum class Quantity { motion, outcrop, stress, strain };
inline constexpr std::size_t quantities = 4;

// `lost` is the root-mean-square share of the record that deconvolution had to leave out.
struct Summary {
  double pga, bedrock_pga, largest_strain, iterations, converged, lost;
};

// What to assess for liquefaction: the samples of each column, from the top down.
struct Borings {
  std::span<const std::span<const Sample>> samples;
  Chart chart;
  Strength strength;
};

struct Output {
  Summary* summary;
  // By layer: at its middle, but for the acceleration, which is at its top.
  Table<double> max_strain, modulus_ratio, damping, max_stress, max_acceleration;
  Table<double> surface, bedrock;
  std::span<const double> depths;
  std::array<Table<double>, quantities> histories;  // depths by samples
  std::span<const double> frequencies;
  Table<std::complex<double>> transfer, transfer_within;
  // Of the surface motion after each filter.
  FilterBank filters;
  Table<double> peak, srss;
  // Each sample's assessment, and the least F_L of them, which is infinite with no sample.
  Borings borings;
  Table<Assessment> assessments;
  Table<double> least_fl;
};

}  // namespace qq::site

namespace qq {

// Jobs that share a record should be neighbours: they then share its transform.
QQ_KERNEL(void site_response(const Run& run, const site::Batch& batch,
                             const site::Settings& settings, const site::Output& out))

}  // namespace qq

// Batches of slip circles on the variants of one section.
#pragma once

#include "core/runtime/parallel.hpp"
#include "core/runtime/variants.hpp"
#include "core/slip/kernels.hpp"

namespace qq::slip {

// How to read a section from a flat list: the bottom and the unit weight of water; each layer's
// unit weight, cohesion, friction angle and points; the water table's points; the loads; the
// line loads; then the limits: two ranges, the depth and the points to pass below. What is unset is
// NaN.
struct Layout {
  std::vector<std::size_t> layer_points;
  std::size_t water_points = 0, loads = 0, line_loads = 0, points_below = 0;
  Method method = Method::bishop;

  std::size_t size() const;
  void read(std::span<const double> numbers, Section& section) const;
};

// There is one variant for all slides, or one for each.
struct Batch {
  Variants variants;
  Layout layout;
  int slices;

  // Fills in each slide from its circle.
  void evaluate(const Run& run, const double* kh, std::span<Slide> slides) const;
  // Finds the least factor at each kh or, with no kh, the critical coefficient.
  void search(const Run& run, const double* kh, std::span<Slide> slides) const;
};

}  // namespace qq::slip

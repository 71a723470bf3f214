// Batches of walls, each given as variants of a flat list of numbers.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/runtime/parallel.hpp"
#include "core/runtime/variants.hpp"
#include "core/wall/layout.hpp"

namespace qq {

// What a thread keeps between walls, so that it allocates only while its vectors grow.
template <class Wall, class Solver>
struct WallScratch {
  std::vector<double> numbers;
  Wall wall{};
  Solver solver;

  void load(const Variants& variants, std::size_t i, State state = State::level1) {
    variants.fill(i, numbers);
    read_wall(numbers, wall, state);
  }
};

using GravityScratch = WallScratch<GravityWall, GravitySolver>;
using SheetPileScratch = WallScratch<SheetPileWall, SheetPileSolver>;

// Calls `item(scratch, i)` for each i, in tasks of `grain`.
template <class Scratch, class Item>
void for_each_wall(const Run& run, std::size_t count, std::size_t grain, Item item) {
  parallel_for(run, count, grain, [&]() -> Worker {
    return [&, scratch = std::make_shared<Scratch>()](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) item(*scratch, i);
    };
  });
}

// A row of stability starts with each mode's factor, resistance and action, and ends with 1 where
// no wedge stands. Between them a gravity wall has its four forces and the circle's x, y and
// radius.
inline constexpr std::size_t gravity_stability_columns = 17;
// A sheet pile has the figures that quayquake/wall/kinds.py names.
inline constexpr std::size_t sheet_pile_stability_columns = 34;
// The three coefficients, the circle's x, y and radius, and the kh from which no wedge stands.
inline constexpr std::size_t gravity_critical_columns = 7;
// The six coefficients, and the kh from which no wedge stands: anywhere, and above the seabed.
inline constexpr std::size_t sheet_pile_critical_columns = 8;

// Variant i under kh[i] fills row i of `table`.
void gravity_stability(const Run& run, const Variants& wall, std::span<const double> kh,
                       State state, bool rounded, double* table);
void sheet_pile_stability(const Run& run, const Variants& wall, std::span<const double> kh,
                          State state, bool rounded, double* table);

// The variants of each wall in turn fill the rows of `table`.
void gravity_critical(const Run& run, std::span<const Variants> walls, double* table);
void sheet_pile_critical(const Run& run, std::span<const Variants> walls, double* table);

}  // namespace qq

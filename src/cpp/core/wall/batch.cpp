#include "core/wall/batch.hpp"

#include <algorithm>
#include <memory>

#include "core/wall/layout.hpp"

namespace qq {
namespace {

// A wall takes tens of microseconds.
constexpr std::size_t grain = 8;

// What a thread keeps between walls, so that it allocates only while its vectors grow.
struct Scratch {
  std::vector<double> numbers;
  GravityWall wall;
  GravitySolver solver;

  void load(const Variants& variants, std::size_t i) {
    variants.fill(i, numbers);
    read_gravity_wall(numbers, wall);
  }
};

// Calls `item(scratch, i)` for each i.
template <class Item>
void for_each_wall(const Run& run, std::size_t count, Item item) {
  parallel_for(run, count, grain, [&]() -> Worker {
    return [&, scratch = std::make_shared<Scratch>()](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) item(*scratch, i);
    };
  });
}

}  // namespace

void gravity_stability(const Run& run, const Variants& wall, std::span<const double> kh,
                       double* table) {
  for_each_wall(run, wall.count, [&](Scratch& scratch, std::size_t i) {
    scratch.load(wall, i);
    const auto [factors, on, circle, no_wedge] = scratch.solver.stability(scratch.wall, kh[i]);
    const std::array<double, gravity_stability_columns> row{factors[0],
                                                            factors[1],
                                                            factors[2],
                                                            on.vertical,
                                                            on.horizontal,
                                                            on.resisting_moment,
                                                            on.overturning_moment,
                                                            circle.x,
                                                            circle.y,
                                                            circle.radius,
                                                            no_wedge ? 1.0 : 0.0};
    std::ranges::copy(row, table + i * row.size());
  });
}

void gravity_critical(const Run& run, std::span<const Variants> walls, double* table) {
  std::vector<std::size_t> starts{0};
  for (const Variants& wall : walls) starts.push_back(starts.back() + wall.count);
  for_each_wall(run, starts.back(), [&](Scratch& scratch, std::size_t i) {
    const auto which = std::ranges::upper_bound(starts, i) - starts.begin() - 1;
    scratch.load(walls[which], i - starts[which]);
    const auto [kh, circle, limit] = scratch.solver.critical(scratch.wall);
    const std::array<double, gravity_critical_columns> row{kh[0],    kh[1],         kh[2], circle.x,
                                                           circle.y, circle.radius, limit};
    std::ranges::copy(row, table + i * row.size());
  });
}

}  // namespace qq

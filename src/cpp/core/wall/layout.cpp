#include "core/wall/layout.hpp"

#include <cmath>
#include <stdexcept>

namespace qq {
namespace {

class Reader {
 public:
  explicit Reader(std::span<const double> numbers) : rest_(numbers) {}

  double next() {
    if (rest_.empty()) throw std::invalid_argument("a wall's list of numbers ends early");
    const double value = rest_.front();
    rest_ = rest_.subspan(1);
    return value;
  }

  double next_or(double unset) {
    const double value = next();
    return std::isnan(value) ? unset : value;
  }

  std::size_t count() {
    const double value = next();
    if (!(value >= 1 && value <= static_cast<double>(rest_.size()))) {
      throw std::invalid_argument("a count in a wall's list of numbers is out of range");
    }
    return static_cast<std::size_t>(value);
  }

 private:
  std::span<const double> rest_;
};

Angle read_angle(Reader& in) {
  const double degrees = in.next();
  return degrees == 0 ? Angle{} : Angle::degrees(degrees);
}

// A layer may give only the weight that its side of the water needs. Where a variant moves the
// water across it, that weight serves on both sides, as long as the soil does not float.
void read_soils(Reader& in, std::vector<SoilLayer>& layers) {
  layers.resize(in.count());
  for (SoilLayer& soil : layers) {
    soil.bottom = in.next();
    const double moist = in.next();
    soil.saturated_unit_weight = in.next_or(std::fmax(moist, soil_buoyancy + 1e-3));
    soil.unit_weight = std::isnan(moist) ? soil.saturated_unit_weight : moist;
    soil.is_clay = in.next() != 0;
    soil.cohesion = in.next();
    soil.friction = read_angle(in);
  }
}

// Vertices come as shares of the width and of the height, so that the parts stretch with both.
void read_parts(Reader& in, GravityWall& wall) {
  wall.parts.resize(in.count());
  wall.vertices.clear();
  for (Part& part : wall.parts) {
    part = {in.next(), in.count()};
    for (std::size_t i = 0; i < part.corners; ++i) {
      wall.vertices.push_back({in.next() * wall.width, in.next() * (wall.crown - wall.base)});
    }
  }
}

void read_ground(Reader& in, BearingGround& ground) {
  ground.has_mound = in.next() != 0;
  ground.berm = in.next_or(0);
  ground.slope = in.next_or(0);
  ground.layers.resize(in.count());
  for (BearingLayer& layer : ground.layers) {
    layer = {in.next(), in.next() - soil_buoyancy, in.next(), read_angle(in).tan()};
  }
  // The mound gives its thickness in place of a bottom.
  if (ground.has_mound) ground.layers[0].bottom = ground.base - ground.layers[0].bottom;
}

}  // namespace

void read_gravity_wall(std::span<const double> numbers, GravityWall& wall) {
  Reader in(numbers);
  wall.backfill.top = wall.crown = in.next();
  wall.backfill.seabed = wall.ground.seabed = in.next();
  wall.backfill.bottom = wall.ground.base = wall.base = in.next();
  wall.width = in.next();
  wall.friction = in.next();
  wall.water.front = in.next();
  wall.backfill.water = wall.water.residual = in.next_or(wall.water.front);
  wall.water.unit_weight = in.next();
  wall.backfill.surcharge = in.next();
  wall.surcharge_on_wall = in.next();
  wall.backfill.wall_friction = read_angle(in);
  read_parts(in, wall);
  read_soils(in, wall.backfill.layers);
  read_ground(in, wall.ground);
}

}  // namespace qq

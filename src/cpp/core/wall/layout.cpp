#include "core/wall/layout.hpp"

#include <array>
#include <cmath>
#include <stdexcept>

#include "core/wall/last_call.hpp"

namespace qq {
namespace {

// One for each angle of a wall, in the order read.
thread_local std::array<LastCall<Angle>, 32> last_angles;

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

  Angle angle() {
    const double degrees = next();
    if (degrees == 0) return {};
    return last_angles[angles_read_++ % last_angles.size()](Angle::degrees, degrees);
  }

 private:
  std::span<const double> rest_;
  std::size_t angles_read_ = 0;
};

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
    soil.friction = in.angle();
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
    layer = {in.next(), in.next() - soil_buoyancy, in.next(), in.angle().tan()};
  }
  // The mound gives its thickness in place of a bottom.
  if (ground.has_mound) ground.layers[0].bottom = ground.base - ground.layers[0].bottom;
}

double read_surcharge(Reader& in, State state) {
  const double shaken = in.next(), permanent = in.next_or(2 * shaken);
  return state == State::permanent ? permanent : shaken;
}

// Stresses come in MPa and moduli in GPa.
constexpr double mega = 1e3, giga = 1e6;

void read_vertical_pile(Reader& in, VerticalPile& pile) {
  pile.s_type = in.next() != 0;
  pile.width = in.next();
  pile.stiffness = giga * in.next();
  pile.stiffness *= in.next();
  pile.section_modulus = in.next();
  pile.yield_stress = mega * in.next();
  const double blows = in.next(), given = in.next();
  pile.subgrade = std::isnan(given) ? lateral_subgrade(pile.s_type, blows) : given;
}

void read_raked_pile(Reader& in, RakedPile& pile) {
  pile.rake = in.angle();
  pile.area = in.next();
  const double moment = in.next();
  pile.bending_stress = moment / in.next_or(1);
  pile.yield_stress = mega * in.next();
  pile.weight = in.next();
  const double tip_area = in.next_or(0), blows = in.next_or(0), cohesion = in.next_or(0);
  pile.tip_resistance = tip_area * tip_pressure(blows, cohesion);
  const double perimeter = in.next();
  pile.shaft_resistance = 0;
  for (std::size_t left = in.count(); left > 0; --left) {
    const double length = in.next(), shaft_blows = in.next_or(0), adhesion = in.next_or(0);
    pile.shaft_resistance += perimeter * length * shaft_friction(shaft_blows, adhesion);
  }
}

}  // namespace

void read_wall(std::span<const double> numbers, SheetPileWall& wall, State state) {
  Reader in(numbers);
  Backfill &back = wall.backfill, &front = wall.foundation;
  wall.state = state;
  back.top = in.next();
  back.seabed = front.seabed = front.top = in.next();
  wall.set_tip(in.next());
  front.water = wall.water.front = in.next();
  back.water = wall.water.residual = in.next_or(wall.water.front);
  wall.water.unit_weight = in.next();
  back.surcharge = read_surcharge(in, state);
  front.surcharge = 0;
  back.wall_friction = in.angle();
  const double passive_friction = in.next();
  front.wall_friction =
      std::isnan(passive_friction) ? back.wall_friction : Angle::degrees(passive_friction);

  wall.stiffness = giga * in.next();
  wall.stiffness *= in.next();
  wall.section_modulus = in.next();
  wall.yield_stress = mega * in.next();
  wall.subgrade = mega * in.next();

  wall.tie.elevation = in.next();
  wall.tie.spacing = in.next();
  const double area = in.next(), stress = mega * in.next();
  wall.tie.yield_force = in.next_or(area * stress);

  wall.coupled = in.next() != 0;
  if (wall.coupled) {
    wall.pair.vertical_load = in.next();
    read_raked_pile(in, wall.pair.push);
    read_raked_pile(in, wall.pair.pull);
  } else {
    read_vertical_pile(in, wall.pile);
  }

  read_soils(in, back.layers);
  if (in.next() != 0) {
    read_soils(in, front.layers);
  } else {
    front.layers = back.layers;
  }
}

void read_wall(std::span<const double> numbers, GravityWall& wall, State state) {
  Reader in(numbers);
  wall.backfill.top = wall.crown = in.next();
  wall.backfill.seabed = wall.ground.seabed = in.next();
  wall.backfill.bottom = wall.ground.base = wall.base = in.next();
  wall.width = in.next();
  wall.friction = in.next();
  wall.water.front = in.next();
  wall.backfill.water = wall.water.residual = in.next_or(wall.water.front);
  wall.water.unit_weight = in.next();
  wall.backfill.surcharge = read_surcharge(in, state);
  wall.surcharge_on_wall = in.next_or(wall.backfill.surcharge);
  wall.backfill.wall_friction = in.angle();
  read_parts(in, wall);
  read_soils(in, wall.backfill.layers);
  read_ground(in, wall.ground);
}

}  // namespace qq

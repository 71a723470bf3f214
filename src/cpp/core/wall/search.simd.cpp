// One wall in each lane. A lane's arithmetic is the same whatever the other lanes hold: work that
// only some of them need is chosen by a mask, and a band that a wall lacks adds an exact 0.
#include "core/wall/search.hpp"

#include <memory>
#include <vector>

#include "core/runtime/simd.hpp"
#include "core/wall/rising.hpp"

namespace qq::QQ_ISA {
namespace {

using V = Vec<double>;
using Mask = MaskOf<V>;
using Piece = TrapezoidOf<V>;
constexpr std::size_t width = lanes<double>;

QQ_INLINE Piece choose(Mask where, const Piece& a, const Piece& b) {
  return {where ? a.top : b.top, where ? a.bottom : b.bottom, where ? a.at_top : b.at_top,
          where ? a.at_bottom : b.at_bottom};
}

void set(Piece& to, std::size_t lane, const Trapezoid& from) {
  to.top[lane] = from.top, to.bottom[lane] = from.bottom;
  to.at_top[lane] = from.at_top, to.at_bottom[lane] = from.at_bottom;
}

void set(AngleOf<V>& to, std::size_t lane, Angle from) {
  to.sin[lane] = from.sin, to.cos[lane] = from.cos;
}

void set(LinearMoment<V>& to, std::size_t lane, LinearMoment<double> from) {
  to.still[lane] = from.still, to.shaken[lane] = from.shaken;
}

// The ground on one side of each wall: the bands whose pressure depends on kh, from the top down.
template <Side side>
class Ground {
 public:
  struct Band {
    Mask sand, clay, fading_clay;
    Piece stress;
    V ratio, cohesion;
    AngleOf<V> friction;
  };

  // What the last walls left in a band is masked out.
  void clear() {
    for (Band& band : bands_) band.sand = band.clay = band.fading_clay = Mask{};
    count_ = above_seabed_ = 0;
  }

  void set_lane(std::size_t lane, const EarthSide<side>& earth, double tie, double seabed) {
    using Kind = typename EarthSide<side>::Kind;
    set(delta_, lane, earth.wall_friction());
    surcharge_[lane] = earth.surcharge(), seabed_[lane] = seabed, tie_[lane] = tie;
    double unshaken = 0;
    std::size_t count = 0;
    for (const auto& from : earth.bands()) {
      if (from.kind == Kind::clay && from.ratio == 0) {
        unshaken -= earth.pressure(from, 0).horizontal.moment_about(tie);
        continue;
      }
      if (count == bands_.size()) bands_.emplace_back();
      Band& to = bands_[count++];
      // GCC 15 loses a store to a lane of a conditional expression, so the mask is named first.
      Mask& kind = from.kind == Kind::sand   ? to.sand
                   : from.kind == Kind::clay ? to.clay
                                             : to.fading_clay;
      kind[lane] = -1;
      set(to.stress, lane, from.stress);
      set(to.friction, lane, from.friction);
      to.ratio[lane] = from.ratio, to.cohesion[lane] = from.cohesion;
      if (from.stress.top > seabed) above_seabed_ = std::max(above_seabed_, count);
    }
    unshaken_[lane] = unshaken;
    count_ = std::max(count_, count);
  }

  // Positive for a pressure below the tie.
  V moment_about_tie(V kh) const {
    V moment = unshaken_;
    for (const Band& band : std::span(bands_).first(count_))
      moment -= pressure(band, kh).moment_about(tie_);
    return moment;
  }

  template <class Visit>
  QQ_INLINE void above_seabed(V kh, Visit visit) const {
    for (const Band& band : std::span(bands_).first(above_seabed_)) {
      visit(pressure(band, kh).above(seabed_));
    }
  }

 private:
  QQ_INLINE Piece pressure(const Band& band, V kh) const {
    const V k = kh * band.ratio;
    Piece piece{};
    if (any(band.sand)) {
      const V across = horizontal_coefficient<side>(k, band.friction, delta_);
      piece = choose(band.sand, band.stress.times(across), piece);
    }
    if constexpr (side == Side::passive) return piece;
    if (any(band.clay)) {
      piece = choose(band.clay, clay_piece(k, band.stress, surcharge_, band.cohesion), piece);
    }
    if (any(band.fading_clay)) {
      const Piece fading = fading_clay_piece(k, band.stress, surcharge_, band.cohesion, seabed_);
      piece = choose(band.fading_clay, fading, piece);
    }
    return piece;
  }

  std::vector<Band> bands_;
  std::size_t count_ = 0, above_seabed_ = 0;
  AngleOf<V> delta_;
  V surcharge_, seabed_, tie_, unshaken_;
};

// The load on the beam at some level, and the force and moment of all that is above it.
struct Cut {
  V load, force, moment;
};

// Westergaard's load for a scale of 1, from the water's surface.
QQ_INLINE Cut dynamic_water(V depth) {
  depth = vmax(depth, V{});
  const V load = vsqrt(depth), force = 2.0 / 3 * load * depth;
  return {load, force, 0.4 * force * depth};
}

class Walls {
 public:
  // Spare lanes repeat the last wall.
  void solve(std::span<SheetPileSearch> walls) {
    V wedge_limit{}, beam_limit{}, strength{}, reactions[4]{};
    active_.clear(), passive_.clear();
    for (std::size_t lane = 0; lane < width; ++lane) {
      const SheetPileSearch& wall = walls[std::min(lane, walls.size() - 1)];
      set_lane(lane, wall);
      wedge_limit[lane] = wall.wedge_limit, beam_limit[lane] = wall.beam_limit;
      strength[lane] = wall.strength;
      for (std::size_t i = 0; i < 4; ++i) reactions[i][lane] = wall.reactions[i];
    }
    over_crown_ = dynamic_water(front_ - crown_);
    const auto answer = [&](std::size_t mode, V kh) {
      for (std::size_t lane = 0; lane < walls.size(); ++lane) walls[lane].kh[mode] = kh[lane];
    };

    if (any(regular_)) {
      RisingLoad toe([&](V kh) { return excess_at_toe(kh); }, wedge_limit);
      answer(0, toe.reaches(V{}, regular_ & (wedge_limit > 0)));
      RisingLoad bending([&](V kh) { return largest_moment(kh); }, beam_limit);
      answer(1, bending.reaches(strength, regular_));
    }
    RisingLoad pull([&](V kh) { return reaction(kh); }, beam_limit);
    for (std::size_t i = 0; i < 4; ++i) answer(2 + i, pull.reaches(reactions[i], beam_limit > 0));
    for (std::size_t lane = 0; lane < walls.size(); ++lane) {
      walls[lane].reaction_at_rest = pull.at_rest()[lane];
    }
  }

 private:
  // A straight piece of the load on the beam.
  struct Ramp {
    V top, height, at_top, gradient;
  };

  void set_lane(std::size_t lane, const SheetPileSearch& wall) {
    active_.set_lane(lane, *wall.active, wall.tie, wall.seabed);
    passive_.set_lane(lane, *wall.passive, wall.tie, wall.seabed);
    regular_[lane] = wall.regular ? -1 : 0;
    crown_[lane] = wall.crown, tie_[lane] = wall.tie, seabed_[lane] = wall.seabed;
    front_[lane] = wall.water.front;
    dynamic_scale_[lane] = dynamic_water_scale(wall.water, wall.seabed);
    set(about_tie_, lane, wall.about_tie);
    set(about_seabed_, lane, wall.about_seabed);
    const auto residual = residual_diagram(wall.water, wall.crown, wall.seabed);
    for (std::size_t i = 0; i < 2; ++i) set(residual_[i], lane, residual[i]);
  }

  // Equation 2.4: the active moment about the tie less the passive.
  [[gnu::noinline]] V excess_at_toe(V kh) const {
    const V action = about_tie_.at(kh) + active_.moment_about_tie(kh);
    return vmax(action, V{}) - passive_.moment_about_tie(kh);
  }

  [[gnu::noinline]] V reaction(V kh) const {
    V moment = about_seabed_.at(kh);
    active_.above_seabed(kh, [&](const Piece& piece) { moment += piece.moment_about(seabed_); });
    return moment / (tie_ - seabed_);
  }

  QQ_INLINE Cut cut_at(V level, V scale) const {
    Cut sum{};
    for (const auto& [top, height, at_top, gradient] : ramps_) {
      const V depth = top - level, s = vmin(vmax(depth, V{}), height), rise = gradient * s;
      const V force = s * (at_top + 0.5 * rise);
      sum.load += s == depth ? at_top + rise : V{};
      sum.force += force;
      sum.moment += force * (depth - s) + s * s * (0.5 * at_top + rise * (1.0 / 6));
    }
    // Water that stands over the crown presses on nothing there.
    const Cut water = dynamic_water(front_ - level);
    const V missing = over_crown_.moment + over_crown_.force * (crown_ - level);
    return {sum.load + scale * water.load, sum.force + scale * (water.force - over_crown_.force),
            sum.moment + scale * (water.moment - missing)};
  }

  // All the load on a regular wall is seaward. So the moment peaks at the tie and once in the span,
  // where the shear is 0, which Newton's method finds in a bracket.
  [[gnu::noinline]] V largest_moment(V kh) {
    ramps_.clear();
    const auto keep = [&](const Piece& piece) {
      const V height = piece.top - piece.bottom;
      ramps_.push_back({piece.top, height, piece.at_top, height > 0 ? piece.gradient() : V{}});
    };
    for (const Piece& piece : residual_) keep(piece);
    V about_seabed = about_seabed_.at(kh);
    active_.above_seabed(kh, [&](const Piece& piece) {
      about_seabed += piece.moment_about(seabed_);
      keep(piece);
    });
    const V span = tie_ - seabed_, reaction = about_seabed / span, scale = kh * dynamic_scale_;

    V high = tie_, low = seabed_, level = tie_ - 0.55 * span, peak{};
    Mask live = regular_;
    for (int step = 0; step < 60 && any(live); ++step) {
      const Cut here = cut_at(level, scale);
      const V shear = reaction - here.force, move = shear / here.load;
      // The top of the parabola is off by the move's square at worst, across a step in the load.
      const Mask close = vabs(move) < 1e-6 * span;
      const V moment = reaction * (tie_ - level) - here.moment;
      peak = live ? moment + (close ? 0.5 * shear * move : V{}) : peak;
      live &= ~close & (shear != 0);
      high = shear > 0 ? level : high;
      low = shear > 0 ? low : level;
      level -= move;
      level = ((level > low) & (level < high)) ? level : 0.5 * (low + high);
    }
    return vmax(peak, cut_at(tie_, scale).moment);
  }

  Ground<Side::active> active_;
  Ground<Side::passive> passive_;
  Mask regular_;
  V crown_, tie_, seabed_, front_, dynamic_scale_;
  LinearMoment<V> about_tie_, about_seabed_;
  Piece residual_[2];
  Cut over_crown_;
  std::vector<Ramp> ramps_;
};

}  // namespace

void search_sheet_piles(std::span<SheetPileSearch> walls) {
  // On the heap, since not every loader aligns a thread's own storage for the widest vectors.
  thread_local const auto group = std::make_unique<Walls>();
  for (std::size_t i = 0; i < walls.size(); i += width) {
    group->solve(walls.subspan(i, std::min(width, walls.size() - i)));
  }
}

}  // namespace qq::QQ_ISA

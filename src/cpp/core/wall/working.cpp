#include "core/wall/working.hpp"

#include <limits>

namespace qq {
namespace {

// Enough to draw the parabola of the dynamic water.
constexpr int dynamic_pieces = 16;

PieceRow row_of(const Trapezoid& piece) {
  return {piece.top,       piece.bottom,  piece.at_top,
          piece.at_bottom, piece.force(), piece.moment_about(0)};
}

// The pieces leave no gaps, and are cut at the seabed if `cut`.
template <Side side>
std::vector<PieceRow> earth_rows(const EarthSide<side>& earth, const Backfill& ground, double kh,
                                 bool cut) {
  std::vector<PieceRow> rows;
  for (const auto& band : earth.bands()) {
    if (!earth.stands(kh, band.stress.bottom)) break;
    const auto [pressed, downward, coefficient] = earth.pressure(band, kh);
    const bool fades = band.kind == EarthSide<side>::Kind::fading_clay;
    const auto stress_at = [&](double level) {
      if (!fades) return band.stress.at_top + band.stress.gradient() * (band.stress.top - level);
      return level == band.stress.top ? band.stress.at_top : band.stress.at_bottom;
    };
    const auto add = [&, downward = downward, coefficient = coefficient](const Trapezoid& piece) {
      if (piece.top <= piece.bottom) return;
      PieceRow& row = rows.emplace_back(row_of(piece));
      const std::array rest{downward * piece.force(),    static_cast<double>(band.layer),
                            earth.coefficient(band, kh), coefficient,
                            stress_at(piece.top),        stress_at(piece.bottom)};
      std::ranges::copy(rest, row.begin() + 6);
    };
    for (const Trapezoid piece : {Trapezoid{band.stress.top, pressed.top, 0, 0}, pressed,
                                  Trapezoid{pressed.bottom, band.stress.bottom, 0, 0}}) {
      if (cut && piece.top > ground.seabed && piece.bottom < ground.seabed) {
        const Trapezoid upper = piece.above(ground.seabed);
        add(upper);
        add({upper.bottom, piece.bottom, upper.at_bottom, piece.at_bottom});
      } else {
        add(piece);
      }
    }
  }
  return rows;
}

std::vector<PieceRow> residual_rows(const Water& water, double top, double bottom) {
  std::vector<PieceRow> rows;
  for (const Trapezoid& piece : residual_diagram(water, top, bottom)) {
    if (piece.top > piece.bottom && piece.force() != 0) rows.push_back(row_of(piece));
  }
  return rows;
}

// Each force is that of the parabola, not of the chord.
std::vector<PieceRow> dynamic_rows(const Water& water, double top, double bottom, double kh) {
  std::vector<PieceRow> rows;
  if (kh == 0 || water.front <= bottom) return rows;
  top = std::min(top, water.front);
  const double scale = kh * dynamic_water_scale(water, bottom);
  const auto level = [&](int i) {
    const double share = static_cast<double>(i * i) / (dynamic_pieces * dynamic_pieces);
    return std::lerp(top, bottom, share);
  };
  for (int i = 0; i < dynamic_pieces; ++i) {
    const double upper = level(i), lower = level(i + 1);
    const Thrust from = dynamic_water_thrust(water, upper, bottom);
    const Thrust to = dynamic_water_thrust(water, lower, bottom);
    const double force = kh * (from.force - to.force);
    rows.push_back({upper, lower, scale * std::sqrt(water.front - upper),
                    scale * std::sqrt(water.front - lower), force,
                    kh * (from.moment - to.moment) + force * bottom});
  }
  return rows;
}

}  // namespace

Working working(const GravityWall& wall, double kh, bool rounded) {
  GravitySolver solver;
  const GravityStability statics = solver.statics(wall, kh, rounded);
  Working steps{{earth_rows(solver.earth(), wall.backfill, kh, false),
                 {},
                 residual_rows(wall.water, wall.crown, wall.base),
                 dynamic_rows(wall.water, wall.crown, wall.base, kh)},
                {},
                {wall.backfill.surcharge, statics.strip.width}};
  const auto add = [&](const Mass& mass, double scale) {
    steps.masses.push_back({scale * mass.amount, scale * mass.times_x, scale * mass.times_y});
  };
  Mass displaced;
  const Vertex* first = wall.vertices.data();
  for (const Part& part : wall.parts) {
    const std::span polygon(first, part.corners);
    add(area_below(polygon, std::numeric_limits<double>::infinity()), part.unit_weight);
    displaced.add(area_below(polygon, wall.water.residual - wall.base), 1);
    first += part.corners;
  }
  add({1, wall.width / 2, wall.crown - wall.base}, wall.surcharge_on_wall * wall.width);
  add(displaced, wall.water.unit_weight);
  return steps;
}

Working working(const SheetPileWall& wall, double kh, bool rounded) {
  SheetPileSolver solver;
  solver.embedment(wall, kh, rounded);
  return {{earth_rows(solver.active(), wall.backfill, kh, true),
           earth_rows(solver.passive(), wall.foundation, kh, false),
           residual_rows(wall.water, wall.crown(), wall.tip()),
           dynamic_rows(wall.water, wall.crown(), wall.seabed(), kh)},
          {},
          {wall.backfill.surcharge}};
}

}  // namespace qq

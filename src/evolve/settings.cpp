#include "gyrowave/evolve/settings.hpp"

#include <fmt/core.h>

#include "gyrowave/core/error.hpp"

namespace gyrowave::evolve {

double Damping::at(int axis, Index index, Range all) const {
  const Index inside = std::max({Index{0}, absorbs[axis][0] ? all.begin + depth - index : 0,
                                 absorbs[axis][1] ? index + 1 + depth - all.end : 0});
  return loss + strength * std::pow(static_cast<double>(inside) / static_cast<double>(depth), 2);
}

double Damping::largest() const { return loss + (absorbs == Damping().absorbs ? 0 : strength); }

void check_placement(const Settings& settings, const Lattice& lattice,
                     const std::vector<Vec2>& rods) {
  const Interval along = model::wall_positions(lattice, rods, 0, settings.half_length, {});
  const Interval across =
      model::wall_positions(lattice, rods, 1, settings.half_width, settings.cut);
  const auto require_inside = [&](const std::string& key, const Vec2& r, double margin) {
    const Vec2 cell = lattice.fraction(r);
    if (std::abs(cell[0] - along.middle()) <= along.width() / 2 + margin &&
        std::abs(cell[1] - across.middle()) <= across.width() / 2 + margin) {
      return;
    }
    throw InputError(
        key, fmt::format("({:g}, {:g}) is outside the domain, which spans columns {:.2f} to "
                         "{:.2f} and rows {:.2f} to {:.2f}",
                         r[0], r[1], along.low, along.high, across.low, across.high));
  };
  for (std::size_t i = 0; i < settings.sources.size(); ++i) {
    const std::string key = fmt::format("evolve.source[{}].at", i);
    const Vec2& at = settings.sources[i].at;
    require_inside(key, at, settings.periodic ? 0.5 : 0.01);
    for (std::size_t d = 0; d < settings.defects.size(); ++d) {
      if (!settings.defects[d].contains(at)) continue;
      throw InputError(key,
                       fmt::format("({:g}, {:g}) is inside evolve.defect[{}], where the field is "
                                   "held at zero",
                                   at[0], at[1], d));
    }
  }
  // The outermost orbitals reach beyond their centres, so a probe may lie a cell further out.
  for (std::size_t i = 0; i < settings.probes.size(); ++i) {
    require_inside(fmt::format("evolve.probe[{}].at", i), settings.probes[i], 1);
  }
  for (std::size_t i = 0; i < settings.lines.size(); ++i) {
    const Vec2 from = lattice.fraction(settings.lines[i].from);
    const Vec2 to = lattice.fraction(settings.lines[i].to);
    const auto misses = [&](int axis, Interval walls) {
      return std::max(from[axis], to[axis]) < walls.low - 1 ||
             std::min(from[axis], to[axis]) > walls.high + 1;
    };
    if (misses(0, along) || misses(1, across))
      throw InputError(fmt::format("evolve.line[{}]", i), "it lies outside the domain");
  }
  if (settings.envelope &&
      std::abs(settings.envelope->centre) > static_cast<double>(settings.half_length)) {
    throw InputError(
        "evolve.envelope.centre",
        fmt::format("column {:g} is outside the domain, which spans columns -{} to {}",
                    settings.envelope->centre, settings.half_length, settings.half_length));
  }
}

Index nominal_stored_cells(const Settings& settings) {
  const Rectangle all{{-settings.half_length, settings.half_length + 1},
                      {-settings.half_width, settings.half_width + 1}};
  return (all & settings.region.value_or(all)).cells();
}

Index field_samples(const Settings& settings) {
  if (settings.field_samples) return *settings.field_samples;
  constexpr Index kMostPoints = 2000000;
  const Index cells = nominal_stored_cells(settings);
  Index samples = 8;
  while (samples > 0 && cells * samples * samples > kMostPoints) samples /= 2;
  return samples;
}

}  // namespace gyrowave::evolve

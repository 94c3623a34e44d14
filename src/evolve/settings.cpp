#include "gyrowave/evolve/settings.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"

namespace gyrowave::evolve {

double Damping::at(int axis, Index index, Range all) const {
  const Index inside = std::max({Index{0}, absorbs[axis][0] ? all.begin + depth - index : 0,
                                 absorbs[axis][1] ? index + 1 + depth - all.end : 0});
  return loss + strength * std::pow(static_cast<double>(inside) / static_cast<double>(depth), 2);
}

double Damping::largest() const { return loss + (absorbs == Damping().absorbs ? 0 : strength); }

Schedule schedule_of(const Settings& settings) {
  return {.until = settings.until,
          .sources = settings.sources,
          .starts_at_rest = !settings.envelope,
          .snapshots = settings.snapshots,
          .probes = settings.probes,
          .lines = settings.lines,
          .probe_interval = settings.probe_interval,
          .spectrum = settings.spectrum,
          .checkpoint_every = settings.checkpoint_every,
          .checkpoint_seconds = settings.checkpoint_seconds};
}

namespace {

/// The positions of the domain's walls, in cells along a₁ and along a₂.
struct WallPositions {
  Interval along;
  Interval across;
};

WallPositions walls_of(const Settings& settings, const Lattice& lattice,
                       const std::vector<Vec2>& rods) {
  return {model::wall_positions(lattice, rods, 0, settings.half_length, {}),
          model::wall_positions(lattice, rods, 1, settings.half_width, settings.cut)};
}

/// Throws InputError for `key` if the point r lies more than `margin` cells beyond the walls.
void require_inside(const Lattice& lattice, const WallPositions& walls, const std::string& key,
                    const Vec2& r, double margin) {
  const auto& [along, across] = walls;
  const Vec2 cell = lattice.fraction(r);
  if (std::abs(cell[0] - along.middle()) <= along.width() / 2 + margin &&
      std::abs(cell[1] - across.middle()) <= across.width() / 2 + margin) {
    return;
  }
  throw InputError(key,
                   fmt::format("({:g}, {:g}) is outside the domain, which spans columns {:.2f} to "
                               "{:.2f} and rows {:.2f} to {:.2f}",
                               r[0], r[1], along.low, along.high, across.low, across.high));
}

void check_source_placement(const Settings& settings, const Lattice& lattice,
                            const WallPositions& walls) {
  // In cells. A source may lie on a wall, to within the digits typed. Periodic ends have no wall,
  // so there it may lie anywhere in the last cell.
  constexpr double kWallMargin = 0.01;
  constexpr double kPeriodicMargin = 0.5;
  for (std::size_t i = 0; i < settings.sources.size(); ++i) {
    const std::string key = fmt::format("evolve.source[{}].at", i);
    const Vec2& at = settings.sources[i].at;
    require_inside(lattice, walls, key, at, settings.periodic ? kPeriodicMargin : kWallMargin);
    for (std::size_t d = 0; d < settings.defects.size(); ++d) {
      if (!settings.defects[d].contains(at)) continue;
      throw InputError(key,
                       fmt::format("({:g}, {:g}) is inside evolve.defect[{}], where the field is "
                                   "held at zero",
                                   at[0], at[1], d));
    }
  }
}

void check_monitor_placement(const Settings& settings, const Lattice& lattice,
                             const WallPositions& walls) {
  // The outermost orbitals extend beyond their centres, so a monitor may lie a cell further out.
  constexpr double kMargin = 1;
  for (std::size_t i = 0; i < settings.probes.size(); ++i) {
    require_inside(lattice, walls, fmt::format("evolve.probe[{}].at", i), settings.probes[i],
                   kMargin);
  }
  for (std::size_t i = 0; i < settings.lines.size(); ++i) {
    const Vec2 from = lattice.fraction(settings.lines[i].from);
    const Vec2 to = lattice.fraction(settings.lines[i].to);
    const auto misses = [&](int axis, Interval between) {
      return std::max(from[axis], to[axis]) < between.low - kMargin ||
             std::min(from[axis], to[axis]) > between.high + kMargin;
    };
    if (misses(0, walls.along) || misses(1, walls.across))
      throw InputError(fmt::format("evolve.line[{}]", i), "it lies outside the domain");
  }
}

void require_defects_in_domain(const Settings& settings, const Lattice& lattice,
                               const std::vector<Vec2>& rods) {
  // Periodic ends cut off no orbital, and one may lie up to two cells from the origin of its own
  // cell. This is a safe margin for that.
  constexpr double kOverhangCells = 4;
  const double overhang = settings.periodic ? kOverhangCells * lattice.spacing(0) : 0;
  const auto [along, across] = walls_of(settings, lattice, rods);
  for (std::size_t i = 0; i < settings.defects.size(); ++i) {
    const Defect& defect = settings.defects[i];
    const auto misses = [&](int axis, Interval walls, double distance) {
      constexpr double kSlack = 1e-3;  // more than the rounding that Defect::contains allows
      const double margin = (distance + kSlack) / lattice.spacing(axis);
      const Interval span = model::outermost_rods(lattice, defect.corners(), axis);
      return span.high < walls.low - margin || span.low > walls.high + margin;
    };
    if (!misses(0, along, overhang) && !misses(1, across, 0)) continue;
    const Vec2 middle(defect.x.middle(), defect.y.middle());
    std::vector<Vec2> candidates;
    candidates.reserve(rods.size());
    for (const Vec2& rod : rods) {
      const Cell cell = Cell::nearest(lattice.fraction(middle - rod));
      candidates.emplace_back(
          rod +
          lattice.position(Cell{std::clamp(cell.m, -settings.half_length, settings.half_length),
                                std::clamp(cell.n, -settings.half_width, settings.half_width)}));
    }
    const Vec2 nearest =
        std::ranges::min(candidates, {}, [&](const Vec2& r) { return (r - middle).norm(); });
    throw InputError(
        fmt::format("evolve.defect[{}]", i),
        fmt::format("it lies outside the domain, which spans columns {:.2f} to {:.2f} "
                    "and rows {:.2f} to {:.2f}; the nearest rod is at ({:.4f}, {:.4f})",
                    along.low, along.high, across.low, across.high, nearest[0], nearest[1]));
  }
}

}  // namespace

void check_placement(const Settings& settings, const Lattice& lattice,
                     const std::vector<Vec2>& rods) {
  const WallPositions walls = walls_of(settings, lattice, rods);
  check_source_placement(settings, lattice, walls);
  check_monitor_placement(settings, lattice, walls);
  if (settings.envelope &&
      std::abs(settings.envelope->centre) > static_cast<double>(settings.half_length)) {
    throw InputError(
        "evolve.envelope.centre",
        fmt::format("column {:g} is outside the domain, which spans columns -{} to {}",
                    settings.envelope->centre, settings.half_length, settings.half_length));
  }
}

void require_effects(const Settings& settings, const Lattice& lattice,
                     const std::vector<Vec2>& rods) {
  require_defects_in_domain(settings, lattice, rods);
  require_drive(settings);
}

void require_drive(const Settings& settings) {
  for (std::size_t i = 0; i < settings.sources.size(); ++i) {
    const Source& source = settings.sources[i];
    if (source.duration == 0 || source.delay - kPulseDurations * source.duration < settings.until)
      continue;
    throw InputError(fmt::format("evolve.source[{}].delay", i),
                     fmt::format("the pulse at t = {:g} begins after evolve.until = {:g}",
                                 source.delay, settings.until));
  }
  if (!settings.envelope && !settings.sources.empty() &&
      std::ranges::count(settings.sources, 0.0, &Source::amplitude) == std::ssize(settings.sources))
    throw InputError("evolve.source[0].amplitude", "it is 0, and nothing else would move");
  // A run up to this time is accepted, since it serves only to build the earlier stages.
  // docs/clusters.md advises that for job arrays.
  constexpr double kTrialRun = 1;
  if (samples_only_start(settings) && settings.until > kTrialRun)
    throw InputError(
        "evolve.probe_interval",
        fmt::format("{:g} exceeds evolve.until = {:g}, so probes and lines would record "
                    "only t = 0",
                    settings.probe_interval, settings.until));
}

bool samples_only_start(const Settings& settings) {
  return settings.probes.size() + settings.lines.size() > 0 &&
         settings.probe_interval > settings.until;
}

Index nominal_stored_cells(const Settings& settings) {
  const Rectangle all{{-settings.half_length, settings.half_length + 1},
                      {-settings.half_width, settings.half_width + 1}};
  return (all & settings.region.value_or(all)).cells();
}

Index field_samples(const Settings& settings) {
  return settings.field_samples.value_or(usual_field_samples(nominal_stored_cells(settings)));
}

Index usual_field_samples(Index cells) {
  constexpr Index kMostSamples = 8;       // enough to show the field within a cell
  constexpr Index kMostPoints = 2000000;  // 32 MB of field in each snapshot
  Index samples = kMostSamples;
  while (samples > 0 && cells * samples * samples > kMostPoints) samples /= 2;
  return samples;
}

}  // namespace gyrowave::evolve

#include "gyrowave/evolve/lattice/effects.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/evolve/lattice/crossings.hpp"
#include "gyrowave/evolve/lattice/snapshot.hpp"
#include "gyrowave/strip/lattice/geometry.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::evolve {
namespace {

/// A safe margin, since orbitals are centred within two cells of their own cell's origin.
constexpr Cell kOrbitalMargin{3, 3};

/// Whether the test holds for some site of these cells. To stay quick on any domain, it gives up
/// after a few million sites, and then returns true.
template <class Test>
bool any_site(const Layout& layout, const Rectangle& cells, const Test& test) {
  constexpr Index kMostSites = 4000000;
  const auto [columns, rows] = cells & layout.cells();
  Index visited = 0;
  for (Index n = rows.begin; n < rows.end; ++n) {
    for (Index m = columns.begin; m < columns.end; ++m) {
      for (Index p = 0; p < layout.model().orbitals(); ++p) {
        if (++visited > kMostSites || test(Site{{m, n}, p})) return true;
      }
    }
  }
  return false;
}

bool any_free_site(const Layout& layout, const Rectangle& cells) {
  return any_site(layout, cells, [&](Site site) { return layout.is_free(site); });
}

/// The range of each lattice coordinate over a defect.
std::array<Interval, 2> span_in_cells(const Lattice& lattice, const Defect& defect) {
  const std::vector<Vec2> corners = defect.corners();
  return {model::outermost_rods(lattice, corners, 0), model::outermost_rods(lattice, corners, 1)};
}

/// Whether the test holds for some site within the walls that is centred in the defect.
template <class Test>
bool any_site_in(const Layout& layout, const Defect& defect, const Test& test) {
  const model::LatticeModel& model = layout.model();
  const auto [along, across] = span_in_cells(model.lattice, defect);
  const auto cells = [&](Interval span, int axis) {
    const Interval offsets = model::outermost_rods(model.lattice, model.centres, axis);
    return Range{std::lround(span.low - offsets.high) - 1,
                 std::lround(span.high - offsets.low) + 2};
  };
  return any_site(layout, {cells(along, 0), cells(across, 1)}, [&](Site site) {
    return layout.is_within_walls(site) &&
           defect.contains(model.position(site.cell, site.orbital)) && test(site);
  });
}

Vec2 middle_of(const Defect& defect) { return {defect.x.middle(), defect.y.middle()}; }

/// Whether the defect is a polygon whose corners all lie on one line.
bool has_no_area(const Defect& defect) {
  constexpr double kOnLine = 1e-9;  // in a; it allows for rounding
  const std::vector<Vec2>& corners = defect.polygon;
  if (corners.empty()) return false;
  const Vec2 longest =
      std::ranges::max(corners, {}, [&](const Vec2& r) { return (r - corners[0]).norm(); }) -
      corners[0];
  return std::ranges::all_of(corners, [&](const Vec2& r) {
    return std::abs(Vec2(-longest[1], longest[0]).dot(r - corners[0])) <= kOnLine * longest.norm();
  });
}

/// The centre of the nearest orbital that passes the test, if there is one within a few cells of
/// the point, or of where the domain comes closest to it.
template <class Test>
std::optional<Vec2> nearest_orbital(const Layout& layout, const Vec2& point, const Test& test) {
  const auto [columns, rows] = layout.cells();
  const Cell at = Cell::nearest(layout.model().lattice.fraction(point));
  const Index m = std::clamp(at.m, columns.begin, columns.end - 1);
  const Index n = std::clamp(at.n, rows.begin, rows.end - 1);
  std::optional<Vec2> nearest;
  for_each_site(Rectangle{{m, m + 1}, {n, n + 1}}.grown(kOrbitalMargin + kOrbitalMargin),
                layout.model().orbitals(), [&](Site site) {
                  const Vec2 r = layout.model().position(site.cell, site.orbital);
                  if ((!nearest || (r - point).norm() < (*nearest - point).norm()) && test(site))
                    nearest = r;
                });
  return nearest;
}

void check_defects(const Layout& layout, const std::vector<Defect>& defects, Reporter& reporter) {
  for (std::size_t i = 0; i < defects.size(); ++i) {
    const std::string key = fmt::format("evolve.defect[{}]", i);
    if (!holds_an_orbital(layout, defects[i])) {
      const std::optional<Vec2> nearest = nearest_orbital(
          layout, middle_of(defects[i]), [&](Site site) { return layout.is_within_walls(site); });
      throw InputError(
          key, fmt::format("{}no orbital of the domain is centred in it, so it would do nothing{}",
                           has_no_area(defects[i]) ? "its corners lie on one line, and " : "",
                           nearest ? fmt::format("; the nearest is at ({:.4f}, {:.4f})",
                                                 (*nearest)[0], (*nearest)[1])
                                   : ""));
    }
    if (has_no_area(defects[i]))
      reporter.warn(key + ": its corners lie on one line, so it holds only the orbitals on that");
    const auto is_new = [&](Site site) {
      const Vec2 r = layout.model().position(site.cell, site.orbital);
      return std::ranges::none_of(std::span(defects).first(i),
                                  [&](const Defect& earlier) { return earlier.contains(r); });
    };
    if (!any_site_in(layout, defects[i], is_new))
      reporter.warn(key + ": it adds nothing, since earlier defects hold all of its orbitals");
  }
}

void check_probes(const Layout& layout, const Settings& settings, Reporter& reporter) {
  // This many cells from its centre, a Wannier function is below 1% of its peak.
  constexpr double kFarthestCells = 2.5;
  const double farthest =
      kFarthestCells * layout.model().lattice.vectors().colwise().norm().maxCoeff();
  for (std::size_t i = 0; i < settings.probes.size(); ++i) {
    const std::string key = fmt::format("evolve.probe[{}].at", i);
    const Vec2& at = settings.probes[i];
    const std::optional<Vec2> nearest = nearest_orbital(layout, at, [&](Site site) {
      return layout.is_free({layout.home(site.cell), site.orbital});
    });
    if (!nearest || (*nearest - at).norm() > farthest) {
      throw InputError(
          key, fmt::format("the field at ({:g}, {:g}) stays near zero: no free orbital lies within "
                           "{:.3g} of it{}",
                           at[0], at[1], farthest,
                           nearest ? fmt::format("; the nearest is at ({:.4f}, {:.4f})",
                                                 (*nearest)[0], (*nearest)[1])
                                   : ""));
    }
    const auto holder =
        std::ranges::find_if(settings.defects, [&](const Defect& d) { return d.contains(at); });
    if (holder == settings.defects.end()) continue;
    reporter.warn(
        fmt::format("{}: it is inside evolve.defect[{}], so it records only the tails of the "
                    "orbitals around that",
                    key, holder - settings.defects.begin()));
  }
}

void check_absorber(const Layout& layout, Reporter& reporter) {
  constexpr std::array<std::array<const char*, 2>, 2> kSides{
      {{"left", "right"}, {"bottom", "top"}}};
  const Damping& damping = layout.damping();
  std::vector<std::string> idle;
  std::size_t layers = 0;
  for (const int axis : {0, 1}) {
    for (const int end : {0, 1}) {
      if (!damping.absorbs[axis][end]) continue;
      Rectangle layer = layout.cells();
      Range& across = axis == 0 ? layer.columns : layer.rows;
      across = end == 0 ? Range{across.begin, across.begin + damping.depth}
                        : Range{across.end - damping.depth, across.end};
      ++layers;
      if (!any_free_site(layout, layer)) idle.emplace_back(kSides[axis][end]);
    }
  }
  if (layers > 0 && idle.size() == layers)
    throw InputError("evolve.absorber",
                     "its layers hold no free orbital, so they would absorb nothing; move the "
                     "defects out of them, or raise the depth");
  for (const std::string& side : idle)
    reporter.warn("evolve.absorber.sides: the " + side + " layer holds no free orbital");
  if (layout.periodic() && (damping.absorbs[0][0] || damping.absorbs[0][1]))
    reporter.warn(
        "evolve.absorber.sides: evolve.periodic joins the left and right ends, so a layer there is "
        "an absorbing band in a ring, which waves enter from both sides");
}

void check_disorder(const Layout& layout, Reporter& reporter) {
  const Disorder& disorder = layout.disorder();
  if (disorder.missing == 0) {
    if (disorder.strength == 0 && disorder.seed != 0)
      reporter.warn("evolve.disorder.seed: it does nothing while strength and missing are 0");
    return;
  }
  if (!any_site(layout, layout.cells(), [&](Site site) { return layout.is_on_rod(site.orbital); }))
    throw InputError("evolve.disorder.missing",
                     "no orbital of this model is centred on a rod, so a missing rod would change "
                     "nothing; use evolve.disorder.strength, or defects");
  const auto is_lost = [&](Site s) { return layout.is_within_walls(s) && layout.is_missing(s); };
  if (!any_site(layout, layout.cells(), is_lost))
    reporter.warn("evolve.disorder.missing: with this seed, no rod of the domain is missing");
}

void warn_of_timing(const Settings& settings, Reporter& reporter) {
  for (std::size_t i = 0; i < settings.sources.size(); ++i) {
    const Source& source = settings.sources[i];
    if (source.amplitude == 0) {
      reporter.warn(fmt::format("evolve.source[{}].amplitude: it is 0, so this source is off", i));
    } else if (source.duration > 0 && source.delay > settings.until) {
      reporter.warn(
          fmt::format("evolve.source[{}]: the run ends at t = {:g}, before this pulse "
                      "peaks at t = {:g}",
                      i, settings.until, source.delay));
    }
  }
  if (samples_only_start(settings))
    reporter.warn("evolve.probe_interval: it exceeds evolve.until, so only t = 0 is sampled");
}

/// For each orbital of a row, the fraction of the envelope's Σ|a|² that lies on free sites.
RealVector free_shares(const Layout& layout, const Envelope& envelope, Index row) {
  constexpr double kWidths = 12;       // beyond them, sech² is below 1e-9
  constexpr Index kMostColumns = 400;  // a wider envelope is sampled, to keep the check quick
  const Range all = layout.cells().columns;
  const Index middle = std::lround(envelope.centre);
  const auto reach =
      std::lround(std::min(kWidths / envelope.width + 1, static_cast<double>(all.size())));
  const Range columns =
      Range{middle - reach, middle + reach + 1} & (layout.periodic() ? all.shifted(middle) : all);
  Eigen::ArrayXd kept = Eigen::ArrayXd::Zero(layout.model().orbitals());
  Eigen::ArrayXd free = kept;
  for (Index m = columns.begin; m < columns.end; m += 1 + columns.size() / kMostColumns) {
    const double weight =
        std::pow(std::cosh(envelope.width * (static_cast<double>(m) - envelope.centre)), -2);
    for (Index p = 0; p < kept.size(); ++p) {
      const Site site{layout.home({m, row}), p};
      if (layout.is_within_walls(site)) kept[p] += weight;
      if (layout.is_free(site)) free[p] += weight;
    }
  }
  return (kept > 0).select(free / kept, 1);
}

/// If less than this fraction of the envelope lies on free sites, the user is warned.
constexpr double kMostlyFree = 0.5;

}  // namespace

bool holds_an_orbital(const Layout& layout, const Defect& defect) {
  return any_site_in(layout, defect, [](Site /*site*/) { return true; });
}

void check_effects(const Layout& layout, const Settings& settings, Reporter& reporter) {
  check_defects(layout, settings.defects, reporter);
  for (std::size_t i = 0; i < settings.sources.size(); ++i)
    layout.sites_at(settings.sources[i].at, fmt::format("evolve.source[{}].at", i));
  check_probes(layout, settings, reporter);
  for (std::size_t i = 0; i < settings.lines.size(); ++i) {
    if (!crosses_a_bond(layout, settings.lines[i]))
      throw InputError(fmt::format("evolve.line[{}]", i), "it crosses no bond of the domain");
  }
  check_absorber(layout, reporter);
  check_disorder(layout, reporter);
  if (!any_free_site(layout, stored_cells(layout, settings)))
    throw InputError(settings.region ? "evolve.region" : "evolve.defect",
                     "no orbital in the stored cells is free, so the snapshots would be all zero");
  warn_of_timing(settings, reporter);
}

bool defects_cover_envelope(const Layout& layout, const Settings& settings) {
  constexpr Index kMostRows = 100;  // a taller defect is sampled, to keep the check quick
  if (!settings.envelope) return false;
  return std::ranges::any_of(settings.defects, [&](const Defect& defect) {
    const Interval across = span_in_cells(layout.model().lattice, defect)[1];
    const Range rows = layout.cells().rows & Range{std::lround(across.low) - kOrbitalMargin.n,
                                                   std::lround(across.high) + kOrbitalMargin.n};
    for (Index row = rows.begin; row < rows.end; row += 1 + rows.size() / kMostRows) {
      if (free_shares(layout, *settings.envelope, row).minCoeff() < kMostlyFree) return true;
    }
    return false;
  });
}

void check_envelope(const Layout& layout, const Settings& settings, Reporter& reporter) {
  // If less than this fraction is free, only the packet's tail is left.
  constexpr double kLeastShare = 0.01;
  constexpr double kNegligibleRow = 1e-12;  // rows with less of the mode are skipped, to save time
  if (!defects_cover_envelope(layout, settings)) return;
  const Envelope& envelope = settings.envelope.value();
  const strip::Geometry geometry(layout.model(), settings.half_width, settings.cut);
  const RealMatrix weights =
      strip::nearest_mode(geometry, envelope.kx, envelope.frequency, parallel::Communicator::self())
          .profile.cwiseAbs2();
  const double total = weights.sum();
  double share = 0;
  for (Index j = 0; j < weights.cols(); ++j) {
    if (weights.col(j).sum() > kNegligibleRow * total)
      share += weights.col(j).dot(free_shares(layout, envelope, geometry.rows().begin + j)) / total;
  }
  const std::string cause = fmt::format(
      "only {:.2g}% of the packet lies outside the defects, in which the field is held at zero",
      100 * share);
  if (share < kLeastShare) throw InputError("evolve.envelope.centre", cause);
  if (share < kMostlyFree) reporter.warn("evolve.envelope.centre: " + cause);
}

}  // namespace gyrowave::evolve

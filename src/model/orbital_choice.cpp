#include "gyrowave/model/orbital_choice.hpp"

#include <fmt/format.h>
#include "gyrowave/bands/tiles/convergence.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::model {

namespace {

/// The most bands that are searched for a gap, which limits the cost of the search.
constexpr Index kMostSearchedBands = 20;

/// The numbers of matched bands to try, best first. About a third of the orbitals should be spare,
/// to cancel the matched bands' Chern number and to make the subspace smooth. The matched bands
/// should also end at a gap, if there is one at or above that number.
std::vector<Index> kept_choices(const zone::Survey& survey, Index orbitals) {
  const Index usual = (2 * orbitals + 2) / 3;  // two thirds, rounded up
  std::vector<Index> choices;
  for (Index kept = usual; kept <= orbitals && choices.empty(); ++kept) {
    if (survey.gap_chern(kept)) choices.push_back(kept);
  }
  for (Index kept = usual; kept >= 1; --kept) {
    if (choices.empty() || choices.front() != kept) choices.push_back(kept);
  }
  return choices;
}

/// How many bands are searched for the main gap. A cell with more rods has more bands below any
/// frequency.
Index most_bands(const crystal::Crystal& crystal) {
  constexpr Index kBandsPerRod = 4;  // as in the paper's model
  constexpr Index kExtraBands = 2;   // so that the gaps just above those are seen too
  return std::min(kBandsPerRod * std::ssize(crystal.rods) + kExtraBands, kMostSearchedBands);
}

/// The number of bands up to and including the first above a gap, which has `below` bands under it.
/// In a supercell that band is folded into several that touch, and all of them are included. The
/// cache already holds a survey of `surveyed` bands, which is reused if it is enough.
Index through_next_band(bands::SolverCache& solvers, Index below, Index surveyed, Index mesh) {
  const Index rods = std::ssize(solvers.crystal().rods);
  if (rods == 1) return below + 1;
  const Index count = std::max(
      surveyed, std::min(below + rods, std::max(most_bands(solvers.crystal()), below + 2)));
  for (const zone::BandGroup& group :
       solvers.survey(crystal::Medium::kMagnetized, count, mesh).groups) {
    if (group.first == below && group.closed && group.count <= rods) return below + group.count;
  }
  return below + 1;
}

/// A quick estimate of the number of bands below a frequency, up to `most`. It takes one k-point
/// and a coarse discretisation.
Index bands_below(const bands::SolverCache& solvers, double frequency, Index most) {
  const crystal::Crystal& crystal = solvers.crystal();
  // In a gap every k gives the same count. This one has no symmetry, and so no degenerate modes.
  const Vec2 general_k{0.21, 0.13};
  if (solvers.uses_tiles()) {
    // The rods only add to the bands of the background, and a mesh for very many would be slow.
    if (kPi * frequency * frequency * crystal.lattice.area() * crystal.background >
        2 * static_cast<double>(most))
      return most;
    return std::min(most, bands::bands_below_on_tiles(crystal, crystal::Medium::kMagnetized,
                                                      solvers.demand(), frequency, {general_k}));
  }
  constexpr double kRoughTolerance = 1e-2;  // of the eigensolver, since only a count is needed
  const bands::MaxwellOperator maxwell(crystal, crystal::Medium::kMagnetized,
                                       bands::first_cutoff(crystal, most));
  const RealVector values = maxwell.modes(general_k, most, kRoughTolerance).values.head(most);
  return (values.array() < to_eigenvalue(frequency)).count();
}

}  // namespace

Index bands_around_main_gap(bands::SolverCache& solvers, Index mesh) {
  // A gap narrower than this share of its frequency is comparable to a model's error, and is
  // ignored.
  constexpr double kNarrowest = 0.005;
  // The lowest few bands are cheap to survey, and are searched first.
  constexpr Index kFewBands = 4;
  const crystal::Crystal& crystal = solvers.crystal();
  const Index rods = std::ssize(crystal.rods);
  std::optional<Index> lowest;
  const Interval known = solvers.known_frequencies();
  const Index all = solvers.demand().window
                        ? std::max<Index>(bands_below(solvers, known.high, kMostSearchedBands), 1)
                        : most_bands(crystal);
  for (const Index count : {solvers.demand().window ? all : kFewBands, all}) {
    const zone::Survey& survey = solvers.survey(crystal::Medium::kMagnetized, count, mesh);
    double widest = kNarrowest;
    std::optional<Index> topological;
    for (const zone::Gap& gap : survey.gaps) {
      if (!known.contains(gap.range.low) || !known.contains(gap.range.high)) continue;
      const double width = gap.range.width() / gap.range.middle();
      if (!lowest && width > kNarrowest) lowest = gap.above;
      if (survey.gap_chern(gap.above).value_or(0) == 0 || width < widest) continue;
      widest = width;
      topological = gap.above;
    }
    if (topological) return through_next_band(solvers, *topological, count, mesh);
    // Without a bias every Chern number is zero, so higher bands need not be searched.
    if (lowest && !crystal::is_biased(crystal))
      return through_next_band(solvers, *lowest, count, mesh);
  }
  if (!lowest && solvers.demand().window)
    throw InputError(
        "bands.window",
        "no gap lies wholly within it, for the model to match; widen it, or set model.bands");
  return through_next_band(solvers, lowest.value_or(rods), all, mesh);
}

Index bands_around_gap_at(bands::SolverCache& solvers, double frequency, Index mesh) {
  if (const Interval known = solvers.known_frequencies(); !known.contains(frequency))
    throw InputError("model.gap",
                     fmt::format("this dispersive crystal is solved from {:.4f} to {:.4f}; give a "
                                 "bands.window that holds {:g}",
                                 known.low, known.high, frequency));
  const Index below = bands_below(solvers, frequency, kMostSearchedBands);
  if (below == kMostSearchedBands)
    throw InputError("model.gap", fmt::format("{:g} lies above the lowest {} bands, which are all "
                                              "that a model can match; frequencies are ωa/2πc",
                                              frequency, kMostSearchedBands));
  std::string others;
  for (const zone::Gap& gap : solvers.survey(crystal::Medium::kMagnetized, below + 1, mesh).gaps) {
    if (gap.range.contains(frequency))
      return through_next_band(solvers, gap.above, below + 1, mesh);
    others += fmt::format("{}{:.4f} to {:.4f}", others.empty() ? "" : ", ", gap.range.low,
                          gap.range.high);
  }
  throw InputError("model.gap",
                   fmt::format("the crystal has no gap at {:g}; up to band {} it has {}", frequency,
                               below + 2, others.empty() ? "none" : others));
}

Start choose_start(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                   const bands::CrystalSolver& solver, const zone::Survey& survey,
                   const Settings& settings) {
  const Index count = settings.orbitals;
  std::vector<Index> choices =
      settings.kept ? std::vector{*settings.kept} : kept_choices(survey, count);
  // Bands with a non-zero total Chern number have no localised Wannier functions of their own.
  if (const int chern = survey.gap_chern(count).value_or(0); chern != 0) {
    if (settings.kept == count)
      throw InputError(
          "model.bands",
          fmt::format(
              "bands 1 to {} have the total Chern number {}, so they need more orbitals than bands",
              count, chern));
    std::erase(choices, count);
  }
  for (const wannier::Pool pool : wannier::kPools) {
    for (const Index kept : choices) {
      const std::vector<wannier::Selection> selections =
          settings.trials.empty()
              ? wannier::select_trials_of_each_size(comm, crystal, solver, {0, kept}, count, pool)
                    .back()
              : std::vector{wannier::rate_trials(comm, solver, {0, kept}, settings.trials)};
      const auto found = std::ranges::find_if(selections, &wannier::Selection::spans_bands);
      if (found != selections.end()) return {kept, found->trials};
    }
    if (!settings.trials.empty()) break;
  }
  if (!settings.trials.empty())
    throw InputError("model.orbital",
                     "somewhere in the zone these orbitals miss one of the lowest bands; add "
                     "others, or move them");
  throw InputError(
      settings.kept ? "model.bands" : "model.orbitals",
      fmt::format("no symmetric set of {} orbitals spans the lowest bands; try another number",
                  count));
}

void warn_of_lost_symmetry(const crystal::Crystal& crystal,
                           const wannier::OrbitalSymmetry& symmetry, Reporter& reporter) {
  const std::size_t all = crystal::space_group(crystal).size();
  if (symmetry.group.size() == all) return;
  reporter.warn(fmt::format(
      "these orbitals keep only {} of the crystal's {} symmetries, so the model may part bands "
      "that touch, "
      "and mirror-image walls may differ; choose other orbitals, or another number of them",
      symmetry.group.size(), all));
}

}  // namespace gyrowave::model

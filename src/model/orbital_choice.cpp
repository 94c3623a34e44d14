#include "gyrowave/model/orbital_choice.hpp"

#include <fmt/core.h>
#include "gyrowave/core/error.hpp"

namespace gyrowave::model {

namespace {

/// Trials whose span comes this close to missing a band give no smooth functions.
constexpr double kWeakestOverlap = 0.1;

/// The numbers of kept bands to try, in order. About a third of the orbitals should be spare, to
/// take up the kept bands' topology and to smooth them; and it is best to end at a gap.
std::vector<Index> kept_choices(const zone::Survey& survey, Index orbitals) {
  const Index usual = (2 * orbitals + 2) / 3;
  std::vector<Index> choices;
  for (Index kept = usual; kept <= orbitals && choices.empty(); ++kept) {
    if (survey.gap_chern(kept)) choices.push_back(kept);
  }
  for (Index kept = usual; kept >= 1; --kept) {
    if (choices.empty() || choices.front() != kept) choices.push_back(kept);
  }
  return choices;
}

Index most_bands(const crystal::Crystal& crystal) {
  return std::min<Index>(4 * std::ssize(crystal.rods) + 2, 20);
}

/// The bands up to the one above a gap. In a cell that repeats a smaller one, that band is folded
/// into several that touch, and they are all taken.
Index through_next_band(bands::SolverCache& solvers, Index below, Index mesh) {
  const Index rods = std::ssize(solvers.crystal().rods);
  if (rods == 1) return below + 1;
  for (const zone::BandGroup& group :
       solvers
           .survey(crystal::Medium::kMagnetized,
                   below + rods <= 4 ? 4 : most_bands(solvers.crystal()), mesh)
           .groups) {
    if (group.first == below && group.closed && group.count <= rods) return below + group.count;
  }
  return below + 1;
}

}  // namespace

Index bands_around_main_gap(bands::SolverCache& solvers, Index mesh) {
  constexpr double kNarrowest = 0.005;
  const crystal::Crystal& crystal = solvers.crystal();
  const bool biased = std::ranges::any_of(
      crystal.rods, [](const crystal::Rod& rod) { return rod.material.kappa != 0; });
  const Index rods = std::ssize(crystal.rods);
  std::optional<Index> lowest;
  for (const Index count : {Index{4}, most_bands(crystal)}) {
    const zone::Survey& survey = solvers.survey(crystal::Medium::kMagnetized, count, mesh);
    double widest = kNarrowest;
    std::optional<Index> topological;
    for (const zone::Gap& gap : survey.gaps) {
      const double width = gap.range.width() / gap.range.middle();
      if (!lowest && width > kNarrowest) lowest = gap.above;
      if (survey.gap_chern(gap.above).value_or(0) == 0 || width < widest) continue;
      widest = width;
      topological = gap.above;
    }
    if (topological) return through_next_band(solvers, *topological, mesh);
    if (lowest && !biased) break;
  }
  return through_next_band(solvers, lowest.value_or(rods), mesh);
}

Start choose_start(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                   const bands::ReducedBasis& solver, const zone::Survey& survey,
                   const Settings& settings) {
  const Index count = settings.orbitals;
  for (const Index kept :
       settings.kept ? std::vector{*settings.kept} : kept_choices(survey, count)) {
    if (const int chern = survey.gap_chern(kept).value_or(0); kept == count && chern != 0) {
      if (!settings.kept) continue;
      throw InputError(
          "model.bands",
          fmt::format(
              "bands 1 to {} have the total Chern number {}, so they need more orbitals than bands",
              kept, chern));
    }
    for (const wannier::Selection& choice :
         settings.trials.empty()
             ? wannier::select_trials(comm, crystal, solver, {0, kept}, count)
             : std::vector{wannier::rate_trials(comm, solver, {0, kept}, settings.trials)}) {
      if (choice.weakest_overlap > kWeakestOverlap) return {kept, choice.trials};
    }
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

}  // namespace gyrowave::model

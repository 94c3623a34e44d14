#include "gyrowave/model/orbital_choice.hpp"

#include <fmt/format.h>
#include "gyrowave/core/error.hpp"

namespace gyrowave::model {

namespace {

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
/// into several that touch, and they are all taken. A survey of `surveyed` bands is at hand.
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

/// About how many bands lie below a frequency at one k, from few plane waves; `most` if as many do.
Index bands_below(const crystal::Crystal& crystal, double frequency, Index most) {
  const bands::MaxwellOperator maxwell(crystal, crystal::Medium::kMagnetized,
                                       bands::first_cutoff(crystal, most));
  const RealVector values = maxwell.modes({0.21, 0.13}, most, 1e-2).values.head(most);
  return (values.array() < to_eigenvalue(frequency)).count();
}

}  // namespace

Index bands_around_main_gap(bands::SolverCache& solvers, Index mesh) {
  constexpr double kNarrowest = 0.005;
  const crystal::Crystal& crystal = solvers.crystal();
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
    if (topological) return through_next_band(solvers, *topological, count, mesh);
    if (lowest && !crystal::is_biased(crystal))
      return through_next_band(solvers, *lowest, count, mesh);
  }
  return through_next_band(solvers, lowest.value_or(rods), most_bands(crystal), mesh);
}

Index bands_around_gap_at(bands::SolverCache& solvers, double frequency, Index mesh) {
  constexpr Index kMostBands = 20;
  const Index below = bands_below(solvers.crystal(), frequency, kMostBands);
  if (below == kMostBands)
    throw InputError("model.gap", fmt::format("{:g} lies above the lowest {} bands, which are all "
                                              "that a model can match; frequencies are ωa/2πc",
                                              frequency, kMostBands));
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
                   const bands::ReducedBasis& solver, const zone::Survey& survey,
                   const Settings& settings) {
  const Index count = settings.orbitals;
  std::vector<Index> choices =
      settings.kept ? std::vector{*settings.kept} : kept_choices(survey, count);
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

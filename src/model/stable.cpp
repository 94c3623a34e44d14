#include <fmt/core.h>
#include <set>
#include "gyrowave/core/error.hpp"
#include "gyrowave/model/best_fit.hpp"
#include "gyrowave/model/methods.hpp"
#include "gyrowave/wannier/disentangle.hpp"
#include "gyrowave/wannier/selection.hpp"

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

struct Start {
  Index kept = 0;
  std::vector<wannier::Trial> trials;
};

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
         wannier::select_trials(comm, crystal, solver, {0, kept}, count)) {
      if (choice.weakest_overlap > kWeakestOverlap) return {kept, choice.trials};
    }
  }
  throw InputError(
      settings.kept ? "model.bands" : "model.orbitals",
      fmt::format("no symmetric set of {} orbitals spans the lowest bands; try another number",
                  count));
}

/// The distances between orbitals up to `largest`, from the first that couples a cell to others
/// in two directions.
std::vector<double> distinct_reaches(const LatticeModel& model, double largest) {
  std::set<double> all;
  for (const Vec2& a : model.centres) {
    for (const Vec2& b : model.centres) {
      for (const Cell cell : model.lattice.cells_near(a - b, largest + 1e-3)) {
        all.insert(std::round(1e3 * (model.lattice.position(cell) + b - a).norm()) / 1e3);
      }
    }
  }
  std::erase_if(all, [&](double reach) {
    return hopping_pattern(model.lattice, model.centres, reach).size() < 5;
  });
  return {all.begin(), all.end()};
}

}  // namespace

Model build_stable(const parallel::Communicator& comm, bands::SolverCache& solvers,
                   const Settings& settings, Reporter& reporter) {
  constexpr Index kSpareBands = 6;
  const crystal::Crystal& crystal = solvers.crystal();
  const Index count = settings.orbitals;
  const Reference reference =
      make_reference(comm, solvers, crystal::Medium::kMagnetized, count, settings.mesh);
  const bands::ReducedBasis& solver =
      solvers.get(crystal::Medium::kMagnetized, std::max<Index>(12, count + kSpareBands), count)
          .solver;
  const auto [kept, trials] = choose_start(comm, crystal, solver, reference.survey, settings);
  const wannier::OrbitalSymmetry symmetry = wannier::symmetry_of(crystal, trials);
  const wannier::Orbitals orbitals = wannier::disentangle(
      comm, solver, {settings.mesh}, trials, kept, symmetry, settings.wannier.minimiser);
  const FitTarget target = make_target(orbitals, symmetry, reference, kept);

  Model model;
  model.kept = kept;
  LatticeModel& lattice_model = model.lattice_model;
  lattice_model = {crystal.lattice, orbitals.sites(), crystal.rod_centres(), {}};
  std::vector<double> reaches = distinct_reaches(lattice_model, settings.reach);
  if (reaches.empty())
    throw InputError("model.reach", fmt::format("{:g} couples too few cells for a wave to travel",
                                                settings.reach));
  if (!settings.tolerance) reaches = {settings.reach};
  std::optional<Fit> fit;
  const auto is_enough = [&] {
    return fit &&
           (!settings.tolerance || (fit->keeps_topology && fit->error <= *settings.tolerance));
  };
  for (std::size_t i = 0; i < reaches.size() && !is_enough(); ++i) {
    model.reach = reaches[i];
    lattice_model.hoppings = hopping_pattern(crystal.lattice, lattice_model.centres, model.reach);
    fit = best_fit(comm, lattice_model, symmetry, target, reference);
    reporter.progress("refit", static_cast<double>(i + 1) / static_cast<double>(reaches.size()));
  }
  if (!fit)
    throw Error(fmt::format("no fit of reach {:g} is free of growing modes; raise model.reach",
                            model.reach));
  if (!is_enough()) {
    throw Error(fmt::format(
        "model.tolerance is not met: reach {:g}, the largest tried, leaves an error of {:.2g}{}. "
        "Raise model.orbitals",
        model.reach, fit->error,
        fit->keeps_topology ? "" : " and the wrong gaps or Chern numbers"));
  }
  lattice_model.hoppings = fit->hoppings;
  model.moments = orbitals.moments;
  model.history = orbitals.history;
  model.functions = wannier::sample_functions(comm, solver, orbitals);
  model.certificate = certify(comm, lattice_model, model.functions, reference, kept, reporter);
  return model;
}

}  // namespace gyrowave::model

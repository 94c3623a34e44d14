#include <fmt/core.h>
#include <set>
#include "gyrowave/core/error.hpp"
#include "gyrowave/model/best_fit.hpp"
#include "gyrowave/model/methods.hpp"
#include "gyrowave/model/orbital_choice.hpp"
#include "gyrowave/wannier/disentangle.hpp"

namespace gyrowave::model {

namespace {

/// No other number of orbitals would mend this.
struct ReachTooShort : InputError {
  using InputError::InputError;
};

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

Model build_with_count(const parallel::Communicator& comm, bands::SolverCache& solvers,
                       const Settings& settings, Reporter& reporter) {
  constexpr Index kSpareBands = 6;
  const crystal::Crystal& crystal = solvers.crystal();
  const Index count = settings.orbitals;
  const Reference reference =
      make_reference(comm, solvers, crystal::Medium::kMagnetized, count, settings.mesh);
  const bands::ReducedBasis& solver =
      solvers
          .get(crystal::Medium::kMagnetized, std::max<Index>(12, count + kSpareBands),
               settings.kept.value_or(count))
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
    throw ReachTooShort(
        "model.reach",
        fmt::format("{:g} couples too few cells for a wave to travel", settings.reach));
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
  model.problems = {wannier::problem_of(comm, solver, orbitals, {0, count}, &symmetry)};
  model.functions = wannier::sample_functions(comm, solver, orbitals);
  model.certificate = certify(comm, lattice_model, model.functions, reference, kept, reporter);
  return model;
}

/// Keeps a candidate's warnings back until it is chosen.
struct HeldWarnings final : Reporter {
  explicit HeldWarnings(Reporter& next) : shown(next) {}
  void progress(const std::string& task, double fraction) override {
    shown.progress(task, fraction);
  }
  void warn(const std::string& text) override { texts.push_back(text); }

  Reporter& shown;
  std::vector<std::string> texts;
};

}  // namespace

Model build_stable(const parallel::Communicator& comm, bands::SolverCache& solvers,
                   const Settings& settings, Reporter& reporter) {
  if (!settings.choose_orbitals) return build_with_count(comm, solvers, settings, reporter);

  // The fewest orbitals that match the bands around the main gap within 1%, or the tolerance.
  constexpr Index kMostSpare = 5;
  const double goal = settings.tolerance.value_or(0.01);
  Settings trial = settings;
  const Index kept = settings.kept ? *settings.kept : bands_around_main_gap(solvers, settings.mesh);
  trial.kept = kept;
  std::optional<Model> best;
  std::vector<std::string> warnings;
  double least = std::numeric_limits<double>::infinity();
  std::string failure;
  for (trial.orbitals = kept + 1; trial.orbitals <= kept + kMostSpare && least > goal;
       ++trial.orbitals) {
    HeldWarnings held(reporter);
    try {
      Model model = build_with_count(comm, solvers, trial, held);
      const std::vector<double>& errors = model.certificate.band_error;
      const double error = *std::max_element(errors.begin(), errors.begin() + kept);
      reporter.note(fmt::format("{} orbitals match bands 1 to {} within {:.2g}%", trial.orbitals,
                                kept, 100 * error));
      if (const double merit = error + (held.texts.empty() ? 0 : 1); merit < least) {
        least = merit;
        best = std::move(model);
        warnings = held.texts;
      }
      if (best && !settings.tolerance && settings.reach < 2 && least < kTrustedError)
        break;  // the user wants it cheap
    } catch (const ReachTooShort&) {
      throw;
    } catch (const Error& error) {
      failure = error.what();
      reporter.note(fmt::format("{} orbitals do not serve", trial.orbitals));
    }
  }
  if (!best)
    throw Error(fmt::format("no model of {} to {} orbitals was found; the last failed with: {}",
                            kept + 1, kept + kMostSpare, failure));
  for (const std::string& text : warnings) reporter.warn(text);
  return *best;
}

}  // namespace gyrowave::model

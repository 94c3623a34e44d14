#include "gyrowave/app/case/validate.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/bands_case.hpp"
#include "gyrowave/app/case/crystal_case.hpp"
#include "gyrowave/app/case/evolve_case.hpp"
#include "gyrowave/app/case/preflight.hpp"
#include "gyrowave/app/case/strip_case.hpp"
#include "gyrowave/crystal/symmetry.hpp"
#include "gyrowave/evolve/integrators/stepper.hpp"
#include "gyrowave/evolve/modal/checks.hpp"
#include "gyrowave/parallel/petsc.hpp"

namespace gyrowave::app {
namespace {

void validate_method(const model::Settings& settings) {
  const bool stable = settings.method == model::Method::kStable;
  const auto only_for = [](const char* method, const char* key, bool misused) {
    if (misused)
      throw InputError(key, fmt::format("this setting needs model.method = \"{}\"", method));
  };
  only_for("stable", "model.tolerance", !stable && settings.tolerance);
  only_for("stable", "model.orbitals", !stable && settings.choose_orbitals);
  only_for("stable", "model.orbital", !stable && !settings.trials.empty());
  only_for("stable", "model.bands", !stable && settings.kept);
  only_for("stable", "model.gap", !stable && settings.gap);
  if (settings.gap && settings.kept)
    throw InputError("model.gap", "give gap or bands, but not both");
  only_for("perturbative", "model.magnetic", stable && !settings.magnetic);
  only_for("perturbative", "model.separate_band1", stable && settings.separate_band1);
  only_for("perturbative", "wannier.start",
           stable && settings.wannier.start == wannier::Start::kRescaling);
  if (!settings.trials.empty() &&
      (settings.choose_orbitals || std::ssize(settings.trials) != settings.orbitals))
    throw InputError("model.orbitals",
                     fmt::format("it differs from the {} of [[model.orbital]]; leave it out",
                                 settings.trials.size()));
  if (!settings.choose_orbitals && settings.kept.value_or(0) > settings.orbitals)
    throw InputError("model.bands", fmt::format("{} orbitals cannot match more than {} bands",
                                                settings.orbitals, settings.orbitals));
}

void validate_model(const model::Settings& settings, const Lattice& lattice) {
  validate_method(settings);
  for (std::size_t i = 0; i < settings.trials.size(); ++i) {
    const wannier::Trial& trial = settings.trials[i];
    const std::string key = fmt::format("model.orbital[{}]", i);
    require_near_origin(key + ".centre", lattice, trial.centre);
    for (std::size_t j = 0; j < i; ++j) {
      const wannier::Trial& other = settings.trials[j];
      if (other.l == trial.l && other.angle == trial.angle && other.width == trial.width &&
          crystal::same_site(lattice, other.centre, trial.centre))
        throw InputError(key, fmt::format("it repeats model.orbital[{}]", j));
    }
  }
  // On a mesh of P k-points, a hopping to the cell R cannot be told from one to R − P. So hoppings
  // must span fewer than P/2 cells.
  const double cells = settings.reach / std::min(lattice.spacing(0), lattice.spacing(1));
  if (2 * cells >= static_cast<double>(settings.mesh)) {
    throw InputError("model.reach", fmt::format("{:g} needs a model.mesh above {:.0f}",
                                                settings.reach, std::floor(2 * cells)));
  }
}

/// A safe margin for the rows that walls may keep beyond −half_width..half_width.
constexpr Index kSpareCells = 64;

/// Throws InputError if PETSc's integers cannot index so many unknowns.
void require_indices(const std::string& key, Index unknowns) {
  if (unknowns > PETSC_MAX_INT)
    throw InputError(key,
                     fmt::format("{} unknowns need a PETSc built with 64-bit indices", unknowns));
}

void validate_strip(const strip::Settings& settings, Index orbitals) {
  if (settings.kx.empty()) throw InputError("strip.kx", "the list is empty");
  if (settings.infinite && (settings.variation.is_scaled() || settings.variation.domain_wall))
    throw InputError(
        "strip.half_width",
        "a half-plane is uniform; disorder, grading and a domain wall need a finite width");
  const Index unknowns = (2 * settings.half_width + 1) * orbitals;
  require_indices("strip.half_width", unknowns + kSpareCells * orbitals);
  if (!settings.window && unknowns > strip::kMostDenseUnknowns) {
    throw InputError(
        "strip.window",
        fmt::format("is missing, but the whole spectrum is solved for at most {} unknowns, "
                    "and strip.half_width gives {}",
                    strip::kMostDenseUnknowns, unknowns));
  }
}

void validate_evolve(const Case& input, const evolve::Settings& settings, Index orbitals,
                     Reporter& reporter) {
  if (!settings.envelope && settings.sources.empty()) {
    throw InputError("evolve", "nothing would move; add [evolve.envelope] or [[evolve.source]]");
  }
  evolve::check_modal_settings(settings);
  require_indices(size_key(settings),
                  2 * orbitals * (2 * settings.half_length + 2) * (2 * settings.half_width + 2));
  const crystal::Crystal walled = input.walled_crystal();
  evolve::check_placement(settings, walled.lattice, walled.rod_centres());
  require_effects(input);
  // The model's highest frequency is not known yet, so this checks against the window alone.
  evolve::check_probe_interval(settings, 0);
  evolve::step_option();  // throws if PETSc's option for the time step is not valid
  if (settings.dt && settings.integrator == evolve::Integrator::kChebyshev) {
    reporter.warn(
        "evolve.dt is for integrator = \"rk4\"; the Chebyshev method chooses its own steps");
  } else if (settings.dt && settings.integrator == evolve::Integrator::kModes) {
    reporter.warn("evolve.dt is for integrator = \"rk4\"; a sum of modes takes no steps");
  } else if (settings.dt) {
    evolve::check_time_step(settings, least_top_omega(input, orbitals));
  }
  validate_counts(settings);
  for (const double time : input.resolved.at("evolve").at("snapshots")) {
    if (time <= settings.until) continue;
    reporter.warn(fmt::format("evolve.snapshots: the times after evolve.until = {:g} are left out",
                              settings.until));
    break;
  }
}

void validate_metal(const Case& input) {
  const bool maxwell = input.strip && input.strip->maxwell;
  if (!input.metal) return;
  if (input.imported)
    throw InputError("wall.metal", "an imported model has no crystal to fit a metal wall to");
  if (input.resolved["wall"]["cut"] != Json{0.0, 0.0})
    throw InputError("wall.cut", "give cut or metal, but not both");
  if (input.strip && input.strip->variation.domain_wall)
    throw InputError("strip.domain_wall", "it needs cut walls, not wall.metal");
  require_one_row("wall.metal", input.walled_crystal());
  if (input.crystal.te && input.calibrates())
    throw InputError("wall.metal",
                     "a lattice model of TE waves cannot be calibrated to metal; use strip.solver "
                     "= \"maxwell\"");
  if ((input.evolve || (input.strip && !maxwell)) && !input.calibrates())
    throw InputError("wall.metal", "only a model with method = \"stable\" can be calibrated to it");
}

void validate_import(const Case& input) {
  const Json& table = input.resolved.at("model");
  if (input.imported && input.evolve)
    throw InputError(
        "evolve",
        "an imported model has no field to evolve; it serves [bands], [model] and [strip]");
  for (const char* key : {"eigenvalues", "kz", "onsite"}) {
    if (!input.imported && !table.value(key, Json()).empty())
      throw InputError(fmt::format("model.{}", key), "this setting needs model.import");
  }
  if (input.imported && table.contains("gap"))
    throw InputError("model.gap", "an imported model is taken as it is, with all its gaps");
  const bool energies = input.imported && input.imported->scale.energies;
  if (!energies && input.strip && input.strip->window && input.strip->window->low < 0)
    throw InputError("strip.window", "a frequency cannot be negative");
}

}  // namespace

void validate_bands(const Case& input) {
  validate_crystal(input);
  if (!input.imported) validate_resolution(input);
}

void validate(const Case& input, Reporter& reporter) {
  if (input.resolved.contains("device") && !input.has_periodic_stage()) return;
  validate_bands(input);
  validate_topology(input);
  warn_of_ignored_loss(input, reporter);
  validate_full_wave(input, reporter);
  validate_metal(input);
  if (!input.model) return;
  validate_import(input);
  if (!input.imported) validate_model(*input.model, input.crystal.lattice);
  if (input.strip && !input.strip->maxwell) validate_strip(*input.strip, input.model->orbitals);
  // An automatic choice has at least one matched band and one more orbital. Taking the fewest here
  // refuses nothing that could run.
  constexpr Index kFewestOrbitals = 2;
  if (input.evolve)
    validate_evolve(input, *input.evolve,
                    input.model->choose_orbitals ? kFewestOrbitals : input.model->orbitals,
                    reporter);
}

}  // namespace gyrowave::app

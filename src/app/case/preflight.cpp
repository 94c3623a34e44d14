#include "gyrowave/app/case/preflight.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/modes_case.hpp"
#include "gyrowave/bands/tiles/convergence.hpp"
#include "gyrowave/core/held_warnings.hpp"
#include "gyrowave/crystal/symmetry.hpp"
#include "gyrowave/evolve/integrators/stepper.hpp"
#include "gyrowave/evolve/lattice/effects.hpp"
#include "gyrowave/evolve/stage.hpp"
#include "gyrowave/model/orbital_choice.hpp"

namespace gyrowave::app {
namespace {

/// Whether the crystal is a square lattice of thin, strongly gyrotropic rods of high permittivity,
/// like the paper's. The bounds leave a margin around the paper's radius of 0.11, ε of 15 and κ/μ
/// of 0.89.
bool is_like_paper(const crystal::Crystal& crystal) {
  constexpr double kLargestRadius = 0.15;
  constexpr double kLeastContrast = 10;
  constexpr double kLeastGyrotropy = 0.5;
  if (crystal.rods.size() != 1) return false;
  const crystal::Rod& rod = crystal.rods[0];
  return rod.radius <= kLargestRadius * crystal.lattice.spacing(0) &&
         rod.material.epsilon >= kLeastContrast * crystal.background &&
         std::abs(rod.material.kappa) >= kLeastGyrotropy * rod.material.mu && rod.material.mu > 0 &&
         crystal::find_rotation(crystal).order == 4;
}

/// Where the orbitals are expected: at the centres of the user's trial orbitals, or else on the
/// rods. A crystal like the paper's also has one in the void between four rods, which it needs for
/// the Chern number of its main gap.
std::vector<Vec2> expected_sites(const Case& input) {
  constexpr Index kOrbitalsWithVoid = 4;  // s and two p orbitals on the rod come first
  const model::Settings& settings = input.model.value();
  const crystal::Crystal& crystal = input.crystal;
  std::vector<Vec2> sites;
  sites.reserve(settings.trials.size() + crystal.rods.size() + 1);
  for (const wannier::Trial& trial : settings.trials) sites.push_back(trial.centre);
  if (!sites.empty()) return sites;
  sites = crystal.rod_centres();
  if (settings.orbitals >= kOrbitalsWithVoid && !settings.gap && !settings.kept &&
      is_like_paper(crystal))
    sites.emplace_back(sites[0] - crystal.lattice.position(Vec2(0.5, 0.5)));
  return sites;
}

/// Whether expected_sites is a reliable guess. It is not if a rod has no higher permittivity than
/// the background, since the lowest bands avoid such rods, or if there are fewer orbitals than
/// rods.
bool sites_are_likely(const Case& input) {
  const model::Settings& settings = input.model.value();
  const auto is_dense = [&](const crystal::Rod& rod) {
    return rod.material.epsilon > input.crystal.background;
  };
  return !settings.trials.empty() ||
         (std::ranges::all_of(input.crystal.rods, is_dense) &&
          (settings.choose_orbitals || settings.orbitals >= std::ssize(input.crystal.rods)));
}

/// Whether a rough band calculation finds a gap at the frequency model.gap, and the model has more
/// orbitals than the bands that it must then match.
bool gap_is_likely(const Case& input) {
  constexpr Index kMesh = 12;  // coarse, to be quick; if it is wrong, the model decides
  const model::Settings& settings = input.model.value();
  Reporter quiet;
  constexpr double kRoughTolerance = 1e-3;
  bands::SolverCache rough(
      parallel::Communicator::self(), input.crystal, quiet,
      input.demand.uses_tiles(input.crystal)
          ? bands::Demand{{}, kRoughTolerance, bands::Method::kTiles, input.demand.window}
          : bands::Demand{bands::first_cutoff(input.crystal, settings.orbitals), {}});
  try {
    const Index bands = model::bands_around_gap_at(rough, settings.gap.value(), kMesh);
    return settings.choose_orbitals || bands < settings.orbitals;
  } catch (const Error&) {
    return false;
  }
}

/// Whether the model stage is likely to refuse its settings: there may be no gap at model.gap, the
/// reach does not couple neighbouring cells, or no orbital is left beyond the matched bands.
bool model_may_be_refused(const Case& input) {
  const model::Settings& settings = input.model.value();
  if (settings.method != model::Method::kStable) return false;
  if (settings.gap && !gap_is_likely(input)) return true;
  const double shortest = input.crystal.lattice.vectors().colwise().norm().minCoeff();
  constexpr double kWithinRounding = 0.999;  // lattice vectors may be typed with few digits
  return settings.reach < kWithinRounding * shortest ||
         (!settings.choose_orbitals && settings.kept == settings.orbitals);
}

/// Throws InputError if the walls leave no orbital in the strip.
void check_cut(const Case& input, const model::LatticeModel& model) {
  if (input.strip && !input.strip->maxwell && !input.strip->infinite)
    model::cut_extent(model, 1, input.strip->half_width, input.strip->cut);
}

bool has_lattice_modes(const Case& input) { return input.modes && input.modes->domain; }

/// For a case that evolves nothing: the checks of the defects and the disorder that [modes] uses.
void check_domain_of_modes(const Case& input, const model::LatticeModel& model,
                           Reporter& reporter) {
  if (!has_lattice_modes(input)) return;
  const evolve::Settings& domain = *input.modes->domain;
  evolve::check_effects(evolve::Layout(model, domain), domain, reporter);
}

/// Throws InputError if the time step or the interval between samples would be too long for a model
/// whose highest frequency is well above the expected one.
void check_times_with_margin(const Case& input) {
  // A model's bands above the matched ones are not fitted, and may lie far above the crystal's.
  constexpr double kMargin = 1.5;
  const evolve::Settings& settings = input.evolve.value();
  if (!settings.dt && !settings.spectrum) return;
  const double omega = kMargin * (1 + settings.disorder.strength) * likely_top_omega(input);
  evolve::check_time_step(settings, omega);
  evolve::check_probe_interval(settings, omega);
}

}  // namespace

void check_with_model(const parallel::Communicator& comm, const Case& input,
                      const model::LatticeModel& model, Reporter& reporter) {
  HeldWarnings held(reporter);
  comm.on_root([&] {
    check_cut(input, model);
    if (!input.evolve) return check_domain_of_modes(input, model, held);
    const evolve::Layout layout(model, *input.evolve);
    evolve::check_effects(layout, *input.evolve, held);
    evolve::check_against(model, *input.evolve);
    // The edge modes of metal walls are known only after the calibration.
    if (!input.calibrates() || model.walls.depth() > 0)
      evolve::check_envelope(layout, *input.evolve, held);
  });
  comm.broadcast(held.texts);
  for (const std::string& text : held.texts) reporter.warn(text);
}

model::LatticeModel walled_model(const Case& input, const model::LatticeModel& model) {
  return input.edge ? input.edge->convert(model) : model;
}

model::LatticeModel expected_model(const Case& input) {
  if (input.imported) return walled_model(input, *input.imported);
  const Lattice& lattice = input.crystal.lattice;
  const std::vector<Vec2> sites = expected_sites(input);
  // With a tolerance the reach is not known yet, but neighbouring cells are surely coupled.
  const double reach = input.model.value().tolerance ? lattice.vectors().colwise().norm().minCoeff()
                                                     : input.model->reach;
  return walled_model(input, {lattice, sites, input.crystal.rod_centres(),
                              model::hopping_pattern(lattice, sites, reach)});
}

bool needs_model_to_judge(const Case& input, Reporter& reporter) {
  if (!input.model || input.imported) return false;
  if (model_may_be_refused(input)) return true;
  HeldWarnings held(reporter);
  try {
    const model::LatticeModel model = expected_model(input);
    check_cut(input, model);
    if (!input.evolve) {
      check_domain_of_modes(input, model, held);
      return has_lattice_modes(input) && !input.modes->domain->defects.empty() &&
             !sites_are_likely(input);
    }
    const evolve::Layout layout(model, *input.evolve);
    evolve::check_effects(layout, *input.evolve, held);
    check_times_with_margin(input);
    if (!sites_are_likely(input) || evolve::defects_cover_envelope(layout, *input.evolve))
      return true;
  } catch (const InputError&) {
    return true;
  }
  for (const std::string& text : held.texts) reporter.warn(text);
  return false;
}

void require_effects(const Case& input) {
  const evolve::Settings& settings = input.evolve.value();
  if (input.resolved.value("/evolve/absorber/sides"_json_pointer, Json({"left"})).empty())
    throw InputError("evolve.absorber.sides",
                     "the list is empty, so nothing would be absorbed; name a side, or leave out "
                     "[evolve.absorber]");
  const crystal::Crystal walled = input.walled_crystal();
  try {
    evolve::require_effects(settings, walled.lattice, walled.rod_centres());
  } catch (const InputError& error) {
    // A defect earlier in the list may be at fault too. Only the real model could prove that, so
    // the message just mentions it.
    std::string message = error.what();
    if (!message.starts_with("evolve.defect[")) throw;
    const evolve::Layout layout(expected_model(input), settings);
    for (std::size_t i = 0; i < settings.defects.size(); ++i) {
      const std::string key = fmt::format("evolve.defect[{}]", i);
      if (message.starts_with(key)) break;
      if (evolve::holds_an_orbital(layout, settings.defects[i])) continue;
      message += fmt::format(". Look at {} too, which seems to hold no orbital", key);
      break;
    }
    throw InputError(message);
  }
}

double least_top_omega(const Case& input, Index orbitals) {
  const crystal::Crystal& crystal = input.crystal;
  // The cutoff is a little above what an empty lattice needs, and the tolerance is loose, so this
  // is quick. So few plane waves overestimate the frequency, and the margin allows for that.
  constexpr double kCutoffFactor = 1.5;
  constexpr double kTolerance = 1e-2;
  constexpr double kMargin = 0.85;
  const Vec2 corner = crystal.lattice.zone_corners().front();
  if (input.demand.uses_tiles(crystal))
    return kMargin * kTwoPi *
           bands::rough_tile_solver(crystal, crystal::Medium::kMagnetized, orbitals, input.demand)
               ->frequencies(corner)[orbitals - 1];
  const bands::MaxwellOperator maxwell(
      crystal, crystal::Medium::kMagnetized,
      kCutoffFactor * bands::first_cutoff({crystal.lattice, {}}, orbitals));
  return kMargin * std::sqrt(maxwell.modes(corner, orbitals, kTolerance).values[orbitals - 1]);
}

double likely_top_omega(const Case& input) {
  // This undoes the margin of least_top_omega, and allows for a top band above the crystal's.
  constexpr double kAboveLeast = 1.3;
  return kAboveLeast * least_top_omega(input, input.model.value().orbitals);
}

}  // namespace gyrowave::app

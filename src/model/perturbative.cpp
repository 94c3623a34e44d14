#include <fmt/format.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/model/galerkin.hpp"
#include "gyrowave/model/methods.hpp"
#include "gyrowave/model/orbital_choice.hpp"

namespace gyrowave::model {
namespace {

/// The groups of the reference medium's bands that are localised separately. As in the paper, band
/// 1 is a group of its own if it touches no other, and the rest form one group.
std::vector<wannier::BandRange> reference_groups(const parallel::Communicator& comm,
                                                 const zone::BlochSolver& reference,
                                                 Index orbitals) {
  constexpr zone::Mesh kMesh{12};  // coarse, but it holds Γ, X, M and K
  const Matrix frequencies = zone::solve_frequencies(comm, reference, kMesh.points());
  const auto groups = zone::separate_bands(comm, reference, kMesh, frequencies, orbitals).groups;
  if (!groups.back().closed) {
    std::string advice = "try more orbitals";
    if (groups.size() > 1) advice += fmt::format(", or {}", groups.back().first);
    throw InputError("model.orbitals",
                     fmt::format("the perturbative method needs bands that touch no others, but "
                                 "band {} of the reference medium touches band {}; {}",
                                 orbitals, orbitals + 1, advice));
  }
  if (orbitals == 1 || groups.front().count > 1) return {{0, orbitals}};
  return {{0, 1}, {1, orbitals - 1}};
}

/// The paper's mesh is offset by half a step, which avoids the degeneracies at points of high
/// symmetry. On a lattice that is not rectangular the offset would break the rotation symmetry, so
/// there the mesh includes Γ, unless the paper's rescaling start is asked for.
zone::Mesh reference_mesh(const Lattice& lattice, const Settings& settings) {
  const bool rectangular = wannier::finite_difference_stencil(lattice, settings.mesh).size() == 2;
  return {settings.mesh,
          rectangular || settings.wannier.start == wannier::Start::kRescaling ? 0.5 : 0};
}

/// Gives the model the hoppings 𝕃 + 𝕄 within the reach. Its orbitals' centres must be set already.
void set_hoppings(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                  const bands::ReducedBasis& reference, const wannier::Orbitals& orbitals,
                  const Settings& settings, Model& model) {
  const Index count = settings.orbitals;
  LatticeModel& lattice_model = model.lattice_model;
  Hoppings pattern = hopping_pattern(crystal.lattice, lattice_model.centres, settings.reach);
  if (settings.separate_band1) {
    for (auto& [cell, allowed] : pattern) {
      allowed.row(0).tail(count - 1).setZero();
      allowed.col(0).tail(count - 1).setZero();
    }
  }
  lattice_model.hoppings = band_hoppings(orbitals, pattern);
  if (settings.magnetic) {
    model.magnetic = magnetic_hoppings(comm, crystal, reference, orbitals, pattern);
    for (const auto& [cell, block] : model.magnetic) lattice_model.hoppings.at(cell) += block;
  }
  // Without a bias the hoppings are real. Any imaginary part is numerical noise, and would break
  // time reversal.
  if (!settings.magnetic || !crystal::is_biased(crystal)) {
    for (Hoppings* hoppings : {&lattice_model.hoppings, &model.magnetic}) {
      for (auto& [cell, block] : *hoppings) block.imag().setZero();
    }
  }
}

}  // namespace

Model build_perturbative(const parallel::Communicator& comm, bands::SolverCache& solvers,
                         const Settings& settings, Reporter& reporter) {
  const crystal::Crystal& crystal = solvers.crystal();
  const Index count = settings.orbitals;
  const bands::ReducedBasis& reference =
      solvers.get(crystal::Medium::kReference, count + 1, count).solver;
  const zone::Mesh mesh = reference_mesh(crystal.lattice, settings);
  const std::vector<wannier::BandRange> groups = reference_groups(comm, reference, count);
  const wannier::Orbitals orbitals =
      wannier::localise_groups(comm, crystal, reference, mesh, groups, settings.wannier);

  Model model;
  for (const wannier::BandRange group : groups)
    model.problems.push_back(wannier::problem_of(comm, reference, orbitals, group));
  LatticeModel& lattice_model = model.lattice_model;
  lattice_model.lattice = crystal.lattice;
  const wannier::OrbitalSymmetry symmetry = wannier::symmetry_of(crystal, orbitals.trials);
  warn_of_lost_symmetry(crystal, symmetry, reporter);
  lattice_model.centres = orbitals.sites(symmetry);
  lattice_model.rods = crystal.rod_centres();
  set_hoppings(comm, crystal, reference, orbitals, settings, model);
  model.moments = orbitals.moments;
  model.history = orbitals.history;
  model.functions = wannier::sample_functions(comm, reference, orbitals);
  model.reach = settings.reach;
  model.kept = count;
  const crystal::Medium target =
      settings.magnetic ? crystal::Medium::kMagnetized : crystal::Medium::kReference;
  model.certificate =
      certify(comm, lattice_model, model.functions,
              make_reference(comm, solvers, target, count, settings.mesh), count, reporter);
  return model;
}

}  // namespace gyrowave::model

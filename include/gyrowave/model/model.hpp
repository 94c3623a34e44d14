// The model stage: from a crystal to Wannier functions and a lattice model.
#pragma once

#include "gyrowave/bands/solver_cache.hpp"
#include "gyrowave/model/certificate.hpp"
#include "gyrowave/wannier/isolated.hpp"
#include "gyrowave/wannier/problem.hpp"

namespace gyrowave::model {

/// See methods.hpp.
enum class Method { kStable, kPerturbative };

struct Settings {
  Method method = Method::kStable;
  Index orbitals = 4;            ///< in each cell
  bool choose_orbitals = false;  ///< whether the stable method searches for that number itself
  std::vector<wannier::Trial> trials;  ///< the user's trial orbitals; if empty, they are chosen

  /// The largest distance between coupled orbitals, in lattice constants (s in the paper).
  double reach = 2;
  /// If set, a stable model takes the shortest reach, up to `reach`, at which the matched bands
  /// have at most this relative error and the right Chern numbers.
  std::optional<double> tolerance;
  std::optional<Index> kept;  ///< how many of the lowest bands a stable model matches

  Index mesh = 24;              ///< k-points along each reciprocal vector
  bool magnetic = true;         ///< perturbative: whether 𝕄 is added to 𝕃
  bool separate_band1 = false;  ///< perturbative: whether the first orbital is decoupled
  wannier::Settings wannier;
  /// A frequency in the gap that a stable model must reproduce. If set, it decides `kept`.
  std::optional<double> gap = {};
};

/// The result of the model stage.
struct Model {
  LatticeModel lattice_model;
  double reach = 0;   ///< the one that was used
  Index kept = 0;     ///< how many of the lowest bands it is meant to match
  Hoppings magnetic;  ///< the part 𝕄 of a perturbative model's hoppings
  wannier::Moments moments;
  std::vector<double> history;  ///< the total spread at each iteration of its minimisation
  wannier::Functions functions;
  /// Input for Wannier90: one for each set of orbitals that was localised separately.
  std::vector<wannier::Problem> problems;

  Certificate certificate;
};

/// Collective: makes a Model of an imported lattice model, and finds its bands and Chern numbers.
/// It has no Wannier functions, and no crystal for the certificate to compare it with.
Model adopt(const parallel::Communicator& comm, const LatticeModel& imported, Index mesh,
            Reporter& reporter);

/// Collective: the same, from an existing survey. A survey from zone::survey_gaps saves computing
/// the Berry flux, and gives a model without Chern numbers.
Model adopt(const parallel::Communicator& comm, const LatticeModel& imported, zone::Survey survey);

/// The largest reach that is tried to meet a tolerance: five cells, or less if the mesh is too
/// coarse to resolve such long hoppings.
double largest_reach(const Lattice& lattice, Index mesh);

/// Collective: builds the model of the solvers' crystal, and certifies it. Every rank gets the
/// whole result.
Model build(const parallel::Communicator& comm, bands::SolverCache& solvers,
            const Settings& settings, Reporter& reporter);

}  // namespace gyrowave::model

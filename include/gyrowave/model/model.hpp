// The model stage: from a crystal to Wannier functions and a lattice model.
#pragma once

#include "gyrowave/bands/solver_cache.hpp"
#include "gyrowave/model/certificate.hpp"
#include "gyrowave/wannier/isolated.hpp"
#include "gyrowave/wannier/problem.hpp"

namespace gyrowave::model {

enum class Method { kStable, kPerturbative };

struct Settings {
  Method method = Method::kStable;
  Index orbitals = 4;
  bool choose_orbitals = false;        ///< whether a stable model finds their number itself
  std::vector<wannier::Trial> trials;  ///< the user's own, if any

  double reach = 2;                 ///< with a tolerance, the largest that is tried
  std::optional<double> tolerance;  ///< of the kept bands' errors; it chooses the reach
  std::optional<Index> kept;        ///< the bands that a stable model matches

  Index mesh = 24;
  bool magnetic = true;         ///< whether 𝕄 is added to 𝕃
  bool separate_band1 = false;  ///< whether the first orbital is decoupled from the others
  wannier::Settings wannier;
  /// A frequency in the gap that a stable model is to hold. It takes the place of `kept`.
  std::optional<double> gap = {};
};

struct Model {
  LatticeModel lattice_model;
  double reach = 0;
  Index kept = 0;     ///< the bands that it sets out to match
  Hoppings magnetic;  ///< the part 𝕄 of its hoppings
  wannier::Moments moments;
  std::vector<double> history;
  wannier::Functions functions;
  std::vector<wannier::Problem> problems;  ///< of each set of orbitals that was localised by itself

  Certificate certificate;
};

/// Collective: a model that comes from elsewhere, with its bands and Chern numbers. It has no
/// functions, and its certificate has nothing to compare it with.
Model adopt(const parallel::Communicator& comm, const LatticeModel& imported, Index mesh,
            Reporter& reporter);

/// Collective: the same, with a survey that has been made already. That of zone::survey_gaps spares
/// the Berry flux, and gives a model without Chern numbers.
Model adopt(const parallel::Communicator& comm, const LatticeModel& imported, zone::Survey survey);

/// How far the search for a reach goes: five cells, or what the mesh can tell apart.
double largest_reach(const Lattice& lattice, Index mesh);

/// Collective. Every rank gets the whole result.
Model build(const parallel::Communicator& comm, bands::SolverCache& solvers,
            const Settings& settings, Reporter& reporter);

}  // namespace gyrowave::model

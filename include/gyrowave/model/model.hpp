// The model stage: from a crystal to Wannier functions and a lattice model.
#pragma once

#include "gyrowave/bands/solver_cache.hpp"
#include "gyrowave/model/certificate.hpp"
#include "gyrowave/wannier/isolated.hpp"

namespace gyrowave::model {

struct Settings {
  Index orbitals = 4;
  double reach = 1;
  Index mesh = 24;
  bool magnetic = true;         ///< whether 𝕄 is added to 𝕃
  bool separate_band1 = false;  ///< whether the first orbital is decoupled from the others
  wannier::Settings wannier;
};

struct Model {
  LatticeModel lattice_model;
  Hoppings magnetic;  ///< the part 𝕄 of its hoppings
  wannier::Moments moments;
  std::vector<double> history;
  wannier::Functions functions;
  Certificate certificate;
};

/// Collective. Every rank gets the whole result.
Model build(const parallel::Communicator& comm, bands::SolverCache& solvers,
            const Settings& settings, Reporter& reporter);

}  // namespace gyrowave::model

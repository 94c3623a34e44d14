// Whole evolutions, and their exact solution by dense diagonalisation.
#pragma once

#include "gyrowave/evolve/stage.hpp"

namespace gyrowave::fixtures {

struct Evolved {
  evolve::Evolution summary;
  Matrix amplitudes;  ///< a column a snapshot, in the order of flat_index
  Matrix probes;      ///< a column a time
};

/// Collective. Without `functions`, the orbitals are Gaussians.
Evolved evolve_on(const parallel::Communicator& comm, const model::LatticeModel& model,
                  const evolve::Settings& settings, const wannier::Functions* functions = nullptr);

/// The amplitudes at time t of a Hermitian model that starts at rest and is driven by the sources.
Vector exact_driven(const model::LatticeModel& model, const evolve::Settings& settings, double t);

/// The paper's envelope run, with its defect.
evolve::Settings paper_envelope();
/// The paper's source run, with probes 10 cells to the left and right.
evolve::Settings paper_source(double ramp);

/// A small box with two sources, a probe, and a defect that lies across the cuts of every tiling.
evolve::Settings driven_box();

}  // namespace gyrowave::fixtures

// How a lattice model compares with its crystal.
#pragma once

#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::model {

struct Certificate {
  zone::Survey survey;  ///< of the model
  /// max |Re ω_model − ω| / max ω for each band, as in the paper's Table II.
  std::vector<double> band_error;
  /// max |ω_model(k) − ω_model(−k)| for each band.
  std::vector<double> inversion_error;
  double growth_rate = 0;  ///< the largest |Im ω| over the zone, in c/a
  zone::Path path;
  RealMatrix path_frequencies;
  RealMatrix crystal_path_frequencies;
};

/// Collective. The band and inversion errors are taken over the band path, the mesh through Γ and
/// the centres of its plaquettes, so that most of the points are new to the model.
Certificate certify(const parallel::Communicator& comm, const LatticeModel& model,
                    const zone::BlochSolver& crystal, Index mesh_size, Reporter& reporter);

}  // namespace gyrowave::model

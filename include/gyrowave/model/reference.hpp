// The crystal's own bands, against which models are judged.
#pragma once

#include "gyrowave/bands/solver_cache.hpp"
#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::model {

struct Reference {
  static constexpr Index kPathPoints = 120;

  const bands::ReducedBasis* solver = nullptr;
  RealVector weight;  ///< as weight_in_cell gives it
  zone::Survey survey;
  zone::Path path;
  /// The band path, then the mesh through Γ, then the centres of its plaquettes. A fit sees the
  /// mesh alone.
  std::vector<Vec2> sample;
  RealMatrix
      frequencies;  ///< a column a point of the sample; a row for one band more than orbitals

  /// max |ω_model − ω| / max ω over the sample for each band, as in the paper's Table II.
  RealVector band_errors(const RealMatrix& model_frequencies) const;
  /// Whether a model has the crystal's Chern number for the lowest `bands` bands together. True if
  /// the crystal has none.
  bool shares_gap_chern(const zone::Survey& model, Index bands) const;
};

/// Collective. It refers to a solver in the cache.
Reference make_reference(const parallel::Communicator& comm, bands::SolverCache& solvers,
                         crystal::Medium medium, Index orbitals, Index mesh_size);

}  // namespace gyrowave::model

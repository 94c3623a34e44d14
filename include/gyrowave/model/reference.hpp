// The crystal's own bands, against which models are judged.
#pragma once

#include "gyrowave/bands/solver_cache.hpp"
#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::model {

/// The bands of the crystal in any crystal::Medium, not only in the paper's "reference medium".
struct Reference {
  static constexpr Index kPathPoints = 120;  ///< enough for smooth curves in a band diagram

  const bands::ReducedBasis* solver = nullptr;  ///< null if the crystal is solved on tiles
  RealVector weight;                            ///< as weight_in_cell gives it
  zone::Survey survey;
  zone::Path path;
  /// The k-points at which a model is compared: the band path, then the mesh through Γ, then the
  /// centres of its plaquettes. Only the mesh enters a fit, so the others test it independently.
  std::vector<Vec2> sample;
  /// Rows are bands, one more than the model has orbitals. Columns are the points of `sample`.
  RealMatrix frequencies;
  const bands::CrystalSolver* on_tiles = nullptr;
  /// For a dispersive crystal, the frequencies at which these bands are the true ones.
  std::optional<Interval> window = {};

  const bands::CrystalSolver& any_solver() const {
    return on_tiles != nullptr ? *on_tiles : *solver;
  }

  /// max |ω_model − ω| / max ω over the sample for each band, as in the paper's Table II.
  RealVector band_errors(const RealMatrix& model_frequencies) const;
  /// Whether the total Chern number of the lowest `bands` bands is the same in the model as in the
  /// crystal. Also true if the crystal's is undefined, because those bands touch the next.
  bool shares_gap_chern(const zone::Survey& model, Index bands) const;
};

/// Collective. The result points to a solver in the cache, which must outlive it.
Reference make_reference(const parallel::Communicator& comm, bands::SolverCache& solvers,
                         crystal::Medium medium, Index orbitals, Index mesh_size);

}  // namespace gyrowave::model

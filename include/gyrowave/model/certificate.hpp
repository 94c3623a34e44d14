// The certificate: how far a lattice model can be trusted, from a comparison with its crystal.
#pragma once

#include "gyrowave/model/reference.hpp"
#include "gyrowave/wannier/functions.hpp"

namespace gyrowave::model {

/// The members that need a crystal stay empty for an imported model.
struct Certificate {
  zone::Survey survey;  ///< the model's gaps and Chern numbers
  zone::Survey crystal_survey;
  std::vector<double> band_error;  ///< as Reference::band_errors gives them
  /// max |ω_model(k) − ω_model(−k)| for each band.
  std::vector<double> inversion_error;
  std::vector<double> field_overlap;  ///< as field_overlaps gives them
  double growth_rate = 0;             ///< the largest |Im ω| over the zone, in c/a
  double lowest_eigenvalue = 0;       ///< the least Re ω² over the zone
  bool stable = false;  ///< whether N(k) is proved Hermitian and semidefinite at every k
  /// The range of frequencies in which the model can be trusted. It belongs to the longest run of
  /// consecutive bands that are within kTrustedError and have the crystal's Chern number at each
  /// gap beside them. It ends where the model or the crystal has any other band, and at any gap
  /// that only one of the two has; see trusted_range.hpp.
  std::optional<Interval> trusted;
  std::vector<std::string> remarks;  ///< limits of the model that call for no warning
  zone::Path path;                   ///< through the points of high symmetry, for band diagrams
  RealMatrix path_frequencies;       ///< rows are bands, columns are points of the path
  RealMatrix crystal_path_frequencies;
};

/// The largest relative error of a band in the trusted range.
inline constexpr double kTrustedError = 0.05;

/// Collective: the part of the certificate that needs no crystal.
Certificate examine(const parallel::Communicator& comm, const LatticeModel& model, Index mesh,
                    Reporter& reporter);

/// Collective: the same, from an existing survey, which must cover all the model's bands.
Certificate examine(const parallel::Communicator& comm, const LatticeModel& model,
                    zone::Survey survey);

/// Collective: the whole certificate. Only the lowest `kept` bands can enter the trusted range. It
/// warns if their Chern numbers differ from the crystal's.
Certificate certify(const parallel::Communicator& comm, const LatticeModel& model,
                    const wannier::Functions& functions, const Reference& reference, Index kept,
                    Reporter& reporter);

}  // namespace gyrowave::model

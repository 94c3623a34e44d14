// How a lattice model compares with its crystal.
#pragma once

#include "gyrowave/model/reference.hpp"
#include "gyrowave/wannier/functions.hpp"

namespace gyrowave::model {

struct Certificate {
  zone::Survey survey;  ///< of the model
  zone::Survey crystal_survey;
  std::vector<double> band_error;  ///< as Reference::band_errors gives them
  /// max |ω_model(k) − ω_model(−k)| for each band.
  std::vector<double> inversion_error;
  std::vector<double> field_overlap;  ///< as field_overlaps gives them
  double growth_rate = 0;             ///< the largest |Im ω| over the zone, in c/a
  double lowest_eigenvalue = 0;       ///< the least Re ω² over the zone
  bool stable = false;  ///< whether N(k) is proved Hermitian and semidefinite at every k
  /// The frequencies at which neither the crystal nor the model has any but trusted bands: a run
  /// of bands within kTrustedError, with the crystal's Chern number at each gap beside them. It
  /// stops at any gap that only one of the two has; see trusted_range.hpp.
  std::optional<Interval> trusted;
  std::vector<std::string> remarks;  ///< limits of the model that call for no warning
  zone::Path path;
  RealMatrix path_frequencies;
  RealMatrix crystal_path_frequencies;
};

inline constexpr double kTrustedError = 0.05;

/// Collective: the part of the certificate that needs no crystal.
Certificate examine(const parallel::Communicator& comm, const LatticeModel& model, Index mesh,
                    Reporter& reporter);

/// Collective: the same, with a survey of all the model's bands.
Certificate examine(const parallel::Communicator& comm, const LatticeModel& model,
                    zone::Survey survey);

/// Collective. Only the lowest `kept` bands can be trusted.
Certificate certify(const parallel::Communicator& comm, const LatticeModel& model,
                    const wannier::Functions& functions, const Reference& reference, Index kept,
                    Reporter& reporter);

}  // namespace gyrowave::model

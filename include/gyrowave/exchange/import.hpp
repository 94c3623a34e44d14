// A lattice model from Wannier90's files.
#pragma once

#include "gyrowave/exchange/text_file.hpp"
#include "gyrowave/model/lattice_model.hpp"

namespace gyrowave::exchange {

/// The files of one Wannier90 seed name; docs/exchange.md says what each contributes.
struct ImportFiles {
  TextFile hr;                           ///< NAME_hr.dat
  std::optional<TextFile> wsvec = {};    ///< NAME_wsvec.dat
  std::optional<TextFile> centres = {};  ///< NAME_centres.xyz
  std::optional<TextFile> win = {};      ///< NAME.win
  std::string known_fingerprint = {};  ///< if set, fingerprint_of returns it without hashing again
};

/// A hash of the files' contents, as sixteen hexadecimal digits.
std::string fingerprint_of(const ImportFiles& files);

/// What the files leave open, or the user overrides.
struct ImportSettings {
  /// Whether the eigenvalues are energies rather than ω². By default they are, unless the first
  /// line of _hr.dat contains "omega^2".
  std::optional<bool> energies;
  std::optional<double> kz;        ///< a fraction of the third reciprocal vector
  std::optional<Lattice> lattice;  ///< by default the .win file's, or else square
  std::vector<double> onsite;      ///< added to each orbital's on-site term
};

/// Builds the model, from an _hr.dat file in Wannier90's layout or WannierTools' sparse one.
/// Hoppings that are Hermitian but for the file's rounding are made exactly so. Centres that
/// Wannier90 moved into the home cell are moved back. An imported model has no rods, so the
/// orbitals' centres take their place, and walls are measured from them. Throws InputError with the
/// file and line.
model::LatticeModel import_model(const ImportFiles& files, const ImportSettings& settings);

}  // namespace gyrowave::exchange

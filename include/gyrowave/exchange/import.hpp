// A lattice model from Wannier90's files.
#pragma once

#include "gyrowave/exchange/text_file.hpp"
#include "gyrowave/model/lattice_model.hpp"

namespace gyrowave::exchange {

struct ImportFiles {
  TextFile hr;
  std::optional<TextFile> wsvec = {};
  std::optional<TextFile> centres = {};
  std::optional<TextFile> win = {};
  std::string known_fingerprint = {};  ///< spares fingerprint_of its pass over the texts
};

/// Sixteen hexadecimal digits that are fixed by the files' contents.
std::string fingerprint_of(const ImportFiles& files);

struct ImportSettings {
  std::optional<bool> energies;    ///< by default, unless the file's first line says omega^2
  std::optional<double> kz;        ///< a fraction of the third reciprocal vector
  std::optional<Lattice> lattice;  ///< by default the .win file's, or else square
  std::vector<double> onsite;      ///< added to each orbital's own term
};

/// Walls are measured from the orbitals, which stand in for the rods. Hoppings that are Hermitian
/// but for the rounding of the file are made exactly so. Centres that Wannier90 moved into the
/// home cell are moved back. The _hr.dat file may be in WannierTools' sparse layout. Throws
/// InputError with the file and line.
model::LatticeModel import_model(const ImportFiles& files, const ImportSettings& settings);

}  // namespace gyrowave::exchange

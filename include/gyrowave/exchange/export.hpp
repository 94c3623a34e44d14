// A model and its localisation problem in Wannier90's files.
#pragma once

#include <map>
#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/wannier/problem.hpp"

namespace gyrowave::exchange {

/// The hoppings in the layout of _hr.dat, at full precision.
std::string hr_text(const model::LatticeModel& model);

/// The text of _centres.xyz: the orbitals' centres, and then the rods as atoms.
std::string centres_text(const model::LatticeModel& model);

/// The text of a .win file that holds only the unit cell, which programs that read _hr.dat look
/// for. `height` is the length of the third lattice vector, along z.
std::string cell_text(const Lattice& lattice, double height);

/// The input with which Wannier90 can repeat the localisation: the texts of its four files, under
/// the keys ".win", ".mmn", ".amn" and ".eig".
std::map<std::string, std::string> problem_texts(const model::LatticeModel& model,
                                                 const wannier::Problem& problem);

}  // namespace gyrowave::exchange

// A model and its localisation problem in Wannier90's files.
#pragma once

#include <map>
#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/wannier/problem.hpp"

namespace gyrowave::exchange {

/// The hoppings in the layout of _hr.dat, at full precision.
std::string hr_text(const model::LatticeModel& model);

/// _centres.xyz, with the rods as atoms.
std::string centres_text(const model::LatticeModel& model);

/// .win with the cell alone, which readers of _hr.dat look for.
std::string cell_text(const Lattice& lattice, double height);

/// The texts of .win, .mmn, .amn and .eig, by those endings.
std::map<std::string, std::string> problem_texts(const model::LatticeModel& model,
                                                 const wannier::Problem& problem);

}  // namespace gyrowave::exchange

// Crystals whose ferrites follow the frequency of the wave. Frequencies are ωa/2πc.
#pragma once

#include "gyrowave/crystal/crystal.hpp"

namespace gyrowave::crystal {

/// The ranges of frequency in which a dispersive ferrite has infinitely many modes, or makes the
/// equation singular.
std::vector<Interval> singular_frequencies(const Crystal& crystal);

/// The range between those that holds this frequency; empty if it lies in one of them. It reaches
/// from 0 to infinity for a crystal without dispersion.
std::optional<Interval> regular_range(const Crystal& crystal, double frequency);

/// Throws InputError for this key if a dispersive ferrite has μ̃ < 0 anywhere in the window. Where ν
/// changes sign at a rod's surface, a mesh has false modes on it. They sweep through the window as
/// ν changes with the frequency, so the true modes can neither be counted nor told from them.
void require_positive_mu_tilde(const std::string& key, const Crystal& crystal, Interval window);

/// The crystal with each dispersive ferrite's μ and κ held at their values at this frequency.
Crystal frozen_at(Crystal crystal, double frequency);
/// The crystal with its frozen ferrites made dispersive. They must know the lattice constant.
Crystal thawed(Crystal crystal);

/// Whether μ > |κ| in every rod, so that the permeability is positive. Plane waves need that.
bool has_positive_permeability(const Crystal& crystal);
/// Whether the left side of docs/conventions.md (1) is a positive operator, so that no eigenvalue
/// ω² is negative. That needs only μ̃ > 0, and no μ ± κ between −1 and 0, where a rod's surface
/// would have modes of negative energy.
bool has_positive_stiffness(const Crystal& crystal);

}  // namespace gyrowave::crystal

// A proof that a Hermitian model has no growing mode.
#pragma once

#include "gyrowave/model/lattice_model.hpp"

namespace gyrowave::model {

/// Whether N(k) ≥ 0 at every k, between mesh points too, up to kPositivitySlack times the
/// largest on-site term.
bool is_semidefinite(const Hoppings& hoppings);

/// It allows for the rounding of ω² = 0 at Γ.
inline constexpr double kPositivitySlack = 1e-13;

}  // namespace gyrowave::model

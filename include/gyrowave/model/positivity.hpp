// A proof that a Hermitian model has no growing mode.
#pragma once

#include "gyrowave/model/lattice_model.hpp"

namespace gyrowave::model {

/// Whether N(k) is proved to have no eigenvalue below −kPositivitySlack × the largest entry of
/// N(R = 0). The proof holds at every k, not only on a mesh.
bool is_semidefinite(const Hoppings& hoppings);

/// The eigenvalue ω² = 0 at Γ may come out slightly negative from rounding. This allows for that.
inline constexpr double kPositivitySlack = 1e-13;

}  // namespace gyrowave::model

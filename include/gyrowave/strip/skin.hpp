// The non-Hermitian skin effect. If hopping up the strip is stronger than hopping down, the modes
// pile up at a wall as r^row, and the eigenvalues' condition numbers grow as r^rows. Dividing the
// amplitudes by r^row undoes that.
#pragma once

#include "gyrowave/model/bulk.hpp"
#include "gyrowave/strip/balance.hpp"

namespace gyrowave::strip {

/// A rectangle that holds the spectrum of any piece cut out of a non-Hermitian model, which the
/// bulk bands need not enclose. It bounds the Hermitian and the anti-Hermitian part (Bendixson).
model::SpectralBounds open_bounds(const model::LatticeModel& model);

/// Whether the model is one of a crystal's frequencies with a small non-Hermitian part, as the
/// paper's is. `bulk` holds its bands.
bool is_nearly_hermitian(const model::LatticeModel& model, const model::SpectralBounds& bulk);

/// The balance that minimises the Frobenius norm of the strip's matrix at kx. If any diagonal
/// similarity makes the matrix Hermitian, this one does. Orbitals that no hopping joins get
/// separate rates.
Balance least_norm_balance(const model::LatticeModel& model, double kx);

/// The balance whose rates minimise the spread of the bands at the complex wave number
/// ky − i × rate. Unlike the norm, the spread does not depend on the basis of the orbitals. If the
/// generalised Brillouin zone is a circle, exp(rate) is its radius. A rate that is too small to
/// matter over this many rows is zero.
Balance least_spread_balance(const model::LatticeModel& model, double kx, Index rows);

/// The model whose strip has the balanced matrix.
model::LatticeModel balanced_model(model::LatticeModel model, const Balance& balance);

}  // namespace gyrowave::strip

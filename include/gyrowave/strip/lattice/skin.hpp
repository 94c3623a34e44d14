// The non-Hermitian skin effect. If hopping up the strip is stronger than hopping down, the modes
// pile up at a wall as r^row, and the eigenvalues' condition numbers grow as r^rows. Dividing the
// amplitudes by r^row undoes that.
#pragma once

#include "gyrowave/model/bulk.hpp"
#include "gyrowave/strip/modes/section.hpp"

namespace gyrowave::strip {

/// A rectangle that holds the spectrum of any piece cut out of a non-Hermitian model; the bulk
/// bands alone need not enclose that. By Bendixson's theorem, the spectra of the Hermitian and the
/// anti-Hermitian part of N give its sides.
model::SpectralBounds open_bounds(const model::LatticeModel& model);

/// Whether the model describes a crystal's frequencies and has only a small non-Hermitian part,
/// like the paper's. `bulk` are the bounds of its bands.
bool is_nearly_hermitian(const model::LatticeModel& model, const model::SpectralBounds& bulk);

/// The balance that minimises the Frobenius norm of the strip's matrix at kx. If any diagonal
/// similarity makes the matrix Hermitian, this one does. Orbitals that no hopping joins get
/// separate rates.
Balance least_norm_balance(const model::LatticeModel& model, double kx);

/// The balance whose rates are those at which the bulk modes grow, in a strip of this many rows. It
/// suits the modes whose eigenvalue is in the window, or all modes if there is no window. Only the
/// offsets are chosen to minimise the norm. The rate of least norm depends on the basis of the
/// orbitals, and may itself cause a skin effect.
Balance bulk_mode_balance(const model::LatticeModel& model, double kx, Index rows,
                          std::optional<Interval> window);

/// The model whose strip has the balanced matrix.
model::LatticeModel balanced_model(model::LatticeModel model, const Balance& balance);

}  // namespace gyrowave::strip

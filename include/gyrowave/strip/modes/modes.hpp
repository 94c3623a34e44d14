// The modes of a strip at one kx.
#pragma once

#include <optional>
#include "gyrowave/strip/modes/shape.hpp"

namespace gyrowave::strip {

/// One mode of a strip. If the model's eigenvalues are energies, `frequency` is the energy.
struct Mode : Shape {
  double kx = 0;           ///< in radians per cell
  double frequency = 0;    ///< Re ωa/2πc
  double growth_rate = 0;  ///< −Im ω, in c/a
  double velocity = 0;     ///< −dω/dkx along a₁, in units of c
  Index branch = 0;        ///< the number of the dispersion curve that it lies on
  /// A short random projection of the eigenvector; see sketch_of. The inner product of two of these
  /// estimates the overlap of their modes, without the full profiles.
  Vector sketch;
  /// This rank's part of the amplitudes across the strip. The matrix has a row for each orbital,
  /// and a column for each of the strip's `rows` that this rank holds. The whole profile has unit
  /// norm, and its largest entry is real and positive.
  Matrix profile;
  /// A bound on the error of the complex frequency, from the eigenvalue's condition number. It is 0
  /// if the matrix is Hermitian or balancing makes it so, since only rounding errors remain then.
  double error = 0;

  static auto members(auto& self) {
    return std::tie(self.side, self.position, self.decay_length, self.rows, self.kx, self.frequency,
                    self.growth_rate, self.velocity, self.branch, self.sketch, self.profile,
                    self.error);
  }
};

enum class Profiles { kAll, kEdge, kNone };

/// Which profiles are kept, and how much of them.
struct ProfileRule {
  Profiles which = Profiles::kAll;
  double cutoff = 0;  ///< outer rows are dropped if they stay below this fraction of the largest
};

/// Collective: the modes in the window, by ascending frequency. Without a window it finds the whole
/// spectrum, and must run on one rank. If a mode's profile is not kept, its `rows` are empty. A
/// degenerate level on an end of the window counts as inside. Within a degenerate level, the modes
/// are chosen to diagonalise the velocity, and those of equal velocity to diagonalise the height.
std::vector<Mode> solve_modes(const Section& section, double kx, std::optional<Interval> window,
                              ProfileRule rule = {},
                              const parallel::Communicator& comm = parallel::Communicator::self());

/// Collective: the mode whose frequency is nearest to this one.
Mode nearest_mode(const Section& section, double kx, double frequency,
                  const parallel::Communicator& comm = parallel::Communicator::self());

/// A rectangle of the complex plane that holds every eigenvalue whose frequency has its real part
/// in the window.
Box search_box(const Section& section, Interval window);

}  // namespace gyrowave::strip

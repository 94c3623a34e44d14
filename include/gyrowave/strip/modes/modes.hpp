// The modes of a strip at one kx.
#pragma once

#include <optional>
#include "gyrowave/strip/modes/shape.hpp"

namespace gyrowave::strip {

struct Mode : Shape {
  double kx = 0;
  double frequency = 0;
  double growth_rate = 0;  ///< −Im ω, in c/a
  double velocity = 0;     ///< −dω/dkx along a₁, in units of c
  Index branch = 0;        ///< modes of one branch follow each other through kx
  Vector sketch;
  /// This rank's part of the profile: a row an orbital, and a column for each of `rows` that it
  /// holds. The whole has unit norm, and its largest entry is positive.
  Matrix profile;
  /// A bound on the error of the complex frequency, from the eigenvalue's condition number. It is 0
  /// where the matrix is Hermitian or can be balanced to be so, since the error is then rounding.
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
  double cutoff = 0;  ///< as for shape_of
};

/// Collective: the modes by ascending frequency, in the window. Without one they are all of them,
/// on one rank. A mode whose profile is not kept has no rows. A degenerate level on an end of the
/// window is inside it. The modes of a level have definite velocities, and then definite heights.
std::vector<Mode> solve_modes(const Section& section, double kx, std::optional<Interval> window,
                              ProfileRule rule = {},
                              const parallel::Communicator& comm = parallel::Communicator::self());

/// Collective: the mode whose frequency is nearest to this one.
Mode nearest_mode(const Section& section, double kx, double frequency,
                  const parallel::Communicator& comm = parallel::Communicator::self());

/// The eigenvalues ω² that can have Re ω in the window.
Box search_box(const Section& section, Interval window);

}  // namespace gyrowave::strip

// What the search for modes needs of a strip, be it of a lattice model or of Maxwell's equations.
#pragma once

#include "gyrowave/banded/balance.hpp"
#include "gyrowave/banded/eigensolver.hpp"
#include "gyrowave/core/lattice.hpp"
#include "gyrowave/core/scale.hpp"

namespace gyrowave::strip {

// At each kx a strip is a banded matrix, so the names of banded/ are used throughout.
using namespace banded;

/// The unknowns come row after row, equally many in each. Those that a wall holds at zero are
/// decoupled from the rest, and have the eigenvalue parked(), well above those of the modes.
class Section {
 public:
  virtual ~Section() = default;

  const Lattice& lattice() const { return lattice_; }
  Scale scale() const { return scale_; }
  bool hermitian() const { return hermitian_; }
  /// Of the eigenvalues that can be asked for.
  const SpectralBounds& bounds() const { return bounds_; }
  /// The spectrum's reference point and its size. Tolerances are measured from origin() in units of
  /// unit(), so that shifting or scaling a model's energies changes no decision.
  double origin() const { return origin_; }
  double unit() const { return unit_; }
  /// Eigenvalues that are closer than this differ only by rounding.
  double resolution() const;
  /// The diagonal entry of an unknown that is held at zero.
  double parked() const {
    return origin_ + unit_ +
           4 * std::max(std::abs(bounds_.real.low - origin_),
                        std::abs(bounds_.real.high - origin_));
  }
  /// Whether an eigenvalue belongs to such an unknown, and so to no mode.
  bool is_parked(double value) const { return value - origin_ > 0.75 * (parked() - origin_); }

  Range rows() const { return rows_; }
  Index per_row() const { return std::ssize(offsets_); }
  Index size() const { return rows_.size() * per_row(); }
  /// How many rows above the rods of row 0 an unknown of that row lies.
  double offset(Index unknown) const { return offsets_[unknown]; }
  /// The offsets of the lowest and the highest unknown.
  virtual Interval span() const = 0;
  virtual bool has_domain_wall() const { return false; }
  /// The rows near each wall, and near a domain wall.
  std::vector<Range> features(Index depth) const;

  /// The problem at kx, with whole rows shared out over the ranks. It refers to the section.
  virtual Eigenproblem problem(const parallel::Communicator& comm, double kx) const = 0;
  /// The most ranks that can share the problem.
  virtual Index most_ranks() const { return 1; }
  /// How many of these ranks are worth giving it.
  int useful_ranks(int ranks) const;
  /// The bytes that solving it takes, over all of them.
  virtual double bytes() const = 0;
  /// About how many modes the window holds, if that is known without solving.
  virtual std::optional<double> expected_modes(double /*kx*/, Interval /*window*/) const {
    return {};
  }

  /// Collective: the derivative of each eigenvalue with respect to kx.
  virtual Vector slopes(double kx, const Partition& partition, const GeneralEigen& pairs) const = 0;

  /// The values in each row of a stored profile.
  virtual Index profile_size() const { return per_row(); }
  /// The profile of some rows, from their unknowns. Both have a column a row.
  virtual Matrix profile(double /*kx*/, Index /*first_row*/, const Matrix& unknowns) const {
    return unknowns;
  }

  /// The derivative of the matrix with respect to kx, if it is banded. With it, degenerate modes
  /// get definite velocities, and a non-Hermitian strip, which must then also give the matrix's
  /// adjoint, gets error bounds. Without it, slopes() is used.
  virtual std::optional<BandOperator> derivative(double /*kx*/) const { return {}; }
  virtual std::optional<BandOperator> adjoint(double /*kx*/) const { return {}; }
  /// The similarity that makes the eigenvalues in the window, or all of them, better conditioned.
  virtual Balance balance(double /*kx*/, std::optional<Interval> /*window*/) const { return {}; }

 protected:
  Lattice lattice_;
  Scale scale_;
  bool hermitian_ = true;
  SpectralBounds bounds_;
  Range rows_;
  std::vector<double> offsets_;
  double origin_ = 0;
  double unit_ = 1;
};

/// The bytes that solving one kx of a banded strip takes.
inline double working_bytes(double unknowns, double band_width) {
  return unknowns * sizeof(Complex) * (2 * band_width + 30);
}

}  // namespace gyrowave::strip

// The interface between the search for modes and a strip, which may be of a lattice model or of
// Maxwell's equations.
#pragma once

#include "gyrowave/banded/balance.hpp"
#include "gyrowave/banded/eigensolver.hpp"
#include "gyrowave/core/lattice.hpp"
#include "gyrowave/core/scale.hpp"

namespace gyrowave::strip {

// At each kx a strip is a banded matrix, so the names of banded/ are used throughout.
using namespace banded;

/// The cross-section of a strip, as a matrix for each kx. The unknowns are ordered row by row, with
/// equally many in each row. An unknown that a wall holds at zero therefore stays in the matrix,
/// but is decoupled from the rest; see parked().
class Section {
 public:
  virtual ~Section() = default;

  const Lattice& lattice() const { return lattice_; }
  Scale scale() const { return scale_; }
  bool hermitian() const { return hermitian_; }
  /// Bounds on the eigenvalues that can be asked for.
  const SpectralBounds& bounds() const { return bounds_; }
  /// The spectrum's reference point and its size. Tolerances are measured from origin() in units of
  /// unit(), so that shifting or scaling a model's energies changes no decision.
  double origin() const { return origin_; }
  double unit() const { return unit_; }
  /// Eigenvalues that are closer than this differ only by rounding.
  double resolution() const;
  /// The diagonal entry of an unknown that is held at zero. Such an unknown is decoupled, so this
  /// is also its eigenvalue. It is "parked" far above the physical spectrum, where no search meets
  /// it.
  double parked() const {
    constexpr double kSafeDistance = 4;  // in units of the spectrum's extent from origin()
    return origin_ + unit_ +
           kSafeDistance * std::max(std::abs(bounds_.real.low - origin_),
                                    std::abs(bounds_.real.high - origin_));
  }
  /// Whether an eigenvalue belongs to such an unknown, and so to no mode.
  bool is_parked(double value) const {
    constexpr double kThreshold = 0.75;  // the physical spectrum ends below a quarter of the way
    return value - origin_ > kThreshold * (parked() - origin_);
  }

  Range rows() const { return rows_; }
  Index per_row() const { return std::ssize(offsets_); }
  Index size() const { return rows_.size() * per_row(); }
  /// The height of an unknown within its row: how far it lies above the row's rods, in rows.
  double offset(Index unknown) const { return offsets_[unknown]; }
  /// The heights of the strip's lowest and highest unknown, in rows.
  virtual Interval span() const = 0;
  virtual bool has_domain_wall() const { return false; }
  /// The rows within `depth` of the bottom wall, of the top wall, and of each domain wall or
  /// interface.
  virtual std::vector<Range> features(Index depth) const;
  /// The rows without those of the empty space beyond an open side.
  virtual Range inner_rows() const { return rows_; }

  /// The eigenproblem at kx, with whole rows distributed over the ranks. It keeps a reference to
  /// this Section.
  virtual Eigenproblem problem(const parallel::Communicator& comm, double kx) const = 0;
  /// The most ranks that can share the problem.
  virtual Index most_ranks() const { return 1; }
  /// Of `ranks` available ranks, the number that is worth using on the problem.
  int useful_ranks(int ranks) const;
  /// The memory that solving the problem takes, summed over the ranks.
  virtual double bytes() const = 0;
  /// About how many modes the window holds, if that is known without solving.
  virtual std::optional<double> expected_modes(double /*kx*/, Interval /*window*/) const {
    return {};
  }

  /// Collective: the derivative of each eigenvalue with respect to kx.
  virtual Vector slopes(double kx, const Partition& partition, const GeneralEigen& pairs) const = 0;

  /// Collective: the imaginary part that a weak loss, which the matrix leaves out, adds to each
  /// eigenvalue.
  virtual RealVector losses(double /*kx*/, const Partition& /*partition*/, const Vector& values,
                            const Matrix& /*vectors*/) const {
    return RealVector::Zero(values.size());
  }

  /// The number of values in each row of a stored profile.
  virtual Index profile_size() const { return per_row(); }
  /// The profile of some consecutive rows, from their unknowns. Both matrices have a column for
  /// each of those rows.
  virtual Matrix profile(double /*kx*/, Index /*first_row*/, const Matrix& unknowns) const {
    return unknowns;
  }
  /// Collective: the same from this rank's whole part of a vector. `rows` are among this rank's.
  virtual Matrix profile_within(double kx, const Partition& partition, const Vector& vector,
                                Range rows) const;

  /// The derivative of the matrix with respect to kx, if the strip can give it as a band matrix. It
  /// lets degenerate modes be chosen with definite velocities. A non-Hermitian strip that gives it
  /// must also give adjoint(), and then gets error bounds. Without it, slopes() is used.
  virtual std::optional<BandOperator> derivative(double /*kx*/) const { return {}; }
  virtual std::optional<BandOperator> adjoint(double /*kx*/) const { return {}; }
  /// A rescaling of the unknowns that makes the eigenvalues in the window better conditioned, or
  /// all of them if there is no window.
  virtual Balance balance(double /*kx*/, std::optional<Interval> /*window*/) const { return {}; }

 protected:
  /// Eigenproblem::hints: the unknowns near the features of a wide strip.
  std::vector<Range> edge_hints() const;

  Lattice lattice_;
  Scale scale_;
  bool hermitian_ = true;
  SpectralBounds bounds_;
  Range rows_;
  std::vector<double> offsets_;
  double origin_ = 0;
  double unit_ = 1;
};

/// Makes a strip that has the rows −half_width..half_width.
using StripOfWidth = std::function<std::shared_ptr<const Section>(Index half_width)>;

/// The bytes that solving one kx of a banded strip takes.
inline double working_bytes(double unknowns, double band_width) {
  constexpr double kVectors = 30;  // about as many as the eigensolver holds beside the LU factors
  return unknowns * sizeof(Complex) * (2 * band_width + kVectors);
}

}  // namespace gyrowave::strip

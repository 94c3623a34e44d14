#include "gyrowave/wall/scaling_fit.hpp"

#include <Eigen/Cholesky>
#include "gyrowave/core/tridiagonal.hpp"
#include "gyrowave/strip/lattice/geometry.hpp"

namespace gyrowave::wall {

namespace {

/// The rows at each wall that get a matrix S: the one beyond the last rods, and three more inwards.
constexpr Index kDepth = 4;
/// The step in kx of the finite difference that gives a mode's slope. It is small enough for the
/// curvature of a branch not to matter, and far above rounding.
constexpr double kSlopeStep = 1e-4;
/// An error of a slope counts as much as the error of the frequency that it would build up over
/// this distance in kx, in radians per cell.
constexpr double kSlopeWeight = 0.5;
/// The weight of the amount by which a strip's highest frequency exceeds the bulk's. That only
/// shortens the time steps of an evolution, so it weighs far less than an error in the gap.
constexpr double kOvershootWeight = 0.004;

bool is_real(const model::Hoppings& hoppings) {
  return std::ranges::all_of(hoppings,
                             [](const auto& entry) { return entry.second.imag().isZero(); });
}

/// The least-squares problem: the errors of the model's strips as a function of the coordinates x
/// of the matrices S. x has one block for each scaled row, first the bottom wall's and then the
/// top's.
class Fitter {
 public:
  Fitter(const model::LatticeModel& model, model::Cut cut,
         const std::vector<Observation>& observations)
      : model_(model),
        ceiling_(model::spectral_bounds(model).real.high),
        count_(model.orbitals()),
        geometry_(model, kDepth, cut),
        skew_(is_real(model.hoppings) ? 0 : 1) {
    for (Observation o : observations) {
      if (o.frequencies.size() == 0) continue;
      add(o, false);
      if (o.slopes.size() == 0) continue;
      o.kx += kSlopeStep;
      o.frequencies += kSlopeStep * o.slopes;
      add(o, true);
    }
  }

  Index size() const { return 2 * kDepth * count_ * count_; }

  /// Each block of x is a real matrix X, which gives the Hermitian S = 1 + (X + Xᵀ)/2 + i (X −
  /// Xᵀ)/2. Only the entries between orbitals that the cut keeps are used.
  model::WallScalings scalings(const RealVector& x) const {
    model::WallScalings walls;
    for (Index block = 0; block < 2 * kDepth; ++block) {
      const RealMatrix part = x.segment(block * count_ * count_, count_ * count_)
                                  .reshaped(count_, count_)
                                  .cwiseProduct(mask(block));
      (block < kDepth ? walls.bottom : walls.top)
          .emplace_back(Matrix::Identity(count_, count_) + Complex(0.5, skew_ / 2) * part +
                        Complex(0.5, -skew_ / 2) * part.transpose());
    }
    return walls;
  }

  /// The weighted errors, in units of frequency. Each strip has one for each observed mode, and one
  /// for its highest mode. `jacobian` receives their derivatives, with a column for each error.
  RealVector errors(const RealVector& x, RealMatrix* jacobian = nullptr) const {
    model::LatticeModel scaled = model_;
    scaled.walls = scalings(x);
    RealVector result(error_count_);
    if (jacobian != nullptr) jacobian->setZero(size(), error_count_);
    Index at = 0;
    for (const Strip& sample : strips_) {
      const Index count = sample.observation.frequencies.size() + 1;
      set_frequency_errors(sample, scaled, at, result, jacobian);
      at += count;
      // The errors of the slopes are differences from the errors of the previous strip.
      for (Index j = at - count; sample.is_slope && j < at - 1; ++j) {
        result[j] = kSlopeWeight / kSlopeStep * (result[j] - result[j - count]);
        if (jacobian != nullptr)
          jacobian->col(j) =
              kSlopeWeight / kSlopeStep * (jacobian->col(j) - jacobian->col(j - count));
      }
    }
    return result;
  }

 private:
  /// The model's strip at the width and kx of one observation.
  struct Strip {
    Observation observation;
    Matrix n;  // N(kx), without scalings
    parallel::Range rows;
    // The index of the highest true mode. The orbitals that the cut removes stay in the matrix,
    // decoupled, with dummy eigenvalues above it.
    Index top;
    bool is_slope;  // whether it repeats the previous strip, kSlopeStep further in kx
  };

  /// N S and S† N S of a strip. S is block diagonal, and the identity away from the walls.
  std::pair<Matrix, Matrix> scaled_matrices(const Strip& sample,
                                            const model::LatticeModel& scaled) const {
    std::vector<std::pair<Index, Matrix>> blocks;
    for (Index row = 0; row < sample.rows.size(); ++row) {
      Matrix s =
          model::wall_scaling(scaled, sample.rows.begin + row, sample.observation.half_width);
      if (!s.isIdentity(0)) blocks.emplace_back(row * count_, std::move(s));
    }
    Matrix ns = sample.n;
    for (const auto& [first, s] : blocks) ns.middleCols(first, count_) *= s;
    Matrix sns = ns.adjoint();
    for (const auto& [first, s] : blocks) sns.middleCols(first, count_) *= s;
    return {std::move(ns), std::move(sns)};
  }

  /// Writes the errors of one strip's frequencies, and their derivatives, from the index `at` on.
  void set_frequency_errors(const Strip& sample, const model::LatticeModel& scaled, Index at,
                            RealVector& result, RealMatrix* jacobian) const {
    const Observation& o = sample.observation;
    const Index count = o.frequencies.size() + 1;
    const auto [ns, sns] = scaled_matrices(sample, scaled);
    std::vector<Index> places;
    for (Index j = o.first; j < std::min(o.first + count - 1, sample.top); ++j) places.push_back(j);
    places.push_back(sample.top);
    const Tridiagonal form(sns);
    const HermitianEigen modes =
        jacobian != nullptr ? form.pairs(places) : HermitianEigen{form.values(places), {}};
    for (Index j = 0; j < count; ++j, ++at) {
      const bool observed = j + 1 < count;
      const Index mode = std::min(j, std::ssize(places) - 1);
      const double wanted = observed ? to_eigenvalue(o.frequencies[j]) : ceiling_;
      const double overshoot =
          sample.is_slope || modes.values[mode] < ceiling_ ? 0 : kOvershootWeight;
      // Dividing by dω²/df turns an error of ω² into one of the frequency.
      const double weight =
          (observed ? o.weights[j] : overshoot) / Scale().slope(to_frequency(wanted).real());
      result[at] = weight * (modes.values[mode] - wanted);
      if (jacobian != nullptr)
        add_gradient(sample, ns, modes.vectors.col(mode), weight, jacobian->col(at));
    }
  }

  /// Adds weight × dω²/dx of the mode v to `gradient`. By first-order perturbation theory,
  /// dω² = 2 Re v† dS N S v.
  void add_gradient(const Strip& sample, const Matrix& ns, const Matrix::ConstColXpr& v,
                    double weight, RealMatrix::ColXpr gradient) const {
    const Vector nsv = ns * v;
    for (Index row = 0; row < sample.rows.size(); ++row) {
      const Index inward =
          model::rows_inward(sample.rows.begin + row, sample.observation.half_width);
      if (inward < 0 || inward >= kDepth) continue;
      const Index block = inward + (sample.rows.begin + row >= 0 ? kDepth : 0);
      const Matrix outer = v.segment(row * count_, count_).conjugate() *
                           nsv.segment(row * count_, count_).transpose();
      const RealMatrix slopes =
          (Complex(1, skew_) * outer + Complex(1, -skew_) * outer.transpose()).real();
      gradient.segment(block * count_ * count_, count_ * count_) +=
          weight * slopes.cwiseProduct(mask(block)).reshaped();
    }
  }

  void add(const Observation& o, bool is_slope) {
    const strip::Geometry strip = geometry_.widened(o.half_width);
    const Matrix n = strip.matrix(o.kx).dense();
    strips_.push_back(
        {o, n, strip.rows(), (n.diagonal().real().array() < strip.parked()).count() - 1, is_slope});
    error_count_ += o.frequencies.size() + 1;
  }

  /// For the row of one block of x: 1 between the orbitals that the cut keeps, and 0 elsewhere.
  RealMatrix mask(Index block) const {
    const Index row = (block < kDepth ? -1 : 1) * (geometry_.half_width() + 1 - block % kDepth);
    const RealVector kept = RealVector::NullaryExpr(
        count_, [&](Index p) { return geometry_.is_kept(row, p) ? 1.0 : 0.0; });
    return kept * kept.transpose();
  }

  const model::LatticeModel& model_;
  double ceiling_;  // an upper bound on ω² in the bulk
  Index count_;     // of orbitals in a cell
  strip::Geometry geometry_;
  double skew_;  // 1, or 0 for a real model, whose S must be real to keep time reversal
  std::vector<Strip> strips_;
  Index error_count_ = 0;
};

/// Improves x by Levenberg-Marquardt steps on |errors|² + regularisation² |x|².
void minimise_errors(const Fitter& fitter, double regularisation, RealVector& x) {
  // A limit on the time. A stage need not converge fully, since the walls are checked afterwards.
  constexpr int kMostSteps = 12;
  // The usual schedule: more damping after a step that raises the cost, and less after one that
  // lowers it. If even the short step of kMostDamping fails, x is taken to be at the minimum.
  constexpr double kDampingRise = 5;
  constexpr double kDampingFall = 4;
  constexpr double kMostDamping = 10;

  const double strength = regularisation * regularisation;
  double damping = strength;
  for (int step = 0; step < kMostSteps && damping < kMostDamping; ++step) {
    RealMatrix jacobian;
    const RealVector errors = fitter.errors(x, &jacobian);
    const RealMatrix normal = jacobian * jacobian.transpose();
    const double cost = errors.squaredNorm() + strength * x.squaredNorm();
    for (; damping < kMostDamping; damping *= kDampingRise) {
      const RealMatrix damped =
          normal + (strength + damping) * RealMatrix::Identity(x.size(), x.size());
      const RealVector next = x - damped.llt().solve(RealVector(jacobian * errors + strength * x));
      if (fitter.errors(next).squaredNorm() + strength * next.squaredNorm() > cost) continue;
      x = next;
      damping /= kDampingFall;
      break;
    }
  }
}

/// An upper bound on ω² of a strip with these scalings, for WallScalings::highest.
double highest_eigenvalue(model::LatticeModel model, model::Cut cut,
                          const model::WallScalings& walls) {
  constexpr int kSamples = 64;              // of kx
  constexpr double kBetweenSamples = 1.02;  // a safe margin for a maximum between them
  constexpr Index kHalfWidth = 3 * kDepth;  // leaves many rows of bulk between the walls
  // The orbitals that the cut removes get a dummy eigenvalue above the model's bound on ω². With a
  // provisional bound this many times the bulk's, the dummies lie far above every true mode, and
  // anything under kBelowDummies times their value is a true mode.
  constexpr double kProvisionalBound = 100;
  constexpr double kBelowDummies = 0.9;
  model.walls = walls;
  model.walls.highest = kProvisionalBound * model::spectral_bounds(model).real.high;
  const strip::Geometry strip(model, kHalfWidth, cut);
  double highest = 0;
  for (int i = 0; i < kSamples; ++i) {
    for (const double value : eigenvalues_hermitian(strip.matrix(kTwoPi * i / kSamples).dense())) {
      if (value < kBelowDummies * strip.parked()) highest = std::max(highest, value);
    }
  }
  return kBetweenSamples * highest;
}

}  // namespace

ScalingFit fit_scalings(const model::LatticeModel& model, model::Cut cut,
                        const std::vector<Observation>& observations) {
  // The regularisation weight of each stage: changing an entry of S by 1 costs as much as this
  // error of one mode's frequency. Each stage starts from the previous result with about a quarter
  // of its weight, so S leaves the identity gradually, and only as far as the data demand.
  constexpr std::array kRegularisations{0.3, 0.06, 0.015, 0.004, 0.0015};
  const Fitter fitter(model, cut, observations);
  RealVector x = RealVector::Zero(fitter.size());
  for (const double regularisation : kRegularisations) minimise_errors(fitter, regularisation, x);
  const RealVector errors = fitter.errors(x);
  ScalingFit fit{fitter.scalings(x), errors.norm() / std::sqrt(errors.size())};
  fit.walls.highest = highest_eigenvalue(model, cut, fit.walls);
  return fit;
}

}  // namespace gyrowave::wall

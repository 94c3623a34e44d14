#include "gyrowave/model/refit.hpp"

#include <Eigen/Cholesky>
#include "gyrowave/core/error.hpp"

namespace gyrowave::model {

namespace {

double rms(const RealMatrix& values) { return values.norm() / std::sqrt(values.size()); }

}  // namespace

Refit::Refit(const Parameters& parameters, const FitTarget& target)
    : parameters_(parameters), target_(target) {
  set_weights();
  set_penalty();
  set_constraints();
}

// Each error is divided by the highest ω of its band, as in Reference::band_errors. The matched
// bands then have the weight 1.
void Refit::set_weights() {
  // The spare bands need not be accurate. A small weight keeps them roughly in place, and leaves
  // nearly all the freedom of the fit to the matched bands.
  constexpr double kSpareWeight = 0.03;
  // The bottom of the first spare band is where the trusted range ends, so it gets an extra weight.
  // That weight decays exponentially with the height above the bottom, over kBottomWidth times the
  // band's highest ω.
  constexpr double kBottomWeight = 0.3;
  constexpr double kBottomWidth = 0.02;
  const Index count = target_.uniform.size();
  RealMatrix omega(count, std::ssize(target_.points));
  for (Index i = 0; i < omega.cols(); ++i) omega.col(i) = target_.points[i].omega;
  weights_.resizeLike(omega);
  for (Index n = 0; n < count; ++n) {
    const auto band = omega.row(n).array();
    const double top = band.maxCoeff();
    const Eigen::ArrayXd at_bottom = ((band.minCoeff() - band) / (kBottomWidth * top)).exp();
    weights_.row(n) = (kSpareWeight + (n == target_.kept ? kBottomWeight : 0) * at_bottom) / top;
    if (n < target_.kept) weights_.row(n).setConstant(1 / top);
  }
}

// In the basis of the untruncated modes, the untruncated N(k) is diagonal. The penalty measures how
// far the fitted one is from that: P = Σₖ Σₘ≥ₙ weight² |⟨m|N(k)|n⟩ − δₘₙ ωₙ²|².
void Refit::set_penalty() {
  // Added to each difference of ω², as a share of the mean ω² at that k. It keeps the weight finite
  // for m = n and for degenerate modes, whose mixing does no harm.
  constexpr double kLeastSeparation = 0.3;
  const Index count = target_.uniform.size();
  const Index size = parameters_.size();
  penalty_matrix_ = RealMatrix::Zero(size, size);
  penalty_vector_ = RealVector::Zero(size);
  RealMatrix rows(size, count * (count + 1));
  for (const FitTarget::Point& point : target_.points) {
    const auto& [values, vectors] = point.untruncated;
    const Vector phases = parameters_.phases(point.k);
    const double scale = point.omega.squaredNorm() / static_cast<double>(count);
    Index at = 0;
    for (Index n = 0; n < count; ++n) {
      for (Index m = n; m < count; ++m, at += 2) {
        // To first order, mode n turns towards mode m by the angle ⟨m|N|n⟩/(ωₘ² − ωₙ²). Between two
        // spare bands only the relative change of N is penalised, to keep it from drifting.
        const double weight = n < target_.kept
                                  ? 1 / (values[m] - values[n] + kLeastSeparation * scale)
                                  : 1 / values[m];
        const Vector row = weight * parameters_.derivatives(phases, vectors.col(m), vectors.col(n));
        rows.col(at) = row.real();
        rows.col(at + 1) = row.imag();
        if (m == n) penalty_vector_ += weight * values[n] * row.real();
      }
    }
    penalty_matrix_.noalias() += rows * rows.transpose();
  }
}

// The uniform field v solves the wave equation with ω = 0, so N(Γ) v = 0. Its ω² must also have no
// slope, v† ∇ₖN v = 0, or it would be negative on one side of Γ. Both are linear in x.
void Refit::set_constraints() {
  // A constraint is redundant if less than this is left of it once the others are projected out.
  constexpr double kDependent = 1e-9;
  const Vector& v = target_.uniform;
  const Vector at_gamma = parameters_.phases(Vec2::Zero());
  Matrix rows(parameters_.size(), v.size() + 2);
  for (Index m = 0; m < v.size(); ++m)
    rows.col(m) = parameters_.derivatives(at_gamma, Vector::Unit(v.size(), m), v);
  for (const int axis : {0, 1}) {
    Vector slopes(at_gamma.size());
    for (Index i = 0; i < slopes.size(); ++i) slopes[i] = kI * parameters_.cells()[i].vec()[axis];
    rows.col(v.size() + axis) = parameters_.derivatives(slopes, v, v);
  }
  // Symmetry makes many constraints linearly dependent. Gram-Schmidt, always on the longest
  // remaining one, finds an independent set.
  RealMatrix all(rows.rows(), 2 * rows.cols());
  all << rows.real(), rows.imag();
  constraints_.resize(all.rows(), 0);
  for (Index longest = 0; all.colwise().norm().maxCoeff(&longest) > kDependent;) {
    RealVector fresh = all.col(longest).normalized();
    fresh = (fresh - constraints_ * (constraints_.transpose() * fresh)).normalized();
    all -= fresh * (fresh.transpose() * all).eval();
    constraints_.conservativeResize(Eigen::NoChange, constraints_.cols() + 1);
    constraints_.rightCols(1) = fresh;
  }
}

RealMatrix Refit::errors(const RealVector& x, RealMatrix* jacobian) const {
  const Hoppings hoppings = parameters_.hoppings(x);
  RealMatrix result(weights_.rows(), weights_.cols());
  if (jacobian != nullptr) jacobian->resize(x.size(), result.size());
  for (Index i = 0; i < result.cols(); ++i) {
    const FitTarget::Point& point = target_.points[i];
    const HermitianEigen modes = eigh(bloch_matrix(hoppings, point.k));
    const Vector phases = parameters_.phases(point.k);
    for (Index n = 0; n < result.rows(); ++n) {
      // The error is taken as δω²/2ω, which needs no square root, and so stays smooth if ω² becomes
      // negative during the fit. The mode with ω = 0 at Γ is left to the constraints.
      const double omega = point.omega[n];
      const double scale = omega > 0 ? weights_(n, i) / (2 * omega) : 0;
      result(n, i) = scale * (modes.values[n] - omega * omega);
      if (jacobian == nullptr) continue;
      const Vector mode = modes.vectors.col(n);
      jacobian->col(n + i * result.rows()) =
          scale * parameters_.derivatives(phases, mode, mode).real();
    }
  }
  return result;
}

// By Lagrange multipliers: x = H⁻¹(b − Cλ), with λ such that Cᵀx = 0. A last projection removes
// what rounding leaves of Cᵀx.
RealVector Refit::constrained_minimum(const RealMatrix& h, const RealVector& b) const {
  const Eigen::LLT<RealMatrix> factors(h);
  if (factors.info() != Eigen::Success) throw Error("the refit is singular; raise model.mesh");
  RealMatrix sides(b.size(), 1 + constraints_.cols());
  sides << b, constraints_;
  sides = factors.solve(sides);
  const RealMatrix projected = constraints_.transpose() * sides;
  const RealMatrix multipliers = Eigen::LLT<RealMatrix>(projected.rightCols(constraints_.cols()))
                                     .solve(RealMatrix(projected.col(0)));
  const RealVector x = sides.col(0) - sides.rightCols(constraints_.cols()) * multipliers;
  return x - constraints_ * (constraints_.transpose() * x);
}

void Refit::take_step(double strength, const RealVector& emphasis, RealVector& x,
                      double& damping) const {
  // The usual schedule: more damping after a step that raises the cost, and less after one that
  // lowers it. The factors differ, so that the damping does not alternate between two values.
  constexpr double kDampingRise = 6;
  constexpr double kDampingFall = 5;
  // After so many failures the damping has grown a millionfold, and x is left as it is. The cap
  // then lets the next step move again.
  constexpr int kMostAttempts = 8;
  constexpr double kMostDamping = 1.0;

  const auto cost = [&](const RealVector& at, const RealMatrix& e) {
    return e.reshaped().cwiseProduct(emphasis).squaredNorm() +
           strength * at.dot(penalty_matrix_ * at - 2 * penalty_vector_);
  };
  RealMatrix jacobian;
  const RealMatrix e = errors(x, &jacobian);
  jacobian *= emphasis.asDiagonal();
  const RealMatrix normal = jacobian * jacobian.transpose();
  const RealVector descent = strength * (penalty_vector_ - penalty_matrix_ * x) -
                             jacobian * RealVector(e.reshaped().cwiseProduct(emphasis));
  for (int attempt = 0; attempt < kMostAttempts; ++attempt, damping *= kDampingRise) {
    // The damping multiplies the penalty's matrix, not the identity, so it limits how far a step
    // turns the modes.
    const RealVector next =
        x + constrained_minimum(normal + (strength + damping) * penalty_matrix_, descent);
    if (cost(next, errors(next)) > cost(x, e)) continue;
    x = next;
    damping /= kDampingFall;
    break;
  }
  damping = std::min(damping, kMostDamping);
}

// Each squared weight is multiplied by its |error| over the root mean square error. Repeating this
// turns least squares into a fit of the least largest error.
void Refit::reweight(const RealVector& x, RealVector& emphasis) const {
  // The floor of that factor, so that a point whose error happens to vanish stays in the fit.
  constexpr double kLeastFactor = 0.5;
  constexpr double kTiny = 1e-300;  // avoids 0/0 if the fit is exact
  const RealMatrix e = errors(x).topRows(target_.kept).cwiseAbs();
  auto of_kept = Eigen::Map<RealMatrix>(emphasis.data(), weights_.rows(), weights_.cols())
                     .topRows(target_.kept);
  of_kept.array() *= (e.array() / (rms(e) + kTiny)).max(kLeastFactor).sqrt();
  of_kept /= rms(of_kept);
}

RealVector Refit::solve(double regularisation) const {
  constexpr int kRounds = 16;  // of reweighting; further rounds lower the error by under 1% of it
  // The first round starts far from its minimum. Each later one starts from the previous result.
  constexpr int kStepsInFirstRound = 9;
  constexpr int kStepsPerRound = 3;
  constexpr double kFirstDamping = 1e-2;  // only a start: take_step adapts it

  const double strength = regularisation * regularisation;
  // Start from the hoppings that are nearest to the untruncated model.
  RealVector x = constrained_minimum(penalty_matrix_, penalty_vector_);
  RealVector emphasis = RealVector::Ones(weights_.size());
  double damping = kFirstDamping;
  for (int round = 0; round < kRounds; ++round) {
    for (int step = 0; step < (round == 0 ? kStepsInFirstRound : kStepsPerRound); ++step)
      take_step(strength, emphasis, x, damping);
    reweight(x, emphasis);
  }
  return x;
}

double Refit::largest_angle(const RealVector& x) const {
  // Modes whose ω² agree within this share count as degenerate, and may mix freely.
  constexpr double kDegenerate = 0.02;
  // So that the mode at Γ counts as near itself, even if rounding makes its ω² negative.
  constexpr double kZeroEigenvalue = 1e-9;
  const Hoppings hoppings = parameters_.hoppings(x);
  double least = 1;
  for (const FitTarget::Point& point : target_.points) {
    const auto& [values, vectors] = point.untruncated;
    const RealMatrix shares =
        Matrix(vectors.adjoint() * eigh(bloch_matrix(hoppings, point.k)).vectors).cwiseAbs2();
    for (Index n = 0; n < target_.kept; ++n) {
      const auto near =
          (values.array() - values[n]).abs() <= kDegenerate * values[n] + kZeroEigenvalue;
      least = std::min(least, near.select(shares.col(n), 0).sum());
    }
  }
  return std::acos(std::sqrt(least));
}

}  // namespace gyrowave::model

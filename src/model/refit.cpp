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
  set_pull();
  set_constraints();
}

void Refit::set_weights() {
  const Index count = target_.uniform.size();
  RealMatrix omega(count, std::ssize(target_.points));
  for (Index i = 0; i < omega.cols(); ++i) omega.col(i) = target_.points[i].omega;
  weights_.resizeLike(omega);
  for (Index n = 0; n < count; ++n) {
    const auto band = omega.row(n).array();
    const double top = band.maxCoeff();
    // The other bands matter where they bound the range of the kept ones.
    const Eigen::ArrayXd at_bottom = ((band.minCoeff() - band) / (0.02 * top)).exp();
    weights_.row(n) = (0.03 + (n == target_.kept ? 0.3 : 0) * at_bottom) / top;
    if (n < target_.kept) weights_.row(n).setConstant(1 / top);
  }
}

void Refit::set_pull() {
  const Index count = target_.uniform.size();
  const Index size = parameters_.size();
  pull_matrix_ = RealMatrix::Zero(size, size);
  pull_vector_ = RealVector::Zero(size);
  RealMatrix rows(size, count * (count + 1));
  for (const FitTarget::Point& point : target_.points) {
    const auto& [values, vectors] = point.untruncated;
    const Vector phases = parameters_.phases(point.k);
    const double scale = point.omega.squaredNorm() / static_cast<double>(count);
    Index at = 0;
    for (Index n = 0; n < count; ++n) {
      for (Index m = n; m < count; ++m, at += 2) {
        // To first order, mode n turns towards mode m by ⟨m|N|n⟩ over the difference of the ω².
        // The spare bands are only kept from drifting.
        const double weight =
            n < target_.kept ? 1 / (values[m] - values[n] + 0.3 * scale) : 1 / values[m];
        const Vector row = weight * parameters_.derivatives(phases, vectors.col(m), vectors.col(n));
        rows.col(at) = row.real();
        rows.col(at + 1) = row.imag();
        if (m == n) pull_vector_ += weight * values[n] * row.real();
      }
    }
    pull_matrix_.noalias() += rows * rows.transpose();
  }
}

void Refit::set_constraints() {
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
  // Symmetry makes many of these rows repeat others.
  RealMatrix all(rows.rows(), 2 * rows.cols());
  all << rows.real(), rows.imag();
  constraints_.resize(all.rows(), 0);
  for (Index longest = 0; all.colwise().norm().maxCoeff(&longest) > 1e-9;) {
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
      // δω = δω²/2ω, which stays smooth where a trial's ω² is negative. Γ is left to the
      // constraints.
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

RealVector Refit::solve(double pull) const {
  constexpr int kRounds = 16;  // of reweighting; more gain under 1% of the error
  constexpr int kSteps = 3;
  const double strength = pull * pull;
  RealVector x = constrained_minimum(pull_matrix_, pull_vector_);
  RealVector emphasis = RealVector::Ones(weights_.size());
  double damping = 1e-2;
  for (int round = 0; round < kRounds; ++round) {
    const auto cost = [&](const RealVector& at, const RealMatrix& e) {
      return e.reshaped().cwiseProduct(emphasis).squaredNorm() +
             strength * at.dot(pull_matrix_ * at - 2 * pull_vector_);
    };
    // Levenberg-Marquardt steps, damped in the metric of the pull.
    for (int step = 0; step < (round == 0 ? 3 * kSteps : kSteps); ++step) {
      RealMatrix jacobian;
      const RealMatrix e = errors(x, &jacobian);
      jacobian *= emphasis.asDiagonal();
      const RealMatrix normal = jacobian * jacobian.transpose();
      const RealVector descent = strength * (pull_vector_ - pull_matrix_ * x) -
                                 jacobian * RealVector(e.reshaped().cwiseProduct(emphasis));
      for (int attempt = 0; attempt < 8; ++attempt, damping *= 6) {
        const RealVector next =
            x + constrained_minimum(normal + (strength + damping) * pull_matrix_, descent);
        if (cost(next, errors(next)) > cost(x, e)) continue;
        x = next;
        damping /= 5;
        break;
      }
      damping = std::min(damping, 1.0);
    }
    // Lawson's reweighting moves the effort to where the kept bands' error is largest.
    const RealMatrix e = errors(x).topRows(target_.kept).cwiseAbs();
    auto of_kept = Eigen::Map<RealMatrix>(emphasis.data(), weights_.rows(), weights_.cols())
                       .topRows(target_.kept);
    of_kept.array() *= (e.array() / (rms(e) + 1e-300)).max(0.5).sqrt();
    of_kept /= rms(of_kept);
  }
  return x;
}

double Refit::largest_angle(const RealVector& x) const {
  const Hoppings hoppings = parameters_.hoppings(x);
  double least = 1;
  for (const FitTarget::Point& point : target_.points) {
    const auto& [values, vectors] = point.untruncated;
    const RealMatrix shares =
        Matrix(vectors.adjoint() * eigh(bloch_matrix(hoppings, point.k)).vectors).cwiseAbs2();
    for (Index n = 0; n < target_.kept; ++n) {
      const auto near = (values.array() - values[n]).abs() <= 0.02 * values[n] + 1e-9;
      least = std::min(least, near.select(shares.col(n), 0).sum());
    }
  }
  return std::acos(std::sqrt(least));
}

}  // namespace gyrowave::model

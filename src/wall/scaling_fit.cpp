#include "gyrowave/wall/scaling_fit.hpp"

#include <Eigen/Cholesky>
#include "gyrowave/core/tridiagonal.hpp"
#include "gyrowave/strip/lattice/geometry.hpp"

namespace gyrowave::wall {

namespace {

/// The row beyond the last rods, and three more.
constexpr Index kDepth = 4;
/// A slope is a difference over kStep, and its error counts as that of a frequency kLever away.
constexpr double kStep = 1e-4;
constexpr double kLever = 0.5;
/// The weight of a frequency above the bulk's highest, which would shorten the time steps.
constexpr double kOvershoot = 0.004;

bool is_real(const model::Hoppings& hoppings) {
  return std::ranges::all_of(hoppings,
                             [](const auto& entry) { return entry.second.imag().isZero(); });
}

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
      o.kx += kStep;
      o.frequencies += kStep * o.slopes;
      add(o, true);
    }
  }

  Index size() const { return 2 * kDepth * count_ * count_; }

  /// A row's coordinates are a real matrix X, and S = 1 + its symmetric part + i its skew part,
  /// between the orbitals that the wall keeps.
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

  RealVector errors(const RealVector& x, RealMatrix* jacobian = nullptr) const {
    model::LatticeModel scaled = model_;
    scaled.walls = scalings(x);
    RealVector result(errors_);
    if (jacobian != nullptr) jacobian->setZero(size(), errors_);
    Index at = 0;
    for (const auto& [o, n, rows, top, is_slope] : strips_) {
      const Index count = o.frequencies.size() + 1;
      // S is block diagonal, and 1 away from the walls.
      std::vector<std::pair<Index, Matrix>> blocks;
      for (Index row = 0; row < rows.size(); ++row) {
        Matrix s = model::wall_scaling(scaled, rows.begin + row, o.half_width);
        if (!s.isIdentity(0)) blocks.emplace_back(row * count_, std::move(s));
      }
      Matrix half = n;
      for (const auto& [first, s] : blocks) half.middleCols(first, count_) *= s;
      Matrix whole = half.adjoint();
      for (const auto& [first, s] : blocks) whole.middleCols(first, count_) *= s;
      std::vector<Index> places;
      for (Index j = o.first; j < std::min(o.first + count - 1, top); ++j) places.push_back(j);
      places.push_back(top);
      const Tridiagonal form(whole);
      const HermitianEigen modes =
          jacobian != nullptr ? form.pairs(places) : HermitianEigen{form.values(places), {}};
      for (Index j = 0; j < count; ++j, ++at) {
        const bool observed = j + 1 < count;
        const Index mode = std::min(j, std::ssize(places) - 1);
        const double wanted = observed ? to_eigenvalue(o.frequencies[j]) : ceiling_;
        const double overshoot = is_slope || modes.values[mode] < ceiling_ ? 0 : kOvershoot;
        const double weight =
            (observed ? o.weights[j] : overshoot) / Scale().slope(to_frequency(wanted).real());
        result[at] = weight * (modes.values[mode] - wanted);
        if (jacobian == nullptr) continue;
        // dω² = 2 Re v† dS N S v.
        const Vector pushed = half * modes.vectors.col(mode);
        for (Index row = 0; row < rows.size(); ++row) {
          const Index inward = model::rows_inward(rows.begin + row, o.half_width);
          if (inward < 0 || inward >= kDepth) continue;
          const Index block = inward + (rows.begin + row >= 0 ? kDepth : 0);
          const Matrix outer = modes.vectors.col(mode).segment(row * count_, count_).conjugate() *
                               pushed.segment(row * count_, count_).transpose();
          const RealMatrix slopes =
              (Complex(1, skew_) * outer + Complex(1, -skew_) * outer.transpose()).real();
          jacobian->col(at).segment(block * count_ * count_, count_ * count_) +=
              weight * slopes.cwiseProduct(mask(block)).reshaped();
        }
      }
      for (Index j = at - count; is_slope && j < at - 1; ++j) {
        result[j] = kLever / kStep * (result[j] - result[j - count]);
        if (jacobian != nullptr)
          jacobian->col(j) = kLever / kStep * (jacobian->col(j) - jacobian->col(j - count));
      }
    }
    return result;
  }

 private:
  struct Strip {
    Observation observation;
    Matrix n;
    parallel::Range rows;
    Index top;      // the highest mode that is not parked
    bool is_slope;  // whether it is the one before it, a step further in kx
  };

  void add(const Observation& o, bool is_slope) {
    const strip::Geometry strip = geometry_.widened(o.half_width);
    const Matrix n = strip.matrix(o.kx).dense();
    strips_.push_back(
        {o, n, strip.rows(), (n.diagonal().real().array() < strip.parked()).count() - 1, is_slope});
    errors_ += o.frequencies.size() + 1;
  }

  RealMatrix mask(Index block) const {
    const Index row = (block < kDepth ? -1 : 1) * (geometry_.half_width() + 1 - block % kDepth);
    const RealVector kept = RealVector::NullaryExpr(
        count_, [&](Index p) { return geometry_.is_kept(row, p) ? 1.0 : 0.0; });
    return kept * kept.transpose();
  }

  const model::LatticeModel& model_;
  double ceiling_;
  Index count_;
  strip::Geometry geometry_;
  double skew_;  // 0 if S must be real, so that the walls keep time reversal as the bulk does
  std::vector<Strip> strips_;
  Index errors_ = 0;
};

/// The largest ω² of a strip with these scalings, with a margin for the kx between the samples.
double highest_eigenvalue(model::LatticeModel model, model::Cut cut,
                          const model::WallScalings& walls) {
  constexpr int kSamples = 64;
  model.walls = walls;
  model.walls.highest =
      100 * model::spectral_bounds(model).real.high;  // parks the cut orbitals far off
  const strip::Geometry strip(model, 3 * kDepth, cut);
  double highest = 0;
  for (int i = 0; i < kSamples; ++i) {
    for (const double value : eigenvalues_hermitian(strip.matrix(kTwoPi * i / kSamples).dense())) {
      if (value < 0.9 * strip.parked()) highest = std::max(highest, value);
    }
  }
  return 1.02 * highest;
}

}  // namespace

ScalingFit fit_scalings(const model::LatticeModel& model, model::Cut cut,
                        const std::vector<Observation>& observations) {
  const Fitter fitter(model, cut, observations);
  RealVector x = RealVector::Zero(fitter.size());
  // In units of frequency: a change of S by 1 costs as much as this error at one mode.
  for (const double pull : {0.3, 0.06, 0.015, 0.004, 0.0015}) {
    double damping = pull * pull;
    for (int step = 0; step < 12 && damping < 10; ++step) {
      RealMatrix jacobian;
      const RealVector errors = fitter.errors(x, &jacobian);
      const RealMatrix normal = jacobian * jacobian.transpose();
      const double cost = errors.squaredNorm() + pull * pull * x.squaredNorm();
      for (; damping < 10; damping *= 5) {
        const RealMatrix damped =
            normal + (pull * pull + damping) * RealMatrix::Identity(x.size(), x.size());
        const RealVector next =
            x - damped.llt().solve(RealVector(jacobian * errors + pull * pull * x));
        if (fitter.errors(next).squaredNorm() + pull * pull * next.squaredNorm() > cost) continue;
        x = next;
        damping /= 4;
        break;
      }
    }
  }
  const RealVector errors = fitter.errors(x);
  ScalingFit fit{fitter.scalings(x), errors.norm() / std::sqrt(errors.size())};
  fit.walls.highest = highest_eigenvalue(model, cut, fit.walls);
  return fit;
}

}  // namespace gyrowave::wall

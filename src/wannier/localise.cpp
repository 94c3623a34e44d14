#include "gyrowave/wannier/localise.hpp"

#include <fmt/format.h>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/minimise.hpp"

namespace gyrowave::wannier {
namespace {

/// The total spread as a function of the unitary matrices U(k). A step takes U to U exp W, with
/// anti-Hermitian W(k). The minimiser sees a step as a real vector; here it is read as a complex
/// array, with a row for each mesh point and a column for each entry of W.
class SpreadObjective final : public Objective {
 public:
  SpreadObjective(Overlaps overlaps, const std::vector<Vec2>& guides,
                  const OrbitalSymmetry* symmetry)
      : overlaps_(std::move(overlaps)),
        guides_(guides),
        symmetry_(symmetry),
        size_(std::ssize(guides)),
        current_(overlaps_.mesh.count(), Matrix::Identity(size_, size_)),
        moved_(current_) {
    // The preconditioner. The spread's Hessian is close to the finite-difference Laplacian in k,
    // which a Fourier transform to the cells R makes diagonal, with entries of about |R|².
    // kShift is added to them, in squared cells. It stands for the distance between the functions'
    // centres, and keeps the entry of R = 0 from vanishing.
    constexpr double kShift = 0.1;
    const Index n = overlaps_.mesh.size;
    fourier_.resize(n, n);
    inverse_hessian_.resize(n, n);
    for (Index i = 0; i < n; ++i) {
      for (Index j = 0; j < n; ++j) {
        const double angle = kTwoPi / static_cast<double>(n);
        fourier_(i, j) = phase(angle * static_cast<double>(i * j)) / std::sqrt(n);
        double laplacian = 0;
        for (const Neighbour& b : overlaps_.neighbours) {
          const double cosine = std::cos(angle * static_cast<double>(i * b.step.m + j * b.step.n));
          laplacian += b.weight * (2 - 2 * cosine + kShift * angle * angle);
        }
        inverse_hessian_(i, j) = static_cast<double>(n * n) / (2 * laplacian);
      }
    }
  }

  Index dimension() const { return 2 * size_ * size_ * overlaps_.mesh.count(); }
  /// U(k) after the steps that have been accepted.
  const std::vector<Matrix>& rotations() const { return current_; }

  double evaluate(const RealVector& step, RealVector& gradient) override {
    const Eigen::Map<const Matrix> w(reinterpret_cast<const Complex*>(step.data()),
                                     overlaps_.mesh.count(), size_ * size_);
    for (Index point = 0; point < w.rows(); ++point) {
      moved_[point] = current_[point] * exponential(w.row(point).reshaped(size_, size_));
    }
    const Overlaps mixed = overlaps_.mixed(moved_);
    const Moments now = moments(mixed, guides_);
    std::vector<Matrix> g = spread_gradient(mixed, guides_, now);
    if (symmetry_ != nullptr) symmetry_->symmetrise(overlaps_.mesh, g);
    gradient.resize(dimension());
    for (Index point = 0; point < w.rows(); ++point) {
      as_array(gradient).row(point) = g[point].reshaped().transpose();
    }
    return now.total();
  }

  void accept() override { current_ = moved_; }

  RealVector precondition(const RealVector& v) const override {
    RealVector result = v;
    for (Index entry = 0; entry < size_ * size_; ++entry) {
      Eigen::Map<Matrix> field(as_array(result).col(entry).data(), fourier_.rows(),
                               fourier_.cols());
      const Matrix in_cells = Matrix(fourier_ * field) * fourier_;
      field = Matrix(fourier_.adjoint() * Matrix(in_cells.cwiseProduct(inverse_hessian_))) *
              fourier_.adjoint();
    }
    if (symmetry_ == nullptr) return result;
    // The preconditioner ignores that a symmetry may move an orbital to another cell, so its result
    // has to be made symmetric again.
    std::vector<Matrix> w;
    for (const auto& row : as_array(result).rowwise()) w.emplace_back(row.reshaped(size_, size_));
    symmetry_->symmetrise(overlaps_.mesh, w);
    for (Index point = 0; point < std::ssize(w); ++point)
      as_array(result).row(point) = w[point].reshaped().transpose();
    return result;
  }

 private:
  Eigen::Map<Matrix> as_array(RealVector& v) const {
    return {reinterpret_cast<Complex*>(v.data()), overlaps_.mesh.count(), size_ * size_};
  }

  Overlaps overlaps_;
  const std::vector<Vec2>& guides_;
  const OrbitalSymmetry* symmetry_;
  Index size_;
  std::vector<Matrix> current_;
  std::vector<Matrix> moved_;
  Matrix fourier_;
  RealMatrix inverse_hessian_;
};

}  // namespace

std::vector<double> localise(const Overlaps& overlaps, const std::vector<Vec2>& guides,
                             const MinimiserSettings& settings, std::vector<Matrix>& mixing,
                             const OrbitalSymmetry* symmetry) {
  SpreadObjective objective(overlaps.mixed(mixing), guides, symmetry);
  double weights = 0;
  for (const Neighbour& neighbour : overlaps.neighbours) weights += neighbour.weight;
  // The paper's step is ΔW = −rate × gradient.
  const double rate = settings.step * static_cast<double>(overlaps.mesh.count()) / (4 * weights);
  const Convergence result = settings.method == Minimiser::kLbfgs
                                 ? minimise_lbfgs(objective, objective.dimension(),
                                                  settings.tolerance, settings.max_iterations)
                                 : minimise_fixed_step(objective, objective.dimension(), rate,
                                                       settings.tolerance, settings.max_iterations);
  if (!result.converged) {
    throw Error(
        fmt::format("the Wannier spread did not converge: it is {:.6g} after {} iterations. "
                    "See wannier.max_iterations, wannier.step and wannier.start",
                    result.history.back(), result.history.size() - 1));
  }
  for (std::size_t point = 0; point < mixing.size(); ++point) {
    mixing[point] *= objective.rotations()[point];
  }
  return result.history;
}

}  // namespace gyrowave::wannier

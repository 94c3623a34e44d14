#include "gyrowave/bands/tiles/tile_solver.hpp"

namespace gyrowave::bands {
namespace {

Vector phases_of_cells(const Vec2& k, const std::vector<Cell>& cells) {
  return Vector::NullaryExpr(std::ssize(cells),
                             [&](Index i) { return phase(kTwoPi * k.dot(cells[i].vec())); });
}

}  // namespace

TileSolver::TileSolver(Lattice lattice, std::unique_ptr<const tiles::CellProblem> problem,
                       Index bands, double accuracy)
    : lattice_(std::move(lattice)),
      problem_(std::move(problem)),
      bands_(bands),
      accuracy_(accuracy) {}

Vector TileSolver::eigenvalues(const Vec2& k) const {
  return problem_->modes(lattice_.fold(k), bands_, false).values;
}

zone::BlochStates TileSolver::states(const Vec2& k) const {
  const Vec2 folded = lattice_.fold(k);
  HermitianEigen modes = problem_->modes(folded, bands_, true);
  zone::BlochStates found{folded, modes.values, std::move(modes.vectors)};
  // This normalises them, and makes degenerate ones orthogonal. The others already are.
  found.vectors *= Cholesky(overlap(found, found, Vec2::Zero())).inverse.adjoint();
  return found;
}

const std::vector<Matrix>& TileSolver::weights_for(const Vec2& step) const {
  constexpr double kPerUnit = 1e12;
  const Cell key = Cell::nearest(kPerUnit * step);
  if (const auto known = weights_.find(key); known != weights_.end()) return known->second;
  // The fluxes add up to an exact multiple of 2π only if opposite steps have adjoint matrices.
  std::vector<Matrix> weights;
  if (key < -key) {
    for (const Matrix& forward : weights_for(-step)) weights.emplace_back(forward.adjoint());
    return weights_[key] = std::move(weights);
  }
  const tiles::CellBasis& basis = problem_->basis();
  const tiles::DispersionTerms& terms = problem_->terms();
  const Vec2 b = lattice_.wave_vector(key.vec() / kPerUnit);
  const auto wave = [&](const Vec2& r) { return phase(-b.dot(basis.cell().position(r))); };
  weights.push_back(basis.form([&](int body, const Vec2& r) {
    return tiles::Coefficients{0, 0, -wave(r) * terms.at_top(body, r).weight, 0};
  }));
  for (Index t = 0; t < terms.count(); ++t) {
    weights.push_back(basis.form([&](int body, const Vec2& r) {
      const tiles::Coefficients term = terms.term(t, body, r);
      return tiles::Coefficients{wave(r) * term.nu, wave(r) * term.eta, 0, 0};
    }));
  }
  return weights_[key] = std::move(weights);
}

Matrix TileSolver::overlap(const zone::BlochStates& a, const zone::BlochStates& b,
                           const Vec2& step) const {
  const std::vector<Matrix>& weights = weights_for(step);
  std::vector<Matrix> parts;
  parts.reserve(weights.size());
  for (const Matrix& weight : weights)
    parts.emplace_back(a.vectors.adjoint() * Matrix(weight * b.vectors));
  Matrix sum = parts.front();
  for (Index j = 0; j < sum.cols() && parts.size() > 1; ++j) {
    for (Index i = 0; i < sum.rows(); ++i) {
      const RealVector factors = problem_->terms().energy_factors(
          to_frequency(a.eigenvalues[i]).real(), to_frequency(b.eigenvalues[j]).real());
      for (Index t = 0; t < factors.size(); ++t) sum(i, j) += factors[t] * parts[t + 1](i, j);
    }
  }
  return sum;
}

std::pair<std::vector<Vec2>, std::vector<Cell>> TileSolver::located(
    const std::vector<Vec2>& positions) const {
  std::pair<std::vector<Vec2>, std::vector<Cell>> all;
  for (const Vec2& r : positions) {
    const auto [point, cell] = problem_->basis().cell().locate(r);
    all.first.push_back(point);
    all.second.push_back(cell);
  }
  return all;
}

std::vector<Vec2> TileSolver::grid_in_cell(Index samples) const {
  std::vector<Vec2> points = zone::Mesh{samples}.points();
  for (Vec2& point : points) point = lattice_.position(Vec2(point - Vec2(0.5, 0.5)));
  return points;
}

Matrix TileSolver::basis_in_cell(Index samples) const {
  return problem_->basis().at(located(grid_in_cell(samples)).first);
}

Vector TileSolver::phases_in_cell(const Vec2& k, Index samples) const {
  return phases_of_cells(k, located(grid_in_cell(samples)).second);
}

const TileSolver::Quadrature& TileSolver::quadrature() const {
  if (quadrature_) return *quadrature_;
  const tiles::CellBasis& basis = problem_->basis();
  Quadrature rule{{}, {}, basis.at_quadrature_points()};
  rule.roots.resize(rule.basis.rows());
  for (const auto& [at, body, area] : basis.quadrature()) {
    rule.roots[std::ssize(rule.points)] =
        std::sqrt(area * problem_->terms().at_top(body, at).weight.real());
    rule.points.push_back(basis.cell().position(at));
  }
  rule.basis = rule.roots.asDiagonal() * rule.basis;
  return quadrature_.emplace(std::move(rule));
}

std::pair<std::vector<Cell>, RealMatrix> TileSolver::translates(
    const LocalFunction& function) const {
  const Quadrature& rule = quadrature();
  const tiles::UnitCell& cell = problem_->basis().cell();
  const tiles::Box box = tiles::Box::around(cell.kind().outline);
  const std::vector<Cell> cells =
      lattice_.cells_near(cell.position({box.x.middle(), box.y.middle()}) - function.centre,
                          function.reach + std::hypot(box.x.width(), box.y.width()) / 2);
  return {
      cells, RealMatrix::NullaryExpr(rule.roots.size(), std::ssize(cells), [&](Index i, Index j) {
        const Vec2 r = rule.points[i] - lattice_.position(cells[j]);
        const bool is_near = (r - function.centre).squaredNorm() < function.reach * function.reach;
        return is_near ? rule.roots[i] * function.value(r) : 0;
      })};
}

std::vector<Matrix> TileSolver::projections(const parallel::Communicator& comm,
                                            const std::vector<zone::BlochStates>& states,
                                            const std::vector<LocalFunction>& functions) const {
  // For each function, its products with the bands: a column for each of the states.
  const std::vector<Matrix> products = comm.map(std::ssize(functions), [&](Index f) {
    const auto [cells, values] = translates(functions[f]);
    const Matrix on_basis = quadrature().basis.adjoint() * Matrix(values);
    Matrix found(bands_, std::ssize(states));
    for (Index i = 0; i < found.cols(); ++i)
      found.col(i) =
          states[i].vectors.adjoint() * Vector(on_basis * phases_of_cells(states[i].k, cells));
    return found;
  });
  std::vector<Matrix> all(states.size(), Matrix(bands_, std::ssize(functions)));
  for (Index i = 0; i < std::ssize(states); ++i) {
    for (Index f = 0; f < std::ssize(functions); ++f) all[i].col(f) = products[f].col(i);
  }
  return all;
}

Matrix TileSolver::gram(const Vec2& k, const std::vector<LocalFunction>& functions) const {
  Matrix sums(quadrature().roots.size(), std::ssize(functions));
  for (Index f = 0; f < sums.cols(); ++f) {
    const auto [cells, values] = translates(functions[f]);
    sums.col(f) = Matrix(values) * phases_of_cells(k, cells);
  }
  return sums.adjoint() * sums;
}

// Each rotated field is a combination of the states' fields, which a least-squares fit finds.
Matrix TileSolver::rotation_matrix(const zone::BlochStates& states,
                                   const crystal::Rotation& rotation) const {
  const Quadrature& rule = quadrature();
  std::vector<Vec2> preimages;
  preimages.reserve(rule.points.size());
  for (const Vec2& r : rule.points)
    preimages.emplace_back(rotation.centre + rotation.matrix().transpose() * (r - rotation.centre));
  const auto [points, cells] = located(preimages);
  const Matrix fields = rule.basis * states.vectors;
  const Matrix images =
      Vector(phases_of_cells(states.k, cells).cwiseProduct(rule.roots)).asDiagonal() *
      Matrix(problem_->basis().at(points) * states.vectors);
  return solve(fields.adjoint() * fields, fields.adjoint() * images);
}

}  // namespace gyrowave::bands

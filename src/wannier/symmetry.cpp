#include "gyrowave/wannier/symmetry.hpp"

#include <Eigen/LU>
#include <algorithm>

namespace gyrowave::wannier {

namespace {

/// How the operation acts on the trials; empty if it does not map them into each other.
std::optional<OrbitalOperation> acting_on(const Lattice& lattice, const std::vector<Trial>& trials,
                                          const crystal::Operation& operation) {
  constexpr double kRounding = 1e-9;  // overlaps closer than this to 0 or 1 count as exact
  const Index count = std::ssize(trials);
  OrbitalOperation result{
      {}, RealMatrix::Zero(count, count), std::vector<Cell>(count), operation.reverses_time};
  for (const int axis : {0, 1})
    result.on_cells.col(axis) =
        lattice.fraction(operation.matrix * lattice.vectors().col(axis)).array().round();
  for (Index n = 0; n < count; ++n) {
    const Trial& trial = trials[n];
    std::optional<Cell> shift;
    for (Index m = 0; m < count; ++m) {
      const std::optional<Cell> cell =
          crystal::cell_between(lattice, trials[m].centre, operation(trial.centre));
      const double overlap =
          std::cos(trial.l * (operation.moved_angle(trial.angle) - trials[m].angle));
      if (!cell || trials[m].l != trial.l || trials[m].width != trial.width ||
          std::abs(overlap) < kRounding)
        continue;
      // One shift must serve the whole image, so a pair such as px, py cannot lie in two cells.
      if (shift && shift != cell) return std::nullopt;
      shift = result.shifts[n] = *cell;
      result.mixing(m, n) = overlap;
    }
  }
  // The mixing is orthogonal only if every trial's image lies in the span of the trials.
  if (!RealMatrix(result.mixing.transpose() * result.mixing).isIdentity(kRounding))
    return std::nullopt;
  return result;
}

/// The unitary matrix d that represents the operation on the orbitals' Bloch sums, from a k-point
/// to its image `to`.
Matrix on_bloch_sums(const OrbitalOperation& operation, const Vec2& to) {
  Matrix d = operation.mixing;
  for (Index n = 0; n < d.cols(); ++n)
    d.col(n) *= phase(-kTwoPi * to.dot(operation.shifts[n].vec()));
  return d;
}

/// The operations that map the mesh onto itself: all of them, if it includes Γ.
std::vector<OrbitalOperation> operations_of_mesh(const OrbitalSymmetry& symmetry,
                                                 const zone::Mesh& mesh) {
  std::vector<OrbitalOperation> operations = symmetry.operations();
  std::erase_if(operations, [&](const OrbitalOperation& g) { return !g.moved(mesh, 0); });
  return operations;
}

}  // namespace

std::optional<Index> OrbitalOperation::moved(const zone::Mesh& mesh, Index point) const {
  constexpr double kOnMesh = 1e-6;  // a margin for rounding, in steps of the mesh
  // Wave vectors transform with the inverse transpose, and time reversal changes their sign.
  const Vec2 k = (reverses_time ? -1 : 1) * on_cells.inverse().transpose() * mesh.k(point);
  const Vec2 place = static_cast<double>(mesh.size) * k - Vec2::Constant(mesh.offset);
  if ((place - Cell::nearest(place).vec()).norm() > kOnMesh) return std::nullopt;
  return mesh.index(Cell::nearest(place));
}

OrbitalSymmetry OrbitalSymmetry::none(Index orbitals) {
  return {1, Mat2::Identity(), RealMatrix::Identity(orbitals, orbitals),
          std::vector<Cell>(orbitals)};
}

Index OrbitalSymmetry::turned(const zone::Mesh& mesh, Index point) const {
  return OrbitalOperation{on_cells, {}, {}}.moved({mesh.size}, point).value();
}

std::vector<OrbitalOperation> OrbitalSymmetry::operations() const {
  if (!group.empty()) return group;
  const Index count = mixing.rows();
  std::vector<OrbitalOperation> powers{
      {Mat2::Identity(), RealMatrix::Identity(count, count), std::vector<Cell>(count)}};
  while (std::ssize(powers) < order) {
    const OrbitalOperation last = powers.back();
    powers.push_back({on_cells * last.on_cells, mixing * last.mixing, last.shifts});
    for (Index n = 0, image = 0; n < count; ++n) {
      last.mixing.col(n).cwiseAbs().maxCoeff(&image);
      powers.back().shifts[n] = turned(last.shifts[n]) + shifts[image];
    }
  }
  return powers;
}

std::vector<Index> OrbitalSymmetry::irreducible_points(const zone::Mesh& mesh) const {
  const std::vector<OrbitalOperation> all = operations_of_mesh(*this, mesh);
  std::vector<Index> points;
  for (Index point = 0; point < mesh.count(); ++point) {
    if (std::ranges::none_of(all, [&](const auto& g) { return g.moved(mesh, point) < point; }))
      points.push_back(point);
  }
  return points;
}

// An operator with the symmetry obeys X(k′) = d X(k) d†, with X(k) conjugated if time is reversed.
// So the matrices at all images k′ are mapped back to k and averaged, and the mean is mapped out
// again.
void OrbitalSymmetry::symmetrise(const zone::Mesh& mesh, std::vector<Matrix>& matrices) const {
  const std::vector<OrbitalOperation> all = operations_of_mesh(*this, mesh);
  const auto conjugated_if_reversed = [](const OrbitalOperation& g, const Matrix& x) -> Matrix {
    return g.reverses_time ? Matrix(x.conjugate()) : x;
  };
  for (const Index point : irreducible_points(mesh)) {
    std::vector<std::pair<Index, Matrix>> images;
    images.reserve(all.size());
    Matrix mean = Matrix::Zero(mixing.rows(), mixing.rows());
    for (const OrbitalOperation& g : all) {
      const Index to = g.moved(mesh, point).value();
      const Matrix& d = images.emplace_back(to, on_bloch_sums(g, mesh.k(to))).second;
      mean += conjugated_if_reversed(g, d.adjoint() * Matrix(matrices[to] * d)) / std::ssize(all);
    }
    for (std::size_t i = 0; i < all.size(); ++i) {
      const auto& [to, d] = images[i];
      matrices[to] = d * Matrix(conjugated_if_reversed(all[i], mean) * d.adjoint());
    }
  }
}

OrbitalSymmetry symmetry_of(const crystal::Crystal& crystal, const std::vector<Trial>& trials) {
  OrbitalSymmetry symmetry = OrbitalSymmetry::none(std::ssize(trials));
  const crystal::SpaceGroup turns = crystal::rotation_group(crystal);
  // The second operation is the rotation by 2π/order, unless the identity is the only one.
  if (const auto rotation = acting_on(crystal.lattice, trials, turns[1 % turns.size()]))
    symmetry = {static_cast<int>(turns.size()), rotation->on_cells, rotation->mixing,
                rotation->shifts};
  for (const crystal::Operation& operation : crystal::space_group(crystal)) {
    if (const auto found = acting_on(crystal.lattice, trials, operation))
      symmetry.group.push_back(*found);
  }
  return symmetry;
}

}  // namespace gyrowave::wannier

#include "gyrowave/wannier/symmetry.hpp"

namespace gyrowave::wannier {

OrbitalSymmetry OrbitalSymmetry::none(Index orbitals) {
  return {1, Mat2::Identity(), RealMatrix::Identity(orbitals, orbitals),
          std::vector<Cell>(orbitals)};
}

Index OrbitalSymmetry::turned(const zone::Mesh& mesh, Index point) const {
  // Wave vectors turn with the inverse transpose, and the determinant is 1.
  const Vec2 k = mesh.cell(point).vec();
  return mesh.index(Cell::nearest({on_cells(1, 1) * k[0] - on_cells(1, 0) * k[1],
                                   on_cells(0, 0) * k[1] - on_cells(0, 1) * k[0]}));
}

void OrbitalSymmetry::symmetrise(const zone::Mesh& mesh, std::vector<Matrix>& matrices) const {
  std::vector<Matrix> image = matrices;
  for (int turn = 1; turn < order; ++turn) {
    const std::vector<Matrix> last = image;
    for (Index point = 0; point < mesh.count(); ++point) {
      const Index to = turned(mesh, point);
      Matrix d = mixing;
      for (Index n = 0; n < d.cols(); ++n)
        d.col(n) *= phase(-kTwoPi * mesh.k(to).dot(shifts[n].vec()));
      image[point] = d.adjoint() * Matrix(last[to] * d);
      matrices[point] += image[point];
    }
  }
  for (Matrix& matrix : matrices) matrix /= order;
}

OrbitalSymmetry symmetry_of(const crystal::Crystal& crystal, const std::vector<Trial>& trials) {
  const Lattice& lattice = crystal.lattice;
  const crystal::Rotation rotation = crystal::find_rotation(crystal);
  const Index count = std::ssize(trials);
  OrbitalSymmetry symmetry{
      rotation.order, {}, RealMatrix::Zero(count, count), std::vector<Cell>(count)};
  for (const int axis : {0, 1}) {
    symmetry.on_cells.col(axis) =
        lattice.fraction(rotation.matrix() * lattice.vectors().col(axis)).array().round();
  }
  for (Index n = 0; n < count; ++n) {
    const Vec2 image = rotation(trials[n].centre);
    for (Index m = 0; m < count; ++m) {
      if (trials[m].l != trials[n].l || trials[m].width != trials[n].width ||
          !crystal::same_site(lattice, image, trials[m].centre))
        continue;
      const double overlap =
          std::cos(trials[n].l * (trials[n].angle + kTwoPi / rotation.order - trials[m].angle));
      symmetry.mixing(m, n) = std::abs(overlap) < 1e-9 ? 0 : overlap;
      symmetry.shifts[n] = Cell::nearest(lattice.fraction(image - trials[m].centre));
    }
  }
  const bool closed = RealMatrix(symmetry.mixing.transpose() * symmetry.mixing).isIdentity(1e-9);
  return closed ? symmetry : OrbitalSymmetry::none(count);
}

}  // namespace gyrowave::wannier

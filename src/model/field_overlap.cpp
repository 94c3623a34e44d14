#include "gyrowave/model/field_overlap.hpp"

#include "gyrowave/core/dense.hpp"
#include "gyrowave/model/bulk.hpp"
#include "gyrowave/wannier/orbitals.hpp"

namespace gyrowave::model {

namespace {

constexpr Index kSamples = wannier::Functions::kSamples;

/// Each function's samples, rearranged so that each column holds one cell.
std::vector<Matrix> by_cell(const wannier::Functions& functions) {
  const Index cells = 2 * functions.radius + 1;
  std::vector<Matrix> all;
  for (const Matrix& values : functions.values) {
    Matrix& columns = all.emplace_back(kSamples * kSamples, cells * cells);
    for (Index c = 0; c < columns.cols(); ++c)
      columns.col(c) =
          values.block(c % cells * kSamples, c / cells * kSamples, kSamples, kSamples).reshaped();
  }
  return all;
}

/// Σ exp(ik·R) w(r − R) on the samples of the home cell, with a column for each orbital.
Matrix sampled_bloch_sums(const std::vector<Matrix>& functions, Index radius, const Vec2& k) {
  const Vector phases = wannier::plane_wave(-k, -static_cast<double>(radius), 1, 2 * radius + 1);
  Matrix sums(kSamples * kSamples, std::ssize(functions));
  for (Index p = 0; p < sums.cols(); ++p) sums.col(p).noalias() = functions[p] * phases;
  return sums;
}

}  // namespace

RealVector weight_in_cell(const crystal::Crystal& crystal, crystal::Medium medium) {
  // A cylinder's edge is blurred over this many grid steps, so that a sample on the edge gets a
  // weight between those of its two sides.
  constexpr double kEdgeBlur = 0.4;
  const std::vector<crystal::Material> materials =
      crystal.sample(kSamples, kSamples, kEdgeBlur * std::sqrt(crystal.lattice.area()) / kSamples);
  const zone::Mesh grid{kSamples};
  RealVector weight(grid.count());
  for (Index i = 0; i < grid.count(); ++i) {
    weight[i] =
        crystal::coefficients(materials[grid.neighbour(i, {kSamples / 2, kSamples / 2})], medium)
            .weight;
  }
  return weight;
}

std::vector<double> field_overlaps(const parallel::Communicator& comm, const LatticeModel& model,
                                   const wannier::Functions& functions,
                                   const bands::CrystalSolver& crystal, const RealVector& weight,
                                   const std::vector<zone::BandGroup>& groups) {
  // The odd offset keeps these points off the meshes of the fit and the points of high symmetry.
  constexpr zone::Mesh kPoints{9, 0.21};
  const Matrix basis = wannier::basis_in_cell(crystal);
  const std::vector<Matrix> samples = by_cell(functions);
  const BulkSolver bulk(model);
  const Vector root = weight.cwiseSqrt();
  const auto overlaps_at = [&](Index point) {
    const zone::BlochStates exact = crystal.states(kPoints.k(point));
    const Vector wave = crystal.phases_in_cell(exact.k, kSamples);
    const Matrix fields = root.cwiseProduct(wave).asDiagonal() * Matrix(basis * exact.vectors);
    const Matrix rebuilt =
        root.asDiagonal() * Matrix(sampled_bloch_sums(samples, functions.radius, exact.k) *
                                   bulk.states(exact.k).vectors);
    Matrix result(model.orbitals(), 1);
    for (const zone::BandGroup& group : groups) {
      // A group that is not closed touches the next band, whose field is then included too.
      const Matrix span =
          nearest_isometry(fields.middleCols(group.first, group.count + (group.closed ? 0 : 1)));
      for (Index n = group.first; n < group.first + group.count; ++n) {
        result(n) = Vector(span.adjoint() * rebuilt.col(n)).norm() / rebuilt.col(n).norm();
      }
    }
    return result;
  };
  std::vector<double> least(model.orbitals(), 1);
  for (const Matrix& overlaps : comm.map(kPoints.count(), overlaps_at)) {
    for (Index n = 0; n < overlaps.size(); ++n) least[n] = std::min(least[n], overlaps(n).real());
  }
  return least;
}

}  // namespace gyrowave::model

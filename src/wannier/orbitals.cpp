#include "gyrowave/wannier/orbitals.hpp"

namespace gyrowave::wannier {
namespace {

constexpr Index kSamples = Functions::kSamples;

}  // namespace

Matrix basis_in_cell(const bands::CrystalSolver& solver) { return solver.basis_in_cell(kSamples); }

Vector plane_wave(const Vec2& k, double first, double spacing, Index count) {
  const RealVector x =
      RealVector::LinSpaced(count, first, first + spacing * static_cast<double>(count - 1));
  const Vector along_a1 = (kTwoPi * k[0] * x).unaryExpr(&phase);
  const Vector along_a2 = (kTwoPi * k[1] * x).unaryExpr(&phase);
  return Matrix(along_a1 * along_a2.transpose()).reshaped();
}

std::vector<Vec2> Orbitals::sites() const { return sites(OrbitalSymmetry::none(count())); }

std::vector<Vec2> Orbitals::sites(const OrbitalSymmetry& symmetry) const {
  // A function whose centre is within this distance (in a) of its trial's is put on the trial's
  // site. That is far more than numerical noise, and small beside the size of an orbital.
  constexpr double kNear = 0.05;
  // Entry (m, n) is positive if some symmetry maps the orbitals m and n onto a common one.
  RealMatrix are_mixed = RealMatrix::Zero(count(), count());
  for (const OrbitalOperation& g : symmetry.operations())
    are_mixed += g.mixing.cwiseAbs().transpose() * g.mixing.cwiseAbs();
  std::vector<Vec2> result;
  for (Index n = 0; n < count(); ++n) {
    Vec2 mean = Vec2::Zero();
    for (Index m = 0; m < count(); ++m) {
      if (are_mixed(m, n) > 0) mean += moments.centres[m] / (are_mixed.col(n).array() > 0).count();
    }
    result.push_back((mean - trials[n].centre).norm() < kNear ? trials[n].centre : mean);
  }
  return result;
}

std::vector<Vec2> centres_of(const std::vector<Trial>& trials) {
  std::vector<Vec2> centres;
  centres.reserve(trials.size());
  for (const Trial& trial : trials) centres.push_back(trial.centre);
  return centres;
}

Functions sample_functions(const parallel::Communicator& comm, const bands::CrystalSolver& solver,
                           const Orbitals& orbitals) {
  // A mesh of n × n points gives functions that repeat after n cells, so no more can be sampled.
  // Beyond kWidestRadius cells, a localised function's tail is not worth its storage.
  constexpr Index kWidestRadius = 5;
  const Index radius = std::min(kWidestRadius, (orbitals.mesh.size - 1) / 2);
  const Index cells = 2 * radius + 1;
  const Index points = orbitals.mesh.count();
  const Matrix basis = basis_in_cell(solver);
  // w(r + R) is the mean over k of exp(ik·R) times the Bloch sum at r.
  const auto sample = [&](Index orbital) {
    Matrix coefficients(basis.cols(), points);
    Matrix cell_phases(cells * cells, points);
    for (Index point = 0; point < points; ++point) {
      coefficients.col(point) =
          orbitals.states[point].vectors * orbitals.mixing[point].col(orbital);
      cell_phases.col(point) =
          plane_wave(orbitals.states[point].k, -static_cast<double>(radius), 1, cells);
    }
    Matrix bloch = basis * coefficients;
    for (Index point = 0; point < points; ++point) {
      bloch.col(point).array() *= solver.phases_in_cell(orbitals.states[point].k, kSamples).array();
    }
    const Matrix by_cell = bloch * cell_phases.transpose();
    Matrix function(cells * kSamples, cells * kSamples);
    for (Index cell = 0; cell < cells * cells; ++cell) {
      function.block(cell % cells * kSamples, cell / cells * kSamples, kSamples, kSamples) =
          by_cell.col(cell).reshaped(kSamples, kSamples) / static_cast<double>(points);
    }
    return function;
  };
  return {radius, comm.map(orbitals.count(), sample)};
}

}  // namespace gyrowave::wannier

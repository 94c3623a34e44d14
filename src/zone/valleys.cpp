#include "gyrowave/zone/valleys.hpp"

#include <algorithm>
#include <numeric>

#include "gyrowave/core/dense.hpp"

namespace gyrowave::zone {
namespace {

/// The three reciprocal lattice points round the valley, anticlockwise.
std::array<Vec2, 3> triangle_round(const Lattice& lattice, const Vec2& valley) {
  const Vec2 centre = lattice.wave_vector(valley);
  std::array<Vec2, 3> corners;
  for (int i = 0; i < 3; ++i) {
    const Complex q = Complex(centre[0], centre[1]) * (1.0 - phase(kTwoPi * i / 3));
    corners[i] =
        Cell::nearest(lattice.vectors().transpose() * Vec2(q.real(), q.imag()) / kTwoPi).vec();
  }
  return corners;
}

/// The flux through the half of the zone round the valley, to well within π. A cell that the
/// boundary cuts counts by the share of its sample points that lie inside.
double rough_flux(const Lattice& lattice, const Vec2& valley, const std::vector<FluxCell>& cells) {
  const auto distance = [&](const Vec2& k) { return lattice.wave_vector(lattice.fold(k)).norm(); };
  // Four points on a tilted square, so that none lies on a diagonal of the cell.
  const std::array<Vec2, 4> samples{
      {{0.125, 0.375}, {0.375, 0.875}, {0.625, 0.125}, {0.875, 0.625}}};
  double flux = 0;
  for (const FluxCell& cell : cells) {
    for (const Vec2& sample : samples) {
      const Vec2 k(cell.k1.low + sample[0] * cell.k1.width(),
                   cell.k2.low + sample[1] * cell.k2.width());
      if (distance(k - valley) < distance(k + valley)) flux += cell.flux[0];
    }
  }
  return flux / static_cast<double>(samples.size());
}

/// The Berry phase of a set of bands along straight lines in k.
class BerryPhase {
 public:
  BerryPhase(const BlochSolver& solver, const BandGroup& set) : solver_(solver), set_(set) {}

  BlochStates states(const Vec2& k) const {
    return orthonormal_groups(solver_, solver_.states(k), {set_});
  }

  /// arg Π det⟨u|u′⟩ from k to k + step, modulo 2π. The step is halved until the states at its
  /// ends are nearly alike.
  double along(const Vec2& k, const Vec2& step, const BlochStates& from, const BlochStates& to,
               int depth = 0) const {
    // The error of the phase round a loop falls in proportion to 1 − |det⟨u|u′⟩| of its steps.
    constexpr double kLeastModulus = 0.9995;
    constexpr int kMostBisections = 36;  // to 1e-12 of the zone, which a double still resolves
    const Complex link = determinant(
        solver_.overlap(from, to, step).block(set_.first, set_.first, set_.count, set_.count));
    if (std::abs(link) >= kLeastModulus || depth == kMostBisections) return std::arg(link);
    const Vec2 half = step / 2;
    const BlochStates middle = states(k + half);
    return along(k, half, from, middle, depth + 1) + along(k + half, half, middle, to, depth + 1);
  }

 private:
  const BlochSolver& solver_;
  BandGroup set_;
};

/// Collective: the Berry phase round a triangle, modulo 2π.
double phase_round(const parallel::Communicator& comm, const BlochSolver& solver,
                   const BandGroup& set, const std::array<Vec2, 3>& corners) {
  constexpr Index kStepsPerSide = 48;  // before any halving; twice those of the default mesh
  constexpr Index kSteps = 3 * kStepsPerSide;
  const auto step = [&](Index i) {
    const Index side = i / kStepsPerSide;
    return Vec2((corners[(side + 1) % 3] - corners[side]) / static_cast<double>(kStepsPerSide));
  };
  const auto point = [&](Index i) {
    return Vec2(corners[i / kStepsPerSide] + static_cast<double>(i % kStepsPerSide) * step(i));
  };
  const BerryPhase berry(solver, set);
  // Each point is solved once, so that the arbitrary phases of its states cancel between its steps.
  const std::vector<BlochStates> states =
      comm.map(kSteps, [&](Index i) { return berry.states(point(i)); });
  const std::vector<double> phases = comm.map(kSteps, [&](Index i) {
    return berry.along(point(i), step(i), states[i], states[(i + 1) % kSteps]);
  });
  return std::accumulate(phases.begin(), phases.end(), 0.0);
}

}  // namespace

std::array<double, 2> valley_chern(const parallel::Communicator& comm, const BlochSolver& solver,
                                   const BandGroup& set, const std::vector<FluxCell>& cells) {
  const Lattice& lattice = solver.lattice();
  const Vec2 valley = lattice.zone_corners().front();
  const double rough = rough_flux(lattice, valley, cells);
  const double berry_phase = phase_round(comm, solver, set, triangle_round(lattice, valley));
  const double at_k = (rough + std::remainder(berry_phase - rough, kTwoPi)) / kTwoPi;
  double total = 0;
  for (const FluxCell& cell : cells) total += cell.flux[0];
  return {at_k, std::round(total / kTwoPi) - at_k};
}

}  // namespace gyrowave::zone

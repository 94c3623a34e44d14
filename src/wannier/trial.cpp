#include "gyrowave/wannier/trial.hpp"

namespace gyrowave::wannier {
namespace {

/// Re(zˡ) exp(−|z|²/2), which has the same form as its Fourier transform.
double gaussian_harmonic(Complex z, int l) {
  // Beyond this |z|², the factor exp(−|z|²/2) is under 5e-18, and lost in rounding.
  constexpr double kLargestSquare = 80;
  if (std::norm(z) > kLargestSquare) return 0;
  Complex power = 1;
  for (int n = 0; n < l; ++n) power *= z;
  return power.real() * std::exp(-std::norm(z) / 2);
}

}  // namespace

std::vector<bands::LocalFunction> functions_of(const std::vector<Trial>& trials) {
  constexpr double kReachInWidths = 6.5;  // where a trial has fallen to about 1e-8
  std::vector<bands::LocalFunction> functions;
  functions.reserve(trials.size());
  for (const Trial& trial : trials) {
    // Vectors are complex numbers here, in the trial's own axes and in units of its width.
    const Complex turn = phase(-trial.angle);
    const auto value = [=](const Vec2& r) {
      const Vec2 apart = (r - trial.centre) / trial.width;
      return gaussian_harmonic(Complex(apart[0], apart[1]) * turn, trial.l);
    };
    const auto transform = [=](const Vec2& q) -> Complex {
      const double size = gaussian_harmonic(Complex(q[0], q[1]) * (trial.width * turn), trial.l);
      return size == 0 ? 0 : size * phase(-q.dot(trial.centre) - trial.l * kPi / 2);
    };
    functions.push_back({trial.centre, kReachInWidths * trial.width, value, transform});
  }
  return functions;
}

Matrix bloch_sums(const bands::PlaneWaves& waves, const std::vector<Trial>& trials, const Vec2& k) {
  return bands::bloch_sums(waves, functions_of(trials), k);
}

std::vector<Matrix> project(const parallel::Communicator& comm, const bands::CrystalSolver& solver,
                            const std::vector<zone::BlochStates>& states,
                            const std::vector<Trial>& trials) {
  const std::vector<bands::LocalFunction> functions = functions_of(trials);
  // Norms taken at Γ are the same for trials that a symmetry maps into each other.
  const RealVector scale =
      solver.gram(Vec2::Zero(), functions).diagonal().real().cwiseSqrt().cwiseInverse();
  std::vector<Matrix> all = solver.projections(comm, states, functions);
  for (Matrix& products : all) products *= scale.asDiagonal();
  return all;
}

}  // namespace gyrowave::wannier

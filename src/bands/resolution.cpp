#include "gyrowave/bands/resolution.hpp"

#include <fmt/core.h>

#include <array>

#include "gyrowave/bands/maxwell_operator.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::bands {
namespace {

constexpr double kFiner = 1.4;

/// The largest relative change of a frequency when the cutoff grows by kFiner.
double change_on_refining(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                          crystal::Medium medium, Index bands, double cutoff, double residual) {
  const std::array<Vec2, 2> probes{{{0.07, 0.13}, {0.47, 0.39}}};
  const auto change_at = [&](Index i) {
    const Vec2 k = crystal.lattice.fold(probes[i]);
    const HermitianEigen coarse =
        MaxwellOperator(crystal, medium, cutoff).modes(k, bands, residual);
    const MaxwellOperator maxwell(crystal, medium, kFiner * cutoff);
    Matrix start = Matrix::Zero(maxwell.waves().size(), coarse.vectors.cols());
    start.topRows(coarse.vectors.rows()) = coarse.vectors;  // both are ordered by |G|
    const HermitianEigen fine = maxwell.modes(k, bands, residual, start);
    const RealVector ratio = coarse.values.head(bands).cwiseQuotient(fine.values.head(bands));
    return (ratio.array().sqrt() - 1).abs().maxCoeff();
  };
  return std::ranges::max(comm.map(std::ssize(probes), change_at));
}

}  // namespace

double first_cutoff(const crystal::Crystal& crystal, Index bands) {
  double cutoff = std::sqrt((200 + 20 * static_cast<double>(bands)) / kPi / crystal.lattice.area());
  for (const crystal::Rod& rod : crystal.rods)
    cutoff =
        std::max(cutoff, (rod.profile == crystal::Profile::kCylinder ? 1.5 : 2.6) / rod.radius);
  return cutoff;
}

Resolution choose_resolution(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                             crystal::Medium medium, Index bands, const Demand& demand) {
  // The finer cutoff has an error of its own, and other k may be worse than the probes. With
  // cylinders the error falls as the cube of the cutoff, and otherwise exponentially.
  const bool sharp = crystal.has_cylinders();
  const double safety = sharp ? 2 : 1.5;
  const double tolerance = demand.tolerance_for(crystal);
  for (double cutoff = demand.cutoff.value_or(first_cutoff(crystal, bands));;) {
    const double error = safety * change_on_refining(comm, crystal, medium, bands, cutoff,
                                                     std::min(3e-4, 0.1 * std::sqrt(tolerance)));
    if (demand.cutoff || error < tolerance) return {cutoff, error};
    const double next =
        cutoff * (sharp ? std::clamp(1.04 * std::cbrt(error / tolerance), 1.1, 2.0) : 1.25);
    if (plane_wave_count(crystal.lattice, next) > kMostPlaneWaves) {
      throw Error(
          fmt::format("the plane waves did not converge: the error is {:.1e} at resolution {:.0f}. "
                      "Raise bands.tolerance to accept it",
                      error, cutoff));
    }
    cutoff = next;
  }
}

}  // namespace gyrowave::bands

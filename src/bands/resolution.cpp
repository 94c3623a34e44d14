#include "gyrowave/bands/resolution.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gyrowave/bands/maxwell_operator.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/crystal/space_group.hpp"

namespace gyrowave::bands {
namespace {

/// The error at a cutoff is judged against one that is so much higher.
constexpr double kFiner = 1.4;

/// Γ, a general point, and each distinct corner and edge of the zone. At the points of high
/// symmetry the modes have a pure angular momentum about the rods, and their errors are often the
/// largest.
std::vector<Vec2> probe_points(const crystal::Crystal& crystal) {
  std::vector<Vec2> points{{0, 0}, {0.07, 0.13}};
  const std::vector<Vec2> corners = crystal.lattice.zone_corners();
  for (std::size_t i = 0; i < corners.size(); ++i)
    points.insert(points.end(), {corners[i], (corners[i] + corners[(i + 1) % corners.size()]) / 2});
  std::vector<Vec2> distinct;
  for (const auto& [k, count] :
       crystal::unrelated_wave_vectors(crystal.lattice, crystal::space_group(crystal), points))
    distinct.push_back(crystal.lattice.fold(k));
  return distinct;
}

/// The ratio of the true error to the change on refining, with a margin for the k between the
/// probes. The error of smooth rods falls exponentially with the cutoff, and that of dielectric
/// cylinders as its cube. Where μ jumps it falls more slowly at first, about as its square.
double safety_factor(const crystal::Crystal& crystal, crystal::Medium medium) {
  if (!crystal.has_cylinders()) return 1.5;
  const auto is_magnetic = [&](const crystal::Rod& rod) {
    const crystal::Coefficients inside = crystal::coefficients(rod.material, medium);
    return inside.nu != 1 || inside.eta != 0;
  };
  return std::ranges::any_of(crystal.rods, is_magnetic) ? 2.5 : 2;
}

/// The modes at the probe points, solved at one pair of cutoffs after another. Each solution starts
/// from the one before.
class Probes {
 public:
  Probes(const crystal::Crystal& crystal, crystal::Medium medium, Index bands, double residual)
      : crystal_(crystal),
        medium_(medium),
        bands_(bands),
        residual_(residual),
        points_(probe_points(crystal)),
        modes_(points_.size()) {}

  /// Collective: the largest relative change of a frequency when the cutoff grows by kFiner.
  double change_on_refining(const parallel::Communicator& comm, double cutoff) {
    std::optional<MaxwellOperator> coarse;
    std::optional<MaxwellOperator> fine;
    return std::ranges::max(comm.map(std::ssize(points_), [&](Index i) {
      if (!coarse) coarse.emplace(crystal_, medium_, cutoff);
      if (!fine) fine.emplace(crystal_, medium_, kFiner * cutoff);
      const RealVector before = solve(*coarse, i);
      return (before.cwiseQuotient(solve(*fine, i)).array().sqrt() - 1).abs().maxCoeff();
    }));
  }

 private:
  RealVector solve(const MaxwellOperator& maxwell, Index point) {
    // The plane waves of every cutoff are ordered by |G|.
    Matrix& start = modes_[point];
    start.conservativeResizeLike(Matrix::Zero(maxwell.waves().size(), start.cols()));
    HermitianEigen found = maxwell.modes(points_[point], bands_, residual_, start);
    start = std::move(found.vectors);
    const Index first = points_[point].isZero() ? 1 : 0;  // the uniform field has no frequency
    return found.values.segment(first, bands_ - first);
  }

  const crystal::Crystal& crystal_;
  crystal::Medium medium_;
  Index bands_;
  double residual_;
  std::vector<Vec2> points_;
  std::vector<Matrix> modes_;  // of the points that are dealt to this rank
};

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
  const bool sharp = crystal.has_cylinders();
  const double tolerance = demand.tolerance_for(crystal);
  // The eigensolver's residual hides changes below its square, a hundredth of the tolerance at
  // most.
  const double residual = std::min(sharp ? 1e-3 : 3e-4, 0.1 * std::sqrt(tolerance));
  // The next band is watched too. It is the upper edge of a gap above the last band, or else it
  // trades its mode, and its error, with the last band somewhere between the probes.
  Probes probes(crystal, medium, bands + 1, residual);
  for (double cutoff = demand.cutoff.value_or(first_cutoff(crystal, bands));;) {
    const double error =
        std::max(safety_factor(crystal, medium) * probes.change_on_refining(comm, cutoff),
                 residual * residual);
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

#include "gyrowave/bands/resolution.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gyrowave/bands/maxwell_operator.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/crystal/dispersion.hpp"
#include "gyrowave/crystal/space_group.hpp"

namespace gyrowave::bands {
namespace {

/// The error at a cutoff is estimated by comparison with this multiple of it, which has about twice
/// as many plane waves.
constexpr double kFiner = 1.4;

bool has_polygons(const crystal::Crystal& crystal) {
  return std::ranges::any_of(crystal.rods, &crystal::Rod::is_polygon);
}

/// Whether ν or η in some rod differs from the background's.
bool tensor_varies(const crystal::Crystal& crystal, crystal::Medium medium) {
  return std::ranges::any_of(crystal.rods, [&](const crystal::Rod& rod) {
    const crystal::Coefficients inside = crystal::coefficients(crystal, rod.material, medium);
    return inside.nu != 1 || inside.eta != 0;
  });
}

/// Where ν or η jumps at a corner, the field's gradient is infinite. The error then falls only as a
/// power of the cutoff between 1 and 2, the lower for a sharper corner and a higher contrast.
bool has_singular_corners(const crystal::Crystal& crystal, crystal::Medium medium) {
  return has_polygons(crystal) && tensor_varies(crystal, medium);
}

/// The ratio of the true error to the change on refining, with a margin for the k between the
/// probes. The error of smooth rods falls exponentially with the cutoff, and that of dielectric
/// cylinders as its cube. Where μ jumps it falls more slowly at first, about as its square. With
/// polygons it may fall as slowly as the first power, at corners and along sides that rods share.
/// The ratio is then 1/(1 − 1/kFiner) = 3.5.
double safety_factor(const crystal::Crystal& crystal, crystal::Medium medium) {
  constexpr double kSmoothRods = 1.5;
  constexpr double kDielectricCylinders = 2;
  constexpr double kMagneticCylinders = 2.5;
  constexpr double kPolygons = 4.5;
  if (!crystal.has_cylinders()) return kSmoothRods;
  if (has_polygons(crystal)) return kPolygons;
  return tensor_varies(crystal, medium) ? kMagneticCylinders : kDielectricCylinders;
}

/// The residual norm to which the probes are solved. The eigensolver's own error, the square of the
/// residual, must stay far below the changes that are to be measured.
double probe_residual(const crystal::Crystal& crystal, double tolerance) {
  // The squares of these two are about 1/500 of the default tolerances.
  constexpr double kLargestForCylinders = 1e-3;
  constexpr double kLargestForSmoothRods = 3e-4;
  constexpr double kShareOfRoot = 0.1;  // the square is at most a hundredth of any tolerance
  return std::min(crystal.has_cylinders() ? kLargestForCylinders : kLargestForSmoothRods,
                  kShareOfRoot * std::sqrt(tolerance));
}

/// The cutoff to try after one whose error was `excess` times the tolerance.
double next_cutoff(const crystal::Crystal& crystal, crystal::Medium medium, double cutoff,
                   double excess) {
  // The error of smooth rods falls exponentially, so a few modest steps are enough.
  constexpr double kGrowthForSmoothRods = 1.25;
  if (!crystal.has_cylinders()) return cutoff * kGrowthForSmoothRods;
  // That of cylinders falls about as the cube, and at best as the square with singular corners,
  // which predicts the cutoff that is needed. Aim a little higher, so as not to just miss it, and
  // trust the prediction only within these limits.
  constexpr double kOvershoot = 1.04;
  constexpr double kLeastGrowth = 1.1;
  constexpr double kMostGrowth = 2;
  const double growth =
      has_singular_corners(crystal, medium) ? std::sqrt(excess) : std::cbrt(excess);
  return cutoff * std::clamp(kOvershoot * growth, kLeastGrowth, kMostGrowth);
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
    // The plane waves are ordered by |G|, so the last solution, padded with zeros or cut short, is
    // a good first guess at this cutoff.
    Matrix& start = modes_[point];
    start.conservativeResizeLike(Matrix::Zero(maxwell.waves().size(), start.cols()));
    HermitianEigen found = maxwell.modes(points_[point], bands_, residual_, start);
    start = std::move(found.vectors);
    const Index first = points_[point].isZero() ? 1 : 0;  // skips ω = 0 at Γ
    return found.values.segment(first, bands_ - first);
  }

  const crystal::Crystal& crystal_;
  crystal::Medium medium_;
  Index bands_;
  double residual_;
  std::vector<Vec2> points_;
  std::vector<Matrix> modes_;  // the last solution at each point that this rank solves
};

}  // namespace

std::vector<Vec2> probe_points(const crystal::Crystal& crystal) {
  const Vec2 general(0.07, 0.13);  // any point off the lines of symmetry would do
  std::vector<Vec2> points{Vec2::Zero(), general};
  const std::vector<Vec2> corners = crystal.lattice.zone_corners();
  for (std::size_t i = 0; i < corners.size(); ++i)
    points.insert(points.end(), {corners[i], (corners[i] + corners[(i + 1) % corners.size()]) / 2});
  std::vector<Vec2> distinct;
  for (const auto& [k, count] :
       crystal::unrelated_wave_vectors(crystal.lattice, crystal::space_group(crystal), points))
    distinct.push_back(crystal.lattice.fold(k));
  return distinct;
}

bool Demand::uses_tiles(const crystal::Crystal& crystal) const {
  // Beyond either limit plane waves take tens of seconds, and tiles a few.
  constexpr double kThinRodWaves = 1e4;  // at the first cutoff
  constexpr double kTightShare = 0.2;    // of their default tolerance
  if (method != Method::kAutomatic) return method == Method::kTiles;
  if (crystal.is_dispersive() || !crystal::has_positive_permeability(crystal)) return true;
  if (cutoff) return false;
  return plane_wave_count(crystal.lattice, first_cutoff(crystal, 1)) > kThinRodWaves ||
         (crystal.has_cylinders() && tolerance &&
          *tolerance <= kTightShare * Demand{{}, {}, Method::kPlaneWaves}.tolerance_for(crystal));
}

Interval Demand::known_frequencies(const crystal::Crystal& crystal) const {
  if (window && crystal.is_dispersive()) return *window;
  return crystal::regular_range(crystal, 0).value_or(Interval());
}

double Demand::tolerance_for(const crystal::Crystal& crystal) const {
  constexpr double kDefaultForSmoothRods = 5e-5;
  constexpr double kDefaultForCylinders = 5e-4;
  constexpr double kDefaultForSingularCorners = 3e-3;  // which a square rod reaches in seconds
  if (tolerance) return *tolerance;
  if (!crystal.has_cylinders() || uses_tiles(crystal)) return kDefaultForSmoothRods;
  return has_singular_corners(crystal, crystal::Medium::kMagnetized) ? kDefaultForSingularCorners
                                                                     : kDefaultForCylinders;
}

double first_cutoff(const crystal::Crystal& crystal, Index bands) {
  // These only set where the search starts; the error estimate decides where it ends.
  constexpr double kLeastWaves = 200;
  constexpr double kWavesPerBand = 20;
  // How many of the shortest wavelengths fit into a rod's half width. Smooth rods get more, as
  // their default tolerance is tighter.
  constexpr double kPerCylinderRadius = 1.5;
  constexpr double kPerSmoothRadius = 2.6;
  double cutoff = std::sqrt((kLeastWaves + kWavesPerBand * static_cast<double>(bands)) / kPi /
                            crystal.lattice.area());
  for (const crystal::Rod& rod : crystal.rods) {
    const bool sharp = rod.profile == crystal::Profile::kCylinder;
    cutoff = std::max(cutoff, (sharp ? kPerCylinderRadius : kPerSmoothRadius) / rod.half_width());
  }
  return cutoff;
}

Resolution choose_resolution(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                             crystal::Medium medium, Index bands, const Demand& demand) {
  const double tolerance = demand.tolerance_for(crystal);
  const double residual = probe_residual(crystal, tolerance);
  // The next band's error matters too. Either that band is the upper edge of a gap above the last
  // one, or the two may exchange their modes, and so their errors, between the probe points.
  Probes probes(crystal, medium, bands + 1, residual);
  for (double cutoff = demand.cutoff.value_or(first_cutoff(crystal, bands));;) {
    const double error =
        std::max(safety_factor(crystal, medium) * probes.change_on_refining(comm, cutoff),
                 residual * residual);
    if (demand.cutoff || error < tolerance) return {cutoff, error};
    const double next = next_cutoff(crystal, medium, cutoff, error / tolerance);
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

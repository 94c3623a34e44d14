#include "gyrowave/bands/tiles/convergence.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/crystal/dispersion.hpp"

namespace gyrowave::bands {
namespace {

constexpr double kRoughTolerance = 2e-3;
constexpr Index kRoughDegree = 5;

/// Makes the problems of one crystal.
struct CellRecipe {
  /// For the frequencies up to `highest`.
  std::unique_ptr<tiles::CellProblem> make(double highest, double tolerance, Index degree) const {
    try {
      return std::make_unique<tiles::CellProblem>(crystal, medium, range_up_to(highest), highest,
                                                  tolerance, degree);
    } catch (const Error& error) {
      throw Error(fmt::format("the crystal's unit cell {}; {}", error.what(),
                              demand.window ? "keep bands.window further from the ferrite's "
                                              "resonances, near which the bands pile up"
                                            : "lower bands.count, or raise bands.tolerance"));
    }
  }

  tiles::DispersiveRange range_up_to(double highest) const {
    constexpr double kLevellingOff =
        0.1;  // of the frequency; if it is sudden, the bands have kinks
    const Interval known = demand.known_frequencies(crystal);
    if (!demand.window || !crystal.is_dispersive()) {
      if (highest <= known.high) return {{0, highest}, {0, highest}};
      // The singular frequency is 1% higher.
      return {known, {0, 1.004 * known.high}};
    }
    const Interval regular = crystal::regular_range(crystal, known.middle()).value_or(known);
    return {known,
            {std::max((1 - kLevellingOff) * known.low, (known.low + regular.low) / 2),
             std::min((1 + kLevellingOff) * known.high, (known.high + regular.high) / 2)}};
  }

  /// A rough problem that reaches just above the lowest `bands` bands, and that frequency.
  std::pair<std::unique_ptr<tiles::CellProblem>, double> reaching(Index bands) const {
    constexpr double kMargin = 1.06;  // for the k between the probes
    constexpr double kMostGrowth = 1.4;
    constexpr int kMostTries = 60;
    if (demand.window) crystal::require_positive_mu_tilde("bands.window", crystal, *demand.window);
    const double limit = demand.window ? 0 : demand.known_frequencies(crystal).high;
    // It starts low, since a mesh for too high a frequency is costly. A rod of a high index lowers
    // the bands several times from those of the background.
    double highest = std::sqrt(static_cast<double>(bands) /
                               (kPi * crystal.lattice.area() * crystal.background)) /
                     3;
    if (limit > 0) highest = std::min(highest, limit / 2);
    if (demand.window) highest = std::max(highest, demand.window->high);
    for (int attempt = 0; attempt < kMostTries; ++attempt) {
      std::unique_ptr<tiles::CellProblem> problem = make(highest, kRoughTolerance, kRoughDegree);
      double needed = 0;
      for (const Vec2& k : probe_points(crystal)) {
        const RealVector values = problem->modes(k, bands, false).values;
        needed = std::max(
            needed, values.size() == bands ? to_frequency(values[bands - 1]).real() : 2 * highest);
      }
      // Below a pile-up the bands flatten, so the margin shrinks there.
      const auto towards = [&](double from, double to) {
        return from < 0.995 * limit ? std::min(to, (from + limit) / 2) : to;
      };
      const double enough = towards(needed, kMargin * needed);
      if (needed <= highest)
        return {std::move(problem), std::max(enough, demand.window.value_or(Interval()).high)};
      highest = towards(highest, std::min(enough, kMostGrowth * highest));
    }
    throw Error("the crystal's unit cell has no bands at any frequency that was tried");
  }

  const crystal::Crystal& crystal;
  crystal::Medium medium;
  const Demand& demand;
};

}  // namespace

std::unique_ptr<TileSolver> rough_tile_solver(const crystal::Crystal& crystal,
                                              crystal::Medium medium, Index bands,
                                              const Demand& demand) {
  return std::make_unique<TileSolver>(crystal.lattice,
                                      CellRecipe{crystal, medium, demand}.reaching(bands).first,
                                      bands, kRoughTolerance);
}

Index bands_below_on_tiles(const crystal::Crystal& crystal, crystal::Medium medium,
                           const Demand& demand, double frequency,
                           const std::vector<Vec2>& points) {
  // The same bands lie below it in the crystal that is frozen at this frequency.
  const crystal::Crystal frozen = crystal::frozen_at(crystal, frequency);
  const auto problem =
      CellRecipe{frozen, medium, demand}.make(frequency, kRoughTolerance / 10, kRoughDegree + 1);
  Index most = 0;
  for (const Vec2& k : points) {
    const RealVector values = problem->modes(k, problem->size(), false).values;
    most = std::max(most, (values.array() < to_eigenvalue(frequency)).count());
  }
  return most;
}

std::unique_ptr<TileSolver> converged_tile_solver(const parallel::Communicator& comm,
                                                  const crystal::Crystal& crystal,
                                                  crystal::Medium medium, Index bands,
                                                  Index accurate, const Demand& demand) {
  // The finer solver has an error of its own, and other k may have larger ones.
  constexpr double kSafety = 2.5;
  const CellRecipe recipe{crystal, medium, demand};
  const double tolerance = demand.tolerance_for(crystal);
  const Interval known = demand.known_frequencies(crystal);
  constexpr double kShareForCompression = 0.2;  // of the tolerance
  // The compression is fitted at the points of high symmetry, so a few others test it.
  std::vector<Vec2> probes = probe_points(crystal);
  for (const Vec2& k : {Vec2(0.41, -0.17), Vec2(-0.29, 0.36), Vec2(-0.45, -0.4)})
    probes.push_back(crystal.lattice.fold(k));
  const Index compared = std::min(accurate + 1, bands);
  Index degree = std::max<Index>(std::lround(2 - std::log10(tolerance)), kRoughDegree);
  // The mesh of a polygon is so fine at its corners that a lower degree does.
  if (std::ranges::any_of(crystal.rods, &crystal::Rod::is_polygon))
    degree = std::max(degree - 1, kRoughDegree);
  double highest = 0;
  std::unique_ptr<tiles::CellProblem> coarse;
  comm.agree([&] {
    highest = recipe.reaching(bands).second;
    coarse = recipe.make(highest, tolerance, degree);
  });
  for (double aim = tolerance;; aim /= 10) {
    std::unique_ptr<tiles::CellProblem> fine;
    comm.agree([&] {
      coarse->compress(crystal.lattice, bands, kShareForCompression * aim);
      fine = recipe.make(highest, aim / 10, degree + 2);
    });
    const auto change_at = [&](Index i) {
      const RealVector before = coarse->modes(probes[i], bands, false).values.cwiseSqrt() / kTwoPi;
      const RealVector after = fine->modes(probes[i], bands, false).values.cwiseSqrt() / kTwoPi;
      if (std::min(before.size(), after.size()) < bands) return 1.0;
      double largest = 0;
      for (Index n = 0; n < compared; ++n) {
        // A band may cross a narrow window between the probes. So with a window, the bands below it
        // and the first above it are compared too.
        const bool matters = demand.window ? n == 0 || after[n - 1] <= known.high
                                           : known.contains(after[n]) || known.contains(before[n]);
        if (after[n] > 0 && matters)
          largest = std::max(largest, std::abs(before[n] / after[n] - 1));
      }
      return largest;
    };
    const double error = kSafety * std::ranges::max(comm.map(std::ssize(probes), change_at));
    if (error <= tolerance)
      return std::make_unique<TileSolver>(crystal.lattice, std::move(coarse), bands, error);
    degree += 2;
    if (degree + 2 > tiles::kHighestDegree)
      throw Error(
          fmt::format("the bands' error is still {:.1e} at the highest degree of the tiles; raise "
                      "bands.tolerance to accept it",
                      error));
    coarse = std::move(fine);
  }
}

}  // namespace gyrowave::bands

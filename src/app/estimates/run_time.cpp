#include "gyrowave/app/estimates/run_time.hpp"

#include <fmt/format.h>

#include <ctime>

#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/maxwell_case.hpp"
#include "gyrowave/app/case/preflight.hpp"
#include "gyrowave/app/estimates/disk.hpp"
#include "gyrowave/app/estimates/modes_needs.hpp"
#include "gyrowave/app/pipeline/stage_settings.hpp"
#include "gyrowave/core/dense.hpp"
#include "gyrowave/evolve/integrators/stepper.hpp"
#include "gyrowave/evolve/integrators/tail.hpp"
#include "gyrowave/evolve/lattice/stencil.hpp"
#include "gyrowave/evolve/modal/checks.hpp"
#include "gyrowave/evolve/modal/cost.hpp"
#include "gyrowave/steady/cost.hpp"
#include "gyrowave/strip/lattice/projection.hpp"
#include "gyrowave/strip/maxwell/cost.hpp"
#include "gyrowave/transient/stage.hpp"

namespace gyrowave::app {
namespace {

// The constants below are counts, ratios or unit costs. A unit cost is the time in seconds, on the
// reference core, for one of whatever it is multiplied by. The values are empirical: together they
// reproduce the times of the example cases.

/// The plane-wave solver works on about this many modes beyond the bands that are asked for.
constexpr Index kExtraModes = 3;

double number_of(Index n) { return static_cast<double>(n); }

/// The time to find all the eigenvalues and eigenvectors of a dense matrix.
double eigensolve_seconds(double size, bool hermitian) {
  const double per_cube = hermitian ? 1.5e-9 : 12e-9;
  const double per_square = hermitian ? 0.3e-6 : 1.5e-6;
  return size * size * (per_cube * size + per_square);
}

/// The usual factor by which bands::first_cutoff must be raised to meet the tolerance. With
/// cylinders the error falls as 1/cutoff³, and is larger if they are magnetic.
double usual_refinement(const Case& input) {
  // The factors at the default tolerance.
  constexpr double kSmoothRods = 1.25;
  constexpr double kDielectricCylinders = 1.4;
  constexpr double kMagneticCylinders = 2.6;
  const crystal::Crystal& crystal = input.crystal;
  if (!crystal.has_cylinders()) return kSmoothRods;
  const double at_default =
      crystal::is_biased(crystal) || crystal.te ? kMagneticCylinders : kDielectricCylinders;
  return std::max(1.0, at_default * std::cbrt(bands::Demand().tolerance_for(crystal) /
                                              input.demand.tolerance_for(crystal)));
}

/// The time to build the tiles' functions for `count` bands, and to solve them on the mesh.
double tile_seconds(const Case& input, Index count, Index mesh) {
  constexpr double kRod = 0.4;            // to mesh and reduce one, at two degrees
  constexpr double kCornersPerRod = 0.5;  // a polygon costs as much as so many rods for each corner
  constexpr double kPathAndSearches = 1000;  // k-points beyond the mesh
  double rods = 0;
  for (const crystal::Rod& rod : input.crystal.rods)
    rods += 1 + kCornersPerRod * number_of(std::ssize(rod.corners));
  const double size = 25 + 8 * number_of(std::ssize(input.crystal.rods)) + 3 * number_of(count);
  // With dispersion each band needs a few eigenproblems of its own.
  const double solves = input.crystal.is_dispersive() ? 0.6 * number_of(count + 1) : 0.5;
  return kRod * rods +
         (number_of(mesh * mesh) + kPathAndSearches) * solves * eigensolve_seconds(size, true);
}

/// The time to build a reduced basis for `count` bands, and to solve it on the mesh.
double crystal_seconds(const Case& input, Index count, Index mesh) {
  constexpr double kWaveAndBand = 1.2e-4;  // covers all the plane-wave solves that make the basis
  constexpr double kPathAndChecks = 300;   // k-points beyond the mesh
  if (input.demand.uses_tiles(input.crystal)) return tile_seconds(input, count, mesh);
  const double cutoff = input.demand.cutoff.value_or(usual_refinement(input) *
                                                     bands::first_cutoff(input.crystal, count));
  const double bands = number_of(count + kExtraModes);
  // Only the lowest eigenpairs are found at each k, which takes about half of the time.
  return kWaveAndBand * bands::plane_wave_count(input.crystal.lattice, cutoff) * bands +
         (number_of(mesh * mesh) + kPathAndChecks) *
             eigensolve_seconds(usual_basis_size(count), true) / 2;
}

double imported_seconds(const model::LatticeModel& model, Index mesh) {
  constexpr double kSolvesPerPoint = 3;  // allows for the overlaps, and the search for band edges
  constexpr double kPath = 120;          // k-points; the default of bands.path_points
  return kSolvesPerPoint * (number_of(mesh * mesh) + kPath) *
         eigensolve_seconds(number_of(model.orbitals()), model.is_hermitian());
}

double bands_seconds(const Case& input) {
  const bands::Settings& settings = input.bands.value();
  return input.imported ? imported_seconds(*input.imported, settings.mesh)
                        : crystal_seconds(input, settings.count, settings.mesh);
}

double model_seconds(const Case& input) {
  constexpr double kPointAndOrbitalPair = 3e-4;  // to localise, fit and certify a stable model
  // A stable model draws its orbitals from this many more bands, and from at least kLeastBands; see
  // model/stable.cpp.
  constexpr Index kSpareBands = 6;
  constexpr Index kLeastBands = 12;
  constexpr Index kLeastOrbitals = 4;  // "auto" is guessed to choose this many, or two for each rod
  constexpr Index kHighGap = 7;        // a guess at the matched bands, if model.gap is set
  constexpr int kReachesTried = 3;     // a guess, if model.tolerance is set
  constexpr double kPerturbativeOverBands = 1.5;  // that model's time, relative to its bands alone
  const model::Settings& settings = input.model.value();
  if (input.imported) return imported_seconds(*input.imported, settings.mesh);
  const double reference = crystal_seconds(input, settings.orbitals, settings.mesh);
  if (settings.method == model::Method::kPerturbative) return kPerturbativeOverBands * reference;
  const Index orbitals = settings.choose_orbitals
                             ? std::max({kLeastOrbitals, 2 * std::ssize(input.crystal.rods),
                                         settings.kept.value_or(settings.gap ? kHighGap : 0) + 1})
                             : settings.orbitals;
  return reference +
         crystal_seconds(input, std::max(kLeastBands, orbitals + kSpareBands), settings.mesh) / 2 +
         (settings.tolerance ? kReachesTried : 1) * kPointAndOrbitalPair *
             number_of(settings.mesh * settings.mesh * orbitals * orbitals);
}

double full_wave_seconds(const strip::Plan& plan, double kx) {
  const strip::FullWaveCost cost = strip::cost_of(plan);
  return cost.seconds_to_prepare + kx * cost.seconds_per_kx;
}

StageTime strip_time(const Case& input, const model::LatticeModel* model) {
  const strip::Settings& settings = input.strip.value();
  const double kx = number_of(std::ssize(settings.kx));
  if (settings.maxwell)
    return {"strip", full_wave_seconds(strip::Plan::of(input.walled_crystal(), settings), kx), kx};
  constexpr double kCensus = 0.5;             // seconds in all
  constexpr double kUnknownAndBand = 1.2e-7;  // times unknowns × bandwidth, for each pair of modes
  constexpr double kNonHermitianFactor = 4;   // such a strip's modes cannot be counted beforehand
  constexpr double kSolvesOfHalfPlane = 30;   // dense eigenproblems that its modes cost, at one kx
  constexpr double kUnknownsOnRank = 1e4;  // the fewest for which a rank is given part of a matrix
  const evolve::ModelSize size = model_size(input, model, 0);
  const double unknowns = number_of(2 * settings.half_width + 1) * size.orbitals;
  const double bandwidth = (size.range + 1) * size.orbitals;
  const double census = settings.census ? kCensus : 0;
  if (settings.infinite)
    return {"strip",
            kx * (kSolvesOfHalfPlane + number_of(settings.spectral_points)) *
                eigensolve_seconds(2 * size.range * size.orbitals, false),
            kx, census};
  const bool hermitian = model != nullptr ? model->is_hermitian()
                                          : input.model.value().method == model::Method::kStable;
  if (!settings.window) return {"strip", kx * eigensolve_seconds(unknowns, hermitian), kx, census};
  return {"strip",
          kx * kUnknownAndBand * (hermitian ? 1 : kNonHermitianFactor) * unknowns * bandwidth *
              modes_at_each_kx(input, model) / 2,
          kx * std::max(1.0, unknowns / kUnknownsOnRank), census};
}

/// The highest ω at a corner of the Brillouin zone, but at least 1. It is within a few tens of per
/// cent of the highest ω anywhere, and far quicker to find.
double omega_at_corner(const model::LatticeModel& model) {
  const Matrix n = model::bloch_matrix(model.hoppings, model.lattice.zone_corners().front());
  return std::sqrt(std::max(eig(n).values.cwiseAbs().maxCoeff(), 1.0));
}

StageTime evolve_time(const Case& input, const model::LatticeModel* model) {
  constexpr double kFile = 0.01;        // to make the file of a snapshot or a checkpoint
  constexpr double kByte = 3e-9;        // to write it and flush it to the disk
  constexpr double kCellsOnRank = 400;  // with fewer cells each, more ranks gain nothing
  constexpr double kSetUp = 0.1;        // seconds in all
  const evolve::Settings& settings = input.evolve.value();
  const double omega = model != nullptr ? omega_at_corner(*model) : likely_top_omega(input);
  const double damping = settings.damping.largest();
  std::optional<double> dt;
  if (settings.integrator == evolve::Integrator::kRk4)
    dt = settings.dt.value_or(evolve::default_step(settings.until, omega + damping));
  const evolve::Cost cost(settings, model_size(input, model, omega), dt);
  // The run advances in spans of time: single Chebyshev steps, or series of RK4 steps. A span ends
  // at every output, which is a snapshot or a checkpoint.
  const double outputs = number_of(std::ssize(settings.snapshots)) +
                         settings.until / settings.checkpoint_every.value_or(settings.until);
  const double span = cost.bounded_by_samples(std::min(
      dt ? settings.until : evolve::Series(omega, 0, damping, settings.tolerance).longest_step(),
      settings.until / std::max(outputs - 1, 1.0)));
  const double spans = (settings.until + evolve::tail_duration(settings)) / span;
  const StageDisk disk = estimate_disk(input, model, "evolve", false);
  const double cells =
      number_of(2 * settings.half_length + 1) * number_of(2 * settings.half_width + 1);
  const evolve::ModesCost modes =
      evolve::needs_modes(settings) ? evolve::modes_cost(settings, model_size(input, model, omega))
                                    : evolve::ModesCost();
  const double fields = number_of(std::ssize(settings.snapshots)) * cost.field();
  if (settings.integrator == evolve::Integrator::kModes)
    return {"evolve", modes.seconds + fields, modes.slices,
            kSetUp + kFile * outputs + kByte * disk.peak()};
  return {"evolve", spans * cost.stepping(span) + fields + modes.seconds,
          std::max(1.0, cells / kCellsOnRank),
          kSetUp + spans * cost.sampling(span) + kFile * outputs + kByte * disk.peak()};
}

StageTime device_time(const DeviceCase& given) {
  constexpr double kRod = 1e-6;  // a rough allowance for writing its numbers
  return {"device", 0, 1, kRod * number_of(std::ssize(given.device.rods))};
}

StageTime steady_time(const DeviceCase& given) {
  // A guess at the fewest tiles of one frequency for which one more rank still helps.
  constexpr double kTilesOnRank = 1000;
  const steady::Settings& settings = given.steady.value();
  const steady::Cost cost = steady::cost_of(given.device, settings);
  return {"steady", cost.seconds,
          number_of(std::ssize(settings.frequencies)) * std::max(1.0, cost.tiles / kTilesOnRank)};
}

/// The least processor time that `work` takes in a few calls. Unlike wall time, it does not grow
/// when other programs share the core.
double least_seconds(const std::function<void()>& work) {
  constexpr int kCalls = 5;
  double least = std::numeric_limits<double>::infinity();
  for (int call = 0; call < kCalls; ++call) {
    const std::clock_t start = std::clock();
    work();
    least = std::min(least, static_cast<double>(std::clock() - start + 1) / CLOCKS_PER_SEC);
  }
  return least;
}

double dense_slowness() {
  // A test problem about as large as a reduced basis, and its seconds on the reference core.
  constexpr Index kSize = 96;
  constexpr double kOnReference = 4e-3;
  const Matrix matrix = Matrix::NullaryExpr(kSize, kSize, [](Index i, Index j) {
    return phase(number_of(i * i - j * j)) / number_of(1 + std::abs(i - j));
  });
  return least_seconds([&] { eigh(matrix); }) / kOnReference;
}

double stencil_slowness() {
  // A test problem of the size of a small evolution, and its seconds on the reference core.
  constexpr Index kOrbitals = 4;
  constexpr Index kLength = 240;
  constexpr int kRows = 100;
  constexpr Index kCoupledCells = 8;
  constexpr double kOnReference = 1.2e-3;
  model::Hoppings hoppings;
  for (Index m = 0; m < kCoupledCells; ++m)
    hoppings[{m, 0}] = Matrix::Constant(kOrbitals, kOrbitals, {0.1, 0.2});
  const Index pitch = kLength + std::ssize(hoppings);
  const evolve::Stencil stencil(hoppings, 1, pitch);
  const std::vector<Complex> in(kOrbitals * pitch, 1);
  std::vector<Complex> out(in.size());
  return least_seconds([&] {
           for (int row = 0; row < kRows; ++row)
             stencil.apply(in.data(), out.data(), pitch, kLength);
         }) /
         kOnReference;
}

}  // namespace

StageTime estimate_time(const Case& input, const model::LatticeModel* model,
                        const std::string& stage) {
  // Building a reduced basis solves about this many plane-wave problems in parallel.
  constexpr double kMostRanks = 8;
  // A calibration, with its fit, costs about as much as this many kx of a full-wave strip of the
  // default width.
  constexpr double kKxOfWall = 250;
  if (stage == "bands") return {stage, bands_seconds(input), kMostRanks};
  if (stage == "model") return {stage, model_seconds(input), kMostRanks};
  if (stage == "wall")
    return {stage, full_wave_seconds(strip::Plan::of(input.walled_crystal(), {}), kKxOfWall),
            kMostRanks};
  if (stage == "strip") return strip_time(input, model);
  if (stage == "evolve" && input.maxwell) {
    constexpr double kTilesOnRank = 500;  // with fewer, more ranks gain nothing
    const transient::Cost cost = transient::cost_of(input.maxwell->setup);
    return {stage, cost.seconds, std::max(1.0, cost.tiles / kTilesOnRank)};
  }
  if (stage == "evolve") return evolve_time(input, model);
  if (stage == "device") return device_time(*input.device);
  if (stage == "steady") return steady_time(*input.device);
  if (stage == "modes") return needs_of_modes(input).time;
  const Json& sweep = input.resolved.at("sweep");
  const double values = sweep.contains("values") ? number_of(std::ssize(sweep["values"]))
                                                 : sweep.at("count").get<double>();
  return {stage, values * bands_seconds(input), std::max(values, 1.0)};
}

std::vector<StageTime> estimate_time(const Case& input, const model::LatticeModel* model) {
  std::vector<StageTime> stages;
  for (const std::string& stage : stages_of(input))
    stages.push_back(estimate_time(input, model, stage));
  return stages;
}

double slowness(const std::string& stage) {
  static const double dense = dense_slowness();
  static const double stencil = stencil_slowness();
  return stage == "evolve" ? stencil : dense;
}

double usual_basis_size(Index bands) {
  constexpr double kVectorsPerMode = 14;  // gives the usual hundred vectors for four bands
  return kVectorsPerMode * number_of(bands + kExtraModes);
}

double modes_at_each_kx(const Case& input, const model::LatticeModel* model) {
  constexpr double kEdgeModes = 2;  // one on each wall
  // The bulk modes in the window are counted at only a few kx, so that this estimate takes far less
  // time than the strip itself.
  constexpr std::size_t kMostSamples = 8;
  constexpr std::size_t kKxPerSample = 16;
  const strip::Settings& settings = input.strip.value();
  if (settings.infinite || settings.maxwell) return kEdgeModes;
  if (!settings.window)
    return number_of((2 * settings.half_width + 1) * input.model.value().orbitals);
  if (model == nullptr) return kEdgeModes;
  const std::size_t count = std::min(kMostSamples, 1 + settings.kx.size() / kKxPerSample);
  double per_row = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const double kx = settings.kx[(2 * i + 1) * settings.kx.size() / (2 * count)];
    per_row += strip::bulk_modes_per_row(*model, kx, *settings.window) / static_cast<double>(count);
  }
  return kEdgeModes + per_row * number_of(2 * settings.half_width + 1);
}

evolve::ModelSize model_size(const Case& input, const model::LatticeModel* model, double omega) {
  if (model != nullptr) return evolve::size_of(*model, omega);
  constexpr double kUsualReach = 2;  // a guess at what model.tolerance will choose
  const model::Settings& settings = input.model.value();
  const double orbitals = number_of(settings.orbitals);
  const double cells =
      (settings.tolerance ? kUsualReach : settings.reach) / std::sqrt(input.crystal.lattice.area());
  return {orbitals, orbitals * orbitals * (1 + kPi * cells * cells), std::ceil(cells), omega};
}

std::string format_order(double seconds) {
  if (seconds < 1) return "under 1 s";
  // A unit is used until the number would round to 100, or for hours until a little over two days.
  const auto [unit, name] = seconds < 95     ? std::pair{1.0, "s"}
                            : seconds < 5700 ? std::pair{60.0, "min"}
                            : seconds < 2e5  ? std::pair{3600.0, "h"}
                                             : std::pair{86400.0, "days"};
  const double digit = std::pow(10, std::floor(std::log10(seconds / unit)));
  return fmt::format("{:.0f} {}", std::round(seconds / unit / digit) * digit, name);
}

}  // namespace gyrowave::app

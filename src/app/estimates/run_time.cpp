#include "gyrowave/app/estimates/run_time.hpp"

#include <fmt/format.h>

#include <ctime>

#include "gyrowave/app/case/preflight.hpp"
#include "gyrowave/app/estimates/disk.hpp"
#include "gyrowave/app/pipeline/stage_settings.hpp"
#include "gyrowave/core/dense.hpp"
#include "gyrowave/evolve/integrators/stepper.hpp"
#include "gyrowave/evolve/integrators/tail.hpp"
#include "gyrowave/evolve/lattice/stencil.hpp"
#include "gyrowave/strip/lattice/projection.hpp"
#include "gyrowave/strip/maxwell/full_wave.hpp"

namespace gyrowave::app {
namespace {

// Each constant is the price, on the reference core, of what it is multiplied by. Together they
// reproduce the times of the shipped cases.

double number_of(Index n) { return static_cast<double>(n); }

/// All the eigenvalues and vectors of a dense matrix.
double eigensolve_seconds(double size, bool hermitian) {
  return hermitian ? size * size * (1.5e-9 * size + 0.3e-6) : size * size * (12e-9 * size + 1.5e-6);
}

/// By how much the first cutoff is usually raised to meet the tolerance. The error of cylinders
/// falls as its cube, and is largest where they are magnetic.
double usual_refinement(const Case& input) {
  const crystal::Crystal& crystal = input.crystal;
  if (!crystal.has_cylinders()) return 1.25;
  const double at_default = crystal::is_biased(crystal) ? 2.6 : 1.4;
  return std::max(1.0, at_default * std::cbrt(bands::Demand().tolerance_for(crystal) /
                                              input.demand.tolerance_for(crystal)));
}

/// A reduced basis for so many bands, and their survey on the mesh.
double crystal_seconds(const Case& input, Index count, Index mesh) {
  constexpr double kWaveAndBand = 1.2e-4;  // the iterations at every anchor of the basis
  constexpr double kBasisPerBand = 14;
  constexpr double kPathAndChecks = 300;  // k-points
  const double cutoff = input.demand.cutoff.value_or(usual_refinement(input) *
                                                     bands::first_cutoff(input.crystal, count));
  const double bands = number_of(count + 3);
  return kWaveAndBand * bands::plane_wave_count(input.crystal.lattice, cutoff) * bands +
         (number_of(mesh * mesh) + kPathAndChecks) *
             eigensolve_seconds(kBasisPerBand * bands, true) / 2;
}

double imported_seconds(const model::LatticeModel& model, Index mesh) {
  constexpr double kSolvesPerPoint = 3;  // with the overlaps, and the search for band edges
  constexpr double kPath = 120;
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
  constexpr Index kLeastBands = 12;              // that a stable model draws its orbitals from
  constexpr Index kHighGap = 7;  // the bands up to a gap that needs naming, as a guess
  const model::Settings& settings = input.model.value();
  if (input.imported) return imported_seconds(*input.imported, settings.mesh);
  const double reference = crystal_seconds(input, settings.orbitals, settings.mesh);
  if (settings.method == model::Method::kPerturbative) return 1.5 * reference;
  // Automatic orbitals need more with each rod, and a tolerance tries several reaches.
  const Index orbitals = settings.choose_orbitals
                             ? std::max({Index{4}, 2 * std::ssize(input.crystal.rods),
                                         settings.kept.value_or(settings.gap ? kHighGap : 0) + 1})
                             : settings.orbitals;
  return reference +
         crystal_seconds(input, std::max(kLeastBands, orbitals + 6), settings.mesh) / 2 +
         (settings.tolerance ? 3 : 1) * kPointAndOrbitalPair *
             number_of(settings.mesh * settings.mesh * orbitals * orbitals);
}

/// One kx of a full-wave strip. Its blocks, and the number of them, both grow with the resolution.
double full_wave_seconds(const Case& input, Index half_width, std::optional<double> resolution) {
  constexpr double kRow = 2.7e-6;
  constexpr double kRowsOfSetUp = 100;
  return kRow * (number_of(2 * half_width + 1) + kRowsOfSetUp) *
         std::pow(resolution.value_or(strip::FullWave::default_resolution(input.crystal)), 3);
}

StageTime strip_time(const Case& input, const model::LatticeModel* model) {
  const strip::Settings& settings = input.strip.value();
  const double kx = number_of(std::ssize(settings.kx));
  if (settings.maxwell)
    return {"strip",
            kx * full_wave_seconds(input, settings.half_width, settings.resolution) +
                crystal_seconds(input, 4, 0) + full_wave_seconds(input, 0, settings.resolution),
            kx};
  constexpr double kCensus = 0.5;
  constexpr double kUnknownAndBand = 1.2e-7;  // for each pair of modes in a window
  constexpr double kSolvesOfHalfPlane = 30;   // of its transfer matrix, to find the modes
  constexpr double kUnknownsOnRank = 1e4;
  const evolve::ModelSize size = model_size(input, model, 0);
  const double unknowns = number_of(2 * settings.half_width + 1) * size.orbitals;
  const double band = (size.range + 1) * size.orbitals;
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
          kx * kUnknownAndBand * (hermitian ? 1 : 4) * unknowns * band *
              modes_at_each_kx(input, model) / 2,
          kx * std::max(1.0, unknowns / kUnknownsOnRank), census};
}

/// Within a few tens of per cent of the model's highest ω, and far quicker to find.
double omega_at_corner(const model::LatticeModel& model) {
  const Matrix n = model::bloch_matrix(model.hoppings, model.lattice.zone_corners().front());
  return std::sqrt(std::max(eig(n).values.cwiseAbs().maxCoeff(), 1.0));
}

StageTime evolve_time(const Case& input, const model::LatticeModel* model) {
  constexpr double kFile = 0.01;
  constexpr double kByte = 3e-9;  // to write it and flush it to the disk
  constexpr double kCellsOnRank = 400;
  constexpr double kSetUp = 0.1;
  const evolve::Settings& settings = input.evolve.value();
  const double omega = model != nullptr ? omega_at_corner(*model) : likely_top_omega(input);
  const double damping = settings.damping.largest();
  std::optional<double> dt;
  if (settings.integrator == evolve::Integrator::kRk4)
    dt = settings.dt.value_or(evolve::default_step(settings.until, omega + damping));
  const evolve::Cost cost(settings, model_size(input, model, omega), dt);
  const double marks = number_of(std::ssize(settings.snapshots)) +
                       settings.until / settings.checkpoint_every.value_or(settings.until);
  const double span = cost.bounded_by_samples(std::min(
      dt ? settings.until : evolve::Series(omega, 0, damping, settings.tolerance).longest_step(),
      settings.until / std::max(marks - 1, 1.0)));
  const double legs = (settings.until + evolve::tail_duration(settings)) / span;
  const StageDisk disk = estimate_disk(input, model, "evolve", false);
  const double cells =
      number_of(2 * settings.half_length + 1) * number_of(2 * settings.half_width + 1);
  return {"evolve",
          legs * cost.stepping(span) + number_of(std::ssize(settings.snapshots)) * cost.field(),
          std::max(1.0, cells / kCellsOnRank),
          kSetUp + legs * cost.sampling(span) + kFile * marks + kByte * disk.peak()};
}

/// The least processor time of a few calls, which other work on the machine does not inflate.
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
  constexpr Index kSize = 96;
  constexpr double kOnReference = 4e-3;
  const Matrix matrix = Matrix::NullaryExpr(kSize, kSize, [](Index i, Index j) {
    return phase(number_of(i * i - j * j)) / number_of(1 + std::abs(i - j));
  });
  return least_seconds([&] { eigh(matrix); }) / kOnReference;
}

double stencil_slowness() {
  constexpr Index kOrbitals = 4;
  constexpr Index kLength = 240;
  constexpr int kRows = 100;
  constexpr double kOnReference = 1.2e-3;
  model::Hoppings hoppings;
  for (Index m = 0; m < 8; ++m)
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
  constexpr double kAnchors = 8;  // the plane-wave problems that are solved side by side
  constexpr double kKxOfWall = 80;
  if (stage == "bands") return {stage, bands_seconds(input), kAnchors};
  if (stage == "model") return {stage, model_seconds(input), kAnchors};
  if (stage == "wall") return {stage, kKxOfWall * full_wave_seconds(input, 6, {}), kAnchors};
  if (stage == "strip") return strip_time(input, model);
  if (stage == "evolve") return evolve_time(input, model);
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

double modes_at_each_kx(const Case& input, const model::LatticeModel* model) {
  constexpr double kEdgeModes = 2;
  constexpr std::size_t kMostSamples = 8;
  constexpr std::size_t kKxPerSample = 16;  // which keeps this far quicker than the sweep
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
  constexpr double kUsualReach = 2;  // that a tolerance leads to
  const model::Settings& settings = input.model.value();
  const double orbitals = number_of(settings.orbitals);
  const double cells =
      (settings.tolerance ? kUsualReach : settings.reach) / std::sqrt(input.crystal.lattice.area());
  return {orbitals, orbitals * orbitals * (1 + kPi * cells * cells), std::ceil(cells), omega};
}

std::string format_order(double seconds) {
  if (seconds < 1) return "under 1 s";
  const auto [unit, name] = seconds < 95     ? std::pair{1.0, "s"}
                            : seconds < 5700 ? std::pair{60.0, "min"}
                            : seconds < 2e5  ? std::pair{3600.0, "h"}
                                             : std::pair{86400.0, "days"};
  const double digit = std::pow(10, std::floor(std::log10(seconds / unit)));
  return fmt::format("{:.0f} {}", std::round(seconds / unit / digit) * digit, name);
}

}  // namespace gyrowave::app

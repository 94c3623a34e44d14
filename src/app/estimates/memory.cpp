#include "gyrowave/app/estimates/memory.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/evolve_case.hpp"
#include "gyrowave/app/case/maxwell_case.hpp"
#include "gyrowave/app/estimates/disk.hpp"
#include "gyrowave/app/estimates/modes_needs.hpp"
#include "gyrowave/app/estimates/run_time.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/evolve/lattice/monitors.hpp"
#include "gyrowave/evolve/modal/checks.hpp"
#include "gyrowave/evolve/modal/cost.hpp"
#include "gyrowave/parallel/failure.hpp"
#include "gyrowave/parallel/node.hpp"
#include "gyrowave/steady/cost.hpp"
#include "gyrowave/strip/maxwell/cost.hpp"
#include "gyrowave/transient/stage.hpp"

namespace gyrowave::app {
namespace {

constexpr double kComplex = sizeof(Complex);
/// The bytes that a rank needs for the program and its libraries alone.
constexpr double kProgramBytes = 60e6;

double real(Index n) { return static_cast<double>(n); }

// The counts of arrays below are approximate. They need only be good enough to refuse a case that
// cannot fit.

/// The dimension of the eigenproblem at one k: that of the reduced basis for `count` bands, or the
/// number of orbitals of an imported model.
double basis_size(const Case& input, Index count) {
  return input.imported ? real(input.imported->orbitals()) : usual_basis_size(count);
}

/// The arrays with one entry for each plane wave, while the reduced basis is built.
double basis_bytes(const Case& input, Index count) {
  constexpr double kCopiesOfBasis = 5;  // the basis, its product with the weight, and temporaries
  constexpr double kWorkVectors = 300;  // an allowance for the eigensolver and the FFT grids
  constexpr double kTileBytes = 40e6;   // an allowance for the finite elements of one rod
  if (input.imported) return 0;
  if (input.demand.uses_tiles(input.crystal))
    return kTileBytes * real(std::ssize(input.crystal.rods));
  const double cutoff = input.demand.cutoff.value_or(bands::first_cutoff(input.crystal, count));
  return kComplex * bands::plane_wave_count(input.crystal.lattice, cutoff) *
         (kCopiesOfBasis * basis_size(input, count) + kWorkVectors);
}

/// The Bloch states at all points of a mesh.
double mesh_bytes(const Case& input, Index count, Index mesh) {
  constexpr double kCopies = 4;  // the states, and the copies that their overlaps need
  return kComplex * kCopies * real(mesh * mesh) * basis_size(input, count) *
         real(input.imported ? input.imported->orbitals() : count + 1);
}

StageMemory strip_memory(const strip::Settings& settings, const model::Settings& model) {
  constexpr double kSpectralPointBytes = 2 * sizeof(double);  // a value for each wall
  constexpr double kModeBytes = 200;    // an entry of the table of modes, without its profile
  constexpr double kEdgeModes = 2;      // at each kx, if the window lies in a gap
  constexpr double kDenseMatrices = 8;  // an allowance for solving the whole spectrum
  const double unknowns = real((2 * settings.half_width + 1) * model.orbitals);
  const double kx = real(std::ssize(settings.kx));
  const double bandwidth = (std::ceil(model.reach) + 1) * real(model.orbitals);
  if (settings.infinite)
    return {"strip", "strip.kx", 2 * kProgramBytes,
            kSpectralPointBytes * kx * real(settings.spectral_points)};
  const double table = kModeBytes * kx * (settings.window ? kEdgeModes : unknowns);
  if (!settings.window)
    return {"strip", "strip.half_width",
            kProgramBytes + table + kDenseMatrices * kComplex * unknowns * unknowns};
  // This is the minimum, with all ranks sharing one matrix. If there is memory to spare, each rank
  // solves a kx of its own instead.
  return {"strip", "strip.half_width", kProgramBytes + table,
          strip::working_bytes(unknowns, bandwidth)};
}

StageMemory evolve_memory(const evolve::Settings& settings, Index orbitals) {
  // Copies of the amplitudes. A state (a, da/dt) is two copies. RK4 keeps ten states, the Chebyshev
  // series three, and both need some workspace. Disorder adds one copy.
  constexpr double kRk4Copies = 23;
  constexpr double kChebyshevCopies = 8;
  // A line records the sites that have bonds across it. These are allowances for the cells that it
  // involves per unit of length, and for the complex numbers kept for each site.
  constexpr double kCellsPerLength = 6;
  constexpr double kNumbersPerSite = 1500;
  constexpr double kNumbersPerFrequency = 4;  // more for each site, if there is a spectrum
  const double copies =
      (settings.integrator == evolve::Integrator::kRk4 ? kRk4Copies : kChebyshevCopies) +
      (settings.disorder.strength > 0 ? 1 : 0);
  const double cells = real(2 * settings.half_length + 1) * real(2 * settings.half_width + 1);
  const double points = std::pow(real(evolve::field_samples(settings)), 2) *
                        real(evolve::nominal_stored_cells(settings));
  double line_sites = 0;
  for (const evolve::Line& line : settings.lines)
    line_sites += kCellsPerLength * real(orbitals) *
                  std::min((line.to - line.from).norm(),
                           2 * real(settings.half_length + settings.half_width));
  const double per_site =
      kNumbersPerSite +
      (settings.spectrum ? kNumbersPerFrequency * real(settings.spectrum->points) : 0);

  const double state = cells * copies * real(orbitals);
  const double monitors = line_sites * per_site;
  std::string key = size_key(settings);
  if (settings.field_samples && 2 * points > std::max(state, monitors))
    key = "evolve.field_samples";
  if (settings.spectrum && monitors > std::max(state, 2 * points)) key = "evolve.spectrum.points";
  return {"evolve", key, kProgramBytes, kComplex * (state + 2 * points + monitors)};
}

void add_device_memory(const DeviceCase& given, std::vector<StageMemory>& stages) {
  constexpr double kCopiesOfRods = 2;  // the list, and the arrays of device.h5
  const double rods = real(std::ssize(given.device.rods)) * sizeof(device::Rod);
  stages.push_back({"device", given.size_key(), kProgramBytes + kCopiesOfRods * rods});
  if (!given.steady) return;
  // This is the minimum, with all ranks sharing one frequency.
  const steady::Cost cost = steady::cost_of(given.device, *given.steady);
  stages.push_back(
      {"steady", given.size_key(), kProgramBytes + rods + cost.bytes_per_rank, cost.shared_bytes});
}

void require_for(const parallel::Communicator& comm, const std::vector<StageMemory>& stages) {
  const double available = comm.memory_per_rank();
  // The process's limit is measured again here, and may have moved a little since the line above.
  constexpr double kSlack = 1.01;
  const bool by_ulimit = comm.min(parallel::process_memory_limit()) < kSlack * available;
  for (const StageMemory& stage : stages) {
    const double needed = stage.on_each_of(comm.size());
    if (needed <= available) continue;
    throw InputError(stage.key,
                     fmt::format("the {} stage needs about {} of memory on each rank, and each has "
                                 "{}{}; make it smaller, or {}",
                                 stage.stage, format_bytes(needed), format_bytes(available),
                                 by_ulimit ? " within its ulimit" : "",
                                 by_ulimit ? "raise ulimit -v and -d" : "use more nodes"));
  }
}

/// The message for a stage that has run out of memory.
std::string lack_of_memory(const Case& input, const std::string& name, int ranks) {
  std::string text = fmt::format("the {} stage ran {}", name, parallel::kOutOfMemory);
  for (const StageMemory& stage : estimate_memory(input)) {
    // Each value of a sweep is a bands stage on one rank.
    if (stage.stage != (name == "sweep" ? "bands" : name)) continue;
    text += fmt::format("; it was estimated to need {} on each rank. Lower {}{}",
                        format_bytes(stage.on_each_of(name == "sweep" ? 1 : ranks)), stage.key,
                        name == "strip" && input.strip->window ? " or narrow strip.window" : "");
    if (name == "modes") text += " or narrow modes.window";
    if (name == "steady") text += ", raise device.tolerance or steady.ranks_per_frequency";
  }
  return text + ", or give each rank more memory (see ulimit -v, and the limits of the job)";
}

/// The stages that work on the periodic crystal, or on its lattice model.
std::vector<StageMemory> periodic_memory(const Case& input) {
  constexpr double kBandTableBytes = 100;  // the frequency and flux of one band at one k-point
  constexpr double kOrbitalBytes = 8e6;    // an allowance for a Wannier function in real space
  std::vector<StageMemory> stages;
  if (input.bands) {
    const auto& [count, mesh] = std::tie(input.bands->count, input.bands->mesh);
    const double basis = basis_bytes(input, count);
    const double states = mesh_bytes(input, count, mesh);
    stages.push_back({"bands", states > basis ? "bands.mesh" : "bands.count",
                      kProgramBytes + basis + kBandTableBytes * real(mesh * mesh * count), states});
  }
  const bool maxwell = input.strip && input.strip->maxwell;
  const auto full_wave_bytes = [&](const strip::Settings& settings) {
    return strip::cost_of(strip::Plan::of(input.walled_crystal(), settings)).bytes;
  };
  if (maxwell)
    stages.push_back({"strip", input.strip->layers.empty() ? "strip.half_width" : "strip.layer",
                      kProgramBytes, full_wave_bytes(*input.strip)});
  if (!input.model) return stages;
  const Index orbitals = input.model->orbitals;
  stages.push_back(
      {"model", "model.mesh",
       kProgramBytes +
           2 * (basis_bytes(input, orbitals) + mesh_bytes(input, orbitals, input.model->mesh)) +
           (input.imported ? 0 : kOrbitalBytes * real(orbitals))});
  if (input.calibrates())
    stages.push_back({"wall", "wall.metal", kProgramBytes + full_wave_bytes({})});
  if (input.strip && !maxwell) stages.push_back(strip_memory(*input.strip, *input.model));
  if (input.evolve) stages.push_back(evolve_memory(*input.evolve, orbitals));
  if (input.evolve && evolve::needs_modes(*input.evolve)) {
    const evolve::ModesCost modes =
        evolve::modes_cost(*input.evolve, model_size(input, nullptr, 0));
    stages.back().per_rank += modes.bytes_per_rank;
    stages.back().shared += modes.shared_bytes;
  }
  return stages;
}

}  // namespace

std::vector<StageMemory> estimate_memory(const Case& input) {
  std::vector<StageMemory> stages = periodic_memory(input);
  if (input.device) add_device_memory(*input.device, stages);
  if (input.modes) stages.emplace_back(needs_of_modes(input).memory).per_rank += kProgramBytes;
  if (input.maxwell) {
    const transient::Setup& setup = input.maxwell->setup;
    const double field = kComplex * real(setup.cells.cells()) *
                         std::pow(real(setup.settings.field_samples.value_or(0)), 2);
    stages.push_back(
        {"evolve", input.device ? input.device->size_key() : size_key(setup.settings),
         kProgramBytes + field + real(std::ssize(setup.device.rods)) * sizeof(device::Rod),
         field + transient::cost_of(setup).bytes});
  }
  return stages;
}

double disk_bytes(const Case& input) {
  if (!input.evolve) return 0;
  const evolve::Settings& settings = *input.evolve;
  // For each cell, a snapshot has the amplitudes and the field. ParaView's copies add one real
  // intensity (half a complex number), and two real numbers for each sample of the field.
  const double cell = kComplex * (real(input.model.value().orbitals) + 0.5 +
                                  2 * std::pow(real(evolve::field_samples(settings)), 2));
  const double sample =
      kComplex * real(std::ssize(settings.probes) + std::ssize(settings.lines) + 1);
  return real(std::ssize(settings.snapshots)) * real(evolve::nominal_stored_cells(settings)) *
             cell +
         real(evolve::schedule_of(settings).samples_until(settings.until)) * sample;
}

void refuse_absurd_sizes(const Case& input) {
  // In bytes. They are safe margins, meant to be beyond any cluster and any single node.
  constexpr double kMostInAll = 500e12;
  constexpr double kMostOnRank = 20e12;
  for (const StageMemory& stage : estimate_memory(input)) {
    if (stage.per_rank <= kMostOnRank && stage.shared <= kMostInAll) continue;
    throw InputError(stage.key, fmt::format("the {} stage would need about {} of memory; the "
                                            "limits are {} in all, and {} on a rank",
                                            stage.stage, format_bytes(stage.on_each_of(1)),
                                            format_bytes(kMostInAll), format_bytes(kMostOnRank)));
  }
  if (disk_bytes(input) > kMostInAll)
    throw InputError("evolve.snapshots",
                     fmt::format("they would take {} of disk space, and the limit is {}; take "
                                 "fewer, or set [evolve.region]",
                                 format_bytes(disk_bytes(input)), format_bytes(kMostInAll)));
  if (!input.device || !input.device->steady) return;
  if (const StageDisk disk = estimate_disk(input, nullptr, "steady", false);
      disk.result > kMostInAll)
    throw InputError(disk.key,
                     fmt::format("the results would take {} of disk space, and the limit "
                                 "is {}; {}",
                                 format_bytes(disk.result), format_bytes(kMostInAll), disk.advice));
}

void require_memory(const parallel::Communicator& comm, const Case& input) {
  require_for(comm, estimate_memory(input));
}

void require_memory(const parallel::Communicator& comm, const Case& input,
                    const std::string& stage) {
  std::vector<StageMemory> stages = estimate_memory(input);
  std::erase_if(stages, [&](const StageMemory& other) { return other.stage != stage; });
  require_for(comm, stages);
}

void explaining_memory(const parallel::Communicator& comm, const Case& input,
                       const std::string& stage, const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    if (!parallel::is_out_of_memory(error)) throw;
    throw Error(lack_of_memory(input, stage, comm.size()));
  } catch (const std::exception& error) {
    if (!parallel::is_out_of_memory(error)) throw;
    throw std::runtime_error(lack_of_memory(input, stage, comm.size()));
  }
}

std::string format_bytes(double bytes) {
  if (bytes < 1e9) return fmt::format("{:.0f} MB", std::ceil(bytes / 1e6));
  return bytes < 1e12 ? fmt::format("{:.1f} GB", bytes / 1e9)
                      : fmt::format("{:.1f} TB", bytes / 1e12);
}

}  // namespace gyrowave::app

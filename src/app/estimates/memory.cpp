#include "gyrowave/app/estimates/memory.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/evolve_case.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/evolve/lattice/monitors.hpp"
#include "gyrowave/parallel/failure.hpp"
#include "gyrowave/parallel/node.hpp"
#include "gyrowave/strip/maxwell/full_wave.hpp"

namespace gyrowave::app {
namespace {

constexpr double kComplex = sizeof(Complex);
/// The program and its libraries.
constexpr double kBase = 60e6;

double real(Index n) { return static_cast<double>(n); }

double basis_size(const Case& input, Index count) {
  return input.imported ? real(input.imported->orbitals()) : 14 * real(count + 3);
}

double basis_bytes(const Case& input, Index count) {
  if (input.imported) return 0;
  const double cutoff = input.demand.cutoff.value_or(bands::first_cutoff(input.crystal, count));
  return kComplex * bands::plane_wave_count(input.crystal.lattice, cutoff) *
         (5 * basis_size(input, count) + 300);
}

/// The states on a mesh, and the copies that their overlaps need.
double mesh_bytes(const Case& input, Index count, Index mesh) {
  return kComplex * 4 * real(mesh * mesh) * basis_size(input, count) *
         real(input.imported ? input.imported->orbitals() : count + 1);
}

StageMemory strip_memory(const strip::Settings& settings, const model::Settings& model) {
  const double unknowns = real((2 * settings.half_width + 1) * model.orbitals);
  const double kx = real(std::ssize(settings.kx));
  const double band = (std::ceil(model.reach) + 1) * real(model.orbitals);
  if (settings.infinite)
    return {"strip", "strip.kx", 2 * kBase, 16 * kx * real(settings.spectral_points)};
  const double table = 200 * kx * (settings.window ? 2 : unknowns);
  if (!settings.window)
    return {"strip", "strip.half_width", kBase + table + 8 * kComplex * unknowns * unknowns};
  // This is the least: ranks that have the room each take a kx of their own.
  return {"strip", "strip.half_width", kBase + table, strip::working_bytes(unknowns, band)};
}

StageMemory evolve_memory(const evolve::Settings& settings, Index orbitals) {
  // The state is two copies of the amplitudes. RK4 keeps ten states, and the series three.
  const double copies = (settings.integrator == evolve::Integrator::kRk4 ? 23 : 8) +
                        (settings.disorder.strength > 0 ? 1 : 0);
  const double cells = real(2 * settings.half_length + 1) * real(2 * settings.half_width + 1);
  const double points = std::pow(real(evolve::field_samples(settings)), 2) *
                        real(evolve::nominal_stored_cells(settings));
  double line_sites = 0;
  for (const evolve::Line& line : settings.lines)
    line_sites += 6 * real(orbitals) *
                  std::min((line.to - line.from).norm(),
                           2 * real(settings.half_length + settings.half_width));
  const double per_site = 1500 + (settings.spectrum ? 4 * real(settings.spectrum->points) : 0);

  const double state = cells * copies * real(orbitals);
  const double monitors = line_sites * per_site;
  std::string key = size_key(settings);
  if (settings.field_samples && 2 * points > std::max(state, monitors))
    key = "evolve.field_samples";
  if (settings.spectrum && monitors > std::max(state, 2 * points)) key = "evolve.spectrum.points";
  return {"evolve", key, kBase, kComplex * (state + 2 * points + monitors)};
}

void require_for(const parallel::Communicator& comm, const std::vector<StageMemory>& stages) {
  const double available = comm.memory_per_rank();
  const bool by_ulimit = comm.min(parallel::process_memory_limit()) < 1.01 * available;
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

std::string lack_of_memory(const Case& input, const std::string& name, int ranks) {
  std::string text = fmt::format("the {} stage ran {}", name, parallel::kOutOfMemory);
  for (const StageMemory& stage : estimate_memory(input)) {
    // Each value of a sweep is a bands stage on one rank.
    if (stage.stage != (name == "sweep" ? "bands" : name)) continue;
    text += fmt::format("; it was estimated to need {} on each rank. Lower {}{}",
                        format_bytes(stage.on_each_of(name == "sweep" ? 1 : ranks)), stage.key,
                        name == "strip" && input.strip->window ? " or narrow strip.window" : "");
  }
  return text + ", or give each rank more memory (see ulimit -v, and the limits of the job)";
}

}  // namespace

std::vector<StageMemory> estimate_memory(const Case& input) {
  std::vector<StageMemory> stages;
  if (input.bands) {
    const auto& [count, mesh] = std::tie(input.bands->count, input.bands->mesh);
    const double basis = basis_bytes(input, count);
    const double states = mesh_bytes(input, count, mesh);
    stages.push_back({"bands", states > basis ? "bands.mesh" : "bands.count",
                      kBase + basis + 100 * real(mesh * mesh * count), states});
  }
  const bool maxwell = input.strip && input.strip->maxwell;
  const auto full_wave_bytes = [&](Index half_width, std::optional<double> resolution) {
    return kBase + strip::FullWave::bytes_for(
                       input.walled_crystal().lattice, half_width,
                       resolution.value_or(strip::FullWave::default_resolution(input.crystal)));
  };
  if (maxwell)
    stages.push_back({"strip", "strip.half_width",
                      full_wave_bytes(input.strip->half_width, input.strip->resolution)});
  if (!input.model) return stages;
  const Index orbitals = input.model->orbitals;
  stages.push_back(
      {"model", "model.mesh",
       kBase + 2 * (basis_bytes(input, orbitals) + mesh_bytes(input, orbitals, input.model->mesh)) +
           (input.imported ? 0 : 8e6 * real(orbitals))});
  if (input.calibrates()) stages.push_back({"wall", "wall.metal", full_wave_bytes(8, {})});
  if (input.strip && !maxwell) stages.push_back(strip_memory(*input.strip, *input.model));
  if (input.evolve) stages.push_back(evolve_memory(*input.evolve, orbitals));
  return stages;
}

double disk_bytes(const Case& input) {
  if (!input.evolve) return 0;
  const evolve::Settings& settings = *input.evolve;
  // A snapshot's cell has its amplitudes and its field, and real copies of them for ParaView.
  const double cell = kComplex * (real(input.model.value().orbitals) + 0.5 +
                                  2 * std::pow(real(evolve::field_samples(settings)), 2));
  const double sample =
      kComplex * real(std::ssize(settings.probes) + std::ssize(settings.lines) + 1);
  return real(std::ssize(settings.snapshots)) * real(evolve::nominal_stored_cells(settings)) *
             cell +
         real(evolve::schedule_of(settings).samples_until(settings.until)) * sample;
}

void refuse_absurd_sizes(const Case& input) {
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

#include "gyrowave/app/memory.hpp"

#include <fmt/core.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/strip/full_wave.hpp"

namespace gyrowave::app {
namespace {

constexpr double kComplex = sizeof(Complex);
/// The program and its libraries.
constexpr double kBase = 60e6;

double real(Index n) { return static_cast<double>(n); }

/// A reduced basis, and the states on a mesh.
double solver_bytes(const Case& input, Index count, Index mesh) {
  if (input.imported) return kComplex * 4 * std::pow(real(mesh * input.imported->orbitals()), 2);
  const double cutoff = input.demand.cutoff.value_or(bands::first_cutoff(input.crystal, count));
  const double basis = 14 * real(count + 3);
  return kComplex * (bands::plane_wave_count(input.crystal.lattice, cutoff) * (5 * basis + 300) +
                     4 * real(mesh * mesh) * basis * real(count + 1));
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
  return {"evolve", "evolve.half_length", kBase + kComplex * line_sites * per_site,
          kComplex * (cells * copies * real(orbitals) + 2 * points)};
}

}  // namespace

std::vector<StageMemory> estimate_memory(const Case& input) {
  std::vector<StageMemory> stages;
  if (input.bands) {
    stages.push_back({"bands", "bands.mesh",
                      kBase + solver_bytes(input, input.bands->count, input.bands->mesh)});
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
  stages.push_back({"model", "model.mesh",
                    kBase + 2 * solver_bytes(input, orbitals, input.model->mesh) +
                        (input.imported ? 0 : 8e6 * real(orbitals))});
  if (input.calibrates()) stages.push_back({"wall", "wall.metal", full_wave_bytes(8, {})});
  if (input.strip && !maxwell) stages.push_back(strip_memory(*input.strip, *input.model));
  if (input.evolve) stages.push_back(evolve_memory(*input.evolve, orbitals));
  return stages;
}

void require_memory(const parallel::Communicator& comm, const Case& input) {
  const double available = comm.memory_per_rank();
  for (const StageMemory& stage : estimate_memory(input)) {
    const double needed = stage.on_each_of(comm.size());
    if (needed <= available) continue;
    throw InputError(stage.key,
                     fmt::format("the {} stage needs about {} of memory on each rank, and each has "
                                 "{}; make it smaller, or use more nodes",
                                 stage.stage, format_bytes(needed), format_bytes(available)));
  }
}

std::string format_bytes(double bytes) {
  if (bytes < 1e9) return fmt::format("{:.0f} MB", std::ceil(bytes / 1e6));
  return bytes < 1e12 ? fmt::format("{:.1f} GB", bytes / 1e9)
                      : fmt::format("{:.1f} TB", bytes / 1e12);
}

}  // namespace gyrowave::app

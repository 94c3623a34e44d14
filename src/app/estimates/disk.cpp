#include "gyrowave/app/estimates/disk.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/evolve_case.hpp"
#include "gyrowave/app/case/maxwell_case.hpp"
#include "gyrowave/app/estimates/memory.hpp"
#include "gyrowave/app/estimates/modes_needs.hpp"
#include "gyrowave/app/estimates/run_time.hpp"
#include "gyrowave/app/pipeline/stage_settings.hpp"
#include "gyrowave/evolve/lattice/monitors.hpp"
#include "gyrowave/evolve/storage/draft.hpp"
#include "gyrowave/steady/cost.hpp"
#include "gyrowave/strip/maxwell/tile_strip.hpp"
#include "gyrowave/strip/modes/shape.hpp"
#include "gyrowave/transient/stage.hpp"

namespace gyrowave::app {
namespace {

constexpr double kRealBytes = sizeof(double);
constexpr double kComplexBytes = sizeof(Complex);
/// Allowances for HDF5's metadata: that of a small file, and that of each snapshot within
/// evolve.h5.
constexpr double kFileBytes = 4e3;
constexpr double kSnapshotMetadataBytes = 3e3;

double counted(Index n) { return static_cast<double>(n); }

StageDisk bands_disk(const Case& input) {
  constexpr double kMaterialMaps = 0.9e6;  // bytes of ε, μ and κ on 192 × 192 points
  const bands::Settings& settings = input.bands.value();
  const double points = counted(settings.mesh * settings.mesh + settings.path_points);
  const double bands = counted(input.imported ? input.imported->orbitals() : settings.count);
  return {"bands", "bands.mesh", "lower it",
          (input.imported ? 0 : kMaterialMaps) + 2 * kRealBytes * points * (bands + 1)};
}

StageDisk model_disk(const Case& input) {
  constexpr double kTextEntry = 55;  // bytes of a complex number in a Wannier90 file
  constexpr double kNeighbours = 4;  // of a k-point, each with a matrix of overlaps in model.mmn
  // The cells over which a Wannier function is stored; see wannier/orbitals.cpp.
  constexpr Index kWidestRadius = 5;
  const model::Settings& settings = input.model.value();
  const double orbitals = counted(settings.orbitals);
  if (input.imported)
    return {"model", "model.import", "free some space",
            (kComplexBytes + kTextEntry) * orbitals * orbitals *
                counted(std::ssize(input.imported->hoppings))};
  const double points = counted(
      wannier::Functions{std::min<Index>(kWidestRadius, (settings.mesh - 1) / 2), {}}.points());
  return {"model", "model.mesh", "lower it",
          kComplexBytes * orbitals * points * points + kTextEntry *
                                                           counted(settings.mesh * settings.mesh) *
                                                           orbitals * orbitals * (kNeighbours + 1)};
}

StageDisk strip_disk(const Case& input, const model::LatticeModel* model) {
  constexpr double kColumns = 10;  // numbers for each mode in the table of modes
  // Guesses at the number of edge modes at one kx, and at the rows over which one decays to the
  // cutoff of the profiles. The real numbers may be far smaller, so only kLeastShare of the
  // resulting size counts towards refusing a run.
  constexpr double kEdgeModes = 4;
  constexpr double kRowsOfEdgeMode = 1000;
  constexpr double kLeastShare = 0.02;
  const strip::Settings& settings = input.strip.value();
  const double kx = counted(std::ssize(settings.kx));
  const double modes = modes_at_each_kx(input, model);
  const bool only_edge = settings.profiles.which == strip::Profiles::kEdge || modes <= kEdgeModes;
  double rows = settings.infinite ? kRowsOfEdgeMode : counted(2 * settings.half_width + 1);
  if (only_edge && settings.profiles.cutoff > 0) rows = std::min(rows, kRowsOfEdgeMode);
  const double row =
      counted(settings.maxwell ? strip::TileStrip::kSamples * strip::TileStrip::kSamples
                               : input.model.value().orbitals);
  const double profiles =
      settings.profiles.which == strip::Profiles::kNone
          ? 0
          : kComplexBytes * row * rows * kx * (only_edge ? std::min(modes, kEdgeModes) : modes);
  const double table = kx * modes * kColumns * kRealBytes;
  // The journal also has a short random projection of each mode, by which branches are joined.
  const double sketches = kx * modes * kComplexBytes * counted(strip::kSketchSize);
  const double surface =
      settings.infinite ? 2 * kRealBytes * kx * counted(settings.spectral_points) : 0;
  StageDisk disk{"strip", profiles > sketches ? "strip.profiles" : "strip.kx",
                 "store fewer profiles, or take fewer kx or a narrower strip.window",
                 profiles + table + surface + kFileBytes, profiles + table + sketches + kFileBytes};
  if (only_edge && profiles > sketches) disk.least_share = kLeastShare;
  return disk;
}

StageDisk evolve_disk(const Case& input, const model::LatticeModel* model, bool long_run) {
  const transient::Setup* device = input.maxwell ? &input.maxwell->setup : nullptr;
  const evolve::Settings& settings = device != nullptr ? device->settings : input.evolve.value();
  const double orbitals = device != nullptr ? 1 : counted(input.model.value().orbitals);
  const double count = counted(std::ssize(settings.snapshots));
  const double stored =
      counted(device != nullptr ? device->cells.cells() : evolve::nominal_stored_cells(settings));
  const double points = std::pow(counted(evolve::field_samples(settings)), 2);
  const double snapshots = count * stored * kComplexBytes * (orbitals + points);
  // For ParaView: each snapshot's intensity, Re E and |E|, and the x and y of their grids.
  const double view = stored * kRealBytes * (count * (1 + 2 * points) + 2 * (1 + points));
  const double times = counted(evolve::schedule_of(settings).samples_until(settings.until));
  const double samples = times * (kComplexBytes * counted(std::ssize(settings.probes)) +
                                  kRealBytes * counted(std::ssize(settings.lines)));
  const double time_axes = times * kRealBytes * (settings.lines.empty() ? 1 : 2);

  const double cells = counted(2 * settings.half_length + 1) * counted(2 * settings.half_width + 1);
  const double integrals =
      settings.spectrum && device == nullptr
          ? counted(settings.spectrum->points) *
                evolve::Cost(settings, model_size(input, model, 0), {}).signals()
          : 0;
  constexpr double kMostCheckpoints = 3;  // the oldest goes once the newest is complete
  StageDisk disk{
      "evolve",
      size_key(settings),
      "make the domain smaller",
      snapshots + view + samples + time_axes + count * kSnapshotMetadataBytes + kFileBytes,
      snapshots + samples + count * kFileBytes,
      (device != nullptr ? transient::cost_of(*device).checkpoint_bytes
                         : kComplexBytes * (2 * cells * orbitals + integrals)) +
          kFileBytes,
      long_run ? kMostCheckpoints
               : std::min(kMostCheckpoints,
                          std::ceil(settings.until /
                                    settings.checkpoint_every.value_or(settings.until)))};
  // The snapshots leave the journal in batches as evolve.h5 takes them. So the peak is either at
  // the last time step, or at the end, when the samples and one batch are on the disk twice.
  const double at_last_step = disk.journal + disk.checkpoints * disk.checkpoint;
  const double batch =
      std::min(snapshots, evolve::batch_bytes(snapshots) + snapshots / std::max(count, 1.0));
  disk.journal = std::max(samples + batch, at_last_step - (disk.peak() - disk.journal));
  if (samples > std::max(snapshots, disk.checkpoint)) {
    disk.key = "evolve.probe_interval";
    disk.advice = "raise it";
  } else if (snapshots > disk.checkpoint) {
    disk.key = input.resolved.at("evolve").contains("snapshot_every") ? "evolve.snapshot_every"
                                                                      : "evolve.snapshots";
    disk.advice = "take fewer snapshots, lower evolve.field_samples, or set [evolve.region]";
  }
  return disk;
}

StageDisk device_disk(const DeviceCase& given) {
  constexpr double kNumbersOfRod = 9;  // in device.h5, apart from its corners
  double numbers = 0;
  for (const device::Rod& rod : given.device.rods)
    numbers += kNumbersOfRod + 2 * counted(std::ssize(rod.shape.corners));
  return {"device", given.size_key(), "make the device smaller", kRealBytes * numbers + kFileBytes};
}

StageDisk steady_disk(const DeviceCase& given) {
  const steady::Settings& settings = given.steady.value();
  const double bytes = steady::cost_of(given.device, settings).file_bytes + kFileBytes;
  if (settings.maps.empty())
    return {"steady", "steady.frequencies", "take fewer frequencies", bytes, bytes};
  return {"steady", "steady.maps", "store fewer maps, or lower steady.map_resolution", bytes,
          bytes};
}

}  // namespace

StageDisk estimate_disk(const Case& input, const model::LatticeModel* model,
                        const std::string& stage, bool long_run) {
  if (stage == "bands") return bands_disk(input);
  if (stage == "model") return model_disk(input);
  if (stage == "strip") return strip_disk(input, model);
  if (stage == "evolve") return evolve_disk(input, model, long_run);
  if (stage == "device") return device_disk(*input.device);
  if (stage == "steady") return steady_disk(*input.device);
  if (stage == "modes") return needs_of_modes(input).disk;
  return {stage, stage, "free some space", kFileBytes};
}

std::vector<StageDisk> estimate_disk(const Case& input, const model::LatticeModel* model,
                                     bool long_run) {
  std::vector<StageDisk> stages;
  for (const std::string& stage : stages_of(input))
    stages.push_back(estimate_disk(input, model, stage, long_run));
  return stages;
}

double peak_disk_bytes(const std::vector<StageDisk>& stages) {
  double kept = 0;
  double peak = 0;
  for (const StageDisk& stage : stages) {
    peak = std::max(peak, kept + stage.peak());
    kept += stage.kept();
  }
  return peak;
}

void require_disk(const std::vector<std::pair<StageDisk, StageOnDisk>>& stages, double free) {
  double taken = 0;  // by the stages before
  for (const auto& [stage, there] : stages) {
    // What an earlier result already holds need not be written to the journal again.
    const double inherited =
        there.extends ? stage.journal * std::min(there.result / stage.result, 1.0) : 0;
    const double needed = taken + stage.least_share * stage.peak() - there.journal - inherited;
    if (needed > free) {
      throw InputError(
          stage.key,
          fmt::format("the run needs about {} more disk space by the end of the {} "
                      "stage, and {} is free; {}, or choose another output folder",
                      format_bytes(needed), stage.stage, format_bytes(free), stage.advice));
    }
    taken += stage.least_share * stage.kept() - there.journal - there.result;
  }
}

}  // namespace gyrowave::app

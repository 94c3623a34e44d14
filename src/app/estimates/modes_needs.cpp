#include "gyrowave/app/estimates/modes_needs.hpp"

#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/evolve_case.hpp"
#include "gyrowave/app/case/modes_case.hpp"
#include "gyrowave/evolve/modal/cost.hpp"
#include "gyrowave/modes/device/cost.hpp"

namespace gyrowave::app {
namespace {

StageDisk disk_of_modes(double bytes, double journal_bytes) {
  constexpr double kRecordBytes = 1e5;   // an allowance for the settings and HDF5's own records
  constexpr double kCertainShare = 0.1;  // since the number of modes is a guess
  return {"modes",
          "modes.fields",
          "store fewer fields",
          bytes + kRecordBytes,
          journal_bytes + kRecordBytes,
          0,
          0,
          kCertainShare};
}

ModesNeeds needs_of_device_modes(const DeviceCase& given, const modes::DeviceSettings& settings) {
  constexpr double kRanksOnTiles =
      4;  // about how many can share the few kinds of tile of a crystal
  const modes::DeviceCost cost = modes::cost_of(given.device, settings);
  const double unshared = cost.slice_seconds / cost.slices;  // a slice is solved by one rank
  return {{"modes", given.size_key(), cost.bytes_per_rank, cost.bytes_per_slice},
          disk_of_modes(cost.file_bytes, cost.file_bytes),
          {"modes", cost.tile_seconds + cost.slice_seconds - unshared,
           std::max(cost.slices, kRanksOnTiles), unshared}};
}

ModesNeeds needs_of_lattice_modes(const Case& input, const ModesCase& given) {
  constexpr double kMarkerSeconds = 4e-3;  // for each orbital of the domain, in a wide gap
  constexpr double kRanksOnMarker = 64;    // a safe share of its hundreds of independent parts
  const evolve::Settings& domain = given.domain.value();
  const evolve::Rectangle cells{{-domain.half_length, domain.half_length + 1},
                                {-domain.half_width, domain.half_width + 1}};
  const evolve::ModelSize model = model_size(input, nullptr, 0);
  const double orbitals = static_cast<double>(cells.cells()) * model.orbitals;
  // One branch of edge modes that crosses the gap has about a mode for every two cells of wall.
  const auto count =
      static_cast<double>(cells.columns.size() + (domain.periodic ? 0 : cells.rows.size()));
  const evolve::ModesCost cost = evolve::modes_cost(cells, domain.periodic, model, count);
  const double marker = given.invariant_at ? kMarkerSeconds * orbitals : 0;
  const double unshared = cost.seconds / cost.slices;
  return {{"modes", size_key(domain), cost.bytes_per_rank, cost.shared_bytes},
          disk_of_modes(sizeof(Complex) * orbitals *
                            std::min(count, static_cast<double>(given.settings.fields)),
                        0),
          {"modes", cost.seconds - unshared + marker,
           marker > cost.seconds ? kRanksOnMarker : cost.slices, unshared}};
}

}  // namespace

ModesNeeds needs_of_modes(const Case& input) {
  return input.device ? needs_of_device_modes(*input.device, input.modes->settings)
                      : needs_of_lattice_modes(input, *input.modes);
}

}  // namespace gyrowave::app

#include "gyrowave/modes/device/slice_solver.hpp"

#include <fmt/format.h>

namespace gyrowave::modes {

TiledDevice& SliceSolver::tiles_for(const parallel::Communicator& comm, Interval band,
                                    TiledDevice::Mesh mesh) {
  std::erase_if(tiled_, [&](const auto& entry) { return entry.second.band().low != band.low; });
  comm.agree([&] { tiled_.try_emplace(mesh, device_, settings_, band, mesh); });
  return tiled_.at(mesh);
}

std::vector<WindowSlice> SliceSolver::plan(const parallel::Communicator& comm, Reporter& reporter) {
  const std::vector<Interval> bands = bands_of_window(device_, settings_.window);
  const bool from_zero = inertia_counts_from_zero(device_, settings_.window.high);
  const Index static_fields = device_.te ? 1 : 0;  // a uniform H
  std::vector<WindowSlice> slices;
  Index total = 0;
  bool is_lowest = false;
  for (std::size_t i = 0; !is_lowest; ++i) {
    TiledDevice& tiled = tiles_for(comm, with_margins(bands[i]), TiledDevice::Mesh::kUsual);
    if (tiled.layout().tiles.empty()) throw InputError("device.metal", "it fills the whole device");
    const std::vector<TileForms>& forms = tiled.forms(comm, kCountingDegree);
    std::vector<WindowSlice> of_band;
    comm.on_root([&] {
      DevicePencil pencil(tiled, forms);
      const Index below = pencil.count_below(bands[i].low);
      total += pencil.count_below(bands[i].high) - below;
      if (total > kMostDeviceModes)
        throw InputError(
            "modes.window",
            fmt::format("it holds at least {} modes, and the limit is {}; make it narrower", total,
                        kMostDeviceModes));
      is_lowest = i + 1 == bands.size() || (from_zero && below <= static_fields);
      of_band = slices_of_band(pencil, bands[i], {is_lowest, i == 0});
    });
    comm.broadcast(of_band);
    comm.broadcast(is_lowest);
    slices.insert(slices.begin(), of_band.begin(), of_band.end());
    reporter.progress(
        "counting the modes",
        is_lowest ? 1 : static_cast<double>(i + 1) / static_cast<double>(bands.size()));
  }
  return slices;
}

std::vector<Index> SliceSolver::modes_to_map(const WindowSlice& slice,
                                             const std::vector<double>& frequencies) const {
  const double overlap = overlap_at(settings_, slice.own.high);
  std::vector<Index> modes;
  Index kept = settings_.fields;
  for (Index i = 0; i < std::ssize(frequencies); ++i) {
    if (!settings_.window.contains(frequencies[i])) continue;
    modes.push_back(i);
    // A mode near an end may be taken from the neighbouring slice, so another must be at hand.
    if (std::min(frequencies[i] - slice.own.low, slice.own.high - frequencies[i]) < overlap) ++kept;
  }
  std::ranges::stable_sort(
      modes, {}, [&](Index i) { return std::abs(frequencies[i] - settings_.window.middle()); });
  modes.resize(std::min(kept, std::ssize(modes)));
  return modes;
}

void SliceSolver::solve(const parallel::Communicator& comm, const WindowSlice& slice,
                        bool with_maps, const io::Journal& journal, Index number) {
  struct Attempt {
    TiledDevice::Mesh mesh;
    Index first_degree;
    Index last_degree;
  };
  // Beyond degree 14 a finer mesh gains more, as it does for the steady state.
  constexpr std::array kAttempts{Attempt{TiledDevice::Mesh::kUsual, kCountingDegree, 14},
                                 Attempt{TiledDevice::Mesh::kFine, 10, tiles::kHighestDegree}};
  // Polynomials converge exponentially, and the change from the degree before then far exceeds the
  // error. At a corner the error falls only as a power of the degree, and may be twice the change.
  constexpr double kErrorPerChangeAtCorners = 2;
  // Where a permeability is negative, the mesh may have surface modes that no degree or finer mesh
  // removes. So the search gives up early there.
  constexpr Index kLastDegreeIfIndefinite = 12;
  const double tolerance = settings_.tolerance_at(slice.own.low);
  const bool numbered = inertia_numbers_modes(device_, slice.own.middle());

  const auto save = [&](const DevicePencil& pencil, const RangeModes& found, double error) {
    const std::vector<double>& frequencies = found.spectrum.frequencies;
    SolvedSlice solved{found.spectrum, {}, {}, error, pencil.forms().front().unknowns.degree,
                       pencil.size()};
    std::vector<double> norms;
    for (Index i = 0; i < std::ssize(frequencies); ++i) {
      const MeasuredMode mode = measure_mode(pencil, frequencies[i], found.vectors.col(i));
      solved.modes.push_back(mode.resonance);
      solved.decay_rates.push_back(mode.decay_rate);
      norms.push_back(mode.norm);
    }
    if (with_maps) solved.mapped = modes_to_map(slice, frequencies);
    save_slice(journal, number, solved, settings_.grid,
               [&](Index i) { return map_of_mode(pencil, found.vectors.col(i), norms[i]); });
  };

  double error = std::numeric_limits<double>::infinity();
  for (const Attempt& attempt : kAttempts) {
    TiledDevice& tiled = tiles_for(comm, slice.band, attempt.mesh);
    RangeSpectrum before;
    for (Index degree = attempt.first_degree; degree <= attempt.last_degree; degree += 2) {
      const std::vector<TileForms>& forms = tiled.forms(comm, degree);
      comm.on_root([&] {
        DevicePencil pencil(tiled, forms);
        const RangeModes found = modes_in_range(pencil, slice.range);
        if (degree > attempt.first_degree)
          error =
              kReductionShare * tolerance + (tiled.has_corners() ? kErrorPerChangeAtCorners : 1) *
                                                largest_change(before, found.spectrum, numbered);
        if (error <= tolerance) save(pencil, found, error);
        before = found.spectrum;
      });
      comm.broadcast(error);
      if (error <= tolerance) return;
      if (!numbered && degree >= kLastDegreeIfIndefinite)
        throw Error(
            fmt::format("they still change by {:.2g} with the degree, which is above "
                        "modes.tolerance. A rod's permeability is "
                        "negative here, and the mesh may have false modes on its surface; narrow "
                        "the window, or use a sweep of [steady]",
                        error));
    }
  }
  throw Error(fmt::format(
      "their error is still {:.2g} on the finest mesh, which is above modes.tolerance", error));
}

}  // namespace gyrowave::modes

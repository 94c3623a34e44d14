#include "gyrowave/bands/band_sets.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gyrowave/core/error.hpp"
#include "gyrowave/zone/detailed_survey.hpp"
#include "gyrowave/zone/symmetry_points.hpp"
#include "gyrowave/zone/valleys.hpp"

namespace gyrowave::bands {
namespace {

constexpr const char* kWilsonKey = "bands.wilson_bands";
constexpr const char* kValleyKey = "bands.valley_bands";

std::string name_of_set(const BandSet& set) {
  return set.count() == 1 ? fmt::format("band {}", set.first)
                          : fmt::format("bands {} to {}", set.first, set.last);
}

/// Throws InputError unless the set consists of whole groups of touching bands.
void require_isolated(const zone::Survey& survey, const BandSet& set, const char* key,
                      const char* quantity) {
  const auto group_of = [&](Index band) {
    return *std::ranges::find_if(survey.groups, [&](const zone::BandGroup& group) {
      return band <= group.first + group.count;
    });
  };
  const zone::BandGroup lowest = group_of(set.first);
  const zone::BandGroup highest = group_of(set.last);
  const BandSet whole{lowest.first + 1, highest.first + highest.count};
  if (highest.closed && whole.count() == set.count()) return;

  const Index below = whole.first < set.first ? set.first - 1 : set.last;
  const bool unresolved = std::ranges::count(survey.unresolved, below) > 0;
  throw InputError(
      key, fmt::format("bands {} and {} {}, so the set of {} has no {}; {}", below, below + 1,
                       unresolved ? "come too close to be told apart on this bands.mesh" : "touch",
                       name_of_set(set), quantity,
                       highest.closed
                           ? "the smallest isolated set that contains it is " + name_of_set(whole)
                           : "no isolated set within bands.count contains it"));
}

/// A set of bands as one group, with its flux through each plaquette of the refined mesh.
struct JoinedGroups {
  zone::BandGroup group;
  std::vector<zone::FluxCell> cells;
};

JoinedGroups join_groups(const zone::DetailedSurvey& detailed, const BandSet& set) {
  const std::vector<zone::BandGroup>& groups = detailed.survey.groups;
  RealVector inside = RealVector::Zero(std::ssize(groups));
  int chern = 0;
  for (Index g = 0; g < inside.size(); ++g) {
    if (groups[g].first + 1 < set.first || groups[g].first >= set.last) continue;
    inside[g] = 1;
    chern += groups[g].chern.value_or(0);
  }
  JoinedGroups joined{{set.first - 1, set.count(), true, chern}, detailed.flux.cells};
  for (zone::FluxCell& cell : joined.cells)
    cell.flux = RealVector::Constant(1, inside.dot(cell.flux));
  return joined;
}

}  // namespace

void check_band_sets(const Settings& settings, const Lattice& lattice, Index available,
                     bool complete) {
  const auto check = [&](const std::vector<BandSet>& sets, const char* key) {
    for (const BandSet& set : sets) {
      if (set.first < 1 || set.count() < 1)
        throw InputError(key, "a set needs at least one band, and bands are counted from 1");
      if (set.last > available) {
        throw InputError(
            key, complete
                     ? fmt::format("there is no band {}; the model has {}", set.last, available)
                     : fmt::format("band {} is beyond bands.count = {}", set.last, available));
      }
      if (settings.mesh == 0)
        throw InputError(key, "it needs a mesh over the zone, but bands.mesh is 0");
    }
  };
  check(settings.wilson_bands, kWilsonKey);
  check(settings.valley_bands, kValleyKey);
  if (!settings.valley_bands.empty() && !zone::has_valleys(lattice)) {
    throw InputError(kValleyKey,
                     "this lattice has no K points, and so no valleys; they need a triangular "
                     "lattice, with vectors that are right to five digits");
  }
}

void survey_with_sets(const parallel::Communicator& comm, const zone::BlochSolver& solver,
                      const Settings& settings, Index count, Reporter& reporter, Bands& bands) {
  zone::DetailedSurvey detailed =
      zone::survey_in_detail(comm, solver, settings.mesh, count, reporter, zone::Wilson::kLoops);
  for (const BandSet& set : settings.wilson_bands)
    require_isolated(detailed.survey, set, kWilsonKey, "Wilson loop");
  for (const BandSet& set : settings.valley_bands)
    require_isolated(detailed.survey, set, kValleyKey, "valley Chern number");

  for (const BandSet& set : settings.wilson_bands) {
    const auto [group, cells] = join_groups(detailed, set);
    zone::WilsonLoops loops = zone::wilson_spectrum(solver, detailed.states, group, cells);
    if (loops.chern.front() != group.chern) {
      reporter.warn(
          fmt::format("the Wilson loops give {} the Chern number {}, and the Berry flux {}; a "
                      "finer mesh settles it",
                      name_of_set(set), loops.chern.front().value_or(0), group.chern.value_or(0)));
    }
    bands.wilson_sets.push_back({set, std::move(loops)});
  }
  for (const BandSet& set : settings.valley_bands) {
    const auto [group, cells] = join_groups(detailed, set);
    bands.valleys.push_back({set, zone::valley_chern(comm, solver, group, cells)});
  }
  bands.survey = std::move(detailed.survey);
}

void write_band_sets(io::File& file, const Bands& bands) {
  for (std::size_t i = 0; i < bands.wilson_sets.size(); ++i) {
    const auto& [set, loops] = bands.wilson_sets[i];
    const std::string group = fmt::format("wilson_sets/{}/", i);
    file.write(group + "bands", std::vector{set.first, set.last}, "first and last band");
    file.write(group + "k2", loops.k2, "reciprocal vectors");
    file.write(group + "centres", {loops.centres.cols(), loops.centres.rows()},
               loops.centres.data(), "cells");
  }
  if (bands.valleys.empty()) return;
  std::vector<Index> limits;
  std::vector<double> chern;
  for (const ValleyChern& valley : bands.valleys) {
    limits.insert(limits.end(), {valley.bands.first, valley.bands.last});
    chern.insert(chern.end(), valley.chern.begin(), valley.chern.end());
  }
  const Vec2 k = bands.lattice.zone_corners().front();
  file.write("valleys/k", std::vector<Vec2>{k, -k}, "reciprocal vectors");
  file.write("valleys/bands", {std::ssize(bands.valleys), 2}, limits.data(), "first and last band");
  file.write("valleys/chern", {std::ssize(bands.valleys), 2}, chern.data(), "1");
}

}  // namespace gyrowave::bands

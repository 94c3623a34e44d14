#include "gyrowave/strip/strip.hpp"

#include <fmt/core.h>

#include "gyrowave/core/error.hpp"

namespace gyrowave::strip {
namespace {

/// Collective: every rank's modes, without their profiles.
std::vector<Mode> gather_modes(const parallel::Communicator& comm, const std::vector<Mode>& mine) {
  std::vector<double> flat;
  for (const Mode& m : mine) {
    flat.insert(flat.end(), {m.kx, m.frequency, m.growth_rate, static_cast<double>(m.side),
                             m.velocity, m.position});
  }
  flat = comm.concatenate(flat);
  std::vector<Mode> all;
  for (auto x = flat.begin(); x != flat.end(); x += 6) {
    all.push_back({x[0], x[1], x[2], static_cast<Side>(std::lround(x[3])), x[4], x[5], {}});
  }
  return all;
}

void write_modes(io::File& file, const std::vector<Mode>& modes) {
  const auto column = [&](const std::string& name, double Mode::*member, const std::string& units) {
    std::vector<double> values;
    values.reserve(modes.size());
    for (const Mode& mode : modes) values.push_back(mode.*member);
    file.write("modes/" + name, values, units);
  };
  column("kx", &Mode::kx, "radians per cell");
  column("frequency", &Mode::frequency, "2πc/a");
  column("growth_rate", &Mode::growth_rate, "c/a");
  column("velocity", &Mode::velocity, "c");
  column("position", &Mode::position, "half widths");
  std::vector<Index> sides;
  sides.reserve(modes.size());
  for (const Mode& mode : modes) sides.push_back(static_cast<Index>(mode.side));
  file.write("modes/side", sides, "-1 bottom, 0 bulk, 1 top");
}

/// Each rank writes the profiles that it solved.
void write_profiles(io::File& file, const Geometry& geometry, const std::vector<Mode>& mine) {
  const Index first_mode = file.comm().sum_below(std::ssize(mine));
  std::vector<Index> owners;
  std::vector<Complex> entries;
  for (Index i = 0; i < std::ssize(mine); ++i) {
    const Matrix& profile = mine[i].profile;
    if (profile.size() > 0) owners.push_back(first_mode + i);
    entries.insert(entries.end(), profile.data(), profile.data() + profile.size());
  }
  const Index count = std::ssize(owners);
  const Index first = file.comm().sum_below(count);
  const Index total = std::lround(file.comm().sum(static_cast<double>(count)));
  const Index rows = geometry.rows().size();
  const Index orbitals = geometry.model().orbitals();
  file.declare<Index>("profiles/mode", {total}, "index into modes");
  file.write_slab("profiles/mode", {{first}, {count}}, owners.data());
  file.declare<Complex>("profiles/amplitude", {total, rows, orbitals}, "1");
  file.write_slab("profiles/amplitude", {{first, 0, 0}, {count, rows, orbitals}}, entries.data());
  file.set_integer("profiles/amplitude", "first_row", geometry.rows().begin);
}

/// The range of each bulk band at each kx.
void write_projected_bands(io::File& file, const model::LatticeModel& model) {
  constexpr Index kAlong = 129;
  constexpr Index kAcross = 48;
  const model::BulkSolver bulk(model);
  const RealVector kx = RealVector::LinSpaced(kAlong, -kPi, kPi);
  const std::vector<Matrix> ranges = file.comm().map(kAlong, [&](Index i) -> Matrix {
    RealMatrix frequencies(kAcross, model.orbitals());
    for (Index j = 0; j < kAcross; ++j) {
      frequencies.row(j) = bulk.frequencies({kx[i] / kTwoPi, static_cast<double>(j) / kAcross});
    }
    return (RealMatrix(2, model.orbitals()) << frequencies.colwise().minCoeff(),
            frequencies.colwise().maxCoeff())
        .finished();
  });
  std::vector<double> flat;
  for (const Matrix& range : ranges) {
    for (const Complex edge : range.reshaped()) flat.push_back(edge.real());
  }
  file.write("bulk/kx", {kAlong}, kx.data(), "radians per cell");
  file.write("bulk/range", {kAlong, model.orbitals(), 2}, flat.data(), "2πc/a");
}

}  // namespace

Strip run(const parallel::Communicator& comm, const model::LatticeModel& model,
          const std::vector<model::TopologicalGap>& gaps, const Settings& settings, io::File& file,
          Reporter& reporter) {
  const Geometry geometry(model, settings.half_width, settings.cut);
  const parallel::Range share = parallel::share(std::ssize(settings.kx), comm.rank(), comm.size());
  std::vector<Mode> mine;
  comm.agree([&] {
    for (Index i = share.begin; i < share.end; ++i) {
      for (Mode& mode : solve_modes(geometry, settings.kx[i], settings.window)) {
        const bool wanted = settings.profiles == Profiles::kAll ||
                            (settings.profiles == Profiles::kEdge && mode.side != Side::kBulk);
        if (!wanted) mode.profile = Matrix();
        mine.push_back(std::move(mode));
      }
      reporter.progress(
          "kx sweep", static_cast<double>(i + 1 - share.begin) / static_cast<double>(share.size()));
    }
  });
  Strip result{gather_modes(comm, mine), {}};
  file.write("kx", settings.kx, "radians per cell");
  write_modes(file, result.modes);
  write_profiles(file, geometry, mine);
  write_projected_bands(file, model);

  if (!settings.census) return result;
  for (const model::TopologicalGap& gap : gaps) {
    const Census& census =
        result.census.emplace_back(count_chiral_modes(comm, model, settings.cut, gap));
    if (census.agrees()) continue;
    reporter.warn(
        fmt::format("the gap above band {} has Chern number {}, but {} (top) and {} (bottom) "
                    "chiral modes were counted; it may be too narrow to hold them to a wall",
                    gap.above, gap.chern, census.top.net(), census.bottom.net()));
  }
  return result;
}

}  // namespace gyrowave::strip

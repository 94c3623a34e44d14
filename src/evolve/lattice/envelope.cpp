#include "gyrowave/evolve/lattice/envelope.hpp"
#include "gyrowave/parallel/groups.hpp"
#include "gyrowave/strip/lattice/geometry.hpp"

namespace gyrowave::evolve {

namespace {

/// Collective: the strip's mode that carries the envelope, with the rows of its profile that lie in
/// this rank's tile. The strip is solved once and the rows are sent out, since different processors
/// might choose different phases.
strip::Mode carrier_on_tile(const Domain& domain, const Settings& settings,
                            const Envelope& envelope) {
  const parallel::Communicator& comm = domain.comm();
  const strip::Geometry geometry(domain.model(), settings.half_width, settings.cut);
  const parallel::Groups solvers(comm, 1, geometry.useful_ranks(comm.size()));
  strip::Mode mode;
  std::map<int, Matrix> pieces;
  solvers.run([&] {
    mode = strip::nearest_mode(geometry, envelope.kx, envelope.frequency, solvers.comm());
    const Range solved = Range{0, mode.profile.cols()}.shifted(
        geometry.rows().begin + solvers.comm().sum_below(mode.profile.cols()));
    for (int rank = 0; rank < comm.size(); ++rank) {
      if (const Range both = solved & domain.tiling().tile(rank).rows; both.size() > 0)
        pieces[rank] = mode.profile.middleCols(both.begin - solved.begin, both.size());
    }
  });
  mode.profile.resize(0, 0);
  comm.broadcast(mode);
  for (const auto& [sender, piece] : comm.deliver(pieces)) append_columns(mode.profile, piece);
  return mode;
}

}  // namespace

strip::Mode launch_envelope(const Domain& domain, const Settings& settings,
                            const Envelope& envelope, std::span<Complex> state) {
  strip::Mode mode = carrier_on_tile(domain, settings, envelope);
  const View a = domain.half(state, 0);
  const View rate = domain.half(state, 1);
  const Index first_row = domain.tile().rows.begin;
  for_each_site(domain.tile(), domain.orbitals(), [&](Site site) {
    if (!domain.layout().is_free(site)) return;
    // With periodic ends, the columns are counted so that the envelope is cut off opposite its
    // peak.
    const Index middle = std::lround(envelope.centre);
    const auto m = static_cast<double>(middle + domain.layout().home({site.cell.m - middle, 0}).m);
    const Complex value = mode.profile(site.orbital, site.cell.n - first_row) *
                          phase(m * envelope.kx) /
                          std::cosh(envelope.width * (m - envelope.centre));
    a(site.cell, site.orbital) = value;
    rate(site.cell, site.orbital) = kI * kTwoPi * mode.frequency * value;
  });
  return mode;
}

}  // namespace gyrowave::evolve

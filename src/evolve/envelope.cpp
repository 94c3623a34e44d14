#include "gyrowave/evolve/envelope.hpp"
#include "gyrowave/strip/geometry.hpp"

namespace gyrowave::evolve {

strip::Mode launch_envelope(const Domain& domain, const Settings& settings,
                            const Envelope& envelope, std::span<Complex> state) {
  // One rank solves, so that every tile has the same phase on any mix of processors.
  strip::Mode mode;
  Matrix header(3, 1);
  domain.comm().on_root([&] {
    mode = strip::nearest_mode(strip::Geometry(domain.model(), settings.half_width, settings.cut),
                               envelope.kx, envelope.frequency);
    header << mode.frequency, mode.velocity, static_cast<double>(mode.side);
  });
  domain.comm().broadcast(header);
  domain.comm().broadcast(mode.profile);
  mode.kx = envelope.kx;
  mode.frequency = header(0).real();
  mode.velocity = header(1).real();
  mode.side = static_cast<strip::Side>(std::lround(header(2).real()));

  const View a = domain.half(state, 0);
  const View rate = domain.half(state, 1);
  const Index first_row = domain.tiling().whole().rows.begin;
  for_each_site(domain.tile(), domain.orbitals(), [&](Site site) {
    if (!domain.layout().is_free(site)) return;
    // With periodic ends, the seam is put opposite the peak.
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

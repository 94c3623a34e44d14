#include "gyrowave/compat/evolve.hpp"

namespace gyrowave::evolve {

Evolution run(const model::LatticeModel& model, const wannier::Functions& functions,
              const Settings& settings, io::Journal& journal, const parallel::StopRule& stop,
              io::File& file, Reporter& reporter) {
  const SolvedEvolution evolution = compute(model, functions, settings, {journal, reporter, stop});
  write(file, evolution);
  return static_cast<const Evolution&>(evolution);
}

Index samples_until(const Settings& settings, double t) {
  return schedule_of(settings).samples_until(t);
}

void declare_snapshots(io::File& file, const Layout& layout, const Settings& settings,
                       Index count) {
  declare_snapshots(file, snapshot_grid(layout, settings), count);
}

void write_checkpoint(io::File& file, const Domain& domain, const Progress& progress,
                      std::span<const Complex> state) {
  write_checkpoint(file, domain.state_layout(), progress, state);
}

std::optional<Progress> read_checkpoint(const std::filesystem::path& path, const Domain& domain,
                                        const Integrals& shape, std::span<Complex> state) {
  return read_checkpoint(path, domain.state_layout(), shape, state);
}

Scattering write_spectrum(io::File& file, const Spectrum& spectrum,
                          const SpectrumSettings& settings, double energy_left,
                          Reporter& reporter) {
  Scattering scattering = scattering_of(spectrum, settings, energy_left, reporter);
  write_spectrum(file, spectrum, settings, scattering);
  return scattering;
}

void Archive::add_snapshot(System& system, const wannier::Functions& functions, double time,
                           std::span<const Complex> state) {
  History::add_snapshot(time, [&](io::File& file) {
    return write_snapshot(file, system, functions, settings_, time, state);
  });
}

std::vector<Snapshot> Archive::assemble(io::File& file, const Layout& layout) const {
  copy_to(file, snapshot_grid(layout, settings_), [] {});
  return totals();
}

}  // namespace gyrowave::evolve

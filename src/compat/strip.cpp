#include "gyrowave/compat/strip.hpp"

namespace gyrowave::strip {
namespace {

Strip written_to(io::File& file, const SolvedStrip& strip) {
  write(file, strip);
  return static_cast<const Strip&>(strip);
}

}  // namespace

Strip run(const model::LatticeModel& model, const std::vector<model::TopologicalGap>& gaps,
          const Settings& settings, const io::Journal& journal, const parallel::StopRule& stop,
          io::File& file, Reporter& reporter) {
  return written_to(file, compute(model, gaps, settings, {journal, reporter, stop}));
}

Strip run(const crystal::Crystal& crystal, const zone::BlochSolver& /*bulk*/,
          const Settings& settings, const io::Journal& journal, const parallel::StopRule& stop,
          io::File& file, Reporter& reporter) {
  return written_to(file, compute(crystal, {}, settings, {journal, reporter, stop}));
}

void sweep_kx(const Section& section, const Settings& settings, const KxSolver& solve,
              const io::Journal& journal, const parallel::StopRule& stop, Reporter& reporter) {
  sweep_kx(section,
           {settings.kx, settings.infinite ? std::nullopt : settings.window, settings.ranks_per_kx},
           solve, {journal, reporter, stop});
}

std::vector<Mode> SweepStore::assemble(io::File& file, const std::vector<double>& kx,
                                       const std::string& name, Index orbitals) const {
  std::vector<Mode> all = modes(kx);
  write(file, all, name, orbitals);
  return all;
}

}  // namespace gyrowave::strip

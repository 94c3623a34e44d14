// The evolve stage as release 0.1 offered it. New programs use evolve/stage.hpp.
#pragma once

#include "gyrowave/evolve/lattice/snapshot.hpp"
#include "gyrowave/evolve/stage.hpp"
#include "gyrowave/evolve/storage/view.hpp"

namespace gyrowave::evolve {

/// This is `compute` and then `write`.
Evolution run(const model::LatticeModel& model, const wannier::Functions& functions,
              const Settings& settings, io::Journal& journal, const parallel::StopRule& stop,
              io::File& file, Reporter& reporter);

Index samples_until(const Settings& settings, double t);

void declare_snapshots(io::File& file, const Layout& layout, const Settings& settings, Index count);

void write_checkpoint(io::File& file, const Domain& domain, const Progress& progress,
                      std::span<const Complex> state);
std::optional<Progress> read_checkpoint(const std::filesystem::path& path, const Domain& domain,
                                        const Integrals& shape, std::span<Complex> state);

Scattering write_spectrum(io::File& file, const Spectrum& spectrum,
                          const SpectrumSettings& settings, double energy_left, Reporter& reporter);

class Picture : public ViewWriter {
 public:
  Picture(io::File& file, const Layout& layout, const Settings& settings)
      : ViewWriter(file, snapshot_grid(layout, settings)) {}
};

class Archive : public History {
 public:
  /// It refers to the settings.
  Archive(io::Journal& journal, const Settings& settings)
      : History(journal, schedule_of(settings)), settings_(settings) {}

  void add_snapshot(System& system, const wannier::Functions& functions, double time,
                    std::span<const Complex> state);
  std::vector<Snapshot> assemble(io::File& file, const Layout& layout) const;

 private:
  const Settings& settings_;
};

}  // namespace gyrowave::evolve

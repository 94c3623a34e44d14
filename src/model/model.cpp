#include "gyrowave/model/model.hpp"

#include <fmt/format.h>
#include "gyrowave/model/methods.hpp"

namespace gyrowave::model {

Model build(const parallel::Communicator& comm, bands::SolverCache& solvers,
            const Settings& settings, Reporter& reporter) {
  Model model = settings.method == Method::kStable
                    ? build_stable(comm, solvers, settings, reporter)
                    : build_perturbative(comm, solvers, settings, reporter);
  for (std::size_t n = 0; n < model.moments.spreads.size(); ++n) {
    const double spread = model.moments.spreads[n];
    if (spread < 0.6 * model.lattice_model.lattice.area()) continue;
    reporter.warn(
        fmt::format("orbital {} is poorly localised: its spread is {:.2f}, and a cell's area "
                    "{:.2f}. Try more orbitals, or other ones",
                    n + 1, spread, model.lattice_model.lattice.area()));
  }
  return model;
}

Model adopt(const parallel::Communicator& comm, const LatticeModel& imported, Index mesh,
            Reporter& reporter) {
  Model model;
  model.lattice_model = imported;
  model.certificate = examine(comm, imported, mesh, reporter);
  return model;
}

Model adopt(const parallel::Communicator& comm, const LatticeModel& imported, zone::Survey survey) {
  Model model;
  model.lattice_model = imported;
  model.certificate = examine(comm, imported, std::move(survey));
  return model;
}

double largest_reach(const Lattice& lattice, Index mesh) {
  return std::min(
      5 * std::sqrt(lattice.area()),
      0.4 * static_cast<double>(mesh) * std::min(lattice.spacing(0), lattice.spacing(1)));
}

}  // namespace gyrowave::model

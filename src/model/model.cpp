#include "gyrowave/model/model.hpp"

#include "gyrowave/model/methods.hpp"

namespace gyrowave::model {

Model build(const parallel::Communicator& comm, bands::SolverCache& solvers,
            const Settings& settings, Reporter& reporter) {
  return settings.method == Method::kStable ? build_stable(comm, solvers, settings, reporter)
                                            : build_perturbative(comm, solvers, settings, reporter);
}

double largest_reach(const Lattice& lattice, Index mesh) {
  return std::min(
      5 * std::sqrt(lattice.area()),
      0.4 * static_cast<double>(mesh) * std::min(lattice.spacing(0), lattice.spacing(1)));
}

}  // namespace gyrowave::model

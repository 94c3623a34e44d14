#include "gyrowave/model/model.hpp"

#include <fmt/format.h>
#include "gyrowave/bands/dispersion.hpp"
#include "gyrowave/model/methods.hpp"

namespace gyrowave::model {

Model build(const parallel::Communicator& comm, bands::SolverCache& solvers,
            const Settings& settings, Reporter& reporter) {
  // A spread above this share of the cell's area gets a warning. For comparison, the widest
  // function of the paper's model has 0.33.
  constexpr double kLargestSpread = 0.6;
  Model model = settings.method == Method::kStable
                    ? build_stable(comm, solvers, settings, reporter)
                    : build_perturbative(comm, solvers, settings, reporter);
  for (std::size_t n = 0; n < model.moments.spreads.size(); ++n) {
    const double spread = model.moments.spreads[n];
    if (spread < kLargestSpread * model.lattice_model.lattice.area()) continue;
    reporter.warn(
        fmt::format("orbital {} is poorly localised: its spread is {:.2f}, and a cell's area "
                    "{:.2f}. Try more orbitals, or other ones",
                    n + 1, spread, model.lattice_model.lattice.area()));
  }
  const zone::Survey& frozen = model.certificate.crystal_survey;
  if (settings.magnetic) {
    if (const std::optional<zone::Gap> gap = bands::gap_with_dispersion(solvers.crystal(), frozen))
      model.certificate.remarks.push_back(bands::describe_dispersion(*gap, frozen));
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
  // A limit on the cost: the hoppings, and so the unknowns of the fit, grow as the reach squared.
  constexpr double kMostCells = 5;
  // A mesh of n points cannot tell the cell R from R − n, so hoppings must stay safely under n/2.
  constexpr double kShareOfMesh = 0.4;
  return std::min(
      kMostCells * std::sqrt(lattice.area()),
      kShareOfMesh * static_cast<double>(mesh) * std::min(lattice.spacing(0), lattice.spacing(1)));
}

}  // namespace gyrowave::model

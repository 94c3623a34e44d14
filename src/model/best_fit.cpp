#include "gyrowave/model/best_fit.hpp"

#include <numeric>
#include "gyrowave/core/error.hpp"
#include "gyrowave/model/bulk.hpp"
#include "gyrowave/model/galerkin.hpp"
#include "gyrowave/model/positivity.hpp"

namespace gyrowave::model {

namespace {

constexpr std::array kPulls{1.0, 0.4, 0.2, 0.14, 0.1, 0.05, 0.02, 0.005};

/// The band error that is worth as much as 1 − cos of the angle by which a mode has turned.
constexpr double kFieldWorth = 0.05;

struct Candidate {
  double error = 0;
  double merit = 0;  // the less, the better
  RealVector x;

  static auto members(auto& self) { return std::tie(self.error, self.merit, self.x); }
};

bool keeps_topology(const parallel::Communicator& comm, const LatticeModel& model,
                    const Reference& reference, Index kept) {
  Reporter quiet;
  try {
    const zone::Survey survey = zone::survey_zone(
        comm, BulkSolver(model), reference.survey.mesh.size, model.orbitals(), quiet);
    for (Index n = 1; n <= kept; ++n) {
      if (!reference.shares_gap_chern(survey, n)) return false;
    }
    // A gap that is clearly open in the crystal must stay open.
    return std::ranges::all_of(reference.survey.gaps, [&](const zone::Gap& gap) {
      return gap.above > kept || gap.above == model.orbitals() ||
             gap.range.width() < 0.005 * gap.range.high ||
             std::ranges::any_of(survey.gaps, [&](const zone::Gap& ours) {
               return ours.above == gap.above && ours.range.width() > gap.range.width() / 2;
             });
    });
  } catch (const Error&) {
    return false;  // its bands all but touch
  }
}

}  // namespace

FitTarget make_target(const wannier::Orbitals& orbitals, const wannier::OrbitalSymmetry& symmetry,
                      const Reference& reference, Index kept) {
  const zone::Mesh& mesh = orbitals.mesh;
  std::vector<Matrix> untruncated = band_matrices(orbitals);
  symmetry.symmetrise(mesh, untruncated);
  FitTarget target{{}, kept, eigh(untruncated[0]).vectors.col(0)};
  for (const Index point : symmetry.irreducible_points(mesh)) {
    target.points.push_back({mesh.k(point), eigh(untruncated[point]),
                             kTwoPi * reference.survey.frequencies.col(point).real()});
  }
  return target;
}

std::optional<Fit> best_fit(const parallel::Communicator& comm, const LatticeModel& shape,
                            const wannier::OrbitalSymmetry& symmetry, const FitTarget& target,
                            const Reference& reference) {
  const Parameters parameters(shape.hoppings, symmetry);
  const Refit refit(parameters, target);
  const auto model_at = [&](const RealVector& x) {
    LatticeModel model = shape;
    model.hoppings = parameters.hoppings(x);
    return model;
  };
  const std::vector<Candidate> candidates = comm.map(std::ssize(kPulls), [&](Index i) {
    const RealVector x = refit.solve(kPulls[i]);
    const RealMatrix ours = zone::solve_frequencies(parallel::Communicator::self(),
                                                    BulkSolver(model_at(x)), reference.sample)
                                .real();
    const double error = reference.band_errors(ours).head(target.kept).maxCoeff();
    return Candidate{error, error + kFieldWorth * (1 - std::cos(refit.largest_angle(x))), x};
  });
  std::vector<std::size_t> order(candidates.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return candidates[i].merit; });

  std::optional<Fit> best;
  for (const std::size_t i : order) {
    const LatticeModel model = model_at(candidates[i].x);
    const bool keeps = keeps_topology(comm, model, reference, target.kept);
    if ((best && !keeps) || !is_semidefinite(model.hoppings)) continue;
    best = {model.hoppings, candidates[i].error, keeps};
    if (keeps) break;
  }
  return best;
}

}  // namespace gyrowave::model

#include "gyrowave/model/best_fit.hpp"

#include <numeric>
#include "gyrowave/core/error.hpp"
#include "gyrowave/model/bulk.hpp"
#include "gyrowave/model/galerkin.hpp"
#include "gyrowave/model/positivity.hpp"

namespace gyrowave::model {

namespace {

/// The values that are tried for Refit::solve. The best balance between fields and frequencies
/// differs from crystal to crystal, so they range from a fit that barely turns the modes to an
/// almost free one.
constexpr std::array kRegularisations{1.0, 0.4, 0.2, 0.14, 0.1, 0.05, 0.02, 0.005};

/// Fits are ranked by band error + kFieldErrorWeight × (1 − overlap of the fitted and the
/// untruncated modes). So losing 2% of overlap is as bad as a band error of 0.1%.
constexpr double kFieldErrorWeight = 0.05;

struct Candidate {
  double error = 0;
  double cost = 0;  // by which fits are ranked, lowest first
  RealVector x;

  static auto members(auto& self) { return std::tie(self.error, self.cost, self.x); }
};

/// Whether the model has the crystal's Chern numbers above each of the lowest `kept` bands, and
/// keeps the gaps there open.
bool keeps_topology(const parallel::Communicator& comm, const LatticeModel& model,
                    const Reference& reference, Index kept) {
  // A gap narrower than this share of its frequency is comparable to a fit's error, and may close.
  constexpr double kClearlyOpen = 0.005;
  Reporter quiet;
  try {
    const zone::Survey survey = zone::survey_zone(
        comm, BulkSolver(model), reference.survey.mesh.size, model.orbitals(), quiet);
    for (Index n = 1; n <= kept; ++n) {
      if (!reference.shares_gap_chern(survey, n)) return false;
    }
    // A gap that is clearly open in the crystal must keep more than half of its width.
    return std::ranges::all_of(reference.survey.gaps, [&](const zone::Gap& gap) {
      return gap.above > kept || gap.above == model.orbitals() ||
             gap.range.width() < kClearlyOpen * gap.range.high ||
             std::ranges::any_of(survey.gaps, [&](const zone::Gap& ours) {
               return ours.above == gap.above && ours.range.width() > gap.range.width() / 2;
             });
    });
  } catch (const Error&) {
    return false;  // the survey may fail if bands nearly touch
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
    if (!reference.window) continue;
    // The orbitals are those of a frozen crystal. Each of its modes starts at its true frequency.
    RealVector& levels = target.points.back().untruncated.values;
    const RealVector frozen = orbitals.states[point].eigenvalues.head(levels.size()).real();
    for (Index n = 0; n < levels.size(); ++n) {
      if (frozen[n] > 0) levels[n] *= std::pow(target.points.back().omega[n], 2) / frozen[n];
    }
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
  const std::vector<Candidate> candidates = comm.map(std::ssize(kRegularisations), [&](Index i) {
    const RealVector x = refit.solve(kRegularisations[i]);
    const RealMatrix ours = zone::solve_frequencies(parallel::Communicator::self(),
                                                    BulkSolver(model_at(x)), reference.sample)
                                .real();
    const double error = reference.band_errors(ours).head(target.kept).maxCoeff();
    return Candidate{error, error + kFieldErrorWeight * (1 - std::cos(refit.largest_angle(x))), x};
  });
  std::vector<std::size_t> order(candidates.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return candidates[i].cost; });

  // Take the first semidefinite fit that keeps the topology, or else the first semidefinite one.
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

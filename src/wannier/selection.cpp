#include "gyrowave/wannier/selection.hpp"

#include <algorithm>
#include <set>

#include "gyrowave/wannier/band_sites.hpp"

namespace gyrowave::wannier {
namespace {

/// The sets of each size that the search keeps. The number of all sets grows exponentially.
constexpr std::size_t kBeamWidth = 12;
/// The k-points at which trials are rated. It is the smallest mesh that holds Γ, X, M and K, where
/// symmetry can make a projection vanish.
constexpr zone::Mesh kSelectionMesh{6};

/// A set of shells, by their indices.
using ShellSet = std::set<std::size_t>;

/// Rates sets of shells. The overlaps of all candidate trials are computed once, so that rating a
/// set takes only small matrices.
class Scorer {
 public:
  Scorer(const parallel::Communicator& comm, const bands::CrystalSolver& solver,
         const std::vector<Shell>& shells, const crystal::SpaceGroup& group, BandRange wanted)
      : wanted_(wanted),
        bands_(solver.bands()),
        points_(crystal::unrelated_wave_vectors(solver.lattice(), group, kSelectionMesh.points())) {
    for (const Shell& shell : shells) {
      starts_.push_back(std::ssize(trials_));
      trials_.insert(trials_.end(), shell.begin(), shell.end());
    }
    starts_.push_back(std::ssize(trials_));
    const std::vector<bands::LocalFunction> functions = functions_of(trials_);
    const std::vector<zone::BlochStates> states = comm.map(
        std::ssize(points_), [&](Index point) { return solver.states(points_[point].first); });
    const std::vector<Matrix> on_bands = solver.projections(comm, states, functions);
    products_ = comm.map(std::ssize(points_), [&](Index point) {
      Matrix products(bands_ + std::ssize(trials_), std::ssize(trials_));
      products << on_bands[point], solver.gram(states[point].k, functions);
      return products;
    });
  }

  std::vector<Trial> trials(const ShellSet& set) const {
    std::vector<Trial> chosen;
    for (const Index column : columns(set)) chosen.push_back(trials_[column]);
    return chosen;
  }

  /// Returns Selection::score and Selection::weakest_overlap. With the principal angles θ between
  /// the wanted bands and the span of the trials, the score is the mean over k of Σ ln cos²θ, plus
  /// the least ln cos θ at any k. Spare trials earn a bonus for overlapping the next bands up.
  Vec2 rate(const ShellSet& set) const {
    // Added to each cos²θ, so that sets which miss a band still get finite scores to be ranked by.
    constexpr double kFloor = 1e-3;
    // Combinations of trials with less than this share of the Gram matrix's trace are linearly
    // dependent, and are left out.
    constexpr double kDependent = 1e-8;
    // Each higher band earns this share of the bonus of the one below it, so that the spare
    // orbitals lie low in the spectrum.
    constexpr double kBonusDecay = 0.7;
    const std::vector<Index> chosen = columns(set);
    double score = 0;
    double weakest = 1;
    for (std::size_t point = 0; point < points_.size(); ++point) {
      const Matrix& products = products_[point];
      const double share = points_[point].second / static_cast<double>(kSelectionMesh.count());
      const Matrix gram = products.bottomRows(products.cols())(chosen, chosen);
      const Matrix cosines = products.topRows(bands_)(Eigen::indexing::all, chosen) *
                             orthonormaliser(gram, kDependent * gram.trace().real());
      const Matrix on_wanted = cosines.middleRows(wanted_.first, wanted_.count);
      const RealVector squares = eigenvalues_hermitian(on_wanted * on_wanted.adjoint())
                                     .tail(std::min(wanted_.count, std::ssize(chosen)));
      score += share * (squares.array() + kFloor).log().sum();
      weakest = std::min(weakest, std::max(squares[0], 0.0));
      if (std::ssize(chosen) <= wanted_.count) continue;
      double weight = share;
      for (Index band = wanted_.first + wanted_.count; band < bands_;
           ++band, weight *= kBonusDecay) {
        score += weight * cosines.row(band).squaredNorm();
      }
    }
    return {score + std::log(weakest + kFloor) / 2, std::sqrt(weakest)};
  }

 private:
  std::vector<Index> columns(const ShellSet& set) const {
    std::vector<Index> chosen;
    for (const std::size_t shell : set) {
      for (Index c = starts_[shell]; c < starts_[shell + 1]; ++c) chosen.push_back(c);
    }
    return chosen;
  }

  BandRange wanted_;
  Index bands_;
  std::vector<std::pair<Vec2, int>> points_;  // irreducible k-points and their multiplicities
  std::vector<Trial> trials_;                 // of all the shells, one shell after another
  std::vector<Index> starts_;     // where each shell begins in trials_, and where the last ends
  std::vector<Matrix> products_;  // at each point, ⟨band|trial⟩ stacked on ⟨trial|trial⟩
};

}  // namespace

std::vector<Selection> select_trials(const parallel::Communicator& comm,
                                     const crystal::Crystal& crystal,
                                     const bands::CrystalSolver& solver, BandRange wanted,
                                     Index orbitals) {
  return select_trials_of_each_size(comm, crystal, solver, wanted, orbitals, Pool::kGeometric)
      .back();
}

std::vector<std::vector<Selection>> select_trials_of_each_size(const parallel::Communicator& comm,
                                                               const crystal::Crystal& crystal,
                                                               const bands::CrystalSolver& solver,
                                                               BandRange wanted, Index orbitals,
                                                               Pool pool) {
  const crystal::SpaceGroup group = pool == Pool::kRotationOnly ? crystal::rotation_group(crystal)
                                                                : crystal::space_group(crystal);
  const std::vector<Shell> shells =
      shells_on(crystal, group,
                pool == Pool::kFromBands ? sites_from_bands(crystal, group, solver)
                                         : geometric_sites(crystal));
  const Scorer scorer(comm, solver, shells, group, wanted);
  // A beam search: the sets of each size are the best few smaller sets, each with one more shell.
  std::vector<std::vector<ShellSet>> best(orbitals + 1);
  best[0] = {ShellSet{}};
  std::vector<std::vector<Selection>> selections(orbitals + 1);
  for (Index size = 1; size <= orbitals; ++size) {
    std::set<ShellSet> distinct;
    for (std::size_t shell = 0; shell < shells.size(); ++shell) {
      if (std::ssize(shells[shell]) > size) continue;
      for (ShellSet set : best[size - std::ssize(shells[shell])]) {
        if (set.insert(shell).second) distinct.insert(set);
      }
    }
    const std::vector<ShellSet> sets(distinct.begin(), distinct.end());
    const std::vector<Vec2> rated =
        comm.map(std::ssize(sets), [&](Index i) { return scorer.rate(sets[i]); });
    std::vector<std::size_t> order(sets.size());
    for (std::size_t i = 0; i < order.size(); ++i) order[i] = i;
    // Equivalent sets have equal scores but for noise. Scores are compared to four decimals, so
    // that the order of the shells decides between such sets.
    constexpr double kScoreScale = 1e4;
    std::ranges::stable_sort(order, {},
                             [&](std::size_t i) { return -std::round(kScoreScale * rated[i][0]); });
    order.resize(std::min(order.size(), kBeamWidth));
    for (const std::size_t i : order) {
      best[size].push_back(sets[i]);
      selections[size].push_back({scorer.trials(sets[i]), rated[i][0], rated[i][1]});
    }
  }
  return selections;
}

std::optional<Selection> best_trials(const parallel::Communicator& comm,
                                     const crystal::Crystal& crystal,
                                     const bands::CrystalSolver& solver, BandRange wanted,
                                     Index orbitals) {
  std::optional<Selection> best;
  for (const Pool pool : kPools) {
    const std::vector<Selection> choices =
        select_trials_of_each_size(comm, crystal, solver, wanted, orbitals, pool).back();
    if (choices.empty()) continue;
    if (choices.front().spans_bands()) return choices.front();
    if (!best || choices.front().score > best->score) best = choices.front();
  }
  return best;
}

Selection rate_trials(const parallel::Communicator& comm, const bands::CrystalSolver& solver,
                      BandRange wanted, const std::vector<Trial>& trials) {
  const Vec2 rated = Scorer(comm, solver, {trials}, {crystal::Operation()}, wanted).rate({0});
  return {trials, rated[0], rated[1]};
}

}  // namespace gyrowave::wannier

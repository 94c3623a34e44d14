#include "gyrowave/banded/pencil_chain.hpp"

#include <optional>

#include "gyrowave/core/flush_to_zero.hpp"

namespace gyrowave::banded {
namespace {

std::vector<Matrix> of_each(const std::vector<ChainLink>& links, Matrix ChainLink::*member) {
  std::vector<Matrix> matrices(links.size());
  std::ranges::transform(links, matrices.begin(), member);
  return matrices;
}

}  // namespace

/// (L⁻¹ K L⁻† − shift)⁻¹ is L† (K − shift M)⁻¹ L, and the two have the same inertia.
class PencilChain::Condensed final : public Factors {
 public:
  Condensed(const PencilChain& chain, double shift, Keep keep) : chain_(chain) {
    std::vector<Matrix> ends;
    for (const ChainLink& link : chain.links_) {
      const Vector inverses =
          (link.levels.array() - shift).cast<Complex>().unaryExpr(&inverse_pivot);
      const Matrix multipliers = inverses.asDiagonal() * link.coupling;
      growth_ = std::max(growth_, std::sqrt(multipliers.cwiseAbs2().maxCoeff()));
      ends.emplace_back(link.stiffness - shift * link.mass - link.coupling.adjoint() * multipliers);
      if (keep == Keep::kInertia) continue;
      responses_.emplace_back(link.modes * multipliers);
      inverses_.emplace_back(link.modes * Matrix(inverses.asDiagonal() * link.modes.adjoint()));
    }
    for (const Run& run : chain.runs_) {
      const ChainLink& link = chain.links_[run.kind];
      below_ += run.rows.size() * (link.left_out + (link.levels.array() < shift).count());
    }
    const Range rows = chain.share_.rows;
    const Index n = chain.joint();
    joints_.emplace(Partition{chain.share_.comm, {rows.begin * n, rows.end * n}}, band_of(ends), 0,
                    keep);
  }

  Index below() const override { return below_ + joints_->below(); }
  double growth() const override { return std::max(growth_, joints_->growth()); }

  void solve(Complex* x) const override {
    Eigen::Map<Matrix> all(x, chain_.per_row(), chain_.share_.rows.size());
    const Matrix loads = all.topRows(chain_.interior());
    Matrix joints = chain_.mass_.times(all.bottomRows(chain_.joint())) -
                    chain_.summed(chain_.adjoint_times(responses_, loads));
    joints_->solve(joints.data());
    all.topRows(chain_.interior()) =
        chain_.times(inverses_, loads) - chain_.times(responses_, chain_.paired(joints));
    all.bottomRows(chain_.joint()) = chain_.mass_.adjoint_times(joints);
  }

 private:
  /// The sum of the rows' matrices between their joints. It refers to them.
  BandOperator band_of(const std::vector<Matrix>& ends) const {
    const Index n = chain_.joint();
    const std::vector<Run>& runs = chain_.runs_;
    const Index count = runs.back().rows.end;
    return {count * n, 2 * n - 1, [&ends, &runs, n, count](Index i, Complex* entries) {
              const auto of_row = [&](Index row) -> const Matrix& {
                return ends[std::ranges::upper_bound(runs, row, {}, [](const Run& run) {
                              return run.rows.end;
                            })->kind];
              };
              Eigen::Map<Vector> band(entries, 4 * n - 1);
              const Index row = i / n;
              const Index p = i % n;
              band.setZero();
              band.segment(n - 1 - p, 2 * n) = of_row(row).col(n + p).conjugate();
              if (row == 0) band.segment(n - 1 - p, n).setZero();
              if (row + 1 < count)
                band.segment(2 * n - 1 - p, 2 * n) += of_row(row + 1).col(p).conjugate();
            }};
  }

  const PencilChain& chain_;
  // Of each link, in the basis of the chain's vectors.
  std::vector<Matrix> inverses_;   // (interior − shift)⁻¹
  std::vector<Matrix> responses_;  // that times the coupling
  std::optional<BandLu> joints_;
  Index below_ = 0;
  double growth_ = 0;
};

PencilChain::PencilChain(const parallel::Communicator& comm, std::vector<ChainLink> links,
                         std::vector<Run> runs)
    : share_{comm, parallel::share(runs.back().rows.end, comm.rank(), comm.size())},
      links_(std::move(links)),
      runs_(std::move(runs)),
      mass_(share_, of_each(links_, &ChainLink::mass), runs_),
      modes_(of_each(links_, &ChainLink::modes)) {
  for (const ChainLink& link : links_) {
    stiffness_.emplace_back(per_row() + joint(), per_row() + joint()) << link.stiffness,
        link.coupling.adjoint(), link.coupling, Matrix(link.levels.cast<Complex>().asDiagonal());
  }
}

Partition PencilChain::partition() const {
  return {share_.comm, {share_.rows.begin * per_row(), share_.rows.end * per_row()}};
}

Matrix PencilChain::paired(const Matrix& joints) const {
  Matrix pairs(2 * joint(), joints.cols());
  pairs << share_.from_below(joints), joints;
  return pairs;
}

Matrix PencilChain::summed(const Matrix& pairs) const {
  return pairs.bottomRows(joint()) + share_.from_above(pairs.topRows(joint()));
}

Matrix PencilChain::times(const std::vector<Matrix>& by_kind, const Matrix& columns) const {
  return share_.times(
      runs_, [&](const Run& run) -> const Matrix& { return by_kind[run.kind]; }, columns);
}

Matrix PencilChain::adjoint_times(const std::vector<Matrix>& by_kind, const Matrix& columns) const {
  return share_.times(
      runs_, [&](const Run& run) { return by_kind[run.kind].adjoint(); }, columns);
}

Matrix PencilChain::amplitudes(const Vector& vector) const {
  const Eigen::Map<const Matrix> all(vector.data(), per_row(), share_.rows.size());
  Matrix result(per_row() + joint(), all.cols());
  result.topRows(2 * joint()) = paired(mass_.inverse_adjoint_times(all.bottomRows(joint())));
  result.bottomRows(interior()) = adjoint_times(modes_, all.topRows(interior()));
  return result;
}

Matrix PencilChain::multiply(const Matrix& x) const {
  const FlushToZero flush;
  Matrix y(x.rows(), x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    const Matrix forces = times(stiffness_, amplitudes(x.col(j)));
    Eigen::Map<Matrix> all(y.col(j).data(), per_row(), forces.cols());
    all.topRows(interior()) = times(modes_, forces.bottomRows(interior()));
    all.bottomRows(joint()) = mass_.inverse_times(summed(forces.topRows(2 * joint())));
  }
  return y;
}

std::unique_ptr<Factors> PencilChain::factor(Complex shift, Factors::Keep keep) const {
  return std::make_unique<Condensed>(*this, shift.real(), keep);
}

std::shared_ptr<const Structured> PencilChain::part(Range unknowns) const {
  const Range rows{unknowns.begin / per_row(), unknowns.end / per_row()};
  std::vector<Run> runs;
  for (const Run& run : runs_) {
    if (const Range both = run.rows & rows; both.size() > 0)
      runs.push_back({run.kind, both.shifted(-rows.begin)});
  }
  return std::make_shared<PencilChain>(parallel::Communicator::self(), links_, std::move(runs));
}

}  // namespace gyrowave::banded

#include "gyrowave/strip/lattice/skin.hpp"

#include <numeric>
#include "gyrowave/core/dense.hpp"
#include "gyrowave/strip/lattice/decay_rate.hpp"

namespace gyrowave::strip {

namespace {

/// The model (z N + conj(z) N†) / 2. For z = 1 this is the Hermitian part of N, and for z = −i its
/// anti-Hermitian part divided by i.
model::LatticeModel hermitian_combination(model::LatticeModel model, Complex z) {
  const Matrix zero = Matrix::Zero(model.orbitals(), model.orbitals());
  model::Hoppings scaled;
  for (const auto& [cell, block] : model.hoppings) {
    scaled[cell] = z * block;
    scaled.try_emplace(-cell, zero);
  }
  model.hoppings = model::hermitian_part(scaled);
  return model;
}

/// Divides the orbitals into sets that no hopping connects to each other.
std::vector<std::vector<Index>> coupled_sets(const model::LatticeModel& model) {
  std::vector<Index> labels(model.orbitals());
  std::iota(labels.begin(), labels.end(), 0);
  for (const auto& [cell, block] : model.hoppings) {
    for (Index i = 0; i < block.size(); ++i) {
      const Index from = labels[i % block.rows()];
      const Index to = labels[i / block.rows()];
      if (block(i) != 0.0 && from != to) std::ranges::replace(labels, from, to);
    }
  }
  std::vector<std::vector<Index>> sets(labels.size());
  for (Index p = 0; p < model.orbitals(); ++p) sets[labels[p]].push_back(p);
  std::erase_if(sets, [](const std::vector<Index>& set) { return set.empty(); });
  return sets;
}

RowBlocks row_blocks(const model::LatticeModel& model, double kx, const std::vector<Index>& set) {
  const Matrix zero = Matrix::Zero(std::ssize(set), std::ssize(set));
  RowBlocks blocks{{0, zero}};
  for (const auto& [cell, block] : model.hoppings) {
    blocks.try_emplace(-cell.n, zero);
    blocks.try_emplace(cell.n, zero).first->second +=
        phase(kx * static_cast<double>(cell.m)) * block(set, set);
  }
  return blocks;
}

/// The squared Frobenius norm of the balanced blocks without their diagonal, Σ |(Nₙ)_pq|² exp(2
/// (x_q − x_p + n r)). It is convex in the offsets x_p and the rate r. The vector x holds the
/// offsets and then the rate.
class BalancedNorm {
 public:
  explicit BalancedNorm(const RowBlocks& blocks) : count_(blocks.at(0).rows()) {
    double largest = 0;
    for (const auto& [n, block] : blocks) {
      for (Index i = 0; i < block.size(); ++i) {
        const Term term{i % count_, i / count_, static_cast<double>(n), std::norm(block(i))};
        if (n == 0 && term.p == term.q) continue;
        terms_.push_back(term);
        largest = std::max(largest, term.weight);
      }
    }
    // Hoppings that cancel at this kx leave rounding errors, which must not steer the balance.
    constexpr double kRoundingWeight = 1e-30;  // a relative 1e-15, squared
    std::erase_if(terms_,
                  [&](const Term& term) { return term.weight <= kRoundingWeight * largest; });
    for (Term& term : terms_) term.weight /= largest;
  }

  /// The minimum, by Newton's method. If the rate is given, only the offsets vary.
  RealVector minimum(std::optional<double> rate) const {
    // Far from the minimum, a step lowers the squared norm by a factor of e. So this limit on the
    // steps also enforces kStrongestBalance.
    constexpr int kMostNewtonSteps = static_cast<int>(2 * kStrongestBalance);
    constexpr double kRoundingStep = 1e-15;
    // A step is halved until it does not raise the norm by more than this relative rounding error.
    constexpr double kRoundingRise = 1e-12;
    RealVector x = RealVector::Zero(count_ + 1);
    x[count_] = rate.value_or(0);
    for (int iteration = 0; iteration < kMostNewtonSteps; ++iteration) {
      RealVector step = newton_step(x, rate ? count_ : count_ + 1);
      if (step.norm() < kRoundingStep) break;
      for (const double most = (1 + kRoundingRise) * value(x); value(x + step) > most;) step /= 2;
      x += step;
    }
    return x;
  }

 private:
  struct Term {
    Index p;
    Index q;
    double hop;
    double weight;
  };

  double value_of(const Term& term, const RealVector& x) const {
    return term.weight * std::exp(2 * (x[term.q] - x[term.p] + term.hop * x[count_]));
  }
  double value(const RealVector& x) const {
    double sum = 0;
    for (const Term& term : terms_) sum += value_of(term, x);
    return sum;
  }

  RealVector newton_step(const RealVector& x, Index free) const {
    Matrix gradient = Matrix::Zero(count_ + 1, 1);
    Matrix hessian = Matrix::Zero(count_ + 1, count_ + 1);
    for (const Term& term : terms_) {
      const double size = value_of(term, x);
      const double between = term.p == term.q ? 0 : 2;
      const std::array<std::pair<Index, double>, 3> slopes{
          {{term.p, -between}, {term.q, between}, {count_, 2 * term.hop}}};
      for (const auto& [i, first] : slopes) {
        gradient(i) += size * first;
        for (const auto& [j, second] : slopes) hessian(i, j) += size * first * second;
      }
    }
    // Adding a constant to all offsets changes nothing, so the Hessian is singular. Its diagonal is
    // raised slightly, and kept from being zero.
    constexpr double kRegularisation = 1e-8;
    constexpr double kLeastDiagonal = 1e-100;
    hessian.diagonal() = (1 + kRegularisation) * hessian.diagonal().array() + kLeastDiagonal;
    RealVector step = RealVector::Zero(count_ + 1);
    step.head(free) = -solve(hessian.topLeftCorner(free, free), gradient.topRows(free)).real();
    return step;
  }

  Index count_;
  std::vector<Term> terms_;
};

/// Balances each set of coupled orbitals. `rate_of` gives the set's rate, or nothing if the rate
/// too should minimise the norm.
Balance balance_by(const model::LatticeModel& model, double kx,
                   const std::function<std::optional<double>(const RowBlocks&)>& rate_of) {
  Balance balance{RealVector(model.orbitals()), RealVector(model.orbitals())};
  for (const std::vector<Index>& set : coupled_sets(model)) {
    const RowBlocks blocks = row_blocks(model, kx, set);
    const RealVector x = BalancedNorm(blocks).minimum(rate_of(blocks));
    const Index count = std::ssize(set);
    balance.rates(set).setConstant(x[count]);
    balance.offsets(set) = x.head(count).array() - x.head(count).maxCoeff();
  }

  // Gershgorin's discs of the anti-Hermitian part bound the eigenvalues' imaginary parts.
  std::vector<Index> all(model.orbitals());
  std::iota(all.begin(), all.end(), 0);
  RowBlocks blocks = row_blocks(balanced_model(model, balance), kx, all);
  const RealVector centres = blocks[0].diagonal().imag();
  blocks[0].diagonal().setZero();
  RealVector radii = RealVector::Zero(model.orbitals());
  for (const auto& [n, block] : blocks)
    radii += (block - blocks.at(-n).adjoint()).cwiseAbs().rowwise().sum() / 2;
  balance.imaginary = {(centres - radii).minCoeff(), (centres + radii).maxCoeff()};
  return balance;
}

}  // namespace

model::SpectralBounds open_bounds(const model::LatticeModel& model) {
  const Interval imaginary = model::spectral_bounds(hermitian_combination(model, -kI)).real;
  return {model::spectral_bounds(hermitian_combination(model, 1)).real,
          std::max(std::abs(imaginary.low), std::abs(imaginary.high))};
}

bool is_nearly_hermitian(const model::LatticeModel& model, const model::SpectralBounds& bulk) {
  // What counts as small, relative to the spectrum's width: for the imaginary parts of the bands,
  // and for the anti-Hermitian parts of the hoppings.
  constexpr double kSmallImaginary = 0.01;
  constexpr double kSmallHopping = 0.05;
  if (model.scale.energies || bulk.imaginary > kSmallImaginary * bulk.real.width()) return false;
  return std::ranges::all_of(hermitian_combination(model, -kI).hoppings, [&](const auto& entry) {
    return entry.second.cwiseAbs().maxCoeff() <= kSmallHopping * bulk.real.width();
  });
}

Balance least_norm_balance(const model::LatticeModel& model, double kx) {
  return balance_by(model, kx, [](const RowBlocks&) { return std::nullopt; });
}

Balance bulk_mode_balance(const model::LatticeModel& model, double kx, Index rows,
                          std::optional<Interval> window) {
  return balance_by(model, kx, [&](const RowBlocks& blocks) {
    const double overall = least_spread_rate(blocks, rows);
    return window ? window_rate(blocks, overall, *window) : overall;
  });
}

model::LatticeModel balanced_model(model::LatticeModel model, const Balance& balance) {
  if (balance.is_identity()) return model;
  for (auto& [cell, block] : model.hoppings) {
    for (Index i = 0; i < block.size(); ++i) {
      const Index p = i % block.rows();
      const Index q = i / block.rows();
      if (block(i) != 0.0)
        block(i) *= std::exp(balance.rates[p] * static_cast<double>(cell.n) + balance.offsets[q] -
                             balance.offsets[p]);
    }
  }
  return model;
}

}  // namespace gyrowave::strip

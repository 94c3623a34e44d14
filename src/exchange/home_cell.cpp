#include "gyrowave/exchange/home_cell.hpp"

#include <fmt/format.h>

#include "gyrowave/core/text.hpp"

namespace gyrowave::exchange {
namespace {

/// The cell whose position is nearest to r. A tie goes to `preferred`.
Cell nearest_cell(const Lattice& lattice, const Vec2& r, Cell preferred) {
  constexpr double kTie = 1e-6;  // distances that agree this well, relatively, count as equal
  const auto distance = [&](Cell cell) { return (lattice.position(cell) - r).norm(); };
  const Cell rounded = Cell::nearest(lattice.fraction(r));
  Cell best = preferred;
  const auto consider = [&](Cell cell) {
    if (distance(cell) < (1 - kTie) * distance(best)) best = cell;
  };
  consider(rounded);
  for (Index j = 0; j < 9; ++j) consider(rounded + Cell{j % 3 - 1, j / 3 - 1});
  return best;
}

/// Finds the lattice vector by which to shift each centre so that Σ weight × length² over the bonds
/// is least. The search is greedy: it places one orbital at a time, and then sweeps over all of
/// them until none moves.
class ShiftFinder {
 public:
  ShiftFinder(const model::LatticeModel& model, const Bonds& bonds)
      : model_(model),
        weights_(bonds.weights + bonds.weights.transpose()),
        along_{bonds.along[0] - bonds.along[0].transpose(),
               bonds.along[1] - bonds.along[1].transpose()},
        shifts_(model.centres.size()),
        placed_(model.centres.size(), false) {
    weights_.diagonal().setZero();
  }

  /// Finds the shifts. Returns the sets of orbitals that are connected by bonds, such as the two
  /// spins of a model without spin-orbit coupling; each set is placed independently.
  std::vector<std::vector<Index>> place_all() {
    constexpr int kMostSweeps = 100;  // a safe margin, since every move shortens the bonds
    std::vector<std::vector<Index>> sets;
    for (Index first = 0; first < model_.orbitals(); ++first) {
      if (!placed_[first]) sets.push_back(grow_from(first));
    }
    // The first placement used only the bonds to earlier orbitals. The sweeps use all of them.
    bool moved = true;
    for (int sweep = 0; moved && sweep < kMostSweeps; ++sweep) {
      moved = false;
      for (Index p = 0; p < model_.orbitals(); ++p) moved |= place(p);
    }
    for (const std::vector<Index>& set : sets) keep_most_in_place(set);
    return sets;
  }

  const std::vector<Cell>& shifts() const { return shifts_; }

  /// How much the shifts reduce the sum of weight × length² over the bonds.
  double gain() const {
    double sum = 0;
    for (Index p = 0; p < model_.orbitals(); ++p) {
      for (Index q = 0; q < p; ++q) {
        const Vec2 change = model_.lattice.position(shifts_[q] - shifts_[p]);
        sum -= change.dot(2 * bond_sum(p, q) + weights_(p, q) * change);
      }
    }
    return sum;
  }

 private:
  /// The sum of weight × (the vector from p to q), before any shift.
  Vec2 bond_sum(Index p, Index q) const {
    return model_.lattice.position(Vec2(along_[0](p, q), along_[1](p, q))) +
           weights_(p, q) * (model_.centres[q] - model_.centres[p]);
  }

  /// Shifts orbital p to the cell in which it is nearest to the weighted mean position of its bond
  /// partners, counting those already placed. Returns whether it moved.
  bool place(Index p) {
    Vec2 weighted_sum = Vec2::Zero();
    double weight = 0;
    for (Index q = 0; q < model_.orbitals(); ++q) {
      if (!placed_[q] || q == p) continue;
      weighted_sum += bond_sum(p, q) + weights_(p, q) * model_.lattice.position(shifts_[q]);
      weight += weights_(p, q);
    }
    placed_[p] = true;
    const Cell before = shifts_[p];
    if (weight > 0) shifts_[p] = nearest_cell(model_.lattice, weighted_sum / weight, before);
    return shifts_[p] != before;
  }

  /// Places and returns all the orbitals that are connected to `first`. The next is always the one
  /// with the strongest bonds to those already placed.
  std::vector<Index> grow_from(Index first) {
    std::vector<Index> set;
    RealVector attachment = RealVector::Zero(model_.orbitals());
    Index next = first;
    do {
      place(next);
      set.push_back(next);
      attachment += weights_.col(next);
      for (const Index p : set) attachment[p] = 0;
    } while (attachment.maxCoeff(&next) > 0);
    return set;
  }

  /// Shifting a whole set changes no bond, so its most common shift is subtracted.
  void keep_most_in_place(const std::vector<Index>& set) {
    std::map<Cell, Index> votes;
    for (const Index p : set) ++votes[shifts_[p]];
    Cell usual = shifts_[set.front()];
    for (const auto& [shift, count] : votes) {
      if (count > votes.at(usual)) usual = shift;
    }
    for (const Index p : set) shifts_[p] = shifts_[p] - usual;
  }

  const model::LatticeModel& model_;
  RealMatrix weights_;
  std::array<RealMatrix, 2> along_;
  std::vector<Cell> shifts_;
  std::vector<bool> placed_;
};

/// The sum of |H|² length² over the hoppings.
double squared_lengths(const model::LatticeModel& model) {
  double sum = 0;
  for (const auto& [cell, block] : model.hoppings) {
    for (Index q = 0; q < model.orbitals(); ++q) {
      const Vec2 to = model.position(cell, q);
      for (Index p = 0; p < model.orbitals(); ++p)
        sum += Eigen::numext::abs2(block(p, q)) * (to - model.centres[p]).squaredNorm();
    }
  }
  return sum;
}

}  // namespace

Bonds::Bonds(Index orbitals)
    : weights(RealMatrix::Zero(orbitals, orbitals)), along{weights, weights} {}

Bonds bonds_of(const model::Hoppings& hoppings) {
  Bonds bonds(hoppings.begin()->second.rows());
  for (const auto& [cell, block] : hoppings) {
    const RealMatrix weights = block.cwiseAbs2();
    bonds.weights += weights;
    for (int axis = 0; axis < 2; ++axis) bonds.along[axis] += cell.vec()[axis] * weights;
  }
  return bonds;
}

// Wannier90 allows "=", ":" or spaces after a keyword, and true, .true., T and so on.
bool centres_were_translated(const ImportFiles& files) {
  constexpr std::string_view kKeyword = "translate_home_cell";
  if (!files.win || !files.centres) return false;
  for (const TextLine& line : lines_of(*files.win)) {
    std::string text;
    for (const std::string& word : line.words) text += lower_case(word);
    if (!text.starts_with(kKeyword)) continue;
    const std::size_t value = text.find_first_not_of(":.", kKeyword.size());
    return value != std::string::npos && text[value] == 't';
  }
  return false;
}

void restore_centres(model::LatticeModel& model, const Bonds& bonds) {
  ShiftFinder finder(model, bonds);
  const std::vector<std::vector<Index>> sets = finder.place_all();
  for (Index p = 0; p < model.orbitals(); ++p)
    model.centres[p] += model.lattice.position(finder.shifts()[p]);
  // No bond fixes where one set lies relative to another, so each is moved close to the first.
  const auto mean_of = [&](const std::vector<Index>& set) {
    Vec2 sum = Vec2::Zero();
    for (const Index p : set) sum += model.centres[p];
    return Vec2(sum / static_cast<double>(set.size()));
  };
  for (const std::vector<Index>& set : sets) {
    const Cell shift = nearest_cell(model.lattice, mean_of(sets.front()) - mean_of(set), {});
    for (const Index p : set) model.centres[p] += model.lattice.position(shift);
  }
}

void check_centres(const ImportFiles& files, const model::LatticeModel& model, Reporter& reporter) {
  // Warn only if the shifts would reduce Σ |H|² length² by this share. A correct model can show a
  // smaller gain, if its strongest bonds are not its shortest.
  constexpr double kSuspiciousGain = 0.1;
  if (!files.centres || centres_were_translated(files)) return;
  ShiftFinder finder(model, bonds_of(model.hoppings));
  finder.place_all();
  const std::vector<Cell>& shifts = finder.shifts();
  const auto is_shift = [](Cell shift) { return shift != Cell{}; };
  const auto first = std::ranges::find_if(shifts, is_shift);
  if (first == shifts.end() || finder.gain() < kSuspiciousGain * squared_lengths(model)) return;
  reporter.warn(fmt::format(
      "the centres in {} seem to be in other cells than the hoppings have them in: moving {} of "
      "them, such as centre {} by ({}, {}) lattice vectors, would make the hoppings much shorter. "
      "Strips are cut by the centres, and may lose their edge modes. If the centres were moved "
      "into the home cell, put translate_home_cell = true in the .win file, and gyrowave moves "
      "them back",
      files.centres->name, std::ranges::count_if(shifts, is_shift), first - shifts.begin() + 1,
      first->m, first->n));
}

}  // namespace gyrowave::exchange

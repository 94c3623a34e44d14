#include "gyrowave/strip/modes/levels.hpp"

#include <numeric>
#include "gyrowave/banded/cluster.hpp"
#include "gyrowave/core/dense.hpp"
#include "gyrowave/strip/modes/shape.hpp"

namespace gyrowave::strip {

namespace {

/// More modes than this with nearly one energy are a narrow band, not the edge modes of two walls.
constexpr std::size_t kMostWallModes = 48;

/// The largest splitting between the modes of two walls that is attributed to tunnelling. Unmixing
/// them leaves residuals of that size, so it must be tiny.
double tunnelling_limit(const Section& section, Complex value) {
  constexpr double kShareOfSpectrum = 3e-8;  // for energies
  constexpr double kShareOfValue = 1e-7;     // for ω²
  // So that the limit does not vanish at ω² = 0, ω² counts as at least Section::parked over this.
  constexpr double kFloorDivisor = 100;
  const double limit =
      section.scale().energies
          ? kShareOfSpectrum * section.unit()
          : kShareOfValue * std::max(std::abs(value), section.parked() / kFloorDivisor);
  return std::max(limit, section.resolution());
}

/// The diagonal of the smallest rectangle that holds the values.
double diameter(const Vector& values) {
  return std::hypot(values.real().maxCoeff() - values.real().minCoeff(),
                    values.imag().maxCoeff() - values.imag().minCoeff());
}

/// Groups the indices of the values into chains, in which each value is within the tolerance of the
/// one before it.
std::vector<std::vector<Index>> chains_of(const Vector& values, double tolerance) {
  std::vector<Index> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index i) { return values[i].real(); });
  std::vector<std::vector<Index>> chains;
  std::size_t first_open = 0;
  for (const Index i : order) {
    const auto step = [&](std::size_t chain) { return values[i] - values[chains[chain].back()]; };
    while (first_open < chains.size() && step(first_open).real() > tolerance) ++first_open;
    std::size_t chain = first_open;
    while (chain < chains.size() && std::abs(step(chain)) > tolerance) ++chain;
    if (chain == chains.size()) chains.emplace_back();
    chains[chain].push_back(i);
  }
  return chains;
}

}  // namespace

Levels::Levels(const Section& section, const Partition& partition, Vector& values, Matrix& vectors,
               const Balance& balance)
    : section_(section),
      partition_(partition),
      values_(values),
      vectors_(vectors),
      rates_(balance.rates),
      orthonormal_(section.hermitian() || balance.hermitian) {}

std::vector<Levels::Group> Levels::degenerate_levels() const {
  // A chain that spans more than this many rounding errors is a narrow band, and not one level.
  constexpr double kWidestLevel = 10;
  std::vector<Group> levels;
  for (Group& chain : chains_of(values_, section_.resolution())) {
    if (diameter(values_(chain)) <= kWidestLevel * section_.resolution()) {
      std::ranges::sort(chain);
      levels.push_back(std::move(chain));
    } else {
      for (const Index i : chain) levels.push_back({i});
    }
  }
  return levels;
}

// Finds the groups of nearly degenerate levels that tunnelling has mixed: all their modes lie at
// the walls, and at least one has weight on more than one wall.
std::vector<Levels::Group> Levels::joined_across_walls(const std::vector<Group>& levels) const {
  constexpr double kUnmixed = 1e-22;  // an amplitude of 1e-11 at another wall is numerical error
  std::vector<Group> groups;
  for (std::size_t first = 0, end = 0; first < levels.size(); first = end) {
    Group modes = levels[first];
    for (end = first + 1; end < levels.size(); ++end) {
      const Complex value = values_[levels[end][0]];
      if (std::abs(value - values_[modes.back()]) > tunnelling_limit(section_, value)) break;
      modes.insert(modes.end(), levels[end].begin(), levels[end].end());
    }
    if (end == first + 1 || modes.size() > kMostWallModes) continue;
    bool at_walls = true;
    bool mixed = false;
    for (const Index i : modes) {
      const Eigen::Vector3d shares = wall_shares(section_, partition_, vectors_.col(i));
      at_walls = at_walls && shares.sum() >= kWallShare;
      mixed = mixed || shares.sum() - shares.maxCoeff() > kUnmixed;
    }
    if (at_walls && mixed) groups.push_back(std::move(modes));
  }
  return groups;
}

// The diagonal operator that is diagonalised within a level: the height, with two added terms.
const RealVector& Levels::positions() {
  if (positions_.size() > 0) return positions_;
  // Orbitals at the same height, such as two spins, are spread over about this fraction of a row,
  // to break the tie.
  constexpr double kTieBreak = 0.01;
  // Orbitals that the skin effect drives to different walls are set this far apart. It exceeds the
  // strip's width, which is 2 in these units.
  constexpr double kSkinDistance = 3;
  const Index count = section_.per_row();
  const double fastest = rates_.size() > 0 ? rates_.cwiseAbs().maxCoeff() : 0;
  RealVector extra =
      RealVector::LinSpaced(count, 0, kTieBreak / static_cast<double>(section_.rows().size()));
  if (fastest > 0) extra += kSkinDistance / fastest * rates_;
  positions_ = heights(section_, partition_);
  for (Index i = 0; i < positions_.size(); ++i)
    positions_[i] += extra[(partition_.mine.begin + i) % count];
  return positions_;
}

bool Levels::orthonormalise(const Group& group) {
  if (orthonormal_) return true;
  const Matrix span = partition_.orthonormal(vectors_(Eigen::indexing::all, group));
  if (span.cols() < std::ssize(group)) return false;
  vectors_(Eigen::indexing::all, group) = span;
  return true;
}

void Levels::diagonalise_height(const Group& group) {
  Matrix span = vectors_(Eigen::indexing::all, group);
  const Range rows = nonzero_rows(span);
  span = span.middleRows(rows.begin, rows.size()).eval();
  const Matrix height =
      partition_.inner(span, positions().segment(rows.begin, rows.size()).asDiagonal() * span);
  vectors_(Eigen::seqN(rows.begin, rows.size()), group) =
      combine(span, small_pairs(partition_.comm, height, true).vectors);
}

bool Levels::localise_level(const Group& level) {
  // The height couples a localised vector only to a few neighbours. If the solver gave such
  // vectors, a large level is diagonalised in batches of this many, and then again in batches that
  // straddle the first ones. That makes the cost linear in the level's size.
  constexpr Index kBatch = 256;
  if (!orthonormalise(level)) return false;
  const Index count = std::ssize(level);
  const auto is_spread_out = [&] {
    const Matrix first =
        vectors_(Eigen::indexing::all, Group(level.begin(), level.begin() + kBatch));
    return 2 * partition_.comm.sum(static_cast<double>(nonzero_rows(first).size())) >
           static_cast<double>(section_.size());
  };
  if (count <= 2 * kBatch || is_spread_out()) {
    diagonalise_height(level);
    return true;
  }
  for (const Index start : {Index{0}, kBatch / 2}) {
    for (Index first = start; first < count; first += kBatch)
      diagonalise_height({level.begin() + first, level.begin() + std::min(first + kBatch, count)});
  }
  return true;
}

bool Levels::localise_across_walls(const Group& group) {
  const Matrix before = vectors_(Eigen::indexing::all, group);
  if (!orthonormalise(group)) return false;
  diagonalise_height(group);
  // The old eigenvalues are kept. The new vectors are sorted by their expectation values to match
  // them, unless those differ by no more than a few rounding errors.
  constexpr double kRoundingErrors = 10;
  const Matrix after = vectors_(Eigen::indexing::all, group);
  const RealMatrix shares = partition_.inner(after, before).cwiseAbs2();
  const RealVector means = shares * (values_(group).array() - values_[group[0]]).real().matrix();
  if (means.maxCoeff() - means.minCoeff() <= kRoundingErrors * section_.resolution()) return true;
  Group ranked(group.size());
  std::iota(ranked.begin(), ranked.end(), 0);
  std::ranges::stable_sort(ranked, {}, [&](Index j) { return means[j]; });
  vectors_(Eigen::indexing::all, group) = after(Eigen::indexing::all, ranked);
  return true;
}

void Levels::separate_walls() {
  std::vector<Group> singles;
  for (const Group& chain : chains_of(values_, 0)) {
    for (const Index i : chain) singles.push_back({i});
  }
  for (const Group& group : joined_across_walls(singles)) localise_across_walls(group);
}

void Levels::localise() {
  const std::vector<Group> levels = degenerate_levels();
  std::vector<bool> is_joined(values_.size(), false);
  for (const Group& group : joined_across_walls(levels)) {
    if (!localise_across_walls(group)) continue;
    groups_.push_back(group);
    for (const Index i : group) is_joined[i] = true;
  }
  for (const Group& level : levels) {
    if (level.size() < 2 || is_joined[level[0]]) continue;
    const Complex first = values_[level[0]];
    values_(level).setConstant(first + (values_(level).array() - first).mean());
    if (localise_level(level)) groups_.push_back(level);
  }
}

// `projected` is dN/dkx within the group.
void Levels::diagonalise_slopes(const Group& group, Matrix projected, Vector& slopes) {
  // The tunnelling that splits the eigenvalues also couples the modes in dN/dkx, by up to this many
  // times the splitting. Such a coupling is ignored, or it would mix the walls again.
  constexpr double kCouplingPerSplitting = 1000;
  const double tolerance =
      kCouplingPerSplitting * (section_.resolution() + diameter(values_(group)));
  slopes(group) = projected.diagonal();
  projected.diagonal().setZero();
  if (projected.cwiseAbs2().maxCoeff() <= tolerance * tolerance) return;
  projected.diagonal() = slopes(group);
  const GeneralEigen turn = small_pairs(partition_.comm, projected, orthonormal_);
  const Matrix turned = combine(vectors_(Eigen::indexing::all, group), turn.vectors);
  vectors_(Eigen::indexing::all, group) =
      turned * partition_.norms(turned).cwiseInverse().asDiagonal();
  slopes(group) = turn.values;
  for (Group equal : chains_of(turn.values, tolerance)) {
    if (equal.size() < 2) continue;
    for (Index& i : equal) i = group[i];
    localise_level(equal);
  }
}

// Hellmann-Feynman: dλ/dkx = l† (dN/dkx) r, for the left and right vectors with l†r = 1.
Vector Levels::slopes(const BandOperator& derivative, const Matrix& left) {
  const Matrix moved = partition_.multiply(derivative, vectors_);
  // These are the slopes of a Hermitian matrix. They also stand in for those of a defective
  // eigenvalue, which has no left vector.
  const Vector means = partition_.inner_diagonal(vectors_, moved);
  const bool has_left = left.cols() > 0;
  Vector result = has_left ? partition_.inner_diagonal(left, moved) : means;
  result = result.array().isFinite().select(result, means);

  for (const Group& group : groups_) {
    result(group) = means(group);
    const Matrix duals = (has_left ? left : vectors_)(Eigen::indexing::all, group);
    Matrix projected = partition_.inner(duals, moved(Eigen::indexing::all, group));
    if (has_left) {
      const std::optional<Matrix> inverse =
          inverse_of(partition_.inner(duals, vectors_(Eigen::indexing::all, group)));
      if (!inverse) continue;
      projected = *inverse * projected;
    }
    if (projected.allFinite()) diagonalise_slopes(group, std::move(projected), result);
  }
  return result;
}

}  // namespace gyrowave::strip

#include "gyrowave/strip/modes/shape.hpp"

#include "gyrowave/core/random.hpp"
#include "gyrowave/strip/modes/levels.hpp"

namespace gyrowave::strip {

namespace {

/// Σ|a|² in each of this rank's rows, which start at the row `first`.
struct RowWeights {
  Index first;
  RealVector weights;

  RowWeights(const Section& section, const Partition& partition, const Vector& vector)
      : first(section.rows().begin + partition.mine.begin / section.per_row()),
        weights(vector.reshaped(section.per_row(), Eigen::AutoSize).cwiseAbs2().colwise().sum()) {}

  double within(Range rows) const {
    const Range both = rows.shifted(-first) & Range{0, weights.size()};
    return both.size() > 0 ? weights.segment(both.begin, both.size()).sum() : 0;
  }

  /// Collective: those of some rows alone, scaled to a sum of 1.
  RowWeights restricted(const parallel::Communicator& comm, Range rows) const {
    const double total = comm.sum(within(rows));
    RowWeights part = *this;
    for (Index j = 0; j < weights.size(); ++j)
      part.weights[j] = rows.contains(first + j) && total > 0 ? weights[j] / total : 0;
    return part;
  }

  /// Collective: from the first to the last of `rows` that has at least this share of the largest
  /// weight.
  Range above(const parallel::Communicator& comm, Range rows, double share) const {
    const double least = share * comm.max(weights.maxCoeff());
    Range found{rows.end, rows.begin};
    for (Index j = 0; j < weights.size(); ++j) {
      if (weights[j] >= least && rows.contains(first + j))
        found = {std::min(found.begin, first + j), first + j + 1};
    }
    return {std::lround(comm.min(static_cast<double>(found.begin))),
            std::lround(comm.max(static_cast<double>(found.end)))};
  }
};

/// This rank's Σ|a|² over the unknowns whose heights, in rows, lie strictly between two limits.
double weight_between(const Section& section, const Partition& partition, const Vector& vector,
                      Interval limits) {
  constexpr double kOnLimit = 1e-3;  // in rows; keeps rounding from deciding about an orbital
  const Index count = section.per_row();
  const Index first_row = section.rows().begin + partition.mine.begin / count;
  const auto by_row = vector.reshaped(count, Eigen::AutoSize);
  double sum = 0;
  for (Index p = 0; p < count; ++p) {
    const Range inside{std::lround(std::ceil(limits.low + kOnLimit - section.offset(p))),
                       std::lround(std::ceil(limits.high - kOnLimit - section.offset(p)))};
    const Range mine = inside.shifted(-first_row) & Range{0, by_row.cols()};
    if (mine.size() > 0) sum += by_row.row(p).segment(mine.begin, mine.size()).squaredNorm();
  }
  return sum;
}

Eigen::Vector3d feature_shares(const Section& section, const Partition& partition,
                               const Vector& vector, const RowWeights& rows) {
  // "Near" means within a third of the strip. In a very wide strip, a mode that extends further
  // than this many rows counts as a bulk mode.
  constexpr Index kParts = 3;
  constexpr Index kDeepest = 2000;
  const Index depth = std::min((section.inner_rows().size() + 1) / kParts, kDeepest);
  Eigen::Vector3d shares = Eigen::Vector3d::Zero();
  if (section.hermitian()) {
    // The orbitals of a row lie at different heights. Measuring by height, and not by row, treats
    // two walls that are mirror images alike.
    const auto [bottom, top] = section.span();
    const auto reach = static_cast<double>(depth);
    const auto all = static_cast<double>(section.rows().size());
    shares[0] = weight_between(section, partition, vector, {bottom - all, bottom + reach});
    shares[1] = weight_between(section, partition, vector, {top - reach, top + all});
  } else {
    // The sides of the paper's model, and of other non-Hermitian ones, are defined by whole rows.
    for (const Index wall : {0, 1}) shares[wall] = rows.within(section.features(depth)[wall]);
  }
  const std::vector<Range> near = section.features(depth / 2);
  for (std::size_t i = 2; i < near.size(); ++i) shares[2] += rows.within(near[i]);
  partition.comm.sum(std::span(shares.data(), 3));
  return shares;
}

/// The decay length of the amplitude, in rows. Let W(d) be the part of Σ|a|² that lies at least d
/// rows from the peak. This fits ln W(d) = constant − 2 d / length. `farthest` is the distance from
/// the peak to the farther wall.
double decay_rows(const parallel::Communicator& comm, const RowWeights& rows, Index peak,
                  Index farthest) {
  constexpr Index kSpacingDivisor = 16;   // the distances d grow by a sixteenth, to keep them few
  constexpr double kNoiseWeight = 1e-18;  // a smaller W may be the eigensolver's error
  // The fit leaves out the core of the mode, where ln W has made less than a quarter of its fall.
  constexpr int kCoreDivisor = 4;
  // A mode counts as extended if W stays above this, or if the strip holds fewer decay lengths.
  constexpr double kLargestRemainder = 0.02;
  constexpr double kFewestLengths = 3;
  std::vector<Index> marks{1};  // the distances d
  while (marks.back() <= farthest)
    marks.push_back(marks.back() + 1 + marks.back() / kSpacingDivisor);
  std::vector<double> beyond(marks.size(), 0);  // W(d)
  for (std::size_t j = marks.size() - 1; j-- > 0;) {
    beyond[j] = beyond[j + 1] + rows.within({peak + marks[j], peak + marks[j + 1]}) +
                rows.within({peak - marks[j + 1] + 1, peak - marks[j] + 1});
  }
  comm.sum(beyond);
  // The last third of the distance is left out too, since the other wall bends the tail there.
  std::size_t last = 0;
  while (last + 1 < marks.size() && 3 * marks[last + 1] <= 2 * farthest &&
         beyond[last + 1] > kNoiseWeight)
    ++last;
  std::size_t first = 0;
  while (first + 1 < last && std::pow(beyond[first], kCoreDivisor) > beyond[last]) ++first;
  if (beyond[0] <= kNoiseWeight && farthest > 0) return 0;
  if (beyond[last] > kLargestRemainder || farthest < 2)
    return std::numeric_limits<double>::infinity();
  if (last == 0) return -2 / std::log(beyond[0]);
  const auto count = static_cast<Index>(last - first + 1);
  RealVector distances = RealVector::NullaryExpr(
      count, [&](Index j) { return static_cast<double>(marks[first + j]); });
  distances.array() -= distances.mean();
  const double length =
      -2 * distances.squaredNorm() /
      distances.dot(Eigen::Map<RealVector>(&beyond[first], count).array().log().matrix());
  return kFewestLengths * length < static_cast<double>(farthest)
             ? length
             : std::numeric_limits<double>::infinity();
}

}  // namespace

Shape shape_of(const Section& section, const Partition& partition, const Vector& vector,
               double cutoff) {
  const parallel::Communicator& comm = partition.comm;
  RowWeights rows(section, partition, vector);
  Shape shape;
  const Eigen::Vector3d shares = feature_shares(section, partition, vector, rows);
  if (shares.head<2>().maxCoeff() >= kWallShare)
    shape.side = shares[1] > shares[0] ? Side::kTop : Side::kBottom;
  shape.position =
      std::clamp(comm.sum(heights(section, partition).dot(vector.cwiseAbs2())), -1.0, 1.0);

  shape.rows = rows.above(comm, section.rows(), cutoff * cutoff);

  // Every mode below the light line decays into the empty space beyond an open side. The decay
  // length is that within the crystal.
  const Range inner = section.inner_rows();
  if (inner != section.rows()) rows = rows.restricted(comm, inner);
  // Of several rows that are almost equally large the first is taken, so that rounding does not
  // choose.
  constexpr double kNearlyLargest = 0.999;
  const Index peak = rows.above(comm, inner, kNearlyLargest).begin;
  const Index farthest = std::max(peak - inner.begin, inner.end - 1 - peak);
  shape.decay_length = section.lattice().spacing(1) * decay_rows(comm, rows, peak, farthest);
  return shape;
}

Eigen::Vector3d wall_shares(const Section& section, const Partition& partition,
                            const Vector& vector) {
  return feature_shares(section, partition, vector, {section, partition, vector});
}

RealVector heights(const Section& section, const Partition& partition) {
  const Interval span = section.span();
  const Index count = section.per_row();
  constexpr double kLeastHalfWidth = 1e-9;  // for a strip whose unknowns all lie at one height
  const double scale = 1 / (span.width() / 2 + kLeastHalfWidth);
  RealVector result(partition.mine.size());
  Index row = section.rows().begin + partition.mine.begin / count;
  for (Index i = 0, p = partition.mine.begin % count; i < result.size(); ++i) {
    result[i] = (static_cast<double>(row) + section.offset(p) - span.middle()) * scale;
    if (++p == count) p = 0, ++row;
  }
  return result;
}

void separate_walls(const Section& section, const Partition& partition, GeneralEigen& pairs) {
  Levels(section, partition, pairs.values, pairs.vectors).separate_walls();
}

// Each entry is added to one of the sketch's numbers, with a random sign. The entries are taken in
// blocks of kSketchSize, and each block is rotated by a random amount. No two entries of a block
// thus land on the same number.
Vector sketch_of(const Section& section, const Partition& partition, const Vector& vector) {
  constexpr int kBlockBits = 7;
  static_assert(kSketchSize == Index{1} << kBlockBits);
  Vector sketch = Vector::Zero(kSketchSize);
  for (Index local = 0; local < vector.size(); ++local) {
    if (vector[local] == 0.0) continue;
    // Counting from the nearer wall gives an edge mode the same sketch at any width.
    const Index i = partition.mine.begin + local;
    const Index place = 2 * i < section.size() ? i : i - section.size();
    const std::uint64_t bits = hashed({place >> kBlockBits});
    sketch[wrap(place + static_cast<Index>(bits >> 40U), kSketchSize)] +=
        (hashed({place}) & 1U) != 0 ? vector[local] : -vector[local];
  }
  partition.comm.sum(std::span(sketch.data(), sketch.size()));
  return sketch.normalized();
}

}  // namespace gyrowave::strip

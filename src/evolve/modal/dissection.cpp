#include "gyrowave/evolve/modal/dissection.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "gyrowave/core/flush_to_zero.hpp"
#include "gyrowave/core/lapack.hpp"

namespace gyrowave::evolve {
namespace {

/// Replaces a Hermitian matrix, given by its lower triangle, by its whole inverse. Returns the
/// number of its negative eigenvalues, or nothing if it is singular.
std::optional<Index> invert_and_count(Matrix& a) {
  const lapack_int n = lapack_size(a.rows());
  std::vector<lapack_int> pivots(n);
  if (LAPACKE_zhetrf(LAPACK_COL_MAJOR, 'L', n, a.data(), n, pivots.data()) != 0)
    return std::nullopt;
  Index negative = 0;
  for (Index i = 0; i < n; ++i) {
    // A 2×2 pivot of Bunch and Kaufman always has one eigenvalue of each sign.
    const bool is_pair = pivots[i] < 0;
    if (is_pair || a(i, i).real() < 0) ++negative;
    if (is_pair) ++i;
  }
  if (LAPACKE_zhetri(LAPACK_COL_MAJOR, 'L', n, a.data(), n, pivots.data()) != 0)
    return std::nullopt;
  a = Matrix(a.selfadjointView<Eigen::Lower>());
  return a.allFinite() ? std::optional(negative) : std::nullopt;
}

/// c −= x y†, in the lower triangle and a little above it.
void subtract_lower(Matrix& c, const Matrix& x, const Eigen::Ref<const Matrix>& y) {
  constexpr Index kPanel = 64;  // columns in one product: enough for BLAS to run at full speed
  for (Index j = 0; j < c.cols(); j += kPanel) {
    const Index width = std::min(kPanel, c.cols() - j);
    c.block(j, j, c.rows() - j, width).noalias() -=
        x.bottomRows(c.rows() - j) * y.middleRows(j, width).adjoint();
  }
}

}  // namespace

Dissection::Dissection(const SiteMatrix& matrix)
    : matrix_(matrix), places_(matrix.size()), in_second_half_(matrix.size()) {
  std::vector<Index> all(matrix.size());
  std::iota(all.begin(), all.end(), 0);
  dissect(all);

  std::vector<const Front*> waiting;  // for their parents
  for (Front& front : fronts_) {
    std::vector<Index> border;
    const auto add = [&](Index place) {
      if (place >= front.own.end) border.push_back(place);
    };
    for (Index k = front.own.begin; k < front.own.end; ++k) {
      for (const SiteMatrix::Entry& entry : matrix.row(order_[k])) add(places_[entry.column]);
    }
    for (Index child = 0; child < front.children; ++child) {
      std::ranges::for_each(waiting.back()->border, add);
      waiting.pop_back();
    }
    std::ranges::sort(border);
    front.border.assign(border.begin(), std::unique(border.begin(), border.end()));
    waiting.push_back(&front);
  }
}

Dissection::Cut Dissection::cut(const std::vector<Index>& unknowns, int axis, Index first) {
  constexpr double kSameLine = 1e-3;  // in cells: orbitals that are aligned apart from rounding
  const auto along = [&](Index i) { return matrix_.positions()[i][axis]; };
  std::vector<Index> sorted = unknowns;
  std::ranges::nth_element(sorted, sorted.begin() + first - 1, {}, along);
  const double line = along(sorted[first - 1]) + kSameLine;
  for (const Index i : unknowns) in_second_half_[i] = along(i) > line ? 1 : 0;
  const auto leads_across = [&](const SiteMatrix::Entry& entry) {
    return in_second_half_[entry.column] != 0;
  };
  Cut result;
  for (const Index i : unknowns) {
    if (in_second_half_[i] != 0) {
      result.halves[1].push_back(i);
    } else {
      (std::ranges::any_of(matrix_.row(i), leads_across) ? result.separator : result.halves[0])
          .push_back(i);
    }
  }
  for (const Index i : result.halves[1]) in_second_half_[i] = 0;
  return result;
}

void Dissection::dissect(const std::vector<Index>& unknowns) {
  // Smaller pieces are not cut, since their products would be too short for BLAS.
  constexpr Index kLargestPiece = 32;
  const Index count = std::ssize(unknowns);
  Cut best{{}, unknowns};
  for (int axis = 0; axis < 2 && count > kLargestPiece; ++axis) {
    // The first cut measures the separator, so that the second can leave equal halves.
    Cut candidate = cut(unknowns, axis, count / 2);
    Cut even = cut(unknowns, axis, (count + std::ssize(candidate.separator)) / 2);
    if (!even.halves[1].empty()) candidate = std::move(even);
    if (!candidate.halves[1].empty() && candidate.separator.size() < best.separator.size())
      best = std::move(candidate);
  }
  Index children = 0;
  for (const std::vector<Index>& half : best.halves) {
    if (half.empty()) continue;
    dissect(half);
    ++children;
  }
  const Index begin = std::ssize(order_);
  for (const Index i : best.separator) {
    places_[i] = std::ssize(order_);
    order_.push_back(i);
  }
  fronts_.push_back({{begin, std::ssize(order_)}, {}, children});
}

double Dissection::factor_bytes() const {
  constexpr double kWorkingFronts = 3;  // the one being eliminated, and the updates that wait
  double entries = 0;
  double largest = 0;
  for (const Front& front : fronts_) {
    const auto size = static_cast<double>(front.own.size() + std::ssize(front.border));
    entries += static_cast<double>(front.own.size()) * size;
    largest = std::max(largest, size * size);
  }
  return sizeof(Complex) * (entries + kWorkingFronts * largest);
}

FrontalFactors::FrontalFactors(const Dissection& dissection, double shift, Keep keep)
    : dissection_(dissection) {
  const FlushToZero flush;
  const SiteMatrix& matrix = dissection.matrix();
  const double scale = matrix.bounds().width();
  // What each eliminated piece adds to the equations of its border: a Schur complement.
  std::vector<std::pair<const std::vector<Index>*, Matrix>> updates;
  std::vector<Index> local(matrix.size());  // the row, in the present front, of each place
  for (const auto& [own, border, children] : dissection.fronts()) {
    const Index s = own.size();
    const Index b = std::ssize(border);
    for (Index i = 0; i < s; ++i) local[own.begin + i] = i;
    for (Index i = 0; i < b; ++i) local[border[i]] = s + i;

    // The lower triangle of [A B†; B C], as [A; B] and C.
    Matrix left = Matrix::Zero(s + b, s);
    Matrix rest = Matrix::Zero(b, b);
    for (Index j = 0; j < s; ++j) {
      left(j, j) = -shift;
      for (const auto& [column, value] : matrix.row(dissection.order()[own.begin + j])) {
        const Index place = dissection.places()[column];
        if (place >= own.begin + j) left(local[place], j) += std::conj(value);
      }
    }
    for (Index child = 0; child < children; ++child) {
      const auto& [places, update] = updates.back();
      for (Index j = 0; j < update.cols(); ++j) {
        const Index column = local[(*places)[j]];
        Complex* target = column < s ? &left(0, column) : &rest(0, column - s);
        const Index first = column < s ? 0 : s;
        for (Index i = j; i < update.rows(); ++i)
          target[local[(*places)[i]] - first] += update(i, j);
      }
      updates.pop_back();
    }

    Block block{left.topRows(s), Matrix(b, s)};
    if (s > 0) {
      const std::optional<Index> negative = invert_and_count(block.inverse);
      if (!negative) {
        growth_ = std::numeric_limits<double>::infinity();
        return;
      }
      below_ += *negative;
      growth_ = std::max(growth_, scale * std::sqrt(block.inverse.cwiseAbs2().maxCoeff()));
    }
    if (s > 0 && b > 0) {
      block.multipliers.noalias() = left.bottomRows(b) * block.inverse;
      growth_ = std::max(growth_, std::sqrt(block.multipliers.cwiseAbs2().maxCoeff()));
      subtract_lower(rest, block.multipliers, left.bottomRows(b));
    }
    updates.emplace_back(&border, std::move(rest));
    if (keep == Keep::kFactors) blocks_.push_back(std::move(block));
  }
}

void FrontalFactors::solve(Complex* x) const {
  const FlushToZero flush;
  const std::vector<Dissection::Front>& fronts = dissection_.fronts();
  const std::vector<Index>& order = dissection_.order();
  Vector y = Vector::NullaryExpr(std::ssize(order), [&](Index k) { return x[order[k]]; });
  Vector on_border;
  for (std::size_t f = 0; f < fronts.size(); ++f) {
    const auto& [own, border, children] = fronts[f];
    auto mine = y.segment(own.begin, own.size());
    if (blocks_[f].multipliers.size() > 0) {  // BLAS refuses an empty matrix
      on_border.noalias() = blocks_[f].multipliers * mine;
      for (Index i = 0; i < on_border.size(); ++i) y[border[i]] -= on_border[i];
    }
    if (own.size() > 0) mine = Vector(blocks_[f].inverse * mine);
  }
  for (std::size_t f = fronts.size(); f-- > 0;) {
    const Dissection::Front& front = fronts[f];
    if (blocks_[f].multipliers.size() == 0) continue;
    on_border.resize(std::ssize(front.border));
    for (Index i = 0; i < on_border.size(); ++i) on_border[i] = y[front.border[i]];
    y.segment(front.own.begin, front.own.size()).noalias() -=
        blocks_[f].multipliers.adjoint() * on_border;
  }
  for (Index k = 0; k < y.size(); ++k) x[order[k]] = y[k];
}

}  // namespace gyrowave::evolve

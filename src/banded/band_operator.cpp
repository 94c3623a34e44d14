#include "gyrowave/banded/band_operator.hpp"

#include <memory>
#include "gyrowave/banded/complex_kernels.hpp"
#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/random.hpp"

namespace gyrowave::banded {

namespace {

/// Products are taken this many rows or columns at a time: enough for BLAS to be efficient, and
/// few enough to stay in the cache.
constexpr Index kPanelSize = 128;

/// Consecutive columns of a matrix, and the rows outside which they are zero.
struct ColumnPanel {
  Range columns;
  Range rows;
};

std::vector<ColumnPanel> panels_of(const Matrix& x) {
  std::vector<ColumnPanel> panels;
  for (Index first = 0; first < x.cols(); first += kPanelSize) {
    const Index count = std::min(kPanelSize, x.cols() - first);
    panels.push_back({{first, first + count}, nonzero_rows(x.middleCols(first, count))});
  }
  return panels;
}

auto block_of(auto& x, Range rows, Range columns) {
  return x.block(rows.begin, columns.begin, rows.size(), columns.size());
}

/// Collective: the `width` rows of x before this rank's, and the `width` rows after them.
std::array<Matrix, 2> ghost_rows(const parallel::Communicator& comm, const Matrix& x, Index width) {
  std::array<Matrix, 2> ghosts{Matrix::Zero(width, x.cols()), Matrix::Zero(width, x.cols())};
  if (comm.size() == 1) return ghosts;
  const auto count = static_cast<std::size_t>(width * x.cols());
  for (const int way : {1, -1}) {
    const Matrix edge = x.middleRows(way > 0 ? x.rows() - width : 0, width);
    comm.pass_along(way, {edge.data(), count}, {ghosts[way > 0 ? 0 : 1].data(), count});
  }
  return ghosts;
}

}  // namespace

Matrix BandOperator::block(Range rows, Range columns) const {
  Matrix result = Matrix::Zero(rows.size(), columns.size());
  Vector band(2 * width + 1);
  for (Index i = rows.begin; i < rows.end; ++i) {
    row(i, band.data());
    const Range filled = columns & Range{i - width, i + width + 1};
    for (Index j = filled.begin; j < filled.end; ++j)
      result(i - rows.begin, j - columns.begin) = band[j - i + width];
  }
  return result;
}

BandOperator BandOperator::part(Range unknowns) const {
  return {unknowns.size(), width, [whole = *this, unknowns](Index i, Complex* band) {
            whole.row(unknowns.begin + i, band);
            for (Index offset = 1; offset <= whole.width; ++offset) {
              if (i - offset < 0) band[whole.width - offset] = 0;
              if (i + offset >= unknowns.size()) band[whole.width + offset] = 0;
            }
          }};
}

BandOperator BandOperator::rescaled(double origin, double unit) const {
  if (origin == 0 && unit == 1) return *this;
  return {size, width, [whole = *this, origin, factor = 1 / unit](Index i, Complex* band) {
            whole.row(i, band);
            band[whole.width] -= origin;
            for (Index j = 0; j <= 2 * whole.width; ++j) band[j] *= factor;
          }};
}

BandOperator BandOperator::stored() const {
  const auto bands = std::make_shared<Matrix>(2 * width + 1, size);
  for (Index i = 0; i < size; ++i) row(i, bands->col(i).data());
  return {size, width, [bands](Index i, Complex* band) {
            std::copy_n(bands->col(i).data(), bands->rows(), band);
          }};
}

Matrix Partition::own_rows(Matrix all) const {
  if (comm.size() == 1) return all;
  return all.middleRows(mine.begin, mine.size());
}

Matrix Partition::inner(const Matrix& x, const Matrix& y) const {
  Matrix product = Matrix::Zero(x.cols(), y.cols());
  if (std::min(x.cols(), y.cols()) <= kPanelSize) {
    product.noalias() = x.adjoint() * y;
  } else {
    const std::vector<ColumnPanel> rights = panels_of(y);
    for (const ColumnPanel& left : panels_of(x)) {
      for (const ColumnPanel& right : rights) {
        if (const Range rows = left.rows & right.rows; rows.size() > 0)
          block_of(product, left.columns, right.columns).noalias() =
              block_of(x, rows, left.columns).adjoint() * block_of(y, rows, right.columns);
      }
    }
  }
  comm.sum(std::span(product.data(), product.size()));
  return product;
}

Vector Partition::inner_diagonal(const Matrix& x, const Matrix& y) const {
  Vector products(y.cols());
  for (Index i = 0; i < products.size(); ++i) products[i] = x.col(i).dot(y.col(i));
  comm.sum(std::span(products.data(), products.size()));
  return products;
}

Matrix Partition::multiply(const BandOperator& a, const Matrix& x) const {
  const Index w = a.width;
  const auto [before, after] = ghost_rows(comm, x, w);
  Matrix y = Matrix::Zero(x.rows(), x.cols());
  Matrix bands(2 * w + 1, kPanelSize);
  Vector piece;
  for (Index first = 0; first < x.rows(); first += kPanelSize) {
    const Index count = std::min(kPanelSize, x.rows() - first);
    for (Index i = 0; i < count; ++i) a.row(mine.begin + first + i, bands.col(i).data());
    const Range needed{first - w, first + count + w};
    const Range own = needed & Range{0, x.rows()};
    piece.resize(needed.size());
    for (Index c = 0; c < x.cols(); ++c) {
      piece.head(own.begin - needed.begin) = before.col(c).tail(own.begin - needed.begin);
      piece.segment(own.begin - needed.begin, own.size()) = x.col(c).segment(own.begin, own.size());
      piece.tail(needed.end - own.end) = after.col(c).head(needed.end - own.end);
      if ((piece.array() == Complex(0)).all()) continue;
      for (Index i = 0; i < count; ++i)
        as_pair(y(first + i, c)) = sum_of_products(&bands(0, i), &piece[i], 2 * w + 1);
    }
  }
  return y;
}

Matrix Partition::orthonormal(Matrix x) const {
  // The Gram matrix squares the condition number, so a second pass removes the error of the first.
  constexpr int kPasses = 2;
  // A direction whose eigenvalue in the Gram matrix is below this is mostly rounding error.
  constexpr double kDependent = 1e-12;
  for (int pass = 0; pass < kPasses && x.cols() > 0; ++pass)
    x = x * orthonormaliser(inner(x, x), kDependent);
  return x;
}

RealVector Partition::norms(const Matrix& x) const {
  RealVector squares = x.colwise().squaredNorm();
  comm.sum(std::span(squares.data(), squares.size()));
  return squares.cwiseSqrt();
}

double Partition::norm(const BandOperator& a) const {
  double largest = 0;
  Vector band(2 * a.width + 1);
  for (Index i = mine.begin; i < mine.end; ++i) {
    a.row(i, band.data());
    largest = std::max(largest, band.lpNorm<1>());
  }
  return comm.max(largest);
}

Range nonzero_rows(const Eigen::Ref<const Matrix>& x) {
  Range rows{x.rows(), 0};
  for (Index c = 0; c < x.cols(); ++c) {
    Index first = 0;
    while (first < rows.begin && x(first, c) == 0.0) ++first;
    Index end = x.rows();
    while (end > rows.end && x(end - 1, c) == 0.0) --end;
    rows = {first, end};
  }
  return rows.size() > 0 ? rows : Range{};
}

Matrix combine(const Matrix& x, const Matrix& coefficients) {
  if (x.cols() <= kPanelSize) return x * coefficients;
  Matrix y = Matrix::Zero(x.rows(), coefficients.cols());
  const std::vector<ColumnPanel> rights = panels_of(coefficients);
  for (const ColumnPanel& left : panels_of(x)) {
    for (const ColumnPanel& right : rights) {
      if (const Range both = left.columns & right.rows; both.size() > 0 && left.rows.size() > 0)
        block_of(y, left.rows, right.columns).noalias() +=
            block_of(x, left.rows, both) * block_of(coefficients, both, right.columns);
    }
  }
  return y;
}

Matrix random_entries(Range rows, Range columns) {
  // Each part is uniform in ±2³¹, and so has the mean square 2⁶²/3.
  const double scale = std::sqrt(1.5) * 0x1.0p-31;
  Matrix entries(rows.size(), columns.size());
  for (Index j = 0; j < entries.cols(); ++j) {
    for (Index i = 0; i < entries.rows(); ++i) {
      const std::uint64_t bits = hashed({rows.begin + i, columns.begin + j});
      entries(i, j) =
          scale * Complex(static_cast<std::int32_t>(bits), static_cast<std::int32_t>(bits >> 32U));
    }
  }
  return entries;
}

}  // namespace gyrowave::banded

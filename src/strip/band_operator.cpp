#include "gyrowave/strip/band_operator.hpp"

#include "gyrowave/core/dense.hpp"

namespace gyrowave::strip {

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

Matrix Partition::inner(const Matrix& x, const Matrix& y) const {
  Matrix product = x.adjoint() * y;
  comm.sum(std::span(product.data(), product.size()));
  return product;
}

Matrix Partition::multiply(const BandOperator& a, const Matrix& x) const {
  const Index w = a.width;
  Matrix padded = Matrix::Zero(x.rows() + 2 * w, x.cols());
  padded.middleRows(w, x.rows()) = x;
  if (comm.size() > 1) {
    const auto neighbour = [&](int rank) {
      return rank < 0 || rank == comm.size() ? MPI_PROC_NULL : rank;
    };
    const int count = parallel::mpi_count(2 * w * x.cols());
    for (const int way : {1, -1}) {
      const Matrix edge = x.middleRows(way > 0 ? x.rows() - w : 0, w);
      Matrix ghosts = Matrix::Zero(w, x.cols());
      MPI_Sendrecv(edge.data(), count, MPI_DOUBLE, neighbour(comm.rank() + way), 0, ghosts.data(),
                   count, MPI_DOUBLE, neighbour(comm.rank() - way), 0, comm.raw(),
                   MPI_STATUS_IGNORE);
      padded.middleRows(way > 0 ? 0 : x.rows() + w, w) = ghosts;
    }
  }
  Matrix y(x.rows(), x.cols());
  Vector band(2 * w + 1);
  for (Index i = 0; i < x.rows(); ++i) {
    a.row(mine.begin + i, band.data());
    for (Index c = 0; c < x.cols(); ++c)
      y(i, c) = band.cwiseProduct(padded.col(c).segment(i, 2 * w + 1)).sum();
  }
  return y;
}

Matrix Partition::orthonormal(Matrix x) const {
  for (int pass = 0; pass < 2 && x.cols() > 0; ++pass) x = x * orthonormaliser(inner(x, x), 1e-12);
  return x;
}

}  // namespace gyrowave::strip

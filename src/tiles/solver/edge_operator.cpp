#include "gyrowave/tiles/solver/edge_operator.hpp"

namespace gyrowave::tiles {

using parallel::check;

EdgeOperator::EdgeOperator(const parallel::Communicator& comm, const Layout& layout,
                           const std::vector<Family>& families, const Numbering& numbering,
                           Index degree)
    : layout_(layout), families_(families), numbering_(numbering), degree_(degree) {
  const std::vector<PetscInt> places = numbering.global_places(degree);
  const PetscInt count = parallel::petsc_size(std::ssize(places));
  parallel::Handle<IS, ISDestroy> sources;
  check(ISCreateGeneral(PETSC_COMM_SELF, count, places.data(), PETSC_COPY_VALUES, sources.out()));
  check(VecCreateMPI(comm.raw(), parallel::petsc_size(size()), PETSC_DETERMINE, global_.out()));
  check(VecCreateSeq(PETSC_COMM_SELF, count, local_.out()));
  check(VecScatterCreate(global_, sources, local_, nullptr, scatter_.out()));
}

Vector EdgeOperator::local(const Vector& x) {
  parallel::WriteEntries(global_).vector() = x;
  check(VecScatterBegin(scatter_, global_, local_, INSERT_VALUES, SCATTER_FORWARD));
  check(VecScatterEnd(scatter_, global_, local_, INSERT_VALUES, SCATTER_FORWARD));
  return parallel::ReadEntries(local_).vector();
}

Vector EdgeOperator::summed(const Vector& local) {
  parallel::WriteEntries(local_).vector() = local;
  check(VecZeroEntries(global_));
  check(VecScatterBegin(scatter_, local_, global_, ADD_VALUES, SCATTER_REVERSE));
  check(VecScatterEnd(scatter_, local_, global_, ADD_VALUES, SCATTER_REVERSE));
  return parallel::ReadEntries(global_).vector();
}

Vector EdgeOperator::times(const Vector& x, std::optional<Index> lower) {
  const Vector in = local(x);
  Vector out = Vector::Zero(in.size());
  Matrix values;
  Matrix products;
  for (std::size_t family = 0; family < families_.size(); ++family) {
    TileUnknowns unknowns = responses_[family].unknowns;
    const Index all = unknowns.of_field();
    unknowns.degree = lower.value_or(degree_);
    const parallel::Range rows{0, unknowns.of_field()};
    const parallel::Range columns{lower ? rows.end : 0, all};
    in_batches(families_[family].tiles, [&](std::span<const Index> tiles) {
      values.setZero(columns.size(), std::ssize(tiles));
      for (Index j = 0; j < values.cols(); ++j)
        numbering_.for_each(tiles[j], columns, [&](Index i, Index place, double sign) {
          values(i - columns.begin, j) = sign * in[place];
        });
      products.noalias() =
          responses_[family].matrix.block(0, columns.begin, rows.size(), columns.size()) * values;
      for (Index j = 0; j < values.cols(); ++j)
        numbering_.for_each(tiles[j], rows, [&](Index i, Index place, double sign) {
          out[place] += sign * products(i, j);
        });
    });
  }
  return summed(out);
}

Vector EdgeOperator::sum_over_tiles(const auto& term) {
  Vector sums = Vector::Zero(numbering_.local(degree_));
  for (std::size_t family = 0; family < families_.size(); ++family) {
    const Response& response = responses_[family];
    for (const Index tile : families_[family].tiles)
      numbering_.for_each(
          tile, {0, response.unknowns.of_field()},
          [&](Index i, Index place, double /*sign*/) { sums[place] += term(response, i); });
  }
  return summed(sums);
}

Vector EdgeOperator::diagonal() {
  return sum_over_tiles([](const Response& response, Index i) { return response.matrix(i, i); });
}

Vector EdgeOperator::tiles_at_each() {
  return sum_over_tiles([](const Response& /*response*/, Index /*i*/) { return 1.0; });
}

std::vector<int> EdgeOperator::uses() {
  const Eigen::VectorXi counts = local(tiles_at_each()).real().cast<int>();
  return {counts.begin(), counts.end()};
}

Vector EdgeOperator::load(const Vector& drives) {
  Vector sums = Vector::Zero(numbering_.local(degree_));
  for (std::size_t family = 0; family < families_.size(); ++family) {
    const Response& response = responses_[family];
    if (response.unknowns.ports == 0) continue;
    for (const Index tile : families_[family].tiles) {
      const Vector terms = response.matrix.rightCols(response.unknowns.ports) *
                           Vector(drives(layout_.tiles[tile].ports));
      numbering_.for_each(
          tile, {0, response.unknowns.of_field()},
          [&](Index i, Index place, double sign) { sums[place] -= sign * terms[i]; });
    }
  }
  return summed(sums);
}

Matrix EdgeOperator::of_tiles(Index family, std::span<const Index> tiles, const Vector& local,
                              const Vector& drives) const {
  const TileUnknowns& unknowns = responses_[family].unknowns;
  Matrix values = Matrix::Zero(unknowns.size(), std::ssize(tiles));
  for (Index j = 0; j < values.cols(); ++j) {
    numbering_.for_each(tiles[j], {0, unknowns.of_field()}, [&](Index i, Index place, double sign) {
      values(i, j) = sign * local[place];
    });
    for (Index port = 0; port < unknowns.ports; ++port)
      values(unknowns.of_field() + port, j) = drives[layout_.tiles[tiles[j]].ports[port]];
  }
  return values;
}

}  // namespace gyrowave::tiles

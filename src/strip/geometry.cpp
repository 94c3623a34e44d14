#include "gyrowave/strip/geometry.hpp"

namespace gyrowave::strip {

Geometry::Geometry(model::LatticeModel model, Index half_width, model::Cut cut)
    : model_(std::move(model)),
      hermitian_(model_.is_hermitian()),
      bulk_bounds_(model::spectral_bounds(model_)),
      extent_(model::cut_extent(model_, 1, half_width, cut)) {
  std::vector<double> heights;
  for (Index row = rows().begin; row < rows().end; ++row) {
    for (Index p = 0; p < model_.orbitals(); ++p) {
      const bool kept = extent_.kept[p].contains(row);
      unknowns_.push_back(kept ? std::ssize(heights) : -1);
      if (kept)
        heights.push_back(static_cast<double>(row) + model_.lattice.fraction(model_.centres[p])[1]);
    }
  }
  heights_ = Eigen::Map<RealVector>(heights.data(), std::ssize(heights));
  const Interval span{heights_.minCoeff(), heights_.maxCoeff()};
  heights_ = (heights_.array() - span.middle()) / (span.width() / 2 + 1e-9);
}

Index Geometry::unknown(Index row, Index orbital) const {
  return rows().contains(row) ? unknowns_[(row - rows().begin) * model_.orbitals() + orbital] : -1;
}

BandMatrix Geometry::assemble(double kx, bool derivative) const {
  const Index count = model_.orbitals();
  std::map<Index, Matrix> blocks;  // by the number of rows hopped
  for (const auto& [cell, block] : model_.hoppings) {
    const auto m = static_cast<double>(cell.m);
    blocks.try_emplace(cell.n, Matrix::Zero(count, count)).first->second +=
        (derivative ? kI * m : 1.0) * phase(kx * m) * block;
  }
  BandMatrix result(size(), (model_.range().n + 1) * count - 1);
  for (Index row = rows().begin; row < rows().end; ++row) {
    for (const auto& [hop, block] : blocks) {
      for (Index p = 0; p < count; ++p) {
        for (Index q = 0; q < count; ++q) {
          const Index i = unknown(row, p);
          const Index j = unknown(row + hop, q);
          if (i >= 0 && j >= 0) result(i, j) = block(p, q);
        }
      }
    }
  }
  return result;
}

Matrix Geometry::profile(const Vector& vector) const {
  Matrix result(model_.orbitals(), rows().size());
  for (Index i = 0; i < result.size(); ++i)
    result(i) = unknowns_[i] < 0 ? Complex(0) : vector[unknowns_[i]];
  return result;
}

}  // namespace gyrowave::strip

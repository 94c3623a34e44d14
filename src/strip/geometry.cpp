#include "gyrowave/strip/geometry.hpp"

#include <utility>
#include "gyrowave/core/random.hpp"

namespace gyrowave::strip {

Geometry::Geometry(model::LatticeModel model, Index half_width, model::Cut cut, Variation variation)
    : model_(std::move(model)),
      cut_(cut),
      variation_(variation),
      hermitian_(model_.is_hermitian()),
      bounds_(model::spectral_bounds(model_)),
      half_width_(half_width),
      extent_(model::cut_extent(model_, 1, half_width, cut)) {
  const double middle = model::wall_positions(model_.lattice, model_.rods, 1, 0, {}).middle();
  for (const Vec2& centre : model_.centres)
    offsets_.push_back(model_.lattice.fraction(centre)[1] - middle);
  const double most = std::pow((1 + variation.disorder) * (1 + std::abs(variation.grading)), 2);
  bounds_ = {{std::min(most * bounds_.real.low, 0.0), most * bounds_.real.high},
             most * bounds_.imaginary};
}

Geometry Geometry::widened(Index half_width) const {
  Geometry other = *this;
  other.half_width_ = half_width;
  other.extent_ = model::cut_extent(model_, 1, half_width, cut_);
  return other;
}

Interval Geometry::span() const {
  Interval all{1e300, -1e300};
  for (Index p = 0; p < model_.orbitals(); ++p) {
    const Range kept = extent_.kept[p];
    if (kept.size() > 0)
      all = {std::min(all.low, static_cast<double>(kept.begin) + offset(p)),
             std::max(all.high, static_cast<double>(kept.end - 1) + offset(p))};
  }
  return all;
}

std::vector<Range> Geometry::features(Index depth) const {
  std::vector<Range> near{{rows().begin, rows().begin + depth}, {rows().end - depth, rows().end}};
  if (variation_.domain_wall) near.push_back({-depth, depth});
  return near;
}

double Geometry::scale(Index row) const {
  const double height = std::clamp(
      static_cast<double>(row) / static_cast<double>(std::max<Index>(half_width_, 1)), -1.0, 1.0);
  return (1 + variation_.grading * height) *
         (1 + variation_.disorder * (2 * hashed_uniform({variation_.seed, row}) - 1));
}

double Geometry::bias(Index row, Index orbital) const {
  const double above = static_cast<double>(row) + offset(orbital) + 0.5;
  return std::abs(above) < 1e-3 ? 0 : std::copysign(1, above);
}

BandOperator Geometry::matrix(double kx, Form form) const {
  const Index count = model_.orbitals();
  const Index range = model_.range().n;
  // The bands of the orbitals' equations, from the hoppings' real parts and their imaginary parts.
  // The opposite bias has the conjugate hoppings.
  const Index widest = (range + 1) * count;
  Matrix even = Matrix::Zero(2 * widest + 1, count);
  Matrix odd = even;
  Index width = 1;
  for (const auto& [hop, block] : model_.hoppings) {
    const Cell cell = form == Form::kAdjoint ? -hop : hop;
    const Matrix entries = form == Form::kAdjoint ? Matrix(block.adjoint()) : block;
    const auto m = static_cast<double>(cell.m);
    const Complex factor = (form == Form::kDerivative ? kI * m : 1.0) * phase(kx * m);
    for (Index p = 0; p < count; ++p) {
      for (Index q = 0; q < count; ++q) {
        const Index place = cell.n * count + q - p;
        if (entries(p, q) != 0.0) width = std::max(width, std::abs(place));
        even(widest + place, p) += factor * entries(p, q).real();
        odd(widest + place, p) += factor * kI * entries(p, q).imag();
      }
    }
  }
  even = even.middleRows(widest - width, 2 * width + 1).eval();
  odd = odd.middleRows(widest - width, 2 * width + 1).eval();

  Range inner = rows();  // the rows whose equations no wall touches
  for (const Range kept : extent_.kept)
    inner = inner & Range{kept.begin + range + 1, kept.end - range - 1};
  const auto fill = [=, this, plain = Matrix(even + odd), scales = RealVector(2 * range + 3),
                     scaled_row = rows().end](Index i, Complex* band) mutable {
    const Index row = rows().begin + i / count;
    const Index p = i % count;
    std::copy_n(&plain(0, p), 2 * width + 1, band);
    if (inner.contains(row) && !variation_.is_scaled() && !variation_.domain_wall) return;
    if (std::exchange(scaled_row, row) != row) {
      for (Index j = 0; j < scales.size(); ++j) scales[j] = scale(row + j - range - 1);
    }
    const bool kept = is_kept(row, p);
    Index hop = (p - width + widest) / count - range - 1;
    for (Index j = 0, q = wrap(p - width, count); j <= 2 * width; ++j) {
      if (variation_.domain_wall)
        band[j] = even(j, p) + (bias(row, p) + bias(row + hop, q)) / 2 * odd(j, p);
      band[j] *= kept && is_kept(row + hop, q) ? scales[range + 1] * scales[range + 1 + hop] : 0;
      if (++q == count) q = 0, ++hop;
    }
    if (!kept && form != Form::kDerivative) band[width] = parked();
  };
  return {size(), width, fill};
}

Index Geometry::most_ranks() const {
  return std::max<Index>(rows().size() / (4 * (model_.range().n + 1)), 1);
}

Eigenproblem Geometry::problem(const parallel::Communicator& comm, double kx) const {
  constexpr Index kHintRows = 150;
  const Index count = model_.orbitals();
  const Range mine = parallel::share(rows().size(), comm.rank(), comm.size());
  Eigenproblem result{{comm, {mine.begin * count, mine.end * count}}, matrix(kx), hermitian_};
  if (rows().size() < 12 * kHintRows) return result;
  for (const Range near : features(kHintRows))
    result.hints.push_back(
        {(near.begin - rows().begin) * count, (near.end - rows().begin) * count});
  return result;
}

}  // namespace gyrowave::strip

#include "gyrowave/strip/lattice/geometry.hpp"

#include <utility>
#include "gyrowave/banded/sensitivity.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/strip/lattice/projection.hpp"
#include "gyrowave/strip/lattice/skin.hpp"

namespace gyrowave::strip {

namespace {

/// What becomes of an interval of eigenvalues when the rows are scaled, as N → s N s.
Interval scaled_by(const Variation& variation, Interval values) {
  const double most = std::pow((1 + variation.disorder) * (1 + std::abs(variation.grading)), 2);
  const double least = std::pow(
      std::max(1 - variation.disorder, 0.0) * std::max(1 - std::abs(variation.grading), 0.0), 2);
  return {std::min(least * values.low, most * values.low),
          std::max(least * values.high, most * values.high)};
}

/// Chooses Section::origin and Section::unit, so that (eigenvalue − origin) / unit is of order 1.
std::pair<double, double> frame_of(const model::SpectralBounds& bounds, Scale scale) {
  const double largest = std::max({-bounds.real.low, bounds.real.high, bounds.imaginary});
  if (largest == 0) return {0, 1};
  // The origin of ω² stays at zero. A crystal's ω², in (c/a)², needs no scaling either.
  constexpr Interval kOrderOne{0.1, 1e3};
  if (!scale.energies) return {0, kOrderOne.contains(largest) ? 1 : largest};
  // A spectrum that is a single level has no width to serve as the unit, apart from rounding.
  constexpr double kRounding = 1e-14;
  const double spread = std::max(bounds.real.width() / 2, bounds.imaginary);
  return {bounds.real.middle(), spread > kRounding * largest ? spread : largest};
}

/// The rows of the band matrix for the orbitals of one cell, each stored as a column. The first
/// matrix comes from the real parts of the hoppings, and the second from their imaginary parts.
/// They are kept apart because reversing the bias conjugates the hoppings, and so flips the sign of
/// the second.
std::array<Matrix, 2> bands_of(const model::Hoppings& hoppings, Index width, double kx,
                               Geometry::Form form) {
  const Index count = hoppings.begin()->second.rows();
  std::array<Matrix, 2> bands{Matrix::Zero(2 * width + 1, count),
                              Matrix::Zero(2 * width + 1, count)};
  for (const auto& [hop, block] : hoppings) {
    const Cell cell = form == Geometry::Form::kAdjoint ? -hop : hop;
    const Matrix entries = form == Geometry::Form::kAdjoint ? Matrix(block.adjoint()) : block;
    const auto m = static_cast<double>(cell.m);
    const Complex factor = (form == Geometry::Form::kDerivative ? kI * m : 1.0) * phase(kx * m);
    for (Index i = 0; i < entries.size(); ++i) {
      if (entries(i) == 0.0) continue;
      const Index place = width + cell.n * count + i / count - i % count;
      bands[0](place, i % count) += factor * entries(i).real();
      bands[1](place, i % count) += factor * kI * entries(i).imag();
    }
  }
  return bands;
}

/// How far from the diagonal the strip's matrix has entries.
Index band_width(const model::LatticeModel& model) {
  const Index count = model.orbitals();
  if (model.walls.depth() > 0) return (model.range().n + 1) * count - 1;
  Index width = 1;
  for (const auto& [cell, block] : model.hoppings) {
    for (Index i = 0; i < block.size(); ++i) {
      if (block(i) != 0.0)
        width = std::max(width, std::abs(cell.n * count + i / count - i % count));
    }
  }
  return width;
}

}  // namespace

Geometry::Geometry(model::LatticeModel model, Index half_width, model::Cut cut, Variation variation)
    : model_(std::move(model)),
      cut_(cut),
      variation_(variation),
      half_width_(half_width),
      extent_(model::cut_extent(model_, 1, half_width, cut)) {
  lattice_ = model_.lattice;
  scale_ = model_.scale;
  hermitian_ = model_.is_hermitian();
  bounds_ = model::spectral_bounds(model_);
  if (!hermitian_) {
    nearly_hermitian_ = is_nearly_hermitian(model_, bounds_);
    if (!nearly_hermitian_) bounds_ = open_bounds(model_);
  }
  rows_ = extent_.cells;
  const double middle = model::wall_positions(model_.lattice, model_.rods, 1, 0, {}).middle();
  for (const Vec2& centre : model_.centres)
    offsets_.push_back(model_.lattice.fraction(centre)[1] - middle);
  bounds_ = {scaled_by(variation, bounds_.real), scaled_by(variation, {0, bounds_.imaginary}).high};
  if (!scale_.energies) bounds_.real.low = std::min(bounds_.real.low, 0.0);
  std::tie(origin_, unit_) = frame_of(bounds_, scale_);
}

Geometry Geometry::widened(Index half_width) const {
  Geometry other = *this;
  other.half_width_ = half_width;
  other.extent_ = model::cut_extent(model_, 1, half_width, cut_);
  other.rows_ = other.extent_.cells;
  return other;
}

Interval Geometry::span() const {
  constexpr double kHuge = 1e300;
  Interval all{kHuge, -kHuge};
  for (Index p = 0; p < model_.orbitals(); ++p) {
    const Range kept = extent_.kept[p];
    if (kept.size() > 0)
      all = {std::min(all.low, static_cast<double>(kept.begin) + offset(p)),
             std::max(all.high, static_cast<double>(kept.end - 1) + offset(p))};
  }
  return all;
}

double Geometry::factor(Index row) const {
  const double height = std::clamp(
      static_cast<double>(row) / static_cast<double>(std::max<Index>(half_width_, 1)), -1.0, 1.0);
  return (1 + variation_.grading * height) *
         (1 + variation_.disorder * (2 * hashed_uniform({variation_.seed, row}) - 1));
}

double Geometry::bias(Index row, Index orbital) const {
  constexpr double kOnWall = 1e-3;  // in rows; it allows for the error of an orbital's centre
  const double above = static_cast<double>(row) + offset(orbital) + 0.5;
  return std::abs(above) < kOnWall ? 0 : std::copysign(1, above);
}

BandOperator Geometry::matrix(double kx, Form form) const {
  const Index count = model_.orbitals();
  const Index range = model_.range().n;
  const Index widest = (range + 1) * count;
  const Index width = band_width(model_);
  const std::array<Matrix, 2> parts = bands_of(model_.hoppings, width, kx, form);
  std::map<Index, Matrix> at_walls;  // the rows whose hoppings a metal wall changes
  for (const Index row : model::scaled_rows(model_, half_width_)) {
    const std::array<Matrix, 2> own =
        bands_of(model::hoppings_from(model_, row, half_width_), width, kx, form);
    at_walls[row] = own[0] + own[1];
  }

  Range inner = rows();  // the rows whose equations no wall touches
  for (const Range kept : extent_.kept)
    inner = inner & Range{kept.begin + range + 1 + model_.walls.depth(),
                          kept.end - range - 1 - model_.walls.depth()};
  inner = inner & Range{-half_width_ + range + model_.walls.depth(),
                        half_width_ - range - model_.walls.depth()};
  // Row i starts as a copy of the bulk's, which is all that most rows need. `scales` caches the
  // factors s of the rows within range of `scaled_row`.
  const auto fill = [=, this, plain = Matrix(parts[0] + parts[1]),
                     scales = RealVector(2 * range + 3),
                     scaled_row = rows().end](Index i, Complex* band) mutable {
    const Index row = rows().begin + i / count;
    const Index p = i % count;
    std::copy_n(&plain(0, p), 2 * width + 1, band);
    if (inner.contains(row) && !variation_.is_scaled() && !variation_.domain_wall) return;
    if (std::exchange(scaled_row, row) != row) {
      for (Index j = 0; j < scales.size(); ++j) scales[j] = factor(row + j - range - 1);
    }
    if (const auto own = at_walls.find(row); own != at_walls.end())
      std::copy_n(&own->second(0, p), 2 * width + 1, band);
    const bool kept = is_kept(row, p);
    // Entry j couples orbital p to orbital q of the row that lies `hop` further up.
    Index hop = (p - width + widest) / count - range - 1;
    for (Index j = 0, q = wrap(p - width, count); j <= 2 * width; ++j) {
      if (variation_.domain_wall)
        band[j] = parts[0](j, p) + (bias(row, p) + bias(row + hop, q)) / 2 * parts[1](j, p);
      band[j] *= kept && is_kept(row + hop, q) ? scales[range + 1] * scales[range + 1 + hop] : 0;
      if (++q == count) q = 0, ++hop;
    }
    if (!kept && form != Form::kDerivative) band[width] = parked();
  };
  return {size(), width, fill};
}

Index Geometry::most_ranks() const {
  // The band is up to range + 1 rows wide, and Partition needs two widths on each rank. This leaves
  // a margin of two.
  constexpr Index kWidthsPerRank = 4;
  return std::max<Index>(rows().size() / (kWidthsPerRank * (model_.range().n + 1)), 1);
}

Eigenproblem Geometry::problem(const parallel::Communicator& comm, double kx) const {
  const Index count = model_.orbitals();
  const Range mine = parallel::share(rows().size(), comm.rank(), comm.size());
  Eigenproblem result{{comm, {mine.begin * count, mine.end * count}}, matrix(kx), hermitian_};
  result.origin = origin_;
  result.unit = unit_;
  result.resolution = resolution() / unit_;
  result.hints = edge_hints();
  return result;
}

double Geometry::bytes() const {
  return working_bytes(static_cast<double>(size()), static_cast<double>(band_width(model_)));
}

std::optional<double> Geometry::expected_modes(double kx, Interval window) const {
  // The bulk bands are a poor guide to a strip with disorder or grading. A Hermitian one can be
  // counted exactly instead, but for the others this estimate is all there is.
  if (variation_.is_scaled() && hermitian_) return std::nullopt;
  return bulk_modes_per_row(model_, kx, window) * static_cast<double>(rows_.size());
}

// Hellmann-Feynman: dω²/dkx = ⟨left|dN/dkx|right⟩ / ⟨left|right⟩.
Vector Geometry::slopes(double kx, const Partition& partition, const GeneralEigen& pairs) const {
  Matrix left =
      pairs.vectors * partition.norms(pairs.vectors).cwiseAbs2().cwiseInverse().asDiagonal();
  if (!hermitian_) {
    left = sensitivity_of(partition, matrix(kx).rescaled(origin_, unit_),
                          matrix(kx, Form::kAdjoint).rescaled(origin_, unit_),
                          {(pairs.values.array() - origin_) / unit_, pairs.vectors})
               .left;
  }
  return partition.inner_diagonal(left,
                                  partition.multiply(matrix(kx, Form::kDerivative), pairs.vectors));
}

std::optional<BandOperator> Geometry::derivative(double kx) const {
  return matrix(kx, Form::kDerivative);
}

std::optional<BandOperator> Geometry::adjoint(double kx) const {
  return matrix(kx, Form::kAdjoint);
}

Balance Geometry::balance(double kx, std::optional<Interval> window) const {
  // Over this many rows or fewer, a weak skin effect costs little accuracy. A nearly Hermitian
  // model then needs no balance, and for other models one rate serves the whole spectrum.
  constexpr Index kNarrowRows = 128;
  // An anti-Hermitian part below this, relative to the spectrum's size, is only rounding error.
  constexpr double kSkewRounding = 1e-13;
  const auto has_complex_hopping = [](const auto& entry) { return !entry.second.imag().isZero(0); };
  const bool is_uniform =
      model_.walls.depth() == 0 &&
      !(variation_.domain_wall && std::ranges::any_of(model_.hoppings, has_complex_hopping));
  if (hermitian_ || !is_uniform || (nearly_hermitian_ && rows_.size() <= kNarrowRows)) return {};

  Balance by_norm = least_norm_balance(model_, kx);
  const Interval imaginary = scaled_by(variation_, by_norm.imaginary.value_or(Interval{}));
  by_norm.imaginary = imaginary;
  by_norm.hermitian = std::max(-imaginary.low, imaginary.high) <= kSkewRounding * unit_;
  if (by_norm.hermitian) return by_norm;
  // In a gap of the periodic lattice's bands, the eigenvalues are well conditioned without a
  // balance.
  if (window && !variation_.is_scaled() && bulk_modes_per_row(model_, kx, *window) == 0)
    return {.imaginary = imaginary};
  std::optional<Interval> values;
  if (window && rows_.size() > kNarrowRows)
    values = {scale_.eigenvalue(window->low).real(), scale_.eigenvalue(window->high).real()};
  Balance by_modes = bulk_mode_balance(model_, kx, rows_.size(), values);
  by_modes.imaginary = imaginary;
  return by_modes;
}

}  // namespace gyrowave::strip

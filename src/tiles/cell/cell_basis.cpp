#include "gyrowave/tiles/cell/cell_basis.hpp"

#include <Eigen/LU>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/tiles/cell/growing_basis.hpp"

namespace gyrowave::tiles {

/// Solves the tile at one frequency after another, and keeps what is new in each solution.
class CellBasis::Builder {
 public:
  Builder(CellBasis& basis, double highest, double tolerance)
      : basis_(basis), highest_(highest), negligible_(kShareOfTolerance * tolerance) {
    const TileUnknowns& outline = basis.on_outline();
    // The mesh makes the modes of an edge fall at least twofold with each degree.
    amplitudes_ = RealVector::NullaryExpr(outline.of_field(), [&](Index i) {
      return std::ldexp(1, -static_cast<int>(std::max<Index>(i / outline.vertices - 1, 0)));
    });
    const Medium low = basis.medium_at(0);
    const Medium high = basis.medium_at(highest);
    const auto energy = [&](int body, const Vec2& r) {
      const Coefficients a = low.at(basis.cell_.kind(), body, r);
      const Coefficients b = high.at(basis.cell_.kind(), body, r);
      return Coefficients{
          std::max(std::abs(a.nu) + std::abs(a.eta), std::abs(b.nu) + std::abs(b.eta)), 0,
          -std::abs(b.mass), 0};
    };
    for (int triangle = 0; triangle < std::ssize(basis.cell_.mesh().triangles); ++triangle)
      energies_.push_back(basis.elements_.integral(triangle, energy));
  }

  /// Goes on until two frequencies in a row add nothing. They fill the range ever more densely, as
  /// Chebyshev points do. With `currents`, the tile is also driven from within its rods.
  void cover(Interval frequencies, bool currents) {
    constexpr int kMostFrequencies = 96;
    const TileUnknowns& outline = basis_.on_outline();
    Matrix drives =
        Matrix::Identity(outline.size(), currents ? outline.size() : outline.of_field());
    drives.leftCols(outline.of_field()) *= amplitudes_.asDiagonal();
    const Matrix at_rest = basis_.static_.extended(drives);
    for (int i = 0, idle = 0; idle < 2; ++i) {
      if (i == kMostFrequencies) throw Error("has too many resonances up to these bands");
      const double frequency =
          frequencies.middle() + frequencies.width() / 2 * std::cos(kPi * spread(i));
      const Medium medium = basis_.medium_at(frequency);
      KeptInterior none;
      const bool grew = add(Condensed(basis_.elements_, medium, none).extended(drives) - at_rest);
      idle = grew ? 0 : idle + 1;
    }
  }

  /// Whether the inner functions have as many resonances, between metal edges, as the whole mesh.
  /// One that is confined to a rod may hardly show in the fields that the outline drives.
  bool has_every_resonance() const {
    Index missing = 0;
    for (const double frequency : {0.0, highest_}) {
      const Medium medium = basis_.medium_at(frequency);
      KeptInterior none;
      const Matrix form =
          inner().adjoint() *
          basis_.static_.product(
              [&](int triangle) { return basis_.elements_.matrix(triangle, medium); }, inner());
      missing = Condensed(basis_.elements_, medium, none, Inertia::kCounted).resonances_below() -
                (eigenvalues_hermitian(form).array() < 0).count() - missing;
    }
    return missing <= 0;
  }

  const Matrix& inner() const { return inner_.vectors; }

 private:
  /// A part that is left out changes an eigenvalue by its energy. A mode's own is about ten.
  static constexpr double kShareOfTolerance = 0.3;

  /// 0, ½, ¼, ¾, ⅛, …: van der Corput's sequence.
  static double spread(int i) { return i == 0 ? 0 : (i % 2 + spread(i / 2)) / 2; }

  bool add(const Matrix& fresh) {
    const auto energy = [&](int triangle) { return energies_[triangle]; };
    return inner_.add(fresh, basis_.static_.product(energy, fresh), negligible_);
  }

  CellBasis& basis_;
  double highest_;
  double negligible_;
  RealVector amplitudes_;         // about how large each unknown on the outline is in a mode
  std::vector<Matrix> energies_;  // of each triangle: the norm in which the functions are compared
  GrowingBasis inner_;
};

CellBasis::CellBasis(const crystal::Crystal& crystal, crystal::Medium medium,
                     const DispersiveRange& range, double highest, double tolerance, Index degree)
    : range_(range),
      cell_(crystal, medium, range, highest, tolerance),
      elements_(cell_.kind(), cell_.mesh(), degree),
      at_rest_(medium_at(0)),
      static_(elements_, at_rest_, none_kept_),
      functions_(static_.extended(Matrix::Identity(on_outline().size(), on_outline().of_field()))) {
  Builder builder(*this, highest, tolerance);
  for (const bool currents : {false, true}) {
    if (cell_.palette().is_dispersive() && range.extent.low > 0)
      builder.cover(range.extent, currents);
    builder.cover({0, highest}, currents);
    if (builder.inner().cols() > 0 && !builder.has_every_resonance()) continue;
    if (builder.inner().cols() > 0) append_columns(functions_, builder.inner());
    return;
  }
  throw Error("has resonances that its functions miss");
}

Medium CellBasis::medium_at(double frequency) const {
  return {cell_.palette(), frequency, 0, range_.of_ferrites(frequency)};
}

Matrix CellBasis::form(const Elements::CoefficientsAt& coefficients) const {
  return functions_.adjoint() *
         static_.product([&](int triangle) { return elements_.integral(triangle, coefficients); },
                         functions_);
}

std::vector<CellBasis::QuadraturePoint> CellBasis::quadrature() const {
  const Basis& basis = elements_.basis;
  std::vector<QuadraturePoint> points;
  for (const mesh::Triangle& triangle : cell_.mesh().triangles) {
    const mesh::TriangleMap map(cell_.mesh(), triangle);
    for (Index i = 0; i < basis.weights.size(); ++i) {
      const mesh::TriangleMap::Image image = map(basis.points[i]);
      points.push_back(
          {image.at, triangle.body, basis.weights[i] * std::abs(image.jacobian.determinant())});
    }
  }
  return points;
}

Matrix CellBasis::at_quadrature_points() const {
  const Index each = elements_.basis.weights.size();
  Matrix values(each * std::ssize(cell_.mesh().triangles), size());
  for (int triangle = 0; triangle < std::ssize(cell_.mesh().triangles); ++triangle)
    values.middleRows(triangle * each, each) = static_.at_quadrature_points(triangle, functions_);
  return values;
}

Matrix CellBasis::at(const std::vector<Vec2>& points) const {
  return static_.fields_at(points, functions_);
}

}  // namespace gyrowave::tiles

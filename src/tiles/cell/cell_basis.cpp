#include "gyrowave/tiles/cell/cell_basis.hpp"

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/tiles/elements/inner_functions.hpp"

namespace gyrowave::tiles {

CellBasis::CellBasis(const crystal::Crystal& crystal, crystal::Medium medium,
                     const DispersiveRange& range, double highest, double tolerance, Index degree)
    : range_(range),
      cell_(crystal, medium, range, highest, tolerance),
      elements_(cell_.kind(), cell_.mesh(), degree),
      at_rest_(medium_at(0)),
      static_(elements_, at_rest_, none_kept_),
      functions_(static_.extended(Matrix::Identity(on_outline().size(), on_outline().of_field()))) {
  // A part that is left out changes an eigenvalue by its energy. A mode's own is about ten.
  constexpr double kShareOfTolerance = 0.3;
  InnerFunctions builder(
      elements_, static_, [this](double frequency) { return medium_at(frequency); }, {0, highest},
      kShareOfTolerance * tolerance);
  for (const bool currents : {false, true}) {
    if (cell_.palette().is_dispersive() && range.extent.low > 0)
      builder.cover(range.extent, currents);
    builder.cover({0, highest}, currents);
    if (builder.functions().cols() > 0 && !builder.has_every_resonance()) continue;
    // Each rank makes its own functions, and the ranks exchange coefficients of them.
    builder.make_reproducible();
    if (builder.functions().cols() > 0) append_columns(functions_, builder.functions());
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

Matrix CellBasis::at(const std::vector<Vec2>& points) const {
  return static_.fields_at(points, functions_);
}

}  // namespace gyrowave::tiles

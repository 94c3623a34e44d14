#include "gyrowave/modes/device/measure.hpp"

#include "gyrowave/core/chebyshev_nodes.hpp"
#include "gyrowave/tiles/solver/edge_operator.hpp"

namespace gyrowave::modes {
namespace {

/// Whether the middle of a tile is near a side of the device, or near metal.
bool is_edge_tile(const TiledDevice& tiled, const tiles::Tile& tile) {
  constexpr double kEdgeDepth =
      2 + 1e-9;  // see Resonance::edge_share; rounding must not decide a tie
  const device::Box bounds = device::Box::around(tiled.layout().kinds[tile.kind].outline);
  const Vec2 middle = tile.origin + Vec2(bounds.x.middle(), bounds.y.middle());
  return !tiled.device().box.grown(-kEdgeDepth).contains(middle) ||
         tiled.device().is_metal(middle, kEdgeDepth);
}

/// x†Ax for each column x.
Vector quadratic_forms(const Matrix& form, const Matrix& columns) {
  return columns.conjugate().cwiseProduct(Matrix(form * columns)).colwise().sum();
}

/// What the loss adds to a tile's weak form at this frequency. It must have some.
Matrix interpolated_loss(const TileForms& forms, Interval band, double frequency) {
  const RealVector factors =
      ChebyshevNodes({level_of(band.low), level_of(band.high)}, std::ssize(forms.losses))
          .lagrange(level_of(frequency));
  Matrix sum = Matrix::Zero(forms.mass.rows(), forms.mass.cols());
  for (Index i = 0; i < factors.size(); ++i) sum += factors[i] * forms.losses[i];
  return sum;
}

}  // namespace

MeasuredMode measure_mode(const DevicePencil& pencil, double frequency, const Vector& x) {
  const TiledDevice& tiled = pencil.tiled();
  // Positions are taken from the middle of the device, or one far from the origin would lose
  // digits.
  const Vec2 middle(tiled.device().box.x.middle(), tiled.device().box.y.middle());
  double norm = 0;
  double squared_weights = 0;
  double at_edge = 0;
  Vec2 first_moment = Vec2::Zero();
  double second_moment = 0;
  Complex level_shift = 0;
  for (const tiles::Family& family : tiled.families()) {
    const TileForms& forms = pencil.forms()[family.kind];
    const Matrix loss =
        forms.losses.empty() ? Matrix() : interpolated_loss(forms, tiled.band(), frequency);
    tiles::in_batches(family.tiles, [&](std::span<const Index> some) {
      const Matrix unknowns = pencil.of_tiles(family.kind, some, x);
      if (loss.size() > 0) level_shift += quadratic_forms(loss, unknowns).sum();
      RealMatrix moments(unknowns.cols(), std::ssize(forms.moments));
      for (Index i = 0; i < moments.cols(); ++i)
        moments.col(i) = quadratic_forms(forms.moments[i], unknowns).real();
      for (Index j = 0; j < moments.rows(); ++j) {
        const tiles::Tile& tile = tiled.layout().tiles[some[j]];
        const Vec2 origin = tile.origin - middle;
        const double weight = moments(j, 0);
        const Vec2 own(moments(j, 1), moments(j, 2));
        norm += weight;
        squared_weights += weight * weight;
        if (is_edge_tile(tiled, tile)) at_edge += weight;
        first_moment += own + weight * origin;
        second_moment += moments(j, 3) + 2 * origin.dot(own) + weight * origin.squaredNorm();
      }
    });
  }
  const Vec2 centre = first_moment / norm;
  const double spread = std::sqrt(std::max(second_moment / norm - centre.squaredNorm(), 0.0));
  // The loss moves ω² by iωγ.
  return {{frequency, middle + centre, spread, norm * norm / squared_weights, at_edge / norm},
          norm,
          std::max(level_shift.imag(), 0.0) / (kTwoPi * frequency)};
}

Vector map_of_mode(const DevicePencil& pencil, const Vector& x, double norm) {
  const TiledDevice& tiled = pencil.tiled();
  Vector map = Vector::Zero(tiled.settings().grid.columns * tiled.settings().grid.rows);
  for (const tiles::Family& family : tiled.families()) {
    for (const Index& tile : family.tiles) {
      const TiledDevice::Pixels& pixels = tiled.pixels_of(tile);
      if (pixels.numbers.empty()) continue;
      map(pixels.numbers) = Vector(pencil.forms()[family.kind].pixels[pixels.set] *
                                   pencil.of_tiles(family.kind, {&tile, 1}, x));
    }
  }
  Index peak = 0;
  map.cwiseAbs2().maxCoeff(&peak);
  return map * (phase(-std::arg(map[peak])) / std::sqrt(norm));
}

}  // namespace gyrowave::modes

#include "gyrowave/modes/device/pencil.hpp"

#include "gyrowave/tiles/solver/edge_operator.hpp"

namespace gyrowave::modes {
namespace {

std::vector<Index> interior_counts(const std::vector<TileForms>& forms) {
  std::vector<Index> counts(forms.size());
  std::ranges::transform(forms, counts.begin(),
                         [](const TileForms& tile) { return tile.unknowns.interior; });
  return counts;
}

}  // namespace

DevicePencil::DevicePencil(const TiledDevice& tiled, const std::vector<TileForms>& forms)
    : tiled_(tiled),
      forms_(forms),
      numbering_(parallel::Communicator::self(), tiled.layout(), tiled.families(),
                 interior_counts(forms)),
      blocks_(tiled.layout(), tiled.families(), shifted(0), numbering_, uses()) {}

std::vector<tiles::Response> DevicePencil::shifted(Complex shift) const {
  std::vector<tiles::Response> responses;
  responses.reserve(forms_.size());
  for (const TileForms& tile : forms_)
    responses.push_back({tile.unknowns, tile.stiffness - shift * tile.mass, {}});
  return responses;
}

std::vector<int> DevicePencil::uses() const {
  std::vector<int> counts(size());
  for (const tiles::Family& family : tiled_.families()) {
    for (const Index tile : family.tiles)
      numbering_.for_each(tile, {0, forms_[family.kind].unknowns.size()},
                          [&](Index /*i*/, Index place, double /*sign*/) { ++counts[place]; });
  }
  return counts;
}

Index DevicePencil::count_below(double frequency) {
  blocks_.factor(shifted(level_of(frequency)), tiles::Inertia::kCounted);
  Index count = blocks_.negative_eigenvalues();
  for (const tiles::Family& family : tiled_.families())
    count += forms_[family.kind].left_out * std::ssize(family.tiles);
  return count;
}

void DevicePencil::factor(Complex shift) { blocks_.factor(shifted(shift)); }

void DevicePencil::solve(Vector& b) const {
  blocks_.eliminate(b);
  blocks_.substitute_back(b);
}

Matrix DevicePencil::of_tiles(Index kind, std::span<const Index> tiles, const Vector& x) const {
  Matrix values = Matrix::Zero(forms_[kind].unknowns.size(), std::ssize(tiles));
  for (Index j = 0; j < values.cols(); ++j)
    numbering_.for_each(tiles[j], {0, values.rows()},
                        [&](Index i, Index place, double sign) { values(i, j) = sign * x[place]; });
  return values;
}

Vector DevicePencil::times(Matrix TileForms::*form, const Vector& x) const {
  Vector sum = Vector::Zero(size());
  for (const tiles::Family& family : tiled_.families()) {
    tiles::in_batches(family.tiles, [&](std::span<const Index> some) {
      const Matrix products = forms_[family.kind].*form * of_tiles(family.kind, some, x);
      for (Index j = 0; j < products.cols(); ++j)
        numbering_.for_each(some[j], {0, products.rows()}, [&](Index i, Index place, double sign) {
          sum[place] += sign * products(i, j);
        });
    });
  }
  return sum;
}

}  // namespace gyrowave::modes

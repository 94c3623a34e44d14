#include "gyrowave/tiles/responses.hpp"

#include <fmt/format.h>

#include <utility>

#include "gyrowave/core/error.hpp"
#include "gyrowave/tiles/round/round_tile.hpp"

namespace gyrowave::tiles {
namespace {

/// Interpolation pays at the degrees that more frequencies need than it has nodes. The ranks have
/// no say in this, so that the results do not depend on them.
Index highest_interpolated_degree(const Layout& layout, const std::vector<double>& frequencies,
                                  double tolerance, Index nodes) {
  constexpr double kMostBytes = 2e9;
  constexpr double kBytesPerSample = 8e4;  // of a tile with six edges, at three degrees
  constexpr Index kRarity = 10;  // about one frequency in so many needs more than the usual degree
  const auto [low, high] = std::ranges::minmax(frequencies);
  if (std::ssize(frequencies) <= nodes + nodes / 4 || high - low <= 1e-9 * high ||
      kBytesPerSample * static_cast<double>(nodes * std::ssize(layout.kinds)) > kMostBytes)
    return 0;
  const Index usual = std::lround(7 - std::log10(tolerance));
  return std::ssize(frequencies) > kRarity * nodes ? kHighestDegree : std::max<Index>(usual, 8);
}

}  // namespace

std::vector<Family> families_of(const Layout& layout, parallel::Range tiles,
                                const std::vector<Reading>& readings) {
  std::vector<Family> families;
  std::vector<Index> family_of(layout.kinds.size(), -1);
  for (Index i = tiles.begin; i < tiles.end; ++i) {
    const Tile& tile = layout.tiles[i];
    if (family_of[tile.kind] < 0) {
      family_of[tile.kind] = std::ssize(families);
      families.push_back({tile.kind});
    }
    families[family_of[tile.kind]].tiles.push_back(i);
  }
  for (const Reading& reading : readings) {
    if (tiles.contains(reading.tile))
      families[family_of[layout.tiles[reading.tile].kind]].readings.push_back(reading);
  }
  return families;
}

Responses::Responses(const Layout& layout, const Palette& palette, const Resolution& resolution,
                     parallel::Range mine, const std::vector<Reading>& readings,
                     const std::vector<double>& frequencies, double loss)
    : layout_(layout),
      palette_(palette),
      loss_(loss),
      resolution_(resolution),
      band_{std::ranges::min(frequencies), std::ranges::max(frequencies)},
      nodes_(resolution.tolerance >= 1e-4 ? 10 : 14),
      highest_interpolated_(
          highest_interpolated_degree(layout, frequencies, resolution.tolerance, nodes_)) {
  families_ = families_of(layout, mine, readings);
  // A few kinds cost little on their meshes, and in a sweep even less. No rank's own tiles may
  // decide this.
  constexpr std::size_t kFewKinds = 50;
  std::vector<bool> needs_mesh(layout.kinds.size(), layout.kinds.size() <= kFewKinds);
  for (const Reading& reading : readings) needs_mesh[layout.tiles[reading.tile].kind] = true;
  for (const Family& family : families_)
    memories_.emplace_back().is_round =
        !needs_mesh[family.kind] && is_round(layout.kinds[family.kind]);
}

const mesh::Mesh& Responses::mesh_of(Index family) {
  std::optional<mesh::Mesh>& mesh = memories_[family].mesh;
  if (mesh) return *mesh;
  try {
    mesh = tiles::mesh_of(layout_.kinds[families_[family].kind], resolution_, layout_.snap);
  } catch (const Error& error) {
    const Vec2& at = layout_.tiles[families_[family].tiles[0]].origin;
    throw Error(fmt::format("the tile at ({:.6g}, {:.6g}) {}", at[0], at[1], error.what()));
  }
  // Metal leaves H free: that the tangential E vanishes is the weak form's natural condition.
  if (palette_.te) mesh->on_metal.assign(mesh->on_metal.size(), false);
  return *mesh;
}

Elements Responses::elements_of(Index family, Index degree) {
  return {layout_.kinds[families_[family].kind], mesh_of(family), degree};
}

/// The readings' rows lie below the matrix.
Interpolant::Sample Responses::sample(Index family, Elements& elements, const Medium& medium,
                                      KeptInterior& kept) {
  const std::vector<Reading>& readings = families_[family].readings;
  const Condensed tile(elements, medium, kept);
  const Index size = tile.unknowns().size();
  Matrix rows(size + 2 * std::ssize(readings), size);
  rows.topRows(size) = tile.matrix();
  if (!readings.empty()) {
    const mesh::Locator locator(elements.mesh);
    const Matrix all = tile.extended(Matrix::Identity(size, size));
    Index row = size;
    for (const Reading& reading : readings) {
      const Eigen::Matrix3Xcd field = tile.field_at(locator, reading.at, all);
      rows.row(row++) = field.row(0);
      rows.row(row++) = reading.normal[0] * field.row(1) + reading.normal[1] * field.row(2);
    }
  }
  return {std::move(rows), tile.log_determinant()};
}

std::optional<Matrix> Responses::interpolated(Index family, Index degree) {
  // A slow wave magnifies an error of the tiles about a thousandfold. The last coefficient, which
  // this bounds, is itself far larger than the error.
  constexpr double kShareOfTolerance = 1e-4;
  Memory& memory = memories_[family];
  if (degree > highest_interpolated_ || !memory.kept.unknowns.empty()) return std::nullopt;
  if (!memory.interpolants.contains(degree)) {
    Elements elements = elements_of(family, degree);
    memory.interpolants.try_emplace(degree, band_, nodes_, [&](double frequency) {
      KeptInterior none;
      return sample(family, elements, Medium(palette_, frequency, loss_), none);
    });
  }
  return memory.interpolants.at(degree).at(frequency_, kShareOfTolerance * resolution_.tolerance);
}

std::vector<Response> Responses::at(double frequency, Index degree) {
  const bool is_first = std::exchange(frequency_, frequency) != frequency;
  const Medium medium(palette_, frequency, loss_);
  std::vector<Response> responses;
  responses.reserve(families_.size());
  for (Index i = 0; i < std::ssize(families_); ++i) {
    KeptInterior& kept = memories_[i].kept;
    if (is_first) kept = {{}, true};
    const Kind& kind = layout_.kinds[families_[i].kind];
    std::optional<Matrix> rows;
    if (memories_[i].is_round && kept.unknowns.empty())
      rows = round_tile_matrix(kind, medium, degree);
    if (!rows) rows = interpolated(i, degree);
    if (!rows) {
      Elements elements = elements_of(i, degree);
      rows = sample(i, elements, medium, kept).matrix;
    }
    kept.may_grow = false;
    const Index size = rows->cols();
    responses.push_back(
        {{std::ssize(kind.outline), std::ssize(kept.unknowns), degree, std::ssize(kind.ports)},
         rows->topRows(size),
         rows->bottomRows(rows->rows() - size)});
  }
  return responses;
}

void Responses::with_tile(Index family, Index degree,
                          const std::function<void(const Condensed&, const mesh::Locator&)>& use) {
  const Medium medium(palette_, frequency_, loss_);
  Elements elements = elements_of(family, degree);
  use(Condensed(elements, medium, memories_[family].kept), mesh::Locator(elements.mesh));
}

}  // namespace gyrowave::tiles

#include "gyrowave/tiles/responses.hpp"

#include <fmt/format.h>

#include <utility>

#include "gyrowave/core/error.hpp"
#include "gyrowave/mesh/mesher.hpp"

namespace gyrowave::tiles {
namespace {

/// This does not depend on the ranks, so neither do the results.
Index interpolation_nodes(const Layout& layout, const std::vector<double>& frequencies,
                          double tolerance) {
  constexpr double kMostBytes = 2e9;
  constexpr double kBytesPerSample = 8e4;  // of a tile with six edges, at three degrees
  const Index nodes = tolerance >= 1e-4 ? 10 : 14;
  const auto [low, high] = std::ranges::minmax(frequencies);
  const bool pays = std::ssize(frequencies) > nodes + nodes / 4 && high - low > 1e-9 * high;
  return pays && kBytesPerSample * static_cast<double>(nodes * std::ssize(layout.kinds)) <
                     kMostBytes
             ? nodes
             : 0;
}

}  // namespace

Responses::Responses(const Layout& layout, const Palette& palette, const Resolution& resolution,
                     parallel::Range mine, const std::vector<Reading>& readings,
                     const std::vector<double>& frequencies, double loss)
    : layout_(layout),
      palette_(palette),
      loss_(loss),
      tolerance_(resolution.tolerance),
      band_{std::ranges::min(frequencies), std::ranges::max(frequencies)},
      nodes_(interpolation_nodes(layout, frequencies, resolution.tolerance)) {
  std::vector<Index> family_of(layout.kinds.size(), -1);
  for (Index i = mine.begin; i < mine.end; ++i) {
    const Tile& tile = layout.tiles[i];
    if (family_of[tile.kind] < 0) {
      family_of[tile.kind] = std::ssize(families_);
      try {
        families_.push_back(
            {tile.kind,
             {},
             {},
             mesh::make_mesh(scene_of(layout.kinds[tile.kind], resolution, layout.snap))});
      } catch (const Error& error) {
        throw Error(fmt::format(
            "the tile at ({:.6g}, {:.6g}) cannot be meshed: {}. It may hold too many corners, or "
            "too short a wave, as in a ferrite near μ = 0",
            tile.origin[0], tile.origin[1], error.what()));
      }
    }
    families_[family_of[tile.kind]].tiles.push_back(i);
  }
  for (const Reading& reading : readings) {
    if (mine.contains(reading.tile))
      families_[family_of[layout.tiles[reading.tile].kind]].readings.push_back(reading);
  }
  memories_.resize(families_.size());
}

/// The readings' rows lie below the matrix.
Interpolant::Sample Responses::sample(const Family& family, const Medium& medium, Index degree,
                                      KeptInterior& kept) const {
  const Condensed tile(layout_.kinds[family.kind], family.mesh, medium, degree, kept);
  const Index size = tile.unknowns().size();
  Matrix rows(size + 2 * std::ssize(family.readings), size);
  rows.topRows(size) = tile.matrix();
  if (!family.readings.empty()) {
    const mesh::Locator locator(family.mesh);
    const Matrix all = tile.extended(Matrix::Identity(size, size));
    Index row = size;
    for (const Reading& reading : family.readings) {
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
  if (nodes_ == 0 || !memory.kept.unknowns.empty()) return std::nullopt;
  const auto at_node = [&](double frequency) {
    KeptInterior none;
    return sample(families_[family], Medium(palette_, frequency, loss_), degree, none);
  };
  return memory.interpolants.try_emplace(degree, band_, nodes_, at_node)
      .first->second.at(frequency_, kShareOfTolerance * tolerance_);
}

std::vector<Response> Responses::at(double frequency, Index degree) {
  const bool is_first = std::exchange(frequency_, frequency) != frequency;
  const Medium medium(palette_, frequency, loss_);
  std::vector<Response> responses;
  responses.reserve(families_.size());
  for (Index i = 0; i < std::ssize(families_); ++i) {
    KeptInterior& kept = memories_[i].kept;
    if (is_first) kept = {{}, true};
    std::optional<Matrix> rows = interpolated(i, degree);
    if (!rows) rows = sample(families_[i], medium, degree, kept).matrix;
    kept.may_grow = false;
    const Kind& kind = layout_.kinds[families_[i].kind];
    const Index size = rows->cols();
    responses.push_back(
        {{std::ssize(kind.outline), std::ssize(kept.unknowns), degree, std::ssize(kind.ports)},
         rows->topRows(size),
         rows->bottomRows(rows->rows() - size)});
  }
  return responses;
}

void Responses::with_tile(Index family, Index degree,
                          const std::function<void(const Condensed&)>& use) {
  const Medium medium(palette_, frequency_, loss_);
  use(Condensed(layout_.kinds[families_[family].kind], families_[family].mesh, medium, degree,
                memories_[family].kept));
}

}  // namespace gyrowave::tiles

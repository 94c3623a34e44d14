// One rank's tiles at one frequency after another.
#pragma once

#include <map>

#include "gyrowave/parallel/communicator.hpp"
#include "gyrowave/tiles/elements/condensed.hpp"
#include "gyrowave/tiles/interpolant.hpp"
#include "gyrowave/tiles/layout.hpp"

namespace gyrowave::tiles {

/// A point at which the field is wanted.
struct Reading {
  Index tile = 0;
  Vec2 at;            ///< from the tile's origin
  Vec2 normal;        ///< along which the flow of power is wanted
  Index purpose = 0;  ///< for the caller
};

struct Response {
  TileUnknowns unknowns;
  Matrix matrix;  ///< see Condensed::matrix
  /// From the same unknowns to two values for each of the family's readings: E, and the normal
  /// component of the vector of Condensed::field_at.
  Matrix readings;
};

/// This rank's tiles of one kind.
struct Family {
  int kind = 0;
  std::vector<Index> tiles = {};
  std::vector<Reading> readings = {};
};

/// Sorts these tiles, and the readings that lie in them, by kind.
std::vector<Family> families_of(const Layout& layout, parallel::Range tiles,
                                const std::vector<Reading>& readings);

/// Nothing here is collective. Its methods throw Error for a tile that cannot be meshed.
class Responses {
 public:
  /// It refers to the layout and the palette. `frequencies` are all those that any rank will ask
  /// for.
  Responses(const Layout& layout, const Palette& palette, const Resolution& resolution,
            parallel::Range mine, const std::vector<Reading>& readings,
            const std::vector<double>& frequencies, double loss);

  const std::vector<Family>& families() const { return families_; }

  /// That of each family. At one frequency, a family keeps the same interior unknowns at every
  /// degree.
  std::vector<Response> at(double frequency, Index degree);
  /// Calls `use` with a family's tile at the frequency of the last call.
  void with_tile(Index family, Index degree,
                 const std::function<void(const Condensed&, const mesh::Locator&)>& use);

 private:
  struct Memory {
    bool is_round = false;  // whether cylindrical waves may stand in for the mesh
    std::optional<mesh::Mesh> mesh;
    KeptInterior kept;
    std::map<Index, Interpolant> interpolants;  // by degree
  };

  const mesh::Mesh& mesh_of(Index family);
  Elements elements_of(Index family, Index degree);
  Interpolant::Sample sample(Index family, Elements& elements, const Medium& medium,
                             KeptInterior& kept);
  std::optional<Matrix> interpolated(Index family, Index degree);

  const Layout& layout_;
  const Palette& palette_;
  double loss_;
  Resolution resolution_;
  Interval band_;
  Index nodes_;                 // of an interpolant
  Index highest_interpolated_;  // above this degree, each frequency is solved afresh
  std::vector<Family> families_;
  std::vector<Memory> memories_;
  double frequency_ = 0;
};

}  // namespace gyrowave::tiles

// Nested dissection of one rank's tiles, in which equal blocks of tiles are factored once.
#pragma once

#include "gyrowave/tiles/solver/numbering.hpp"

namespace gyrowave::tiles {

/// Neighbouring tiles are merged in pairs, and the pairs in pairs, and each time the unknowns
/// between the two halves are eliminated. In a crystal most blocks repeat others, which saves most
/// of the time and the memory of a sparse factorisation. Nothing here is collective, and all
/// vectors are local ones.
class Blocks {
 public:
  /// `uses` has, for each unknown, the number of tiles of all the ranks that have it.
  Blocks(const Layout& layout, const std::vector<Family>& families,
         const std::vector<Response>& responses, const Numbering& numbering,
         const std::vector<int>& uses);

  /// The unknowns that this rank shares with others, and so cannot eliminate.
  std::span<const int> remaining() const {
    return patterns_.empty() ? std::span<const int>() : left_by(whole_);
  }
  /// Returns this rank's terms of the matrix between those.
  Matrix factor(const std::vector<Response>& responses, Inertia inertia = Inertia::kIgnored);
  /// After `factor` with Inertia::kCounted: the number of negative eigenvalues of the matrix
  /// between all the eliminated unknowns. By Sylvester's law, it is the sum over the pivot blocks.
  Index negative_eigenvalues() const { return negative_eigenvalues_; }

  /// Makes a right side that of the remaining unknowns. The other entries are kept for
  /// `substitute_back`.
  void eliminate(Vector& values) const;
  /// Given the remaining unknowns, fills in the others.
  void substitute_back(Vector& values) const;

 private:
  /// Blocks that are made alike from halves that are alike.
  struct Pattern {
    Index size = 0;  // the unknowns, with those to be eliminated first
    Index done = 0;
    // A single tile has a family, and takes these of its unknowns with these signs.
    Index family = -1;
    std::vector<Index> unknowns = {};
    RealVector signs = {};
    // Any other block has halves, whose remaining unknowns go to these places.
    std::array<int, 2> halves{};
    std::array<std::vector<int>, 2> places = {};

    std::vector<int> instances = {};  // the unknowns of each in turn
    int last_use = 0;                 // the last pattern that needs its matrix
    Matrix inverse = {};              // of the eliminated block
    Matrix upper = {};                // that times the block to its right
    Matrix lower = {};                // the block below it
  };
  struct Block {
    int pattern = 0;
    std::size_t first = 0;  // in its instances
  };
  class Builder;

  std::span<const int> left_by(const Block& block) const;
  Matrix front_of(const Pattern& pattern, const std::vector<Response>& responses,
                  const std::vector<Matrix>& left) const;

  std::vector<Pattern> patterns_;  // each after its halves
  Block whole_;
  Index negative_eigenvalues_ = 0;
};

}  // namespace gyrowave::tiles

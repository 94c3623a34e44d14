// The exchange of ghost cells between tiles.
#pragma once

#include "gyrowave/evolve/grid/field.hpp"

namespace gyrowave::evolve {

/// Fills a Field's ghost cells from the tiles that own them. The margin may have any width, even
/// one that reaches past the next tile.
class Halo {
 public:
  Halo(const Tiling& tiling, Index orbitals, Cell margin);

  /// Collective: starts sending this tile's edges. Until `finish`, the tile may be read, but its
  /// ghost cells may not.
  void start(const ConstView& field);
  /// Collective: waits, and fills the ghost cells.
  void finish(const View& field);

  /// The same for a SplitField, of which two lines count as one orbital. Real is float or double.
  template <class Real>
  void start_split(const Amplitudes<Real>& field);
  template <class Real>
  void finish_split(const Amplitudes<Real>& field);

 private:
  struct Message {
    int peer = 0;
    Rectangle cells;
    std::vector<std::byte> buffer;
  };

  template <class T>
  void send(const Amplitudes<T>& field);
  template <class T>
  void receive(const Amplitudes<T>& field);

  parallel::Communicator comm_;
  std::vector<Message> outgoing_;
  std::vector<Message> incoming_;
  std::vector<MPI_Request> requests_;
};

}  // namespace gyrowave::evolve

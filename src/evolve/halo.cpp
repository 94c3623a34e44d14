#include "gyrowave/evolve/halo.hpp"

namespace gyrowave::evolve {

Halo::Halo(const Tiling& tiling, Index orbitals, Cell margin) : comm_(tiling.comm()) {
  const auto add = [&](std::vector<Message>& messages, int peer, const Rectangle& cells) {
    if (cells.cells() > 0)
      messages.push_back({peer, cells, std::vector<Complex>(cells.cells() * orbitals)});
  };
  for (int peer = 0; peer < comm_.size(); ++peer) {
    if (peer == comm_.rank()) continue;
    add(incoming_, peer, tiling.mine().grown(margin) & tiling.tile(peer));
    add(outgoing_, peer, tiling.mine() & tiling.tile(peer).grown(margin));
  }
}

void Halo::start(const ConstView& field) {
  requests_.clear();
  for (Message& message : incoming_) {
    MPI_Irecv(message.buffer.data(), parallel::mpi_count(2 * message.buffer.size()), MPI_DOUBLE,
              message.peer, 0, comm_.raw(), &requests_.emplace_back());
  }
  for (Message& message : outgoing_) {
    copy(field, View::packed(message.buffer.data(), message.cells, field.orbitals), message.cells);
    MPI_Isend(message.buffer.data(), parallel::mpi_count(2 * message.buffer.size()), MPI_DOUBLE,
              message.peer, 0, comm_.raw(), &requests_.emplace_back());
  }
}

void Halo::finish(const View& field) {
  MPI_Waitall(parallel::mpi_count(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
  for (const Message& message : incoming_) {
    copy(ConstView::packed(message.buffer.data(), message.cells, field.orbitals), field,
         message.cells);
  }
}

}  // namespace gyrowave::evolve

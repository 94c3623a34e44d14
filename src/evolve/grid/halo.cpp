#include "gyrowave/evolve/grid/halo.hpp"

namespace gyrowave::evolve {

Halo::Halo(const Tiling& tiling, Index orbitals, Cell margin) : comm_(tiling.comm()) {
  const auto add = [&](std::vector<Message>& messages, int peer, const Rectangle& cells) {
    if (cells.cells() > 0)
      messages.push_back({peer, cells, std::vector<Complex>(cells.cells() * orbitals)});
  };
  const Index period = tiling.whole().columns.size();
  const Index images = tiling.periodic() ? (margin.m + period - 1) / period : 0;
  for (int peer = 0; peer < comm_.size(); ++peer) {
    for (Index image = -images; image <= images; ++image) {
      if (peer == comm_.rank() && image == 0) continue;
      const Cell shift{image * period, 0};
      add(incoming_, peer, tiling.mine().grown(margin) & tiling.tile(peer).shifted(shift));
      add(outgoing_, peer, tiling.mine() & tiling.tile(peer).grown(margin).shifted(-shift));
    }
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

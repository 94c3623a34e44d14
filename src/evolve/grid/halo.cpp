#include "gyrowave/evolve/grid/halo.hpp"

#include <cstring>

namespace gyrowave::evolve {
namespace {

/// Calls visit(first, offset, bytes) for each orbital of each row of the cells. `first` is its
/// first amplitude in the field, and `offset` is its place in a message.
template <class T, class Visit>
void for_each_line(const Amplitudes<T>& field, const Rectangle& cells, Visit visit) {
  const std::size_t bytes = cells.columns.size() * sizeof(T);
  std::size_t offset = 0;
  for (Index row = cells.rows.begin; row < cells.rows.end; ++row) {
    for (Index p = 0; p < field.orbitals; ++p, offset += bytes)
      visit(&field({cells.columns.begin, row}, p), offset, bytes);
  }
}

}  // namespace

Halo::Halo(const Tiling& tiling, Index orbitals, Cell margin) : comm_(tiling.comm()) {
  const auto add = [&](std::vector<Message>& messages, int peer, const Rectangle& cells) {
    if (cells.cells() == 0) return;
    messages.push_back({peer, cells, {}});
    messages.back().buffer.reserve(cells.cells() * orbitals * sizeof(Complex));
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

template <class T>
void Halo::send(const Amplitudes<T>& field) {
  // Sizes a message's buffer for this field, and returns its length.
  const auto fit = [&](Message& message) {
    message.buffer.resize(message.cells.cells() * field.orbitals * sizeof(T));
    return parallel::mpi_count(message.buffer.size());
  };
  requests_.clear();
  for (Message& message : incoming_) {
    const int count = fit(message);
    MPI_Irecv(message.buffer.data(), count, MPI_BYTE, message.peer, 0, comm_.raw(),
              &requests_.emplace_back());
  }
  for (Message& message : outgoing_) {
    const int count = fit(message);
    for_each_line(field, message.cells, [&](const T* first, std::size_t offset, std::size_t bytes) {
      std::memcpy(&message.buffer[offset], first, bytes);
    });
    MPI_Isend(message.buffer.data(), count, MPI_BYTE, message.peer, 0, comm_.raw(),
              &requests_.emplace_back());
  }
}

template <class T>
void Halo::receive(const Amplitudes<T>& field) {
  MPI_Waitall(parallel::mpi_count(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
  for (const Message& message : incoming_) {
    for_each_line(field, message.cells, [&](void* first, std::size_t offset, std::size_t bytes) {
      std::memcpy(first, &message.buffer[offset], bytes);
    });
  }
}

void Halo::start(const ConstView& field) { send(field); }

void Halo::finish(const View& field) { receive(field); }

template <class Real>
void Halo::start_split(const Amplitudes<Real>& field) {
  send(field);
}

template <class Real>
void Halo::finish_split(const Amplitudes<Real>& field) {
  receive(field);
}

template void Halo::start_split(const Amplitudes<float>&);
template void Halo::start_split(const Amplitudes<double>&);
template void Halo::finish_split(const Amplitudes<float>&);
template void Halo::finish_split(const Amplitudes<double>&);

}  // namespace gyrowave::evolve

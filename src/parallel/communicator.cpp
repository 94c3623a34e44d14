#include "gyrowave/parallel/communicator.hpp"

#include <limits>

#include "gyrowave/core/error.hpp"
#include "gyrowave/parallel/failure.hpp"
#include "gyrowave/parallel/node.hpp"

namespace gyrowave::parallel {

/// The MPI tag of `deliver`, `send` and `receive`. The exchange of boundary cells between
/// neighbouring ranks uses the tag 0, and may be under way at the same time.
constexpr int kDeliveryTag = 1;

int mpi_count(std::size_t count) {
  if (count > static_cast<std::size_t>(std::numeric_limits<int>::max())) {
    throw std::length_error("a message is too long for MPI");
  }
  return static_cast<int>(count);
}

Communicator::Communicator(MPI_Comm handle) : handle_(handle) {
  MPI_Comm_rank(handle_, &rank_);
  MPI_Comm_size(handle_, &size_);
}

void Communicator::agree(const std::function<void()>& work) const {
  // The first character of `failure` records the type of the exception, and the rest its message.
  constexpr char kInput = 'i';
  constexpr char kOther = 'o';
  std::string failure;
  try {
    work();
  } catch (const InputError& error) {
    failure = kInput + std::string(error.what());
  } catch (const std::bad_alloc&) {
    failure = kOther + std::string(kOutOfMemory);
  } catch (const std::exception& error) {
    failure = kOther + std::string(error.what());
  }
  int first = failure.empty() ? size_ : rank_;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, handle_);
  if (first == size_) return;
  broadcast_from(first, failure);
  if (failure.front() == kInput) throw InputError(failure.substr(1));
  throw Error(failure.substr(1));
}

void Communicator::on_root(const std::function<void()>& work) const {
  agree([&] {
    if (is_root()) work();
  });
}

std::vector<Index> Communicator::dealt(Index count) const {
  std::vector<Index> tasks;
  for (Index i = rank_; i < count; i += size_) tasks.push_back(i);
  return tasks;
}

Message Communicator::deal(Index count, const std::function<void(Index, Message&)>& task,
                           const std::function<void(double)>& progress) const {
  Message mine;
  agree([&] {
    for (const Index i : dealt(count)) {
      task(i, mine);
      if (progress) progress(static_cast<double>(i + 1) / static_cast<double>(count));
    }
  });
  if (size_ == 1) return mine;
  const int length = mpi_count(mine.size());
  std::vector<int> lengths(size_);
  MPI_Allgather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, handle_);
  std::vector<int> offsets(size_);
  std::size_t total = 0;
  for (int r = 0; r < size_; ++r) {
    offsets[r] = mpi_count(total);
    total += lengths[r];
  }
  Message all(total);
  MPI_Allgatherv(mine.data(), length, MPI_DOUBLE, all.data(), lengths.data(), offsets.data(),
                 MPI_DOUBLE, handle_);
  return all;
}

std::map<int, Message> Communicator::exchange(const std::map<int, Message>& outgoing) const {
  std::vector<int> sent(size_);
  for (const auto& [rank, message] : outgoing) sent.at(rank) = mpi_count(message.size());
  std::vector<int> expected(size_);
  MPI_Alltoall(sent.data(), 1, MPI_INT, expected.data(), 1, MPI_INT, handle_);
  std::map<int, Message> incoming;
  std::vector<MPI_Request> requests;
  for (int rank = 0; rank < size_; ++rank) {
    if (expected[rank] == 0) continue;
    Message& message = incoming[rank] = Message(expected[rank]);
    MPI_Irecv(message.data(), expected[rank], MPI_DOUBLE, rank, kDeliveryTag, handle_,
              &requests.emplace_back());
  }
  for (const auto& [rank, message] : outgoing)
    MPI_Isend(message.data(), sent[rank], MPI_DOUBLE, rank, kDeliveryTag, handle_,
              &requests.emplace_back());
  MPI_Waitall(mpi_count(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  return incoming;
}

void Communicator::broadcast_from(int root, std::string& text) const {
  std::int64_t length = std::ssize(text);
  MPI_Bcast(&length, 1, MPI_INT64_T, root, handle_);
  text.resize(length);
  MPI_Bcast(text.data(), mpi_count(text.size()), MPI_CHAR, root, handle_);
}

void Communicator::broadcast_message(Message& message) const {
  std::int64_t length = std::ssize(message);
  MPI_Bcast(&length, 1, MPI_INT64_T, 0, handle_);
  message.resize(length);
  MPI_Bcast(message.data(), mpi_count(message.size()), MPI_DOUBLE, 0, handle_);
}

void Communicator::sum(std::span<double> values) const {
  MPI_Allreduce(MPI_IN_PLACE, values.data(), mpi_count(values.size()), MPI_DOUBLE, MPI_SUM,
                handle_);
}

void Communicator::sum(std::span<Complex> values) const {
  sum(std::span(reinterpret_cast<double*>(values.data()), 2 * values.size()));
}

double Communicator::sum(double value) const {
  sum(std::span(&value, 1));
  return value;
}

double Communicator::max(double value) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, handle_);
  return value;
}

void Communicator::send(int to, std::span<const Complex> values) const {
  MPI_Send(values.data(), mpi_count(2 * values.size()), MPI_DOUBLE, to, kDeliveryTag, handle_);
}

void Communicator::receive(int from, std::span<Complex> values) const {
  MPI_Recv(values.data(), mpi_count(2 * values.size()), MPI_DOUBLE, from, kDeliveryTag, handle_,
           MPI_STATUS_IGNORE);
}

void Communicator::pass_along(int way, std::span<const Complex> leaving,
                              std::span<Complex> arriving) const {
  if (size_ == 1) return;
  const auto neighbour = [&](int rank) { return 0 <= rank && rank < size_ ? rank : MPI_PROC_NULL; };
  MPI_Sendrecv(leaving.data(), mpi_count(2 * leaving.size()), MPI_DOUBLE, neighbour(rank_ + way), 0,
               arriving.data(), mpi_count(2 * arriving.size()), MPI_DOUBLE, neighbour(rank_ - way),
               0, handle_, MPI_STATUS_IGNORE);
}

Index Communicator::sum_below(Index value) const {
  std::int64_t total = value;
  MPI_Scan(MPI_IN_PLACE, &total, 1, MPI_INT64_T, MPI_SUM, handle_);
  return total - value;
}

double Communicator::memory_per_rank() const {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(handle_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  const int neighbours = Communicator(node).size();
  MPI_Comm_free(&node);
  return min(std::min(usable_memory() / neighbours, process_memory_limit()));
}

}  // namespace gyrowave::parallel

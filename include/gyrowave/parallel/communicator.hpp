// A thin wrapper of an MPI communicator. Every method but the accessors is collective, unless it
// says otherwise: all ranks (MPI processes) must call it, in the same order.
#pragma once

#include <mpi.h>

#include <functional>
#include <span>
#include <string>

#include <map>
#include "gyrowave/core/types.hpp"
#include "gyrowave/parallel/message.hpp"

namespace gyrowave::parallel {

/// The half-open range of indices [begin, end).
struct Range {
  Index begin = 0;
  Index end = 0;

  Index size() const { return std::max<Index>(end - begin, 0); }
  bool contains(Index i) const { return begin <= i && i < end; }
  Range shifted(Index by) const { return {begin + by, end + by}; }
  /// The intersection.
  Range operator&(Range other) const {
    return {std::max(begin, other.begin), std::min(end, other.end)};
  }
  bool operator==(const Range&) const = default;
};

/// Part `part` of [0, count) when it is cut into `parts` nearly equal pieces.
inline Range share(Index count, Index part, Index parts) {
  return {count * part / parts, count * (part + 1) / parts};
}

/// The inverse of `share`: the number of the part that holds the index i.
inline Index part_with(Index i, Index count, Index parts) { return ((i + 1) * parts - 1) / count; }

/// It does not own the MPI handle, so copies are cheap. The root is rank 0.
class Communicator {
 public:
  explicit Communicator(MPI_Comm handle);
  static Communicator world() { return Communicator(MPI_COMM_WORLD); }
  static Communicator self() { return Communicator(MPI_COMM_SELF); }

  MPI_Comm raw() const { return handle_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  /// Runs `work` on every rank, and makes the ranks agree on whether it failed. If it throws on any
  /// rank, all ranks throw, with the message of the lowest rank that failed. The exception is an
  /// InputError if that rank's was, and otherwise an Error. `work` must make no collective call.
  void agree(const std::function<void()>& work) const;
  /// As agree, with the work on the root alone.
  void on_root(const std::function<void()>& work) const;

  /// Evaluates task(0), …, task(count − 1), each on one rank, and gives every rank all the results.
  /// They do not depend on the number of ranks. `progress` is called with the fraction done.
  template <class Task, class T = std::invoke_result_t<Task, Index>>
  std::vector<T> map(Index count, const Task& task,
                     const std::function<void(double)>& progress = {}) const {
    std::vector<T> results(count);
    const Message all = deal(
        count, [&](Index i, Message& mine) { pack(task(i), mine); }, progress);
    std::span<const double> words = all;
    for (int rank = 0; rank < size_; ++rank) {
      for (Index i = rank; i < count; i += size_) unpack(words, results[i]);
    }
    return results;
  }
  /// Not collective: the tasks that `map` assigns to this rank, and the rank to which it assigns a
  /// task. Task i goes to rank i modulo the number of ranks.
  std::vector<Index> dealt(Index count) const;
  int dealt_to(Index task) const { return static_cast<int>(task % size_); }

  /// Sends outgoing[r] to rank r. Returns the values that this rank received, keyed by their
  /// senders.
  template <class T>
  std::map<int, T> deliver(const std::map<int, T>& outgoing) const {
    std::map<int, Message> messages;
    for (const auto& [rank, value] : outgoing) pack(value, messages[rank]);
    std::map<int, T> incoming;
    for (const auto& [rank, message] : exchange(messages)) {
      std::span<const double> words = message;
      unpack(words, incoming[rank]);
    }
    return incoming;
  }

  /// Gives every rank the root's value.
  template <class T>
  void broadcast(T& value) const {
    if (size_ == 1) return;
    Message message;
    if (is_root()) pack(value, message);
    broadcast_message(message);
    std::span<const double> words = message;
    if (!is_root()) unpack(words, value);
  }
  void broadcast(std::string& text) const { broadcast_from(0, text); }
  /// Reductions over the ranks; every rank gets the result. Arrays are summed in place.
  void sum(std::span<double> values) const;
  void sum(std::span<Complex> values) const;
  double sum(double value) const;
  double max(double value) const;
  double min(double value) const { return -max(-value); }
  /// Not collective: a blocking message from one rank to another.
  void send(int to, std::span<const Complex> values) const;
  void receive(int from, std::span<Complex> values) const;
  /// Each rank sends to the rank `way` (±1) above it, and receives from the other side. At the end
  /// of the line, `arriving` stays as it is.
  void pass_along(int way, std::span<const Complex> leaving, std::span<Complex> arriving) const;
  /// The sum of `value` over the ranks below this one.
  Index sum_below(Index value) const;
  /// The bytes that each rank may use: a node's usable memory divided by its number of ranks, or
  /// the process's own limit if that is lower. It is the minimum over all nodes; see node.hpp.
  double memory_per_rank() const;
  void barrier() const { MPI_Barrier(handle_); }

 private:
  void broadcast_from(int root, std::string& text) const;
  void broadcast_message(Message& message) const;
  /// Runs this rank's tasks, and returns the packed results of all ranks, in rank order.
  Message deal(Index count, const std::function<void(Index, Message&)>& task,
               const std::function<void(double)>& progress) const;
  std::map<int, Message> exchange(const std::map<int, Message>& outgoing) const;

  MPI_Comm handle_;
  int rank_ = 0;
  int size_ = 1;
};

/// Converts a count to the int that MPI takes. Throws if it does not fit.
int mpi_count(std::size_t count);

}  // namespace gyrowave::parallel

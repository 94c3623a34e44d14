// A thin view of an MPI communicator. Every method but the accessors is collective,
// unless it says otherwise.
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
  Range operator&(Range other) const {
    return {std::max(begin, other.begin), std::min(end, other.end)};
  }
  bool operator==(const Range&) const = default;
};

/// Part `part` of [0, count) when it is cut into `parts` nearly equal pieces.
inline Range share(Index count, Index part, Index parts) {
  return {count * part / parts, count * (part + 1) / parts};
}

/// The part whose share holds the index i.
inline Index part_with(Index i, Index count, Index parts) { return ((i + 1) * parts - 1) / count; }

class Communicator {
 public:
  explicit Communicator(MPI_Comm handle);
  static Communicator world() { return Communicator(MPI_COMM_WORLD); }
  static Communicator self() { return Communicator(MPI_COMM_SELF); }

  MPI_Comm raw() const { return handle_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  /// Runs work that makes no collective call. If it throws on any rank, every rank throws the
  /// lowest such rank's message: as an InputError if it was one, else as an Error.
  void agree(const std::function<void()>& work) const;
  /// As agree, with the work on the root alone.
  void on_root(const std::function<void()>& work) const;

  /// Evaluates task(0), …, task(count − 1), dealt out over the ranks, and gives every rank all
  /// the results. They do not depend on the number of ranks. `progress` gets the share done.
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
  /// Not collective: the tasks that `map` deals to this rank, and the rank that gets a task.
  std::vector<Index> dealt(Index count) const;
  int dealt_to(Index task) const { return static_cast<int>(task % size_); }

  /// Sends each value to the rank that is its key. Returns what this rank is sent, by sender.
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
  void sum(std::span<double> values) const;
  void sum(std::span<Complex> values) const;
  double sum(double value) const;
  double max(double value) const;
  double min(double value) const { return -max(-value); }
  /// Between two ranks alone.
  void send(int to, std::span<const Complex> values) const;
  void receive(int from, std::span<Complex> values) const;
  /// The sum of `value` over the ranks below this one.
  Index sum_below(Index value) const;
  /// The memory of a node, or of the job on it, over the ranks there; the least over the nodes.
  double memory_per_rank() const;
  void barrier() const { MPI_Barrier(handle_); }

 private:
  void broadcast_from(int root, std::string& text) const;
  void broadcast_message(Message& message) const;
  /// What all ranks packed for their tasks, in rank order.
  Message deal(Index count, const std::function<void(Index, Message&)>& task,
               const std::function<void(double)>& progress) const;
  std::map<int, Message> exchange(const std::map<int, Message>& outgoing) const;

  MPI_Comm handle_;
  int rank_ = 0;
  int size_ = 1;
};

/// A count as MPI takes it. Throws if it does not fit.
int mpi_count(std::size_t count);

}  // namespace gyrowave::parallel

// A thin view of an MPI communicator. Every method but the accessors is collective.
#pragma once

#include <mpi.h>

#include <functional>
#include <span>
#include <string>

#include "gyrowave/core/types.hpp"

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
  std::vector<Matrix> map(Index count, const std::function<Matrix(Index)>& task,
                          const std::function<void(double)>& progress = {}) const;

  void broadcast(std::string& text) const;
  void broadcast(Matrix& matrix) const;
  /// Every rank's values, in rank order.
  std::vector<double> concatenate(std::span<const double> mine) const;
  void sum(std::span<double> values) const;
  void sum(std::span<Complex> values) const;
  double sum(double value) const;
  double max(double value) const;
  double min(double value) const { return -max(-value); }
  /// The sum of `value` over the ranks below this one.
  Index sum_below(Index value) const;
  /// The memory of a node, in bytes, over the ranks that run on it; the least over the nodes.
  double memory_per_rank() const;
  void barrier() const { MPI_Barrier(handle_); }

 private:
  void broadcast_from(int root, std::string& text) const;

  MPI_Comm handle_;
  int rank_ = 0;
  int size_ = 1;
};

/// A count as MPI takes it. Throws if it does not fit.
int mpi_count(std::size_t count);

}  // namespace gyrowave::parallel

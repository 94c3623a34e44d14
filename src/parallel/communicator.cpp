#include "gyrowave/parallel/communicator.hpp"

#include <array>
#include <limits>

#include <unistd.h>
#include "gyrowave/core/error.hpp"

namespace gyrowave::parallel {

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
  constexpr char kInput = 'i';
  constexpr char kOther = 'o';
  std::string failure;
  try {
    work();
  } catch (const InputError& error) {
    failure = kInput + std::string(error.what());
  } catch (const std::bad_alloc&) {
    failure = kOther + std::string("out of memory");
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

std::vector<Matrix> Communicator::map(Index count, const std::function<Matrix(Index)>& task,
                                      const std::function<void(double)>& progress) const {
  // A result travels as its index, its shape and its entries.
  std::vector<double> mine;
  agree([&] {
    for (Index i = rank_; i < count; i += size_) {
      const Matrix result = task(i);
      for (const Index n : {i, result.rows(), result.cols()})
        mine.push_back(static_cast<double>(n));
      const auto* entries = reinterpret_cast<const double*>(result.data());
      mine.insert(mine.end(), entries, entries + 2 * result.size());
      if (progress) progress(static_cast<double>(i + 1) / static_cast<double>(count));
    }
  });
  const std::vector<double> all = concatenate(mine);
  std::vector<Matrix> results(count);
  for (const double* at = all.data(); at != all.data() + all.size();) {
    Matrix& result = results[std::lround(at[0])];
    result.resize(std::lround(at[1]), std::lround(at[2]));
    std::copy_n(at + 3, 2 * result.size(), reinterpret_cast<double*>(result.data()));
    at += 3 + 2 * result.size();
  }
  return results;
}

void Communicator::broadcast_from(int root, std::string& text) const {
  std::int64_t length = std::ssize(text);
  MPI_Bcast(&length, 1, MPI_INT64_T, root, handle_);
  text.resize(length);
  MPI_Bcast(text.data(), mpi_count(text.size()), MPI_CHAR, root, handle_);
}

void Communicator::broadcast(std::string& text) const { broadcast_from(0, text); }

void Communicator::broadcast(Matrix& matrix) const {
  std::array<std::int64_t, 2> shape{matrix.rows(), matrix.cols()};
  MPI_Bcast(shape.data(), 2, MPI_INT64_T, 0, handle_);
  matrix.resize(shape[0], shape[1]);
  MPI_Bcast(matrix.data(), mpi_count(2 * matrix.size()), MPI_DOUBLE, 0, handle_);
}

std::vector<double> Communicator::concatenate(std::span<const double> mine) const {
  const int count = mpi_count(mine.size());
  std::vector<int> counts(size_);
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, handle_);
  std::vector<int> offsets(size_);
  std::size_t total = 0;
  for (int r = 0; r < size_; ++r) {
    offsets[r] = mpi_count(total);
    total += counts[r];
  }
  std::vector<double> all(total);
  MPI_Allgatherv(mine.data(), count, MPI_DOUBLE, all.data(), counts.data(), offsets.data(),
                 MPI_DOUBLE, handle_);
  return all;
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
  return min(static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
             static_cast<double>(sysconf(_SC_PAGE_SIZE)) / neighbours);
}

}  // namespace gyrowave::parallel

// Counts what a rank sends, through MPI's profiling interface, for the model of docs/scaling.md.
#include <fmt/format.h>

#include <map>

#include "benchmark/benchmark.hpp"
#include "gyrowave/bands/bands.hpp"
#include "gyrowave/strip/lattice/geometry.hpp"
#include "gyrowave/strip/modes/modes.hpp"
#include "support/evolution.hpp"

namespace {

/// Messages, their bytes, collective calls, and the bytes that those bring to a rank.
Eigen::Array4d counted = Eigen::Array4d::Zero();

void count(bool collective, double items, MPI_Datatype type) {
  int size = 0;
  MPI_Type_size(type, &size);
  counted.segment<2>(collective ? 2 : 0) += Eigen::Array2d(1, items * size);
}

/// PETSc prepares a message once, and starts it many times. These are the items in each.
std::map<MPI_Request, std::pair<int, MPI_Datatype>> prepared;

int size_of(MPI_Comm comm) { return gyrowave::parallel::Communicator(comm).size(); }

}  // namespace

// The parentheses keep PETSc's macros of these names away.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
int(MPI_Send)(const void* data, int n, MPI_Datatype type, int to, int tag, MPI_Comm comm) {
  count(false, n, type);
  return PMPI_Send(data, n, type, to, tag, comm);
}

int(MPI_Isend)(const void* data, int n, MPI_Datatype type, int to, int tag, MPI_Comm comm,
               MPI_Request* request) {
  count(false, n, type);
  return PMPI_Isend(data, n, type, to, tag, comm, request);
}

int(MPI_Send_init)(const void* data, int n, MPI_Datatype type, int to, int tag, MPI_Comm comm,
                   MPI_Request* request) {
  const int status = PMPI_Send_init(data, n, type, to, tag, comm, request);
  prepared[*request] = {n, type};
  return status;
}

int(MPI_Startall)(int n, MPI_Request* requests) {
  for (const MPI_Request& request : std::span(requests, n)) {
    if (const auto known = prepared.find(request); known != prepared.end())
      count(false, known->second.first, known->second.second);
  }
  return PMPI_Startall(n, requests);
}

int(MPI_Request_free)(MPI_Request* request) {
  prepared.erase(*request);
  return PMPI_Request_free(request);
}

int(MPI_Sendrecv)(const void* out, int n, MPI_Datatype type, int to, int tag, void* in, int in_n,
                  MPI_Datatype in_type, int from, int in_tag, MPI_Comm comm, MPI_Status* status) {
  if (to != MPI_PROC_NULL) count(false, n, type);
  return PMPI_Sendrecv(out, n, type, to, tag, in, in_n, in_type, from, in_tag, comm, status);
}

int(MPI_Allreduce)(const void* out, void* in, int n, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
  if (size_of(comm) > 1) count(true, n, type);
  return PMPI_Allreduce(out, in, n, type, op, comm);
}

int(MPI_Scan)(const void* out, void* in, int n, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
  if (size_of(comm) > 1) count(true, n, type);
  return PMPI_Scan(out, in, n, type, op, comm);
}

int(MPI_Bcast)(void* data, int n, MPI_Datatype type, int root, MPI_Comm comm) {
  if (size_of(comm) > 1) count(true, n, type);
  return PMPI_Bcast(data, n, type, root, comm);
}

int(MPI_Alltoall)(const void* out, int n, MPI_Datatype type, void* in, int in_n,
                  MPI_Datatype in_type, MPI_Comm comm) {
  count(true, in_n * size_of(comm), in_type);
  return PMPI_Alltoall(out, n, type, in, in_n, in_type, comm);
}

int(MPI_Allgather)(const void* out, int n, MPI_Datatype type, void* in, int in_n,
                   MPI_Datatype in_type, MPI_Comm comm) {
  if (size_of(comm) > 1) count(true, in_n * size_of(comm), in_type);
  return PMPI_Allgather(out, n, type, in, in_n, in_type, comm);
}

int(MPI_Allgatherv)(const void* out, int n, MPI_Datatype type, void* in, const int* counts,
                    const int* offsets, MPI_Datatype in_type, MPI_Comm comm) {
  count(true, Eigen::Map<const Eigen::VectorXi>(counts, size_of(comm)).sum(), in_type);
  return PMPI_Allgatherv(out, n, type, in, counts, offsets, in_type, comm);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

namespace gyrowave::benchmark {
namespace {

using namespace fixtures;

Eigen::Array4d traffic_of(const std::function<void()>& work) {
  const Eigen::Array4d before = counted;
  work();
  return counted - before;
}

void report_busiest(const std::string& what, Eigen::Array4d traffic) {
  for (double& amount : traffic) amount = world().max(amount);
  report(what, fmt::format("{:.0f} messages of {:.4g} kB in all; {:.0f} collectives of {:.4g} kB",
                           traffic[0], traffic[1] / 1e3, traffic[2], traffic[3] / 1e3));
}

}  // namespace

void count_messages() {
  report(fmt::format("the busiest of {} ranks", world().size()), "");
  model::LatticeModel model;
  report_busiest("bands and the paper's model", traffic_of([&] {
                   bands::SolverCache solvers(world(), paper_crystal(), std::nullopt, silent());
                   bands::compute(world(), solvers, {}, silent());
                   model = model::build(world(), solvers, paper_settings(), silent()).lattice_model;
                 }));
  for (const Index half_width : {20000, 200000}) {
    const strip::Geometry geometry(model, half_width, {});
    report_busiest(
        fmt::format("one kx, half width {}", half_width), traffic_of([&] {
          strip::solve_modes(geometry, 2.36, Interval{0.548, 0.568}, {.cutoff = 1e-10}, world());
        }));
  }
  for (const Index half_width : {15, 30}) {
    evolve::Settings settings = paper_envelope();
    settings.half_length = 6 * half_width;
    settings.half_width = half_width;
    settings.defects = {};
    settings.snapshots = {};
    const auto until = [&](double time) {
      settings.until = time;
      return traffic_of([&] { evolve_on(world(), model, settings); });
    };
    const Eigen::Array4d start = until(100);
    report_busiest(
        fmt::format("1000 more time units, {}×{} cells", 12 * half_width + 1, 2 * half_width + 1),
        until(1100) - start);
  }
  // MUMPS calls MPI from Fortran, which passes these counters by. Only its calls through ScaLAPACK,
  // for a large last block, are counted.
  for (const double side : {32, 64}) {
    report_busiest(fmt::format("one frequency, {0}×{0} rods, without MUMPS's", side),
                   traffic_of([&] { solve_square_device(world(), side); }));
    step_square_device(world(), side, [](const std::function<void()>& step) {
      step();
      report_busiest("  one more time step", traffic_of(step));
    });
  }
}

}  // namespace gyrowave::benchmark

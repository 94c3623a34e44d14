#include "gyrowave/evolve/modal/window_modes.hpp"

#include <fmt/format.h>

#include <numeric>

#include "gyrowave/core/error.hpp"
#include "gyrowave/evolve/modal/cost.hpp"
#include "gyrowave/evolve/modal/slices.hpp"

namespace gyrowave::evolve {
namespace {

/// Eigenvalues with their residuals |H v − λ v|, and some rows of their vectors v.
struct RitzPairs {
  RealVector values;
  RealVector residuals;
  Matrix vectors;

  static auto members(auto& self) { return std::tie(self.values, self.residuals, self.vectors); }
};

/// The slice's pairs, ascending. Each eigenvalue is the Rayleigh quotient of its vector, and each
/// vector's largest entry is real and positive.
RitzPairs solve_slice(const Dissection& dissection, const Slice& slice) {
  Matrix vectors = slice_vectors(dissection, slice);
  RealVector values(slice.count());
  RealVector residuals(slice.count());
  for (Index j = 0; j < slice.count(); ++j) {
    auto v = vectors.col(j);
    Index largest = 0;
    v.cwiseAbs2().maxCoeff(&largest);
    v *= phase(-std::arg(v[largest])) / v.norm();
    const Vector product = dissection.matrix().multiply(v);
    values[j] = v.dot(product).real();
    values[j] += v.dot(product - values[j] * v).real();  // removes the rounding of the long sum
    residuals[j] = (product - values[j] * v).norm();
  }
  std::vector<Index> order(slice.count());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index j) { return values[j]; });
  return {values(order), residuals(order), vectors(Eigen::all, order)};
}

/// The pairs for each rank, with the rows of its tile.
std::map<int, RitzPairs> split_by_tile(const Domain& domain, const SiteMatrix& matrix,
                                       const RitzPairs& pairs) {
  std::map<int, RitzPairs> parts;
  for (int rank = 0; rank < domain.comm().size(); ++rank) {
    const Rectangle tile = domain.tiling().tile(rank);
    Matrix vectors = Matrix::Zero(tile.cells() * domain.orbitals(), pairs.values.size());
    std::vector<Index> inside;
    for (Index i = 0; i < matrix.size(); ++i) {
      if (tile.contains(matrix.sites()[i].cell)) inside.push_back(i);
    }
    for (Index j = 0; j < vectors.cols(); ++j) {
      const View v = View::packed(vectors.col(j).data(), tile, domain.orbitals());
      for (const Index i : inside)
        v(matrix.sites()[i].cell, matrix.sites()[i].orbital) = pairs.vectors(i, j);
    }
    parts[rank] = {pairs.values, pairs.residuals, std::move(vectors)};
  }
  return parts;
}

/// A true eigenvalue lies within the residual r of a Rayleigh quotient. If all the others are at
/// least δ away, it lies within r²/δ (Kato and Temple). The counts show that there are no others
/// in the window than those near `values`.
RealVector eigenvalue_errors(const RealVector& values, const RealVector& residuals, Interval window,
                             double rounding) {
  const RealVector r = residuals.array() + rounding;
  const double slack = r.norm() + rounding;  // no true eigenvalue is further from its value
  RealVector errors(values.size());
  for (Index j = 0; j < values.size(); ++j) {
    const double below = j > 0 ? values[j - 1] : window.low;
    const double above = j + 1 < values.size() ? values[j + 1] : window.high;
    const double apart = std::min(values[j] - below, above - values[j]) - slack;
    errors[j] = apart > r[j] ? rounding + r[j] * r[j] / apart : r[j];
  }
  return errors;
}

std::string gigabytes(double bytes) { return fmt::format("{:.3g} GB", bytes / 1e9); }

void require_domain_fits(const Rectangle& cells, double bytes, double room) {
  if (bytes <= room) return;
  throw InputError(
      cells.columns.size() >= cells.rows.size() ? "evolve.half_length" : "evolve.half_width",
      fmt::format("the modes of {}×{} cells need about {} on each rank, which has {}; make the "
                  "domain smaller, or put fewer ranks on a node",
                  cells.columns.size(), cells.rows.size(), gigabytes(bytes), gigabytes(room)));
}

}  // namespace

void require_hermitian(const model::LatticeModel& model, const std::string& key) {
  if (!model.is_hermitian()) {
    throw InputError(
        key, "only the modes of a Hermitian model can be counted; use model.method = \"stable\"");
  }
}

void require_room_for_factors(const parallel::Communicator& comm, const Layout& layout) {
  const ModesCost cost =
      modes_cost(layout.cells(), layout.periodic(), size_of(layout.model(), 0), 0);
  require_domain_fits(layout.cells(), cost.bytes_per_rank, comm.memory_per_rank());
}

WindowModes window_modes(const Domain& domain, Interval frequencies, const std::string& key,
                         Reporter& reporter) {
  const parallel::Communicator& comm = domain.comm();
  const model::LatticeModel& model = domain.model();
  require_hermitian(model, key);
  const double room = comm.memory_per_rank();
  require_room_for_factors(comm, domain.layout());
  const SiteMatrix matrix(domain.layout());
  const Dissection dissection(matrix);
  const double fixed_bytes = matrix.bytes() + dissection.factor_bytes();
  require_domain_fits(domain.tiling().whole(), fixed_bytes, room);

  const auto eigenvalue = [&](double frequency) {
    return model.scale.eigenvalue(model.scale.energies ? frequency : std::max(frequency, 0.0))
        .real();
  };
  const Slice window =
      count_window(comm, dissection, {eigenvalue(frequencies.low), eigenvalue(frequencies.high)});
  const auto require_room_for_modes = [&](Index largest_slice) {
    const double bytes =
        fixed_bytes + sizeof(Complex) * comm.max(static_cast<double>(
                                            window.count() * domain.local_size() +
                                            working_vectors(largest_slice) * matrix.size()));
    if (bytes <= room) return;
    throw InputError(key, fmt::format("it holds {} modes, which need {} on each rank, and each has "
                                      "{}; narrow the window, or use more nodes",
                                      window.count(), gigabytes(bytes), gigabytes(room)));
  };
  require_room_for_modes(std::min(window.count(), kModesInSlice));
  reporter.note(fmt::format("{} modes from {:.5f} to {:.5f}, among {}", window.count(),
                            frequencies.low, frequencies.high, matrix.size()));

  // The ranks solve one slice each at a time, so slices of like size should come together.
  std::vector<Slice> slices = cut_window(comm, dissection, window, reporter);
  std::ranges::stable_sort(slices, std::greater(), &Slice::count);
  if (!slices.empty()) require_room_for_modes(slices.front().count());
  WindowModes modes{RealVector(window.count()),
                    {},
                    window.low.below,
                    Matrix(domain.local_size(), window.count())};
  RealVector residuals(window.count());
  for (Index first = 0, done = 0; first < std::ssize(slices); first += comm.size()) {
    std::map<int, RitzPairs> outgoing;
    comm.agree([&] {
      if (const Index mine = first + comm.rank(); mine < std::ssize(slices))
        outgoing = split_by_tile(domain, matrix, solve_slice(dissection, slices[mine]));
    });
    for (const auto& [sender, part] : comm.deliver(outgoing)) {
      const Slice& slice = slices[first + sender];
      const Index at = slice.low.below - window.low.below;
      modes.eigenvalues.segment(at, slice.count()) = part.values;
      residuals.segment(at, slice.count()) = part.residuals;
      modes.vectors.middleCols(at, slice.count()) = part.vectors;
      done += slice.count();
    }
    reporter.progress("finding modes",
                      static_cast<double>(done) / static_cast<double>(window.count()));
  }
  modes.errors = eigenvalue_errors(modes.eigenvalues, residuals, window.range(), matrix.rounding());
  return modes;
}

RealVector disorder_factors(const Domain& domain) {
  RealVector factors(domain.local_size());
  Index i = 0;
  for_each_site(domain.tile(), domain.orbitals(),
                [&](Site site) { factors[i++] = std::sqrt(domain.layout().stiffness(site)); });
  return factors;
}

}  // namespace gyrowave::evolve

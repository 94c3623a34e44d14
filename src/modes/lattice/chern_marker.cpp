#include "gyrowave/modes/lattice/chern_marker.hpp"

#include <fmt/format.h>

#include "gyrowave/core/random.hpp"
#include "gyrowave/modes/lattice/projector.hpp"

namespace gyrowave::modes {
namespace {

using evolve::Site;
using parallel::Range;

/// Evenly spaced columns, or rows, and for each of the domain's the nearest of them.
struct Comb {
  /// The `offset`th index of each of `blocks` nearly equal parts of `all`. A shorter part may have
  /// none.
  Comb(Range all, bool periodic, Index blocks, Index offset) {
    for (Index block = 0; block < blocks; ++block) {
      const Range part = parallel::share(all.size(), block, blocks).shifted(all.begin);
      if (offset < part.size()) teeth.push_back(part.begin + offset);
    }
    for (Index i = all.begin; i < all.end; ++i) {
      const auto from = [&](Index tooth) {
        return periodic ? wrap(i - tooth + all.size() / 2, all.size()) - all.size() / 2 : i - tooth;
      };
      nearest.push_back(
          std::ranges::min(teeth, {}, [&](Index tooth) { return std::abs(from(tooth)); }));
      apart.push_back(from(nearest.back()));
    }
  }

  std::vector<Index> teeth;
  std::vector<Index> nearest;  ///< indexed from all.begin
  std::vector<Index> apart;    ///< the signed distance from that tooth
};

/// P|i⟩ decays away from the site i, so one product with P serves many sites that lie far enough
/// apart. This is known as probing. Each site then owns the cells that are nearest to it.
class Probing {
 public:
  Probing(const evolve::Layout& layout, double frequency)
      : domain_(parallel::Communicator::self(), layout), projector_(domain_, frequency) {}

  /// Collective: (4π/A) Σ |⟨j|P|i⟩|² |rⱼ − rᵢ|², over the sites i of a cell in the middle and the
  /// sites j at least 0, 1, 2, … cells away. That is about what those j can add to the marker.
  RealVector tails(const parallel::Communicator& comm);
  /// The marker's terms of one orbital in the cells where the combs cross, in the order
  /// [row][column].
  std::vector<double> terms(const Comb& columns, const Comb& rows, Index orbital);

 private:
  evolve::View view(Vector& v) const {
    return evolve::View::packed(v.data(), domain_.tile(), domain_.orbitals());
  }

  evolve::Domain domain_;
  Projector projector_;
};

RealVector Probing::tails(const parallel::Communicator& comm) {
  constexpr Index kCells = 3;  // neighbours on a diagonal, to average over disorder a little
  const evolve::Layout& layout = domain_.layout();
  const evolve::Rectangle& cells = domain_.tile();
  const Index farthest = std::max(cells.columns.size(), cells.rows.size());
  const std::vector<RealVector> parts = comm.map(kCells * domain_.orbitals(), [&](Index task) {
    const Index along = task / domain_.orbitals() - kCells / 2;
    const Site start{{along, along}, task % domain_.orbitals()};
    RealVector moments = RealVector::Zero(farthest + 1);
    if (!cells.contains(start.cell) || !layout.is_free(start)) return moments;
    Vector v = Vector::Zero(domain_.local_size());
    view(v)(start.cell, start.orbital) = 1;
    v = projector_.apply(v);
    evolve::for_each_site(cells, domain_.orbitals(), [&](Site site) {
      const Cell apart = layout.home(site.cell - start.cell);
      const Vec2 r =
          layout.model().position(apart, site.orbital) - layout.model().centres[start.orbital];
      moments[std::max(std::abs(apart.m), std::abs(apart.n))] +=
          std::norm(view(v)(site.cell, site.orbital)) * r.squaredNorm();
    });
    return moments;
  });
  RealVector sums = RealVector::Zero(farthest + 1);
  for (const RealVector& part : parts) sums += part;
  for (Index d = farthest - 1; d >= 0; --d) sums[d] += sums[d + 1];
  return sums / domain_.model().lattice.area() * 2 * kTwoPi / kCells;
}

std::vector<double> Probing::terms(const Comb& columns, const Comb& rows, Index orbital) {
  const model::LatticeModel& model = domain_.model();
  const evolve::Rectangle& cells = domain_.tile();
  // Random phases make the errors from neighbouring probes cancel in a mean over cells.
  Vector u = Vector::Zero(domain_.local_size());
  for (const Index n : rows.teeth) {
    for (const Index m : columns.teeth) {
      if (domain_.layout().is_free({{m, n}, orbital}))
        view(u)({m, n}, orbital) = phase(kTwoPi * hashed_uniform({m, n, orbital}));
    }
  }
  u = projector_.apply(u);

  // Positions are measured from the nearest probe, which also serves for periodic ends.
  const auto position = [&](Site site) -> Vec2 {
    const Cell apart{columns.apart[site.cell.m - cells.columns.begin],
                     rows.apart[site.cell.n - cells.rows.begin]};
    return model.position(apart, site.orbital) - model.centres[orbital];
  };
  Vector w(u.size());
  evolve::for_each_site(cells, domain_.orbitals(), [&](Site site) {
    view(w)(site.cell, site.orbital) = position(site)[1] * view(u)(site.cell, site.orbital);
  });
  w = projector_.apply(w);

  RealMatrix sums = RealMatrix::Zero(cells.columns.size(), cells.rows.size());
  evolve::for_each_site(cells, domain_.orbitals(), [&](Site site) {
    sums(columns.nearest[site.cell.m - cells.columns.begin] - cells.columns.begin,
         rows.nearest[site.cell.n - cells.rows.begin] - cells.rows.begin) +=
        position(site)[0] *
        (std::conj(view(u)(site.cell, site.orbital)) * view(w)(site.cell, site.orbital)).imag();
  });
  std::vector<double> values;
  values.reserve(rows.teeth.size() * columns.teeth.size());
  for (const Index n : rows.teeth) {
    for (const Index m : columns.teeth) {
      const double sum = sums(m - cells.columns.begin, n - cells.rows.begin);
      values.push_back(domain_.layout().is_free({{m, n}, orbital})
                           ? -2 * kTwoPi / model.lattice.area() * sum
                           : 0);
    }
  }
  return values;
}

}  // namespace

RealMatrix chern_marker(const parallel::Communicator& comm, const evolve::Layout& layout,
                        double frequency, Reporter& reporter) {
  // Probes own the cells up to a radius, beyond which lies a tail no larger than this. The cost
  // grows as the square of the radius, so that has a limit.
  constexpr double kMostTail = 0.02;
  constexpr Index kLeastRadius = 3;
  constexpr Index kMostRadius = 10;
  Probing probing(layout, frequency);
  const RealVector tails = probing.tails(comm);
  const auto tail_beyond = [&](Index radius) {
    return radius + 1 < tails.size() ? tails[radius + 1] : 0;
  };
  Index radius = kLeastRadius;
  while (radius < kMostRadius && tail_beyond(radius) > kMostTail) ++radius;

  const evolve::Rectangle cells = layout.cells();
  const Index orbitals = layout.model().orbitals();
  const Cell blocks{std::max<Index>(cells.columns.size() / (2 * radius + 1), 1),
                    std::max<Index>(cells.rows.size() / (2 * radius + 1), 1)};
  const Cell offsets{(cells.columns.size() - 1) / blocks.m + 1,
                     (cells.rows.size() - 1) / blocks.n + 1};
  if (tail_beyond(radius) > kMostTail) {
    reporter.warn(
        fmt::format("the invariant is uncertain: at {:g} the modes in the middle of the sample "
                    "extend over more "
                    "than {} cells, as they do in a band, in a narrow gap or near a transition",
                    frequency, kMostRadius));
  }
  const auto combs = [&](Index task) {
    return std::pair{Comb(cells.columns, layout.periodic(), blocks.m, task / orbitals % offsets.m),
                     Comb(cells.rows, false, blocks.n, task / orbitals / offsets.m)};
  };
  const std::vector<std::vector<double>> terms = comm.map(
      offsets.m * offsets.n * orbitals,
      [&](Index task) {
        const auto [columns, rows] = combs(task);
        return probing.terms(columns, rows, task % orbitals);
      },
      [&](double fraction) { reporter.progress("Chern marker", fraction); });

  RealMatrix marker = RealMatrix::Zero(cells.columns.size(), cells.rows.size());
  for (Index task = 0; task < std::ssize(terms); ++task) {
    const auto [columns, rows] = combs(task);
    auto term = terms[task].begin();
    for (const Index n : rows.teeth) {
      for (const Index m : columns.teeth)
        marker(m - cells.columns.begin, n - cells.rows.begin) += *term++;
    }
  }
  return marker;
}

double mean_over_middle(const RealMatrix& marker, const evolve::Layout& layout,
                        const std::vector<evolve::Defect>& defects, Reporter& reporter) {
  // Beyond this many cells from a wall or a defect, the marker in the paper's main gap is within
  // about 1% of its bulk value.
  constexpr Index kMargin = 2;
  const evolve::Rectangle cells = layout.cells();
  RealMatrix is_clear = RealMatrix::Ones(marker.rows(), marker.cols());
  evolve::for_each_site(cells, layout.model().orbitals(), [&](Site site) {
    const Vec2 r = layout.model().position(site.cell, site.orbital);
    if (std::ranges::none_of(defects, [&](const evolve::Defect& one) { return one.contains(r); }))
      return;
    for (Index m = -kMargin; m <= kMargin; ++m) {
      for (Index n = -kMargin; n <= kMargin; ++n) {
        if (const Cell near = layout.home(site.cell + Cell{m, n}); cells.contains(near))
          is_clear(near.m - cells.columns.begin, near.n - cells.rows.begin) = 0;
      }
    }
  });
  const auto middle_of = [&](const RealMatrix& all) -> RealMatrix {
    const Index columns = layout.periodic() ? 0 : all.rows() / 4;  // left out at each end
    const Index rows = all.cols() / 4;
    return all.block(columns, rows, all.rows() - 2 * columns, all.cols() - 2 * rows);
  };
  const RealMatrix values = middle_of(marker);
  const RealMatrix weights = middle_of(is_clear);
  const double count = weights.sum();
  if (count == 0 || std::min(marker.rows(), marker.cols()) / 4 < kMargin)
    reporter.warn(
        "the invariant is uncertain: the sample is too small, or too full of defects, for its "
        "middle to be like the bulk");
  return count == 0 ? values.mean() : values.cwiseProduct(weights).sum() / count;
}

}  // namespace gyrowave::modes

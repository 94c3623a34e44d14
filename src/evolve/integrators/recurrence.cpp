#include "gyrowave/evolve/integrators/recurrence.hpp"

#include "gyrowave/core/flush_to_zero.hpp"

namespace gyrowave::evolve {

namespace {

/// The number of terms that are advanced in one pass through memory. More would save further memory
/// traffic, but widen the tile's border, which is computed one term at a time.
constexpr Index kDepth = 24;

}  // namespace

Recurrence::Recurrence(const System& system, const std::vector<Functional>& functionals,
                       InstructionSet set)
    : system_(system),
      domain_(system.domain()),
      stencils_(domain_, set),
      halo_(domain_.tiling(), domain_.orbitals(), domain_.model().range()),
      a_{domain_.make_field(), domain_.make_field()},
      v_{domain_.make_field(), domain_.make_field()},
      readers_(domain_.tile().rows.size()),
      drivers_(readers_.size()) {
  const Rectangle& tile = domain_.tile();
  const Damping& damping = domain_.layout().damping();
  for (Index m = tile.columns.begin; m < tile.columns.end && damping.largest() > 0; ++m) {
    column_damping_.push_back(damping.at(0, m, domain_.tiling().whole().columns) * Complex(1, 1));
  }
  for (Index i = 0; i < std::ssize(functionals); ++i) {
    for (const auto& [site, weight] : functionals[i].terms)
      readers_[site.cell.n - tile.rows.begin].push_back({site, i, weight});
  }
  for (Index i = 0; i < std::ssize(system.sources()); ++i) {
    for (const Site site : system.sources()[i].sites)
      drivers_[site.cell.n - tile.rows.begin].push_back(
          {site, i, domain_.layout().stiffness(site)});
  }
  for (std::vector<Tap>& taps : readers_)
    std::ranges::stable_sort(taps, {}, [](const Tap& tap) { return tap.site.cell.m; });

  // The rows that a block of columns has in use at one time should fill this much of the cache.
  constexpr Index kBlockBytes = 3 << 20;
  constexpr Index kArrays = 6;  // a and v, each of the even term, the odd term and the sum
  // A block is a multiple of the columns that the widest stencil kernel takes at once. It holds
  // several of those, so that the overhead of a row stays small.
  constexpr Index kKernelColumns = 24;
  constexpr Index kFewestKernels = 4;
  // The skew in columns is rounded up to whole cache lines, to keep the rows aligned.
  constexpr Index kPerCacheLine = 4;
  const Cell range = domain_.model().range();
  skew_ = {(range.m + kPerCacheLine - 1) / kPerCacheLine * kPerCacheLine, range.n};

  const Index column_bytes =
      kArrays * Index{sizeof(Complex)} * domain_.orbitals() * ((kDepth + 1) * range.n + 1);
  block_columns_ =
      std::max(kBlockBytes / column_bytes / kKernelColumns, kFewestKernels) * kKernelColumns;
}

void Recurrence::start(std::span<Complex> state) {
  evolve::copy(domain_.half(state, 0), a_[0].view(), domain_.tile());
  evolve::copy(domain_.half(state, 1), v_[0].view(), domain_.tile());
  std::ranges::fill(state, 0);
  evolve::copy(domain_.half(state, 0), a_[1].view(), domain_.tile());
  evolve::copy(domain_.half(state, 1), v_[1].view(), domain_.tile());
  next_ = 0;
}

Rectangle Recurrence::interior(Index level) const {
  return domain_.tiling().interior({(level + 1) * skew_.m, (level + 1) * skew_.n});
}

// First several terms are advanced together in the tile's interior, which needs no data from other
// ranks. That interior shrinks from each term to the next. Then the border catches up, with one
// exchange of ghost cells for each term. φₙ₊₁ overwrites φₙ₋₁, but never where the border still has
// to read that.
void Recurrence::add_terms(Index end, Sum& sum, std::span<Complex> state) {
  const FlushToZero flush;
  while (next_ < end) {
    const Index levels = std::min(kDepth, end - next_);
    for (Index level = 0; level < levels; ++level) {
      const View& a = a_[(next_ + level) % 2].view();
      halo_.start(a);
      if (level == 0) sweep_interior(levels, sum, state);
      halo_.finish(a);
      for (const Rectangle& part : domain_.tile().without(interior(level))) {
        for (Index row = part.rows.begin; row < part.rows.end; ++row)
          apply(next_ + level, row, part.columns, sum, state);
      }
    }
    next_ += levels;
  }
}

// A skewed wavefront. Each term follows the one before it at the distance skew_, so that the rows
// which it reads are still in the cache.
void Recurrence::sweep_interior(Index levels, Sum& sum, std::span<Complex> state) {
  std::vector<Rectangle> regions;
  regions.reserve(levels);
  for (Index level = 0; level < levels; ++level) regions.push_back(interior(level));
  const auto [columns, rows] = regions.front();
  for (Index first = columns.begin; first < columns.end + (levels - 1) * skew_.m;
       first += block_columns_) {
    for (Index front = rows.begin; front < rows.end + (levels - 1) * skew_.n; ++front) {
      for (Index level = 0; level < levels; ++level) {
        const Index row = front - level * skew_.n;
        const Range part =
            Range{first, first + block_columns_}.shifted(-level * skew_.m) & regions[level].columns;
        if (regions[level].rows.contains(row) && part.size() > 0)
          apply(next_ + level, row, part, sum, state);
      }
    }
  }
}

// One step of the recurrence on part of a row. It also adds the sources, and reads the monitors.
void Recurrence::apply(Index term, Index row, Range columns, Sum& sum, std::span<Complex> state) {
  const Rectangle& tile = domain_.tile();
  const Cell first{columns.begin, row};
  const View& a = a_[term % 2].view();
  const View& old_v = v_[1 - term % 2].view();
  const ConstView stiffness = system_.stiffness();
  const bool damped = !column_damping_.empty();
  const double factor = (term == 0 ? 1 : 2) / sum.series.radius();
  stencils_[row].recur(
      {&a(first, 0), &v_[term % 2].view()(first, 0), &a_[1 - term % 2].view()(first, 0),
       &old_v(first, 0), a.pitch, &domain_.half(state, 0)(first, 0),
       &domain_.half(state, 1)(first, 0),
       stiffness.data != nullptr ? &stiffness(first, 0) : nullptr, tile.columns.size(),
       damped ? &column_damping_[columns.begin - tile.columns.begin] : nullptr,
       damped ? domain_.layout().damping().at(1, row, domain_.tiling().whole().rows) : 0, factor,
       sum.series.shift(), sum.coefficients[term]},
      columns.size());
  domain_.hold_zeros(old_v, row, columns);

  for (const Tap& tap : drivers_[row - tile.rows.begin]) {
    const Vector& beta = sum.injections[tap.owner];
    if (columns.contains(tap.site.cell.m) && term < beta.size())
      old_v(tap.site.cell, tap.site.orbital) += factor * tap.weight * beta[term];
  }
  const std::vector<Tap>& readers = readers_[row - tile.rows.begin];
  auto tap = std::ranges::lower_bound(readers, columns.begin, {},
                                      [](const Tap& t) { return t.site.cell.m; });
  for (; tap != readers.end() && tap->site.cell.m < columns.end; ++tap) {
    sum.moments(tap->owner, term) += tap->weight * a(tap->site.cell, tap->site.orbital);
  }
}

double Recurrence::squared_norm() const {
  double sum = 0;
  for (const Field* field : {&a_[next_ % 2], &v_[next_ % 2]}) {
    for_each_site(domain_.tile(), domain_.orbitals(), [&](Site site) {
      const Complex z = field->view()(site.cell, site.orbital);
      sum += z.real() * z.real() + z.imag() * z.imag();
    });
  }
  return sum;
}

}  // namespace gyrowave::evolve

#include "gyrowave/evolve/integrators/recurrence.hpp"

#include "gyrowave/core/flush_to_zero.hpp"

namespace gyrowave::evolve {

namespace {

/// The terms that are advanced in one pass through memory.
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

  // Columns are skewed by whole cache lines. The rows that are live in a block fill kBlockBytes.
  constexpr Index kBlockBytes = 3 << 20;
  constexpr Index kKernelColumns = 24;
  const Cell range = domain_.model().range();
  skew_ = {(range.m + 3) / 4 * 4, range.n};

  const Index column_bytes =
      6 * Index{sizeof(Complex)} * domain_.orbitals() * ((kDepth + 1) * range.n + 1);
  block_columns_ = std::max<Index>(kBlockBytes / column_bytes / kKernelColumns, 4) * kKernelColumns;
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

// Several terms are advanced together where no other rank is needed, on an interior that shrinks
// from term to term. Then the rim catches up, with one exchange of ghosts a term. A term overwrites
// the one two before it, but never where the rim still reads that.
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

// A wavefront: each term follows the one before it at the distance of the skew, while its rows
// are still in the cache.
void Recurrence::sweep_interior(Index levels, Sum& sum, std::span<Complex> state) {
  std::vector<Rectangle> regions;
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

#include "gyrowave/evolve/integrators/second_order.hpp"

#include "gyrowave/core/flush_to_zero.hpp"

namespace gyrowave::evolve {

template <class Real>
SecondOrderRecurrence<Real>::SecondOrderRecurrence(const System& system,
                                                   const std::vector<Functional>& functionals,
                                                   InstructionSet set, Index cache_bytes)
    : domain_(system.domain()),
      pairs_{SplitField<Real>(domain_.tile(), 4 * domain_.orbitals(), domain_.model().range()),
             SplitField<Real>(domain_.tile(), 4 * domain_.orbitals(), domain_.model().range())},
      pitch_(pairs_[0].view().pitch),
      bulk_(domain_.model().hoppings, pitch_, 4 * domain_.orbitals() * pitch_, set),
      halo_(domain_.tiling(), 2 * domain_.orbitals(), domain_.model().range()),
      readers_(domain_.tile().rows.size()),
      drivers_(readers_.size()) {
  const Rectangle& tile = domain_.tile();
  const Layout& layout = domain_.layout();
  for (const Index row : layout.scaled_rows())
    at_walls_.try_emplace(row, layout.hoppings_from(row), pitch_, 4 * domain_.orbitals() * pitch_,
                          set);
  if (layout.disorder().strength > 0) {
    const Amplitudes<Real>& stiffness =
        stiffness_.emplace(tile, domain_.orbitals(), domain_.model().range()).view();
    for_each_site(tile, domain_.orbitals(), [&](Site site) {
      stiffness(site.cell, site.orbital) = static_cast<Real>(layout.stiffness(site));
    });
  }
  if (layout.damping().largest() > 0) {
    column_damping_.resize(tile.columns.size() + kWidestRegister / sizeof(Real));
    for (Index m = tile.columns.begin; m < tile.columns.end; ++m)
      column_damping_[m - tile.columns.begin] =
          static_cast<Real>(layout.damping().at(0, m, domain_.tiling().whole().columns));
  }
  for (Index i = 0; i < std::ssize(functionals); ++i) {
    for (const auto& [site, weight] : functionals[i].terms)
      readers_[site.cell.n - tile.rows.begin].push_back({site, i, weight});
  }
  for (std::vector<Tap>& taps : readers_)
    std::ranges::stable_sort(taps, {}, [](const Tap& tap) { return tap.site.cell.m; });
  for (Index i = 0; i < std::ssize(system.sources()); ++i) {
    for (const Site site : system.sources()[i].sites)
      drivers_[site.cell.n - tile.rows.begin].push_back({site, i, layout.stiffness(site)});
  }
  choose_blocks(cache_bytes);
}

template <class Real>
void SecondOrderRecurrence<Real>::choose_blocks(Index cache_bytes) {
  // The limits on the pairs in one pass. Fewer would stream the tile from memory too often. More
  // would widen its border, which is computed one pair at a time. Both are even, so that a pass
  // ends with a whole group of kTermsInSum.
  constexpr Index kLeastDepth = 6;
  constexpr Index kMostDepth = 8;
  // Lines shorter than 2 kB took up to 1.5 times as long for each cell, since each starts with
  // misses of the cache.
  constexpr Index kFewestColumns = 2048 / sizeof(Real);
  // If even the least block overflows the cache, it lives in the third level. There it takes about
  // one core's usual share.
  constexpr Index kThirdLevelBytes = 3 << 20;
  const Cell range = domain_.model().range();
  // The skew in columns is rounded up to whole registers, to keep the rows aligned.
  skew_ = {(range.m + bulk_.lanes() - 1) / bulk_.lanes() * bulk_.lanes(), range.n};

  // The columns whose rows in the wavefront fill some bytes. A site has four terms and two sums.
  const auto columns_in = [&](Index bytes, Index depth) {
    constexpr Index kSiteBytes = 4 * sizeof(std::complex<Real>) + 2 * sizeof(Complex);
    return bytes / (kSiteBytes * domain_.orbitals() * ((depth + 1) * range.n + 1));
  };
  const bool fits = columns_in(cache_bytes, kLeastDepth) >= kFewestColumns;
  depth_ = fits && columns_in(cache_bytes, kMostDepth) < kFewestColumns ? kLeastDepth : kMostDepth;
  const Index widest =
      std::max(columns_in(fits ? cache_bytes : kThirdLevelBytes, depth_), kFewestColumns);
  // The blocks share the columns evenly, and each is a multiple of what the stencil takes at once.
  const Index columns = std::max(domain_.tile().columns.size(), Index{1});
  const Index blocks = (columns + widest - 1) / widest;
  const Index step = blocks * bulk_.block_cells();
  block_columns_ = (columns + (depth_ - 1) * skew_.m + step - 1) / step * bulk_.block_cells();
}

template <class Real>
Real* SecondOrderRecurrence<Real>::term(Index n, Cell cell) const {
  const Index place = (n + 4) % 4;
  return &pairs_[place / 2].view()(cell, place % 2 * 2 * domain_.orbitals());
}

// The first step of (8a) has half the weight, and takes a₋₁ = −a₁ and a₋₂ = 0.
template <class Real>
void SecondOrderRecurrence<Real>::start(std::span<const Complex> state, const Series& series,
                                        double scale) {
  const FlushToZero flush;
  const auto [columns, rows] = domain_.tile();
  const Index imaginary = domain_.orbitals() * pitch_;
  const double shift = series.shift();
  const double factor = scale / series.radius();
  for (Index row = rows.begin; row < rows.end && columns.size() > 0; ++row) {
    const Cell first{columns.begin, row};
    const std::array terms{term(-2, first), term(-1, first), term(0, first), term(1, first)};
    for (Index p = 0; p < domain_.orbitals(); ++p) {
      const Complex* a = &domain_.half(state, 0)(first, p);
      const Complex* v = &domain_.half(state, 1)(first, p);
      for (Index m = 0; m < columns.size(); ++m) {
        const auto store = [&](Real* to, Complex value) {
          to[p * pitch_ + m] = static_cast<Real>(value.real());
          to[p * pitch_ + m + imaginary] = static_cast<Real>(value.imag());
        };
        const Complex second = factor * (v[m] + shift * a[m]);
        store(terms[0], 0);
        store(terms[1], -second);
        store(terms[2], scale * a[m]);
        store(terms[3], second);
      }
    }
  }
  scale_ = scale;
  next_ = 0;
}

template <class Real>
Rectangle SecondOrderRecurrence<Real>::interior(Index level) const {
  return domain_.tiling().interior({(level + 1) * skew_.m, (level + 1) * skew_.n});
}

// First several pairs are advanced together in the tile's interior, which needs no data from other
// ranks. That interior shrinks from each pair to the next. Then the border catches up, with one
// exchange of ghost cells for each pair. A new pair overwrites the last but one, but never where
// the border still has to read that.
template <class Real>
void SecondOrderRecurrence<Real>::add_terms(Index end, Sum& sum, std::span<Complex> total) {
  const FlushToZero flush;
  while (next_ < end) {
    const Index levels = std::min(depth_, (end - next_ + 1) / 2);
    sum_rows_.resize(levels / 2);
    for (Index i = 0; i < levels / 2; ++i) weigh_terms(next_ + i * kTermsInSum, sum, sum_rows_[i]);
    for (Index level = 0; level < levels; ++level) {
      const Index n = next_ + 2 * level;
      const Amplitudes<Real>& pair = pairs_[n / 2 % 2].view();
      halo_.start_split(pair);
      if (level == 0) sweep_interior(levels, sum, total);
      halo_.finish_split(pair);
      for (const Rectangle& part : domain_.tile().without(interior(level))) {
        for (Index row = part.rows.begin; row < part.rows.end; ++row)
          advance_pair(n, row, part.columns, sum, total);
      }
    }
    next_ += 2 * levels;
  }
}

// Sets the weights of aₙ to aₙ₊₃: the series' coefficients for a, and their rates for da/dt.
template <class Real>
void SecondOrderRecurrence<Real>::weigh_terms(Index n, const Sum& sum, SumRow<Real>& row) const {
  for (const int half : {0, 1}) {
    const auto weights =
        (half == 0 ? sum.coefficients : sum.rates).template segment<kTermsInSum>(n);
    int exponent = 0;
    std::frexp(weights.cwiseAbs().maxCoeff(), &exponent);
    for (int k = 0; k < kTermsInSum; ++k)
      row.weights[half][k] = static_cast<Real>(std::ldexp(weights[k], -exponent));
    row.scales[half] = std::ldexp(1 / scale_, exponent);
  }
  row.sum_pitch = domain_.tile().columns.size();
}

// A skewed wavefront. Each pair follows the one before it at the distance skew_, so that the rows
// which it reads are still in the cache.
template <class Real>
void SecondOrderRecurrence<Real>::sweep_interior(Index levels, Sum& sum, std::span<Complex> total) {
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
          advance_pair(next_ + 2 * level, row, part, sum, total);
      }
    }
  }
}

// From aₙ and aₙ₊₁ to the next pair, on part of a row. Every second time, all four are then summed.
template <class Real>
void SecondOrderRecurrence<Real>::advance_pair(Index n, Index row, Range columns, Sum& sum,
                                               std::span<Complex> total) {
  advance_term(n, row, columns, sum);
  advance_term(n + 1, row, columns, sum);
  if (n % kTermsInSum != 0) return;
  const Cell first{columns.begin, row};
  SumRow<Real>& terms = sum_rows_[(n - next_) / kTermsInSum];
  for (int k = 0; k < kTermsInSum; ++k) terms.terms[k] = term(n + k, first);
  terms.sums = {&domain_.half(total, 0)(first, 0), &domain_.half(total, 1)(first, 0)};
  bulk_.add(terms, columns.size());
}

// From aₙ to aₙ₊₂, on part of a row. It also adds the sources, and reads the monitors.
template <class Real>
void SecondOrderRecurrence<Real>::advance_term(Index n, Index row, Range columns, Sum& sum) {
  const Rectangle& tile = domain_.tile();
  const Cell first{columns.begin, row};
  const Real* a = term(n, first);
  Real* newest = term(n + 2, first);
  const bool damped = !column_damping_.empty();
  const double factor = 2 / sum.series.radius();
  const double weight = n == 0 ? 0.5 : 1;
  const auto own = at_walls_.find(row);
  (own == at_walls_.end() ? bulk_ : own->second)
      .recur({a, newest, term(n + 1, first), term(n - 1, first),
              stiffness_ ? &stiffness_->view()(first, 0) : nullptr,
              damped ? &column_damping_[columns.begin - tile.columns.begin] : nullptr,
              damped ? domain_.layout().damping().at(1, row, domain_.tiling().whole().rows) : 0,
              factor, sum.series.shift(), weight},
             columns.size());

  const Index imaginary = domain_.orbitals() * pitch_;
  const auto offset = [&](Index orbital, Index m) { return orbital * pitch_ + m - columns.begin; };
  for (const Domain::HeldRun& run : domain_.held_runs(row)) {
    const Range part = run.columns & columns;
    for (Index m = part.begin; m < part.end; ++m)
      newest[offset(run.orbital, m)] = newest[offset(run.orbital, m) + imaginary] = 0;
  }
  for (const Tap& tap : drivers_[row - tile.rows.begin]) {
    const Vector& beta = sum.injections[tap.owner];
    if (!columns.contains(tap.site.cell.m) || n >= beta.size()) continue;
    const Complex added = scale_ * beta[n] * (weight * factor * factor * tap.weight);
    const Index at = offset(tap.site.orbital, tap.site.cell.m);
    newest[at] += static_cast<Real>(added.real());
    newest[at + imaginary] += static_cast<Real>(added.imag());
  }
  const std::vector<Tap>& readers = readers_[row - tile.rows.begin];
  const double unscale = 1 / scale_;
  auto tap = std::ranges::lower_bound(readers, columns.begin, {},
                                      [](const Tap& t) { return t.site.cell.m; });
  for (; tap != readers.end() && tap->site.cell.m < columns.end; ++tap) {
    const Index at = offset(tap->site.orbital, tap->site.cell.m);
    sum.moments(tap->owner, n) += tap->weight * (unscale * Complex(a[at], a[at + imaginary]));
  }
}

template <class Real>
double SecondOrderRecurrence<Real>::squared_norm() const {
  using Values = Eigen::Map<const Eigen::Matrix<Real, Eigen::Dynamic, 1>>;
  const FlushToZero flush;
  const Amplitudes<Real>& pair = pairs_[next_ / 2 % 2].view();
  const auto [columns, rows] = domain_.tile();
  double sum = 0;
  for (Index row = rows.begin; row < rows.end; ++row) {
    for (Index line = 0; line < pair.orbitals; ++line) {
      const Values values(&pair({columns.begin, row}, line), columns.size());
      sum += values.template cast<double>().squaredNorm();
    }
  }
  return sum / scale_ / scale_;
}

template class SecondOrderRecurrence<float>;
template class SecondOrderRecurrence<double>;

}  // namespace gyrowave::evolve

#include "gyrowave/strip/maxwell/tile_strip.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"

namespace gyrowave::strip {
namespace {

/// How far a₂ leans along a₁, for each unit of height.
double lean_of(const Lattice& lattice) {
  const Mat2& vectors = lattice.vectors();
  return vectors.col(0).normalized().dot(vectors.col(1)) / lattice.spacing(1);
}

}  // namespace

const tiles::ReducedTile& TileSet::tile_of(const tiles::RowKind& kind,
                                           const tiles::RowLayout& layout) {
  constexpr double kShareOfTolerance = 0.02;  // that the reduction may use up
  const std::vector<std::int64_t> signature = tiles::signature_of(kind.tile, layout.snap);
  if (const auto known = tiles_.find(signature); known != tiles_.end()) return known->second;
  try {
    return tiles_
        .try_emplace(signature, kind.tile,
                     tiles::mesh_of(kind.tile, layout.resolution, layout.snap), layout.palette,
                     degree_,
                     Interval{to_eigenvalue(frequencies_.low), to_eigenvalue(frequencies_.high)},
                     kShareOfTolerance * tolerance_ * Scale().slope(frequencies_.middle()))
        .first->second;
  } catch (const Error& error) {
    throw Error(fmt::format("a row of the strip {}", error.what()));
  }
}

TileStrip::TileStrip(Plan plan, std::shared_ptr<TileSet> tiles)
    : plan_(std::move(plan)),
      tiles_(std::move(tiles)),
      stack_(plan_.stack()),
      layout_(tiles_->layout_of(stack_)) {
  lattice_ = plan_.lattice;
  rows_ =
      Range{0, stack_.rows()}.shifted(plan_.rows().begin - (plan_.open[0] ? Plan::kEmptyRows : 0));
  bounds_.real = {0, to_eigenvalue(tiles_->frequencies().high)};
  size_.idle_level = parked();
  for (const tiles::RowKind& kind : layout_.kinds) {
    reduced_.push_back(&tiles_->tile_of(kind, layout_));
    size_.include(kind, *reduced_.back());
  }
  offsets_.assign(size_.interior, 0);
  offsets_.insert(offsets_.end(), size_.joint, 0.5);
}

Interval TileStrip::span() const {
  const Range inner = inner_rows();
  return {static_cast<double>(inner.begin) - 0.5, static_cast<double>(inner.end) - 0.5};
}

std::vector<Range> TileStrip::features(Index depth) const {
  const Range inner = inner_rows();
  std::vector<Range> near{{rows_.begin, inner.begin + depth}, {inner.end - depth, rows_.end}};
  Index row = inner.begin;
  for (std::size_t i = 0; i + 1 < plan_.layers.size(); ++i) {
    row += plan_.layers[i].rows;
    // Interfaces that are close together count as one.
    if (i > 0 && near.back().end > row - depth)
      near.back().end = row + depth;
    else
      near.push_back({row - depth, row + depth});
  }
  return near;
}

TileStrip::AtKx TileStrip::at(const parallel::Communicator& comm, double kx) const {
  AtKx result{kx, {}, {}};
  std::vector<ChainLink> links;
  std::vector<Run> runs;
  for (std::size_t i = 0; i < reduced_.size(); ++i) {
    runs.push_back({std::ssize(links), layout_.kinds[i].rows});
    links.push_back(result.rows.emplace_back(layout_.kinds[i], *reduced_[i], size_, kx).link);
  }
  result.chain = std::make_shared<PencilChain>(comm, std::move(links), std::move(runs));
  return result;
}

const TileStrip::AtKx& TileStrip::recalled(const parallel::Communicator& comm, double kx) const {
  if (!last_ || last_->kx != kx || last_->chain->share().comm.raw() != comm.raw())
    last_ = at(comm, kx);
  return *last_;
}

Eigenproblem TileStrip::problem(const parallel::Communicator& comm, double kx) const {
  const std::shared_ptr<const PencilChain> chain = last_.emplace(at(comm, kx)).chain;
  return {chain->partition(), {size(), 2 * per_row(), {}}, true, edge_hints(), chain};
}

std::vector<std::pair<Range, ChainLink>> TileStrip::links(double kx) const {
  std::vector<std::pair<Range, ChainLink>> all;
  all.reserve(reduced_.size());
  for (std::size_t i = 0; i < reduced_.size(); ++i)
    all.emplace_back(layout_.kinds[i].rows.shifted(rows_.begin),
                     tiles::BlochRow(layout_.kinds[i], *reduced_[i], size_, kx).link);
  return all;
}

Index TileStrip::most_ranks() const {
  return std::max<Index>(rows_.size() / PencilChain::kLeastRowsPerRank, 1);
}

double TileStrip::bytes() const {
  // Only the joints have a band, of twice their size.
  return working_bytes(
      static_cast<double>(size()),
      2 * static_cast<double>(size_.joint * size_.joint) / static_cast<double>(per_row()));
}

RealVector TileStrip::imaginary_sums(double kx, const Partition& partition, const Vector& values,
                                     const Matrix& vectors,
                                     const std::function<Matrix(std::size_t, double)>& form) const {
  const AtKx& here = recalled(partition.comm, kx);
  const Range mine = here.chain->share().rows;
  RealVector sums = RealVector::Zero(values.size());
  for (Index j = 0; j < sums.size(); ++j) {
    const Matrix amplitudes = here.chain->amplitudes(vectors.col(j));
    for (std::size_t kind = 0; kind < reduced_.size(); ++kind) {
      const Range own = (layout_.kinds[kind].rows & mine).shifted(-mine.begin);
      if (own.size() == 0) continue;
      const Matrix unknowns =
          here.rows[kind].to_tile * amplitudes.middleCols(own.begin, own.size());
      const Matrix products = form(kind, values[j].real()) * unknowns;
      sums[j] += unknowns.reshaped().dot(products.reshaped()).imag();
    }
  }
  partition.comm.sum(std::span(sums.data(), sums.size()));
  return sums;
}

// Hellmann-Feynman. Only the phases of the tiles' unknowns u depend on kx, so
// dω²/dkx = 2 Re Σ u† (K − ω² M) (i periods u).
Vector TileStrip::slopes(double kx, const Partition& partition, const GeneralEigen& pairs) const {
  const auto form = [&](std::size_t kind, double value) -> Matrix {
    return (reduced_[kind]->stiffness() - value * reduced_[kind]->mass()) *
           recalled(partition.comm, kx).rows[kind].periods.asDiagonal();
  };
  return -2 * imaginary_sums(kx, partition, pairs.values, pairs.vectors, form);
}

RealVector TileStrip::losses(double kx, const Partition& partition, const Vector& values,
                             const Matrix& vectors) const {
  if (!plan_.has_loss()) return Section::losses(kx, partition, values, vectors);
  return imaginary_sums(kx, partition, values, vectors, [&](std::size_t kind, double value) {
    return reduced_[kind]->loss_at(value);
  });
}

TileStrip TileStrip::sampled(Index per_side) const {
  TileStrip strip = with(plan_);
  strip.per_side_ = per_side;
  return strip;
}

RealVector TileStrip::sample_heights(Index row) const {
  const Interval extent = stack_.extent(row - rows_.begin);
  return RealVector::LinSpaced(
             per_side_, extent.low + extent.width() / static_cast<double>(per_side_), extent.high) /
         lattice_.spacing(1);
}

double TileStrip::sample_shift(Index row) const {
  const Vec2 origin = stack_.origin(row - rows_.begin);
  return (origin[0] - lean_of(lattice_) * origin[1]) / stack_.period;
}

const TileStrip::Samples& TileStrip::samples_of(std::size_t kind) const {
  if (const auto known = samples_.find(kind); known != samples_.end()) return known->second;
  const tiles::RowKind& row = layout_.kinds[kind];
  const double height = stack_.extent(row.rows.begin).width();
  std::vector<Vec2> points;
  RealVector periods(per_side_ * per_side_);
  for (Index j = 0; j < per_side_; ++j) {
    const double y = height * static_cast<double>(j + 1) / static_cast<double>(per_side_);
    const double start = (lean_of(lattice_) * (row.corner[1] + y) - row.corner[0]) / stack_.period;
    for (Index i = 0; i < per_side_; ++i) {
      const double along = start + static_cast<double>(i) / static_cast<double>(per_side_) - 0.5;
      periods[std::ssize(points)] = std::floor(along);
      points.emplace_back(stack_.period * (along - std::floor(along)), y);
    }
  }
  return samples_[kind] = {reduced_[kind]->fields_at(points), periods};
}

Matrix TileStrip::profile_within(double kx, const Partition& partition, const Vector& vector,
                                 Range rows) const {
  const AtKx& here = recalled(partition.comm, kx);
  const Matrix amplitudes = here.chain->amplitudes(vector);
  if (rows.size() == 0) return {};
  const Range wanted = rows.shifted(-rows_.begin);
  Matrix result(profile_size(), wanted.size());
  for (std::size_t kind = 0; kind < reduced_.size(); ++kind) {
    const Range both = layout_.kinds[kind].rows & wanted;
    if (both.size() == 0) continue;
    const Samples& samples = samples_of(kind);
    const Matrix unknowns =
        here.rows[kind].to_tile *
        amplitudes.middleCols(both.begin - here.chain->share().rows.begin, both.size());
    result.middleCols(both.begin - wanted.begin, both.size()) =
        RealVector(kx * samples.periods).unaryExpr(&phase).asDiagonal() *
        Matrix(samples.fields * unknowns);
  }
  return result;
}

BulkRow::BulkRow(const Plan& plan, std::shared_ptr<TileSet> tiles) : tiles_(std::move(tiles)) {
  const tiles::Stack stack = plan.stack();
  const tiles::RowLayout layout = tiles_->layout_of(stack);
  kind_ = *std::ranges::find_if(layout.kinds, [&](const tiles::RowKind& kind) {
    return kind.rows.contains(stack.rows() / 2);
  });
  tile_ = &tiles_->tile_of(kind_, layout);
}

std::function<RealVector(double)> BulkRow::crystal_frequencies(double kx) const {
  tiles::RowSize size;
  size.include(kind_, *tile_);
  return [row = tiles::BlochRow(kind_, *tile_, size, kx)](double turns) -> RealVector {
    return row.crystal_eigenvalues(kTwoPi * turns).cwiseMax(0).cwiseSqrt() / kTwoPi;
  };
}

std::function<RealVector(double)> TileStrip::crystal_frequencies(double kx) const {
  return BulkRow(plan_, tiles_).crystal_frequencies(kx);
}

}  // namespace gyrowave::strip

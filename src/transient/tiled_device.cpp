#include "gyrowave/transient/tiled_device.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/steady/drive.hpp"
#include "gyrowave/steady/measure.hpp"
#include "gyrowave/transient/accuracy.hpp"

namespace gyrowave::transient {

evolve::SnapshotGrid snapshot_grid(const Setup& setup) {
  return {setup.lattice, setup.cells, {Vec2::Zero()}, setup.settings.field_samples.value_or(0)};
}

TiledDevice::TiledDevice(const parallel::Communicator& comm, const Setup& setup, Index degree)
    : comm_(comm),
      setup_(setup),
      palette_(setup.device),
      ferrites_(palette_, setup.window),
      state_layout_{comm, {}, {}} {
  comm.agree([&] {
    const Interval window = setup.window;
    const tiles::Resolution resolution =
        palette_.resolution({window.low, window.middle(), window.high}, setup.tolerance);
    const steady::Settings monitored = as_steady(setup);
    const steady::Drive drive(monitored);
    const tiles::Features features(
        setup.device, palette_,
        tiles::extent_of(setup.device, drive.ports, resolution.background.high), resolution,
        drive.ports, drive.clearances(monitored));
    const tiles::Layout& layout = layout_.emplace(setup.device, features, resolution, drive.ports);
    mine_ = tiles::tiles_of(layout, comm.rank(), comm.size());
    readings_ = steady::readings_of(monitored, features, layout);
    find_families();
    const std::vector<std::vector<Vec2>> pixels = find_pixels();
    for (const tiles::Family& family : families_) {
      const tiles::Kind& kind = layout.kinds[family.kind];
      try {
        mesh::Mesh mesh = tiles::mesh_of(kind, resolution, layout.snap);
        if (palette_.te) mesh.on_metal.assign(mesh.on_metal.size(), false);  // metal leaves H free
        models_.emplace_back(
            kind, mesh, palette_, ferrites_,
            TileModel::Request{window, setup.settings.damping.loss, setup.tolerance, degree,
                               family.readings, pixels[models_.size()],
                               setup.settings.envelope.has_value()});
      } catch (const Error& error) {
        const Vec2& at = layout.tiles[family.tiles[0]].origin;
        throw Error(fmt::format("the tile at ({:.6g}, {:.6g}) {}", at[0], at[1], error.what()));
      }
    }
  });
  std::vector<Index> interior(models_.size());
  std::ranges::transform(models_, interior.begin(),
                         [](const TileModel& model) { return model.unknowns.interior; });
  equations_.emplace(comm, *layout_, families_,
                     numbering_.emplace(comm, *layout_, families_, std::move(interior)), degree);
  lay_out_state();
}

void TiledDevice::find_families() {
  families_ = tiles::families_of(*layout_, mine_, readings_);
  places_.resize(mine_.size());
  for (int family = 0; family < std::ssize(families_); ++family) {
    for (int column = 0; column < std::ssize(families_[family].tiles); ++column)
      places_[families_[family].tiles[column] - mine_.begin] = {family, column};
  }
}

std::vector<std::vector<Vec2>> TiledDevice::find_pixels() {
  constexpr double kPerLength = 1e7;  // points that are nearer than its inverse share their values
  const evolve::SnapshotGrid grid = snapshot_grid(setup_);
  const Index samples = grid.field_samples;
  const Index width = grid.cells.columns.size() * samples;
  std::vector<std::vector<Vec2>> points(families_.size());
  std::vector<std::map<Cell, int>> rows(families_.size());
  pixels_.resize(families_.size());
  const Vec2 corner = Cell{grid.cells.columns.begin, grid.cells.rows.begin}.vec() - Vec2(0.5, 0.5);
  for (Index i = 0; i < grid.cells.cells() * samples * samples; ++i) {
    const Vec2 r = grid.lattice.position(Vec2(corner + Cell{i % width, i / width}.vec() / samples));
    const Index tile = setup_.device.box.contains(r) ? layout_->tile_at(r) : -1;
    if (!mine_.contains(tile)) continue;
    const auto [family, column] = places_[tile - mine_.begin];
    const Vec2 within = r - layout_->tiles[tile].origin;
    const auto [entry, is_new] =
        rows[family].emplace(Cell::nearest(kPerLength * within), points[family].size());
    if (is_new) points[family].push_back(within);
    pixels_[family].push_back({i, column, entry->second});
  }
  return points;
}

void TiledDevice::lay_out_state() {
  Index count = 0;
  for (const auto& [family, column] : places_) count += models_[family].size();
  const Index first = comm_.sum_below(count);
  const Index all = std::lround(comm_.sum(static_cast<double>(count)));
  state_layout_ = {comm_,
                   {{0, 1}, {0, all}},
                   {{0, 1}, {first, first + count}},
                   1 + std::ssize(ferrites_.poles()) / 2};
}

void TiledDevice::for_each_entry(const auto& visit) const {
  const Index per_half = state_layout_.per_cell;
  Index function = 0;
  for (const auto& [family, column] : places_) {
    const Index n = models_[family].size();
    for (Index part = 0; part < 2 * per_half; ++part) {
      const Index first =
          part / per_half * state_layout_.half_size() + function * per_half + part % per_half;
      for (Index i = 0; i < n; ++i) visit(family, column, part * n + i, first + i * per_half);
    }
    function += n;
  }
}

Blocks TiledDevice::unpacked(std::span<const Complex> state) const {
  Blocks blocks;
  for (std::size_t i = 0; i < families_.size(); ++i)
    blocks.emplace_back(2 * state_layout_.per_cell * models_[i].size(),
                        std::ssize(families_[i].tiles));
  for_each_entry([&](int family, int column, Index row, Index place) {
    blocks[family](row, column) = state[place];
  });
  return blocks;
}

void TiledDevice::pack(const Blocks& blocks, std::span<Complex> state) const {
  for_each_entry([&](int family, int column, Index row, Index place) {
    state[place] = blocks[family](row, column);
  });
}

Vector TiledDevice::assembled(const Blocks& terms) {
  Vector sums = Vector::Zero(numbering_->local(equations_->degree()));
  for (std::size_t family = 0; family < families_.size(); ++family) {
    const Matrix& block = terms[family];
    for (Index column = 0; column < block.cols(); ++column)
      numbering_->for_each(
          families_[family].tiles[column], {0, block.rows()},
          [&](Index i, Index place, double sign) { sums[place] += sign * block(i, column); });
  }
  return equations_->summed(sums);
}

Blocks TiledDevice::distributed(const Vector& solution) {
  const Vector local = equations_->local(solution);
  Blocks blocks;
  for (std::size_t family = 0; family < families_.size(); ++family) {
    const std::vector<Index>& members = families_[family].tiles;
    Matrix& block = blocks.emplace_back(Matrix::Zero(models_[family].size(), std::ssize(members)));
    for (Index column = 0; column < block.cols(); ++column)
      numbering_->for_each(
          members[column], {0, block.rows()},
          [&](Index i, Index place, double sign) { block(i, column) = sign * local[place]; });
  }
  return blocks;
}

Blocks TiledDevice::wave(const std::function<Complex(const Vec2&)>& field, double frequency) {
  constexpr double kNegligible = 1e-13;  // a field that is smaller at a tile's corners is left out
  Blocks fits;
  for (std::size_t family = 0; family < families_.size(); ++family) {
    const std::vector<Index>& members = families_[family].tiles;
    Matrix& block = fits.emplace_back(Matrix::Zero(models_[family].size(), std::ssize(members)));
    for (Index column = 0; column < block.cols(); ++column) {
      const auto in_tile = [&](const Vec2& r) {
        return field(layout_->tiles[members[column]].origin + r);
      };
      const auto is_reached = [&](const Vec2& corner) {
        return std::abs(in_tile(corner)) > kNegligible;
      };
      if (std::ranges::any_of(layout_->kinds[families_[family].kind].outline, is_reached))
        block.col(column) = models_[family].fitted(in_tile);
    }
  }
  // Each unknown gets the mean over its tiles.
  Blocks state = distributed(assembled(fits).cwiseQuotient(equations_->tiles_at_each()));
  const double omega = kTwoPi * frequency;
  std::vector<Complex> factors{1, omega};
  for (const Complex pole : ferrites_.poles()) factors.push_back(1.0 / (omega - pole));
  for (Matrix& block : state) {
    const Index n = block.rows();
    block = block.replicate(std::ssize(factors), 1).eval();
    for (Index part = 0; part < std::ssize(factors); ++part)
      block.middleRows(part * n, n) *= factors[part];
  }
  return state;
}

namespace {

/// x† form x for each column x.
RealVector quadratic_forms(const Matrix& form, const Matrix& columns) {
  return Matrix(form * columns).cwiseProduct(columns.conjugate()).colwise().sum().real();
}

}  // namespace

evolve::Snapshot TiledDevice::totals(const Blocks& state) const {
  std::array<double, 4> sums{};  // the norm, its moments, and the energy
  for (std::size_t family = 0; family < families_.size(); ++family) {
    const TileModel& model = models_[family];
    if (model.norm.size() == 0) continue;
    const Matrix field = state[family].topRows(model.size());
    const RealVector norms = quadratic_forms(model.norm, field);
    sums[0] += norms.sum();
    for (const int axis : {0, 1}) {
      sums[1 + axis] += quadratic_forms(model.moments[axis], field).sum();
      for (Index j = 0; j < norms.size(); ++j)
        sums[1 + axis] += norms[j] * layout_->tiles[families_[family].tiles[j]].origin[axis];
    }
    sums[3] += quadratic_forms(model.energy, state[family]).sum();
  }
  comm_.sum(sums);
  return {0, sums[0], sums[3], Vec2(sums[1], sums[2]) / (sums[0] > 0 ? sums[0] : 1)};
}

void TiledDevice::write_fields(io::File& file, const Blocks& state) const {
  const evolve::SnapshotGrid grid = snapshot_grid(setup_);
  const evolve::Rectangle& cells = grid.cells;
  const Index samples = grid.field_samples;
  RealVector intensities = RealVector::Zero(cells.cells());
  Vector field = Vector::Zero(cells.cells() * samples * samples);
  for (std::size_t family = 0; family < families_.size(); ++family) {
    const TileModel& model = models_[family];
    const Matrix coefficients = state[family].topRows(model.size());
    const Matrix by_point = model.at_pixels.transpose();
    for (const Pixel& pixel : pixels_[family])
      field[pixel.index] =
          by_point.col(pixel.row).cwiseProduct(coefficients.col(pixel.column)).sum();
    if (model.norm.size() == 0) continue;
    const RealVector norms = quadratic_forms(model.norm, coefficients);
    const tiles::Box box = tiles::Box::around(layout_->kinds[families_[family].kind].outline);
    for (Index j = 0; j < norms.size(); ++j) {
      const Vec2 middle =
          layout_->tiles[families_[family].tiles[j]].origin + Vec2(box.x.middle(), box.y.middle());
      if (const Cell cell = Cell::nearest(grid.lattice.fraction(middle)); cells.contains(cell))
        intensities[(cell.n - cells.rows.begin) * cells.columns.size() + cell.m -
                    cells.columns.begin] += norms[j];
    }
  }
  comm_.sum(std::span(intensities.data(), intensities.size()));
  comm_.sum(std::span(field.data(), field.size()));
  // Each rank writes a band of rows.
  const parallel::Range rows = parallel::share(cells.rows.size(), comm_.rank(), comm_.size());
  const evolve::Rectangle part{cells.columns, rows.shifted(cells.rows.begin)};
  const Vector amplitudes = intensities.cwiseMax(0).cwiseSqrt();
  const Index before = rows.begin * cells.columns.size();
  evolve::declare_snapshots(file, grid, 1);
  file.write_slab("amplitude", evolve::slab_of(part, cells, 1, 0, 1), amplitudes.data() + before);
  if (samples > 0)
    file.write_slab("field", evolve::slab_of(part, cells, samples, 0, {}),
                    std::as_const(field).data() + before * samples * samples);
}

}  // namespace gyrowave::transient

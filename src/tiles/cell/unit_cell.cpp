#include "gyrowave/tiles/cell/unit_cell.hpp"

namespace gyrowave::tiles {
namespace {

/// So many rows that the middle one is far from both walls.
constexpr Index kRowsOfCellStack = 1001;

/// Moves the rods by whole rows, so that the widest space between their heights lies between rows.
void gather_in_one_row(StackLayer& layer) {
  const double height = layer.step[1];
  const auto above = [&](const device::Rod& rod, const device::Rod& base) {
    const double rows = (rod.shape.centre[1] - base.shape.centre[1]) / height;
    return rows - std::floor(rows + 1e-9);
  };
  const auto spread = [&](const device::Rod& lowest) {
    double highest = 0;
    for (const device::Rod& rod : layer.rods) highest = std::max(highest, above(rod, lowest));
    return std::round(1e6 * highest);  // so that rounding does not decide between equals
  };
  if (layer.rods.empty()) return;
  const device::Rod lowest = std::ranges::min(layer.rods, {}, spread);
  for (device::Rod& rod : layer.rods) {
    const double rows = (rod.shape.centre[1] - lowest.shape.centre[1]) / height;
    rod.shape.centre -= std::round(rows - above(rod, lowest)) * layer.step;
  }
}

Stack stack_of_cells(crystal::Crystal crystal, crystal::Medium medium, const Mat2& axes) {
  for (crystal::Rod& rod : crystal.rods) {
    if (medium != crystal::Medium::kUnmagnetized) break;
    rod.material = {rod.material.epsilon, crystal.te ? rod.material.mu : 1, 0};
    rod.ferrite.reset();
  }
  StackLayer layer = StackLayer::of(crystal, axes, kRowsOfCellStack);
  for (device::Rod& rod : layer.rods) rod.substance = rod.substance.without_loss();
  gather_in_one_row(layer);
  const double wall = layer.step[1];
  return {crystal.lattice.vectors().col(0).norm(), crystal.background, {layer}, {wall, wall}};
}

}  // namespace

double DispersiveRange::of_ferrites(double frequency) const {
  const double nearest = std::clamp(frequency, exact.low, exact.high);
  const double room = frequency > nearest ? extent.high - nearest : nearest - extent.low;
  return room > 0 ? nearest + room * std::tanh((frequency - nearest) / room) : nearest;
}

UnitCell::UnitCell(const crystal::Crystal& crystal, crystal::Medium medium,
                   const DispersiveRange& range, double highest, double tolerance)
    : axes_(stack_axes(crystal.lattice)),
      stack_(stack_of_cells(crystal, medium, axes_)),
      layout_(stack_, range.extent, tolerance, std::max(1.0, highest / range.extent.high)),
      row_(std::ranges::max(layout_.kinds, {}, [](const RowKind& row) { return row.rows.size(); })),
      mesh_(mesh_of(row_.tile, layout_.resolution, layout_.snap)) {
  layout_.palette.is_reference = medium == crystal::Medium::kReference;
  // Two points at no special angle or distance excite both partners of a degenerate pair.
  const Box box = Box::around(row_.tile.outline);
  for (const Inclusion& rod : row_.tile.rods) {
    for (const Vec2& offset : {Vec2(0.47, 0.59), Vec2(-0.41, 0.43)}) {
      const Vec2 point = rod.shape.centre + rod.shape.reach() * offset;
      if (box.contains(point)) row_.tile.ports.push_back(point);
    }
  }
}

std::pair<Vec2, Cell> UnitCell::locate(const Vec2& r) const {
  const Vec2& step = stack_.layers.front().step;
  Vec2 point = axes_ * r - row_.corner;
  const double rows = std::floor(point[1] / step[1]);
  point -= rows * step;
  const double columns = std::floor(point[0] / stack_.period);
  point[0] -= columns * stack_.period;
  return {point, Cell::nearest({columns, rows})};
}

std::vector<UnitCell::Link> UnitCell::links(const TileUnknowns& outline) const {
  // The upper joint is the lower joint of the next row. The row's own line starts on a joint.
  const Index joint = row_.upper_segments * outline.degree;
  std::vector<Link> all(outline.of_field());
  for (const RowKind::Unknown& unknown : row_.unknowns(outline)) {
    const RowPlace::Line line = unknown.place.line;
    all[unknown.of_tile] = {unknown.on_line + (line == RowPlace::Line::kOwn ? joint - 1 : 0),
                            {unknown.place.periods, line == RowPlace::Line::kUpper ? 1 : 0},
                            unknown.sign};
  }
  return all;
}

}  // namespace gyrowave::tiles

#include "gyrowave/tiles/periodic/row_layout.hpp"

#include <utility>

#include "gyrowave/tiles/cutting/features.hpp"

namespace gyrowave::tiles {
namespace {

using RowLine = RowPlace::Line;

double reach_of(const StackLayer& layer) {
  double reach = 0;
  for (const device::Rod& rod : layer.rods) reach = std::max(reach, rod.reach());
  return reach;
}

/// Where the tiles of a layer begin along x, from its origins: as far from the rods as may be. If
/// the side must cut a rod, it keeps away from the rod's rim.
double left_side(const StackLayer& layer, double period) {
  constexpr int kTries = 24;
  constexpr double kShareIfCut = 0.3;
  if (layer.rods.empty()) return -period / 2;
  double best = 0;
  double widest = -1;
  for (int i = 0; i < kTries; ++i) {
    const double x = layer.rods[0].shape.centre[0] + period * (i - kTries / 2.0) / kTries;
    double clearance = period;
    for (const device::Rod& rod : layer.rods) {
      const device::Box bounds = rod.shape.bounds();
      const double gap =
          std::abs(std::remainder(x - bounds.x.middle(), period)) - bounds.x.width() / 2;
      clearance = std::min(clearance, gap > 0 ? gap : -kShareIfCut * gap);
    }
    if (clearance <= widest + 1e-9) continue;
    widest = clearance;
    best = x;
  }
  return best;
}

/// A line along x, cut into segments.
struct CutLine {
  double start = 0;            // the left end of its first segment
  std::vector<double> shares;  // of the period, at which the segments start
};

/// The points of a line from x = `left` to one period further, both ends included. `first` is the
/// place of the line's first segment.
std::vector<std::pair<double, RowPlace>> points_of(const CutLine& line, RowPlace first, double left,
                                                   double period) {
  const auto periods_to = [&](double share) { return (left - line.start) / period - share; };
  const Index start =
      std::ranges::min_element(
          line.shares, {},
          [&](double share) { return std::abs(std::remainder(periods_to(share), 1)); }) -
      line.shares.begin();
  const Index count = std::ssize(line.shares);
  const auto periods = static_cast<int>(std::lround(periods_to(line.shares[start])));
  std::vector<std::pair<double, RowPlace>> points;
  for (Index i = start; i <= start + count; ++i) {
    const int turns = i < count ? 0 : 1;
    points.emplace_back(period * (line.shares[i % count] - line.shares[start] + turns),
                        RowPlace{first.line, first.segment + i % count, periods + turns});
  }
  return points;
}

/// Makes the rows of a short stack.
class RowCutter {
 public:
  RowCutter(const Stack& stack, const Features& features) : stack_(stack), features_(features) {}

  /// The line below a row, or above the last. It is cut at the corners of the tiles on both sides.
  CutLine line_below(Index row) const {
    const bool is_top = row == stack_.rows();
    const double y = is_top ? stack_.extent(row - 1).high : stack_.extent(row).low;
    CutLine line{left(std::max<Index>(row - 1, 0)), {}};
    // A wall on which the field is zero needs no more than one segment.
    if ((is_top || row == 0) && !stack_.te) return {line.start, {0}};
    const double apart = ((is_top ? line.start : left(row)) - line.start) / stack_.period;
    std::vector<double> corners{0, 1};
    if (std::abs(std::remainder(apart, 1)) * stack_.period >
        kMergedSnaps * features_.extent().snap())
      corners = {0, apart - std::floor(apart), 1};
    const auto at = [&](double share) { return Vec2(line.start + share * stack_.period, y); };
    for (std::size_t i = 0; i + 1 < corners.size(); ++i) {
      line.shares.push_back(corners[i]);
      for (const Vec2& cut : features_.cuts_along(at(corners[i]), at(corners[i + 1])))
        line.shares.push_back((cut[0] - line.start) / stack_.period);
    }
    return line;
  }

  RowKind row_between(Index row, const CutLine& below, const CutLine& above) const {
    const double x = left(row);
    const Interval y = stack_.extent(row);
    std::vector<double> heights{y.low};
    for (const Vec2& cut : features_.cuts_along({x, y.low}, {x, y.high})) heights.push_back(cut[1]);
    const Index sides = std::ssize(heights);
    heights.push_back(y.high);

    RowKind kind{{}, {}, Vec2(x, y.low) - stack_.origin(row), {}, 0, sides};
    const auto wall = [&](const CutLine& line) {
      if (!stack_.te) return RowPlace();
      return RowPlace{RowLine::kOwn, std::exchange(kind.own_segments,
                                                   kind.own_segments + std::ssize(line.shares))};
    };
    const bool is_last = row + 1 == stack_.rows();
    if (!is_last) kind.upper_segments = std::ssize(above.shares);
    const auto bottom =
        points_of(below, row == 0 ? wall(below) : RowPlace{RowLine::kLower}, x, stack_.period);
    const auto top =
        points_of(above, is_last ? wall(above) : RowPlace{RowLine::kUpper}, x, stack_.period);

    std::vector<Vec2> outline;  // anticlockwise
    const auto add = [&](double along, double height, const RowKind::Point& point) {
      outline.emplace_back(x + along, height);
      kind.points.push_back(point);
    };
    for (std::size_t i = 0; i + 1 < bottom.size(); ++i)
      add(bottom[i].first, y.low, {bottom[i].second, bottom[i].second});
    for (Index i = 0; i < sides; ++i) {
      const RowPlace side{RowLine::kOwn, i, 1};
      add(stack_.period, heights[i], {i == 0 ? bottom.back().second : side, side});
    }
    for (std::size_t i = top.size() - 1; i > 0; --i)
      add(top[i].first, y.high, {top[i].second, top[i - 1].second, true});
    for (Index i = sides; i > 0; --i)
      add(0, heights[i],
          {i == sides ? top.front().second : RowPlace{RowLine::kOwn, i},
           {RowLine::kOwn, i - 1},
           true});
    kind.tile = features_.contents_of(outline).value();
    return kind;
  }

 private:
  double left(Index row) const {
    return stack_.origin(row)[0] + left_side(stack_.layer_of(row), stack_.period);
  }

  const Stack& stack_;
  const Features& features_;
};

}  // namespace

/// A stack with few rows, in which the middle one of a thick layer stands for many, and some
/// periods of it as a device.
struct RowLayout::Sample {
  explicit Sample(const Stack& whole) : stack(whole) {
    double reach = 0;
    for (const StackLayer& layer : whole.layers) reach = std::max(reach, reach_of(layer));
    for (StackLayer& layer : stack.layers) {
      // A rod changes how the tiles are cut up to about half a period beyond its reach.
      const auto depth =
          static_cast<Index>(std::ceil((1.3 * reach + whole.period / 2) / layer.step[1])) + 1;
      const Index left_out = std::max<Index>(layer.rows - 2 * depth - 1, 0);
      layer.rows -= left_out;
      for (Index i = 0; i < layer.rows; ++i) copies.push_back(i == depth ? 1 + left_out : 1);
    }
    place_rods(4 * (whole.period + reach));
  }

  void place_rods(double margin) {
    std::vector<Vec2> origins(copies.size());
    for (Index row = 0; row < stack.rows(); ++row) origins[row] = stack.origin(row);
    const Interval x = Box::around(origins).grown(margin).x;
    device.box = {{x.low - margin, x.high + margin},
                  {stack.extent(0).low, stack.extent(stack.rows() - 1).high}};
    device.background = stack.background;
    device.te = stack.te;
    Index first = 0;
    for (const StackLayer& layer : stack.layers) {
      for (const device::Rod& rod : layer.rods) {
        for (Index row = first; row < first + layer.rows; ++row) {
          const Vec2 centre = origins[row] + rod.shape.centre;
          for (Index i = std::lround((x.low - centre[0]) / stack.period);
               centre[0] + static_cast<double>(i) * stack.period < x.high; ++i)
            device.rods.emplace_back(rod).shape.centre =
                centre + Vec2(static_cast<double>(i) * stack.period, 0);
        }
      }
      first += layer.rows;
    }
  }

  Stack stack;
  std::vector<Index> copies;  // of each of its rows
  device::Device device;
};

std::vector<RowKind::Unknown> RowKind::unknowns(const TileUnknowns& outline) const {
  std::vector<Unknown> all;
  const auto add = [&](Index of_tile, const RowPlace& place, Index within, double sign) {
    if (place.line != RowLine::kZero)
      all.push_back({of_tile, place, place.segment * outline.degree + within, sign});
  };
  for (Index i = 0; i < outline.vertices; ++i) {
    add(i, points[i].vertex, 0, 1);
    for (Index m = 0; m + 1 < outline.degree; ++m)
      add(outline.mode(i, m), points[i].edge, 1 + m, points[i].backwards && m % 2 == 1 ? -1 : 1);
  }
  return all;
}

RowLayout::RowLayout(const Stack& stack, Interval frequencies, double tolerance, double margin)
    : RowLayout(Sample(stack), frequencies, tolerance, margin) {}

RowLayout::RowLayout(const Sample& sample, Interval frequencies, double tolerance, double margin)
    : palette(sample.device),
      resolution(
          palette.resolution({frequencies.low, frequencies.middle(), frequencies.high}, tolerance)
              .shortened(margin)) {
  const Stack& stack = sample.stack;
  const Extent extent{sample.device.box, {}, stack.period, stack.period};
  const Features features(sample.device, palette, extent, resolution, {}, {});
  const RowCutter cutter(stack, features);
  snap = extent.snap();
  CutLine below = cutter.line_below(0);
  for (Index row = 0, first = 0; row < stack.rows(); first += sample.copies[row++]) {
    CutLine above = cutter.line_below(row + 1);
    // Rows that repeat must fit each other, however rounding falls.
    if (sample.copies[row] > 1) above.shares = below.shares;
    kinds.push_back(cutter.row_between(row, below, above));
    kinds.back().rows = {first, first + sample.copies[row]};
    below = std::move(above);
  }
}

}  // namespace gyrowave::tiles

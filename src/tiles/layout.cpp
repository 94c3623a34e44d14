#include "gyrowave/tiles/layout.hpp"

#include <map>
#include <span>
#include <unordered_map>

#include "gyrowave/core/error.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/tiles/cutting/frame.hpp"

namespace gyrowave::tiles {
namespace {

/// Numbers points, and gives those that lie together one number.
class Merger {
 public:
  explicit Merger(double distance) : distance_(distance) {}

  int operator()(const Vec2& r) {
    // The bins are so much larger than the distance that a point nearly always has one to search.
    const auto bin = [&](double shift) {
      return Cell::nearest((r.array() + shift) / (1000.37 * distance_));
    };
    const Cell first = bin(-distance_);
    const Cell last = bin(distance_);
    for (Index n = first.n; n <= last.n; ++n) {
      for (Index m = first.m; m <= last.m; ++m) {
        for (auto [known, end] = numbers_.equal_range(hashed({m, n})); known != end; ++known) {
          if ((points[known->second] - r).norm() <= distance_) return known->second;
        }
      }
    }
    const Cell home = bin(0);
    points.push_back(r);
    return numbers_.emplace(hashed({home.m, home.n}), points.size() - 1)->second;
  }

  std::vector<Vec2> points;

 private:
  double distance_;
  std::unordered_multimap<std::uint64_t, int> numbers_;
};

std::int64_t edge_key(int a, int b) {
  return (static_cast<std::int64_t>(std::min(a, b)) << 32U) + std::max(a, b);
}

/// Puts points in an order that a translation keeps. The direction is square to no usual edge.
double slant(const Vec2& r) { return r[0] + 0.0618 * r[1]; }

/// A tile before its kind is known.
struct Draft {
  std::vector<int> points;
  Kind kind;
};

/// Makes the tiles, with the points at which their sides are cut.
class Cutter {
 public:
  explicit Cutter(const Features& features)
      : features_(features), merger_(kMergedSnaps * features.extent().snap()) {}

  void add_cell(const std::vector<Vec2>& cell) {
    const std::vector<int> corners = merged(cell);
    if (corners.size() < 3) return;
    std::vector<int> points;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const int from = corners[i];
      const int to = corners[(i + 1) % corners.size()];
      const std::vector<int>& cuts = cuts_between(from, to);
      points.push_back(from);
      if (from < to)
        points.insert(points.end(), cuts.begin(), cuts.end());
      else
        points.insert(points.end(), cuts.rbegin(), cuts.rend());
    }
    // Equal tiles must start at the same corner.
    const auto first =
        std::ranges::min_element(points, {}, [&](int point) { return slant(at(point)); });
    std::rotate(points.begin(), first, points.end());
    std::vector<Vec2> outline(points.size());
    std::ranges::transform(points, outline.begin(), [&](int point) { return at(point); });
    if (std::optional<Kind> kind = features_.contents_of(outline))
      drafts.push_back({points, std::move(*kind)});
  }

  void add_frame(const Frame& frame) {
    std::vector<Frame::Tile> outside;
    for (const Draft& draft : drafts) {
      for (std::size_t i = 0; i < draft.points.size(); ++i) {
        const Vec2& p = at(draft.points[i]);
        const Vec2& q = at(draft.points[(i + 1) % draft.points.size()]);
        const std::vector<Frame::Tile> column = frame.behind(p, q);
        if (!column.empty() && !features_.is_metal((p + q) / 2))
          outside.insert(outside.end(), column.begin(), column.end());
      }
    }
    for (const Vec2& corner : features_.extent().box.corners()) {
      const std::vector<Frame::Tile> block = frame.beyond(corner);
      if (!features_.is_metal(corner)) outside.insert(outside.end(), block.begin(), block.end());
    }
    for (const Frame::Tile& tile : outside) {
      Draft draft{merged(tile.box.corners()), {}};
      for (const int point : draft.points)
        draft.kind.outline.emplace_back(at(point) - at(draft.points[0]));
      draft.kind.stretch = tile.stretch;
      drafts.push_back(std::move(draft));
    }
  }

  const Vec2& at(int point) const { return merger_.points[point]; }
  std::size_t point_count() const { return merger_.points.size(); }

  std::vector<Draft> drafts;

 private:
  std::vector<int> merged(const std::vector<Vec2>& polygon) {
    std::vector<int> points;
    for (const Vec2& corner : polygon) {
      if (const int point = merger_(corner); std::ranges::count(points, point) == 0)
        points.push_back(point);
    }
    return points;
  }

  /// From the lower point to the higher. The two tiles of an edge must get the same.
  const std::vector<int>& cuts_between(int a, int b) {
    const auto [entry, is_new] = cuts_.try_emplace(edge_key(a, b));
    if (is_new)
      entry->second = merged(features_.cuts_along(at(std::min(a, b)), at(std::max(a, b))));
    return entry->second;
  }

  const Features& features_;
  Merger merger_;
  std::unordered_map<std::int64_t, std::vector<int>> cuts_;
};

/// Halves the tiles by number across their longer side, and each half again.
void sort_compactly(std::span<Draft> drafts, const Cutter& cutter) {
  constexpr std::size_t kFewest = 8;  // no rank gets a share so small that their order would matter
  if (drafts.size() <= kFewest) return;
  const auto place = [&](const Draft& draft) -> const Vec2& { return cutter.at(draft.points[0]); };
  std::vector<Vec2> places(drafts.size());
  std::ranges::transform(drafts, places.begin(), place);
  const Box box = Box::around(places);
  // A slight slant, so that a row of tiles that is cut in two is cut in one place.
  const Vec2 across = box.x.width() >= box.y.width() ? Vec2(1, 1e-6) : Vec2(1e-6, 1);
  const std::size_t half = drafts.size() / 2;
  std::ranges::nth_element(drafts, drafts.subspan(half).begin(), {},
                           [&](const Draft& draft) { return across.dot(place(draft)); });
  sort_compactly(drafts.first(half), cutter);
  sort_compactly(drafts.subspan(half), cutter);
}

/// Whether a tile holds any field next to the point r of its outline, in the angle that runs
/// anticlockwise from the direction `first` to the direction `last`.
bool holds_field_beside(const Features& features, const Vec2& r, const Vec2& first,
                        const Vec2& last, int directions) {
  constexpr double kSnapsAside = 20;  // clear of the points that count as on the metal's surface
  const double angle = std::atan2(std::abs(device::cross(first, last)), first.dot(last));
  const Vec2 step = kSnapsAside * features.extent().snap() * first.normalized();
  for (int i = 0; i < directions; ++i) {
    if (!features.is_metal(r + device::rotation(angle * (i + 0.5) / directions) * step))
      return true;
  }
  return false;
}

/// Numbers the vertices and edges on which the field is free, and fills in the tiles' corners. E is
/// free only between two tiles. The H of TE waves is free on metal and on the sides too.
void number_corners(const Cutter& cutter, const Features& features, bool te, Layout& layout) {
  struct Use {
    int tiles = 0;
    bool is_free = false;
    int number = -1;
  };
  std::unordered_map<std::int64_t, Use> edges;
  const auto for_each_edge = [&](const Draft& draft, const auto& visit) {
    for (std::size_t i = 0; i < draft.points.size(); ++i) {
      const int from = draft.points[i];
      const int to = draft.points[(i + 1) % draft.points.size()];
      visit(from, to, edges[edge_key(from, to)]);
    }
  };
  for (const Draft& draft : cutter.drafts) {
    for_each_edge(draft, [&](int from, int to, Use& use) {
      if (draft.kind.is_outside() || !features.is_metal((cutter.at(from) + cutter.at(to)) / 2))
        ++use.tiles;
    });
  }
  std::vector<bool> is_zero(cutter.point_count(), te);
  const Box inner = features.extent().box.grown(-kMergedSnaps * layout.snap);
  for (const Draft& draft : cutter.drafts) {
    int before = draft.points.back();
    for_each_edge(draft, [&](int from, int to, Use& use) {
      // Such an edge would act as a wall of metal where there is none.
      if (use.tiles == 1 && inner.contains((cutter.at(from) + cutter.at(to)) / 2))
        throw Error("its tiles do not fit together");
      const Vec2& r = cutter.at(from);
      if (!te) {
        use.is_free = use.tiles == 2;
        if (!use.is_free) is_zero[from] = is_zero[to] = true;
        if (!draft.kind.is_outside() && features.is_metal(r)) is_zero[from] = true;
        return;
      }
      constexpr int kDirections = 18;  // finds an opening of 10° between metal at a vertex
      const Vec2 along = cutter.at(to) - r;
      if (draft.kind.is_outside() ||
          holds_field_beside(features, r + along / 2, along, -along, 1)) {
        use.is_free = true;
        is_zero[from] = is_zero[to] = false;
      } else if (holds_field_beside(features, r, along, cutter.at(before) - r, kDirections)) {
        is_zero[from] = false;
      }
      before = from;
    });
  }

  std::vector<int> numbers(cutter.point_count(), -1);
  for (std::size_t i = 0; i < layout.tiles.size(); ++i) {
    Tile& tile = layout.tiles[i];
    tile.earlier_vertices = static_cast<int>(layout.vertices.size());
    tile.earlier_edges = static_cast<int>(layout.edges);
    for_each_edge(cutter.drafts[i], [&](int from, int to, Use& use) {
      if (!is_zero[from] && numbers[from] < 0) {
        numbers[from] = static_cast<int>(layout.vertices.size());
        layout.vertices.push_back(cutter.at(from));
      }
      if (use.is_free && use.number < 0) use.number = static_cast<int>(layout.edges++);
      tile.corners.push_back(
          {numbers[from], use.number, slant(cutter.at(to) - cutter.at(from)) < 0});
    });
  }
}

}  // namespace

Layout::Layout(const device::Device& device, const Features& features, const Resolution& resolution,
               const std::vector<Vec2>& ports)
    : snap(features.extent().snap()),
      bins_(features.extent().box,
            device.filling ? features.extent().spacing : features.extent().pitch) {
  const Extent& extent = features.extent();
  Cutter cutter(features);
  for (const std::vector<Vec2>& cell : voronoi_cells(seeds_of(device, extent), extent.box))
    cutter.add_cell(cell);
  cutter.add_frame(Frame(device, extent, resolution));
  sort_compactly(cutter.drafts, cutter);

  for (const Draft& draft : cutter.drafts)
    tiles.push_back({static_cast<int>(tiles.size()), cutter.at(draft.points[0])});
  number_corners(cutter, features, device.te, *this);

  // To place the ports, each tile is at first a kind of its own.
  for (Draft& draft : cutter.drafts) {
    const Shape outline{cutter.at(draft.points[0]), Vec2::Zero(), 0, draft.kind.outline};
    if (!draft.kind.is_outside())
      bins_.add(static_cast<int>(kinds.size()), outline.bounds().grown(kMergedSnaps * snap));
    kinds.push_back(std::move(draft.kind));
  }
  for (Index port = 0; port < std::ssize(ports); ++port) {
    const Index tile = tile_at(ports[port]);
    if (tile < 0) throw Error("a current lies in metal");
    tiles[tile].ports.push_back(port);
    kinds[tile].ports.emplace_back(ports[port] - tiles[tile].origin);
  }
  std::map<std::vector<std::int64_t>, int> numbers;
  std::vector<Kind> distinct;
  for (Tile& tile : tiles) {
    const auto [entry, is_new] =
        numbers.emplace(signature_of(kinds[tile.kind], snap), distinct.size());
    if (is_new) distinct.push_back(std::move(kinds[tile.kind]));
    tile.kind = entry->second;
  }
  kinds = std::move(distinct);
}

Index Layout::tile_at(const Vec2& r) const {
  for (const int i : bins_.at(r)) {
    if (device::distance_to_polygon(r - tiles[i].origin, kinds[tiles[i].kind].outline) <=
        kMergedSnaps * snap)
      return i;
  }
  return -1;
}

}  // namespace gyrowave::tiles

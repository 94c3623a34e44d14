#include "gyrowave/tiles/elements/condensed.hpp"

#include <Eigen/LU>
#include <numeric>

#include "gyrowave/core/error.hpp"

namespace gyrowave::tiles {

/// Nested dissection: the triangles are halved again and again, and on the way back each unknown is
/// eliminated as soon as all its triangles have been added.
class Condensed::Assembly {
 public:
  Assembly(Condensed& tile, Elements& elements, KeptInterior& kept)
      : tile_(tile),
        elements_(elements),
        mesh_(tile.mesh_),
        kept_(kept),
        stays_(tile.bubble_unknown(0), false),
        is_zero_(stays_),
        triangles_(stays_.size()) {
    for (int edge = 0; edge < std::ssize(mesh_.edges); ++edge) {
      if (mesh_.on_metal[edge]) mark(is_zero_, edge);
      if (mesh_.edges[edge].part_of >= 0) mark(stays_, edge);
    }
    for (const int unknown : kept.unknowns) stays_[unknown] = true;
    if (tile.kind_.ports.empty()) return;
    const mesh::Locator locator(mesh_);
    for (const Vec2& port : tile.kind_.ports) {
      const std::optional<mesh::Locator::Place> place = locator(port);
      if (!place) throw Error("a current lies in metal");
      stays_[tile.port_unknown(std::ssize(ports_))] = true;
      ports_.push_back(*place);
    }
  }

  Front run() {
    const int count = static_cast<int>(mesh_.triangles.size());
    order_.resize(count);
    std::iota(order_.begin(), order_.end(), 0);
    sort_for_halving(0, count);
    // An unknown is complete once a run of triangles holds the first and the last that have it.
    std::ranges::fill(triangles_, std::pair(count, 0));
    for (int place = 0; place < count; ++place) {
      for (const int unknown : tile_.unknowns_of(order_[place])) {
        if (unknown < std::ssize(triangles_))
          triangles_[unknown] = {std::min(triangles_[unknown].first, place), place};
      }
    }
    return front_of(0, count);
  }

 private:
  /// A front for fewer triangles would cost more in overhead than it saves.
  static constexpr int kSmallestGroup = 4;

  void mark(std::vector<bool>& marks, int edge) const {
    marks[mesh_.edges[edge].from] = marks[mesh_.edges[edge].to] = true;
    for (Index m = 0; m + 1 < tile_.basis_.degree(); ++m) marks[tile_.mode_unknown(edge, m)] = true;
  }

  /// By the median along the longer side, so that each half is compact.
  void sort_for_halving(int first, int last) {
    if (last - first <= kSmallestGroup) return;
    const auto centre = [&](int triangle) -> Vec2 {
      const auto [a, b, c] = mesh_.triangles[triangle].points;
      return mesh_.points[a] + mesh_.points[b] + mesh_.points[c];
    };
    std::vector<Vec2> centres(last - first);
    std::transform(order_.begin() + first, order_.begin() + last, centres.begin(), centre);
    const Box box = Box::around(centres);
    const int axis = box.x.width() > box.y.width() ? 0 : 1;
    std::ranges::stable_sort(order_.begin() + first, order_.begin() + last, {},
                             [&](int triangle) { return centre(triangle)[axis]; });
    sort_for_halving(first, (first + last) / 2);
    sort_for_halving((first + last) / 2, last);
  }

  /// Of one triangle and its ports, with the bubbles eliminated. It is too small to resonate.
  Front front_of(int triangle) {
    const Basis& basis = tile_.basis_;
    const std::vector<int> unknowns = tile_.unknowns_of(triangle);
    std::vector<Index> functions(basis.bubbles());
    std::iota(functions.begin(), functions.end(), basis.size() - basis.bubbles());
    for (Index i = 0; i < basis.size() - basis.bubbles(); ++i) {
      if (!is_zero_[unknowns[i]]) functions.push_back(i);
    }
    Front front{{}, elements_.matrix(triangle, tile_.medium_)(functions, functions)};
    for (const Index function : functions) front.unknowns.push_back(unknowns[function]);
    for (Index port = 0; port < std::ssize(ports_); ++port) {
      if (ports_[port].triangle != triangle) continue;
      const RealVector values = basis.at(ports_[port].reference)(functions, 0);
      const Index last = front.matrix.rows();
      front.unknowns.push_back(tile_.port_unknown(port));
      front.matrix.conservativeResizeLike(Matrix::Zero(last + 1, last + 1));
      front.matrix.col(last).head(values.size()) = -values;
      front.matrix.row(last).head(values.size()) = values;
    }
    return tile_.elimination_.take(front, Elimination::try_step(front, basis.bubbles()));
  }

  Front front_of(int first, int last) {
    std::vector<Front> parts;
    if (last - first > kSmallestGroup) {
      parts.push_back(front_of(first, (first + last) / 2));
      parts.push_back(front_of((first + last) / 2, last));
    } else {
      for (int place = first; place < last; ++place) parts.push_back(front_of(order_[place]));
    }
    const auto is_complete = [&](int unknown) {
      return !stays_[unknown] && first <= triangles_[unknown].first &&
             triangles_[unknown].second < last;
    };
    for (;;) {
      const auto [front, count] = tile_.elimination_.sum(parts, is_complete);
      Elimination::Step step = Elimination::try_step(front, count);
      const std::optional<int> resonant =
          kept_.may_grow ? resonant_unknown(step.substitution) : std::nullopt;
      if (!resonant) return tile_.elimination_.take(front, std::move(step));
      stays_[*resonant] = true;
      kept_.unknowns.push_back(*resonant);
    }
  }

  /// If the step would magnify the field too much, the unknown of low degree at which it does so
  /// most.
  std::optional<int> resonant_unknown(const Substitution& step) const {
    // The magnification is about one over the relative distance from the resonance. The resonance
    // moves by far less than this allows when the degree rises.
    constexpr double kMostGrowth = 300;
    std::optional<int> worst;
    double largest = kMostGrowth * kMostGrowth;
    for (Index i = 0; i < step.weights.rows() && step.weights.cols() > 0; ++i) {
      if (step.eliminated[i] >= tile_.mode_unknown(0, 2)) continue;
      const double growth = step.weights.row(i).cwiseAbs2().maxCoeff();
      if (growth <= largest) continue;
      largest = growth;
      worst = step.eliminated[i];
    }
    return worst;
  }

  Condensed& tile_;
  Elements& elements_;
  const mesh::Mesh& mesh_;
  KeptInterior& kept_;
  // Of each unknown but the bubbles.
  std::vector<bool> stays_;
  std::vector<bool> is_zero_;
  std::vector<std::pair<int, int>>
      triangles_;  // the first and the last place in order_ that has it
  std::vector<int> order_;
  std::vector<mesh::Locator::Place> ports_;
};

Condensed::Condensed(Elements& elements, const Medium& medium, KeptInterior& kept, Inertia inertia)
    : kind_(elements.kind),
      mesh_(elements.mesh),
      medium_(medium),
      basis_(elements.basis),
      kept_{std::ssize(kind_.outline), 0, basis_.degree(), std::ssize(kind_.ports)},
      elimination_(bubble_unknown(0), inertia) {
  Front front = Assembly(*this, elements, kept).run();
  kept_.interior = std::ssize(kept.unknowns);
  outer_ = std::move(front.unknowns);
  make_outline_map(kept.unknowns);
  matrix_ = outline_map_.transpose() * Matrix(front.matrix * outline_map_);
}

int Condensed::mode_unknown(int edge, Index m) const {
  return static_cast<int>(std::ssize(mesh_.points) + m * std::ssize(mesh_.edges) + edge);
}

std::vector<int> Condensed::unknowns_of(int triangle) const {
  const mesh::Triangle& corners = mesh_.triangles[triangle];
  std::vector<int> unknowns(corners.points.begin(), corners.points.end());
  unknowns.reserve(basis_.size());
  for (const int edge : corners.edges) {
    for (Index m = 0; m + 1 < basis_.degree(); ++m) unknowns.push_back(mode_unknown(edge, m));
  }
  for (int bubble = 0; bubble < basis_.bubbles(); ++bubble)
    unknowns.push_back(bubble_unknown(triangle) + bubble);
  return unknowns;
}

void Condensed::make_outline_map(const std::vector<int>& interior) {
  constexpr double kRounding = 1e-13;
  std::vector<int> rows(bubble_unknown(0), -1);
  for (int i = 0; i < std::ssize(outer_); ++i) rows[outer_[i]] = i;
  std::vector<Eigen::Triplet<double>> entries;
  const auto add = [&](int unknown, Index column, double weight) {
    if (rows[unknown] >= 0 && std::abs(weight) > kRounding)
      entries.emplace_back(rows[unknown], column, weight);
  };
  const Index modes = basis_.degree() - 1;
  for (int i = 0; i < std::ssize(mesh_.edges); ++i) {
    const mesh::Edge& edge = mesh_.edges[i];
    if (edge.part_of < 0) continue;
    // Going round the outline, each point is the start of one edge.
    const mesh::Edge forward = edge.ends[0] < edge.ends[1] ? edge : edge.reversed();
    add(forward.from, edge.part_of, 1 - forward.ends[0]);
    add(forward.from, (edge.part_of + 1) % kept_.vertices, forward.ends[0]);
    const RealVector at_start = basis_.modes_at(forward.ends[0]);
    const RealMatrix on_part = basis_.modes_on_part(edge.ends[0], edge.ends[1]);
    for (Index m = 0; m < modes; ++m) {
      add(forward.from, kept_.mode(edge.part_of, m), at_start[m]);
      for (Index part = 0; part <= m; ++part)
        add(mode_unknown(i, part), kept_.mode(edge.part_of, m), on_part(part, m));
    }
  }
  for (Index i = 0; i < kept_.interior; ++i) add(interior[i], kept_.vertices + i, 1);
  for (Index port = 0; port < kept_.ports; ++port)
    add(port_unknown(port), kept_.of_field() + port, 1);
  outline_map_.resize(std::ssize(outer_), kept_.size());
  outline_map_.setFromTriplets(entries.begin(), entries.end());
}

Matrix Condensed::extended(const Matrix& kept) const {
  Matrix all = Matrix::Zero(bubble_unknown(std::ssize(mesh_.triangles)), kept.cols());
  all(outer_, Eigen::indexing::all) = Matrix(outline_map_ * kept);
  elimination_.substitute_back(all);
  return all;
}

Matrix Condensed::product(const std::function<Matrix(int)>& matrix_of, const Matrix& all) const {
  Matrix sum = Matrix::Zero(all.rows(), all.cols());
  for (int triangle = 0; triangle < std::ssize(mesh_.triangles); ++triangle) {
    const Matrix local = matrix_of(triangle);
    if (local.size() == 0) continue;
    const std::vector<int> unknowns = unknowns_of(triangle);
    sum(unknowns, Eigen::indexing::all) +=
        Matrix(local * Matrix(all(unknowns, Eigen::indexing::all)));
  }
  return sum;
}

Matrix Condensed::at_quadrature_points(const Matrix& all) const {
  const Matrix samples = basis_.samples.bottomRows(basis_.weights.size());
  Matrix values(samples.rows() * std::ssize(mesh_.triangles), all.cols());
  for (int triangle = 0; triangle < std::ssize(mesh_.triangles); ++triangle)
    values.middleRows(triangle * samples.rows(), samples.rows()) =
        samples * Matrix(all(unknowns_of(triangle), Eigen::indexing::all));
  return values;
}

Matrix Condensed::fields_at(const std::vector<Vec2>& points, const Matrix& all) const {
  const mesh::Locator locator(mesh_);
  Matrix fields(std::ssize(points), all.cols());
  for (Index i = 0; i < fields.rows(); ++i)
    fields.row(i) = field_at(locator, points[i], all).row(0);
  return fields;
}

std::pair<Eigen::Matrix3Xcd, int> Condensed::gradient_at(const mesh::Locator& locator,
                                                         const Vec2& r, const Matrix& all) const {
  Eigen::Matrix3Xcd field = Eigen::Matrix3Xcd::Zero(3, all.cols());
  const std::optional<mesh::Locator::Place> place = kind_.is_metal(r) ? std::nullopt : locator(r);
  if (!place) return {field, -1};
  const Eigen::MatrixX3d functions = basis_.at(place->reference);
  const std::vector<int> unknowns = unknowns_of(place->triangle);
  for (Index column = 0; column < all.cols(); ++column) {
    for (Index i = 0; i < functions.rows(); ++i)
      field.col(column) += all(unknowns[i], column) * functions.row(i).transpose();
  }
  // The Jacobian vanishes in the tip of a cusp, so it is taken a hair inside.
  const Vec2 inside = place->reference + 1e-9 * (Vec2::Constant(1.0 / 3) - place->reference);
  const Mat2 to_gradient = locator.map(place->triangle)(inside).jacobian.inverse().transpose();
  field.bottomRows(2) = to_gradient.lazyProduct(field.bottomRows(2)).eval();
  return {field, mesh_.triangles[place->triangle].body};
}

Eigen::Matrix3Xcd Condensed::field_at(const mesh::Locator& locator, const Vec2& r,
                                      const Matrix& all) const {
  auto [field, body] = gradient_at(locator, r, all);
  field.bottomRows(2) = medium_.at(kind_, body, r).tensor().lazyProduct(field.bottomRows(2)).eval();
  return field;
}

}  // namespace gyrowave::tiles

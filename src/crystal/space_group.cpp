#include "gyrowave/crystal/space_group.hpp"

#include <algorithm>
#include <set>

#include "gyrowave/crystal/symmetry.hpp"

namespace gyrowave::crystal {

namespace {

/// Positions that are symmetric to within this many cells, as when typed to four digits, count as
/// symmetric. So small an error splits the bands by less than the plane waves resolve.
constexpr double kPositionTolerance = 2e-4;

/// The rotations of a lattice are by multiples of 30°, so its mirror lines are multiples of 15°
/// apart.
constexpr int kAngleSteps = 12;
constexpr double kAngleStep = kTwoPi / kAngleSteps;

/// What an operation does to the lattice vectors and the rods. It holds only integers, so it can be
/// composed and compared exactly.
struct Mapping {
  std::array<Cell, 2> axes;       // the images of a₁ and a₂
  std::vector<std::size_t> rods;  // the image of each rod
  bool reverses_time = false;

  auto operator<=>(const Mapping&) const = default;

  /// The composition: `first`, and then this.
  Mapping after(const Mapping& first) const {
    Mapping both{{}, {}, reverses_time != first.reverses_time};
    for (const int axis : {0, 1}) {
      const Cell c = first.axes[axis];
      both.axes[axis] = {c.m * axes[0].m + c.n * axes[1].m, c.m * axes[0].n + c.n * axes[1].n};
    }
    for (const std::size_t rod : first.rods) both.rods.push_back(rods[rod]);
    return both;
  }
};

Mat2 orthogonal_matrix(double angle, bool reflects) {
  const Complex z = phase(angle);
  const double sign = reflects ? -1 : 1;
  return (Mat2() << z.real(), -sign * z.imag(), z.imag(), sign * z.real()).finished();
}

/// The distance from a to the nearest periodic image of b, in fractions of the lattice vectors.
double distance_in_cells(const Lattice& lattice, const Vec2& a, const Vec2& b) {
  const Vec2 apart = lattice.fraction(a - b);
  return (apart - Cell::nearest(apart).vec()).norm();
}

/// The rotations and mirrors of the lattice, the identity first.
std::vector<Mat2> lattice_symmetries(const Lattice& lattice, double tolerance) {
  const auto keeps_lattice = [&](const Mat2& matrix) {
    return std::ranges::all_of(std::array{0, 1}, [&](int axis) {
      return distance_in_cells(lattice, matrix * lattice.vectors().col(axis), Vec2::Zero()) <
             tolerance;
    });
  };
  std::vector<Mat2> matrices;
  for (int step = 0; step < kAngleSteps; ++step) {
    if (const Mat2 turn = orthogonal_matrix(step * kAngleStep, false); keeps_lattice(turn))
      matrices.push_back(turn);
  }
  // A mirror line lies along one of the shortest reciprocal vectors, or bisects two of them.
  const auto& [u, v, w] = lattice.superbase();
  for (const Cell normal : {u, v, w, u - v, v - w, w - u}) {
    const Vec2 line = lattice.wave_vector(normal.vec());
    double angle = 2 * std::atan2(line[1], line[0]);
    // Snap a line that is nearly at a multiple of 15° to it, since a user's own orbitals will be
    // given at the exact angle.
    if (const double off = std::remainder(angle, kAngleStep); std::abs(off) < tolerance)
      angle -= off;
    const Mat2 mirror = orthogonal_matrix(angle, true);
    if (!keeps_lattice(mirror)) continue;
    const std::vector<Mat2> turns = matrices;
    for (const Mat2& turn : turns) matrices.emplace_back(turn * mirror);
    break;
  }
  return matrices;
}

/// Where cylinders of different materials overlap, the later one counts. A symmetry must therefore
/// keep the order of each such pair. `images` holds the index of each rod's image.
bool keeps_order_of_overlaps(const Crystal& crystal, const std::vector<std::size_t>& images) {
  for (std::size_t j = 0; j < images.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      const Rod& a = crystal.rods[i];
      const Rod& b = crystal.rods[j];
      if (images[i] > images[j] && a.profile == Profile::kCylinder &&
          b.profile == Profile::kCylinder && !a.has_material_of(b) &&
          !crystal.lattice.cells_near(a.centre - b.centre, a.radius + b.radius - kPositionTolerance)
               .empty())
        return false;
    }
  }
  return true;
}

/// How the operation maps the crystal onto itself, if it does.
std::optional<Mapping> mapping_of(const Crystal& crystal, const Operation& operation,
                                  double tolerance) {
  const Lattice& lattice = crystal.lattice;
  // An outline is held more tightly than a position, since the bands depend on it more strongly.
  const double shape_tolerance = tolerance * std::sqrt(lattice.area()) / 2;
  Mapping mapping{{}, {}, operation.reverses_time};
  for (const int axis : {0, 1})
    mapping.axes[axis] =
        Cell::nearest(lattice.fraction(operation.matrix * lattice.vectors().col(axis)));
  for (const Rod& rod : crystal.rods) {
    const bool reverses_bias = operation.reflects() != operation.reverses_time;
    const auto is_image = [&](std::size_t i) {
      const Rod& other = crystal.rods[i];
      return rod.has_shape_of(other, operation.matrix, shape_tolerance) &&
             rod.has_material_of(other, reverses_bias) &&
             std::ranges::count(mapping.rods, i) == 0 &&
             distance_in_cells(lattice, operation(rod.centre), other.centre) < tolerance;
    };
    std::size_t image = 0;
    while (image < crystal.rods.size() && !is_image(image)) ++image;
    if (image == crystal.rods.size()) return std::nullopt;
    mapping.rods.push_back(image);
  }
  return keeps_order_of_overlaps(crystal, mapping.rods) ? std::optional(mapping) : std::nullopt;
}

/// The operations that are symmetries within the tolerance. Empty if they form no group, as can
/// happen when the errors of the positions are about as large as the tolerance.
SpaceGroup group_within(const Crystal& crystal, double tolerance) {
  const std::vector<Vec2> centres =
      crystal.rods.empty() ? std::vector<Vec2>{Vec2::Zero()} : crystal.rod_centres();
  SpaceGroup group;
  std::set<Mapping> mappings;
  for (const bool reverses_time : {false, true}) {
    for (const Mat2& matrix : lattice_symmetries(crystal.lattice, tolerance)) {
      // A symmetry takes the first rod to some rod, and that fixes its shift.
      for (const Vec2& image : centres) {
        const Operation operation{matrix, image - matrix * centres.front(), reverses_time};
        const std::optional<Mapping> mapping = mapping_of(crystal, operation, tolerance);
        if (mapping && mappings.insert(*mapping).second) group.push_back(operation);
      }
    }
  }
  for (const Mapping& first : mappings) {
    for (const Mapping& second : mappings) {
      if (!mappings.contains(second.after(first))) return {};
    }
  }
  return group;
}

}  // namespace

double Operation::moved_angle(double angle) const {
  const Vec2 direction = matrix * Vec2(std::cos(angle), std::sin(angle));
  return std::atan2(direction[1], direction[0]);
}

Vec2 Operation::moved_wave_vector(const Lattice& lattice, const Vec2& k) const {
  return (reverses_time ? -1 : 1) / kTwoPi * lattice.vectors().transpose() * matrix *
         lattice.wave_vector(k);
}

SpaceGroup space_group(const Crystal& crystal) {
  // If only some of the approximate symmetries pass the tolerance, a tighter one rejects them all.
  constexpr std::array kStrictnesses{1.0, 4.0, 16.0, 64.0};
  for (const double strictness : kStrictnesses) {
    if (SpaceGroup group = group_within(crystal, kPositionTolerance / strictness); !group.empty())
      return group;
  }
  return {Operation()};
}

bool is_biased(const Crystal& crystal) {
  return std::ranges::any_of(
      crystal.rods, [](const Rod& rod) { return rod.material.kappa != 0 || rod.is_dispersive(); });
}

SpaceGroup rotation_group(const Crystal& crystal) {
  const Rotation rotation = find_rotation(crystal);
  SpaceGroup group;
  for (int turn = 0; turn < rotation.order; ++turn) {
    const Mat2 matrix = orthogonal_matrix(kTwoPi * turn / rotation.order, false);
    group.push_back({matrix, rotation.centre - matrix * rotation.centre});
  }
  return group;
}

std::vector<std::pair<Vec2, int>> unrelated_wave_vectors(const Lattice& lattice,
                                                         const SpaceGroup& group,
                                                         const std::vector<Vec2>& points) {
  std::vector<std::pair<Vec2, int>> distinct;
  for (const Vec2& k : points) {
    const auto earlier = std::ranges::find_if(distinct, [&](const auto& other) {
      return std::ranges::any_of(group, [&](const Operation& g) {
        return cell_between(Lattice(), g.moved_wave_vector(lattice, other.first), k).has_value();
      });
    });
    if (earlier == distinct.end()) {
      distinct.emplace_back(k, 1);
    } else {
      ++earlier->second;
    }
  }
  return distinct;
}

std::optional<Cell> cell_between(const Lattice& lattice, const Vec2& from, const Vec2& to) {
  // A safe margin: a computed point may add up the errors of several rods.
  constexpr double kTolerance = 10 * kPositionTolerance;
  if (distance_in_cells(lattice, from, to) > kTolerance) return std::nullopt;
  return Cell::nearest(lattice.fraction(to - from));
}

}  // namespace gyrowave::crystal

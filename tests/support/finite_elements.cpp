// The rods sit in rectangular bricks, whose rows are offset as in a wall. Lines from a rod's centre
// to the corners of its brick, and to those of the bricks above and below, cut the brick into
// sectors. Rings round the rod cut the sectors into elements, which follow the rod's surface
// exactly. Points of the plane are written x + iy, with x along a₁.
#include "support/finite_elements.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/SparseCholesky>
#include <algorithm>
#include <optional>

#include "gyrowave/core/error.hpp"

namespace gyrowave::fixtures {
namespace {

using Sparse = Eigen::SparseMatrix<Complex>;

/// Points that are closer than this are the same point, up to rounding.
constexpr double kSamePoint = 1e-9;

/// A super-Gaussian rod is neglected outside its brick. At this many radii it has fallen to 6e-11.
constexpr double kSuperGaussianExtent = 1.8;

/// The eigenvalues and vectors of a real symmetric tridiagonal matrix.
Eigen::SelfAdjointEigenSolver<RealMatrix> diagonalise_tridiagonal(const RealVector& diagonal,
                                                                  const RealVector& beside) {
  Eigen::SelfAdjointEigenSolver<RealMatrix> solver;
  solver.computeFromTridiagonal(diagonal, beside);
  return solver;
}

/// Lagrange polynomials on [0, 1], tabulated at the points of a Gauss-Legendre rule.
struct LagrangeBasis {
  explicit LagrangeBasis(int degree) : nodes(degree + 1) {
    for (int i = 0; i <= degree; ++i) nodes[i] = (1 - std::cos(kPi * i / degree)) / 2;

    // Golub and Welsch's construction, with spare points for the curvature and the material.
    const int count = degree + 3;
    RealVector recurrence(count - 1);
    for (int n = 1; n < count; ++n) recurrence[n - 1] = n / std::sqrt(4.0 * n * n - 1);
    const auto jacobi = diagonalise_tridiagonal(RealVector::Zero(count), recurrence);
    points = (jacobi.eigenvalues().array() + 1) / 2;
    weights = jacobi.eigenvectors().row(0).cwiseAbs2();

    values.setOnes(count, degree + 1);
    slopes.setZero(count, degree + 1);
    for (int q = 0; q < count; ++q) {
      for (int i = 0; i <= degree; ++i) {
        for (int j = 0; j <= degree; ++j) {
          if (j == i) continue;
          const double spacing = nodes[i] - nodes[j];
          slopes(q, i) = (slopes(q, i) * (points[q] - nodes[j]) + values(q, i)) / spacing;
          values(q, i) *= (points[q] - nodes[j]) / spacing;
        }
      }
    }
  }

  RealVector nodes;   ///< Chebyshev points; each polynomial is 1 at one of them and 0 at the others
  RealVector points;  ///< of the quadrature
  RealVector weights;
  RealMatrix values;  ///< a row for each point, and a column for each polynomial
  RealMatrix slopes;
};

/// A closed curve round a rod: `circle` × the unit circle + `brick` × the brick's outline.
struct Contour {
  double circle = 0;
  double brick = 0;
};

/// The boundaries of the rings, from the rod's centre to the outline of its brick.
std::vector<Contour> ring_contours(const crystal::Rod& rod) {
  // A super-Gaussian ferrite needs thin rings where its ε, ν and η change.
  const std::vector<double> radii = rod.profile == crystal::Profile::kCylinder
                                        ? std::vector{0.0, 1.0}
                                        : std::vector{0.0, 0.8, 1.15, 1.4, 1.65};
  std::vector<Contour> contours;
  contours.reserve(radii.size() + 2);
  for (const double radius : radii) contours.push_back({radius * rod.radius, 0});
  // Of the two rings outside the rod the inner one is thinner, since the field varies faster there.
  constexpr double kInnerShare = 0.3;
  contours.push_back({(1 - kInnerShare) * contours.back().circle, kInnerShare});
  contours.push_back({0, 1});
  return contours;
}

/// The part of a ring that faces one straight piece of the brick's outline, from `from` to `to`.
/// Its coordinates run from 0 to 1: s outwards, and t anticlockwise. The rod's centre is at 0.
struct CurvedElement {
  Contour inner;
  Contour outer;
  Complex from;
  Complex to;

  struct Point {
    Complex position;
    Complex d_ds;
    Complex d_dt;
  };

  Point at(double s, double t) const {
    const double angle = std::arg(to / from);
    const Complex on_circle = std::polar(1.0, std::arg(from) + t * angle);
    const Complex on_brick = from + t * (to - from);
    const double circle = std::lerp(inner.circle, outer.circle, s);
    const double brick = std::lerp(inner.brick, outer.brick, s);
    return {circle * on_circle + brick * on_brick,
            (outer.circle - inner.circle) * on_circle + (outer.brick - inner.brick) * on_brick,
            circle * kI * angle * on_circle + brick * (to - from)};
  }
};

/// ν, η and ε at the distance r from the centre of the rod.
std::array<double, 3> medium_at(const crystal::Crystal& crystal, double r) {
  const crystal::Rod& rod = crystal.rods[0];
  const double share = rod.profile == crystal::Profile::kCylinder
                           ? (r < rod.radius ? 1 : 0)
                           : std::pow(0.5, std::pow(r / rod.radius, 6));
  const double mu = std::lerp(1.0, rod.material.mu, share);
  const double kappa = share * rod.material.kappa;
  const double determinant = mu * mu - kappa * kappa;
  return {mu / determinant, -kappa / determinant,
          std::lerp(crystal.background, rod.material.epsilon, share)};
}

/// The two sides of the weak form between an element's polynomials, with t running fastest:
///     ∫ ν ∇v̄·∇E + iη (∂ₓv̄ ∂ᵧE − ∂ᵧv̄ ∂ₓE) = ω² ∫ ε v̄ E.
struct ElementIntegrals {
  ElementIntegrals(const crystal::Crystal& crystal, const CurvedElement& element,
                   const LagrangeBasis& basis) {
    const Index points = basis.points.size();
    const Index nodes = basis.nodes.size();
    RealMatrix value(points * points, nodes * nodes);
    RealMatrix d_dx(points * points, nodes * nodes);
    RealMatrix d_dy(points * points, nodes * nodes);
    RealMatrix weighted(points * points, 3);  // ν, η and ε, times the area that a point stands for
    for (Index q = 0; q < points * points; ++q) {
      const Index qs = q / points;
      const Index qt = q % points;
      const CurvedElement::Point point = element.at(basis.points[qs], basis.points[qt]);
      const double jacobian = (std::conj(point.d_ds) * point.d_dt).imag();
      if (jacobian <= 0) throw Error("a finite element is folded over; the rod is too large");
      const double area = jacobian * basis.weights[qs] * basis.weights[qt];
      const auto [nu, eta, epsilon] = medium_at(crystal, std::abs(point.position));
      weighted.row(q) << nu * area, eta * area, epsilon * area;
      for (Index n = 0; n < nodes * nodes; ++n) {
        const double along_s = basis.slopes(qs, n / nodes) * basis.values(qt, n % nodes);
        const double along_t = basis.values(qs, n / nodes) * basis.slopes(qt, n % nodes);
        const Complex gradient = kI * (along_t * point.d_ds - along_s * point.d_dt) / jacobian;
        value(q, n) = basis.values(qs, n / nodes) * basis.values(qt, n % nodes);
        d_dx(q, n) = gradient.real();
        d_dy(q, n) = gradient.imag();
      }
    }
    const auto integral = [&](const RealMatrix& left, Index coefficient, const RealMatrix& right) {
      return RealMatrix(left.transpose() *
                        RealMatrix(weighted.col(coefficient).asDiagonal() * right));
    };
    const RealMatrix gyration = integral(d_dx, 1, d_dy);
    stiffness.resize(nodes * nodes, nodes * nodes);
    stiffness.real() = integral(d_dx, 0, d_dx) + integral(d_dy, 0, d_dy);
    stiffness.imag() = gyration - gyration.transpose();
    mass = integral(value, 2, value);
  }

  Matrix stiffness;
  RealMatrix mass;
};

/// A stack of bricks, one for each row, which repeats along a₁. Without metal it is a single brick,
/// which also repeats along a₂.
struct BrickStack {
  BrickStack(const crystal::Crystal& crystal, int row_count, std::optional<double> metal_distance)
      : rows(row_count), metal(metal_distance) {
    const Mat2& a = crystal.lattice.vectors();
    a1 = a.col(0).norm();
    a2 = Complex(a(0, 1), a(1, 1)) * a1 / Complex(a(0, 0), a(1, 0));
    if (crystal.rods.size() != 1 || a2.imag() <= 0)
      throw Error("the finite elements need one rod in each cell of a right-handed lattice");
    const crystal::Rod& rod = crystal.rods[0];
    const double extent =
        rod.radius * (rod.profile == crystal::Profile::kCylinder ? 1 : kSuperGaussianExtent);
    if (extent >= std::min({a1 / 2, a2.imag() / 2, metal.value_or(a1)}))
      throw Error("the finite elements need a rod that reaches neither the metal nor other cells");
  }

  /// The centre of a row's rod, measured from the middle of the stack.
  Complex centre(int row) const { return (row - (rows - 1) / 2.0) * a2; }

  /// The corners of a row's brick and the points at which the corners of its neighbours touch it,
  /// anticlockwise, and measured from its rod.
  std::vector<Complex> outline(int row) const {
    const double top = metal && row == rows - 1 ? *metal : a2.imag() / 2;
    const double bottom = metal && row == 0 ? -*metal : -a2.imag() / 2;
    const double half = a1 / 2;
    const double offset = std::remainder(a2.real(), a1);
    if (std::abs(offset) < kSamePoint)
      return {{half, bottom}, {half, top}, {-half, top}, {-half, bottom}};
    const double joint = offset - std::copysign(half, offset);
    return {{half, bottom}, {half, top},     {joint, top},
            {-half, top},   {-half, bottom}, {-joint, bottom}};
  }

  bool is_on_metal(Complex point) const {
    return metal && std::abs(point.imag()) > centre(rows - 1).imag() + *metal - kSamePoint;
  }

  /// The period m a₁ + n a₂ that equals this step, if there is one.
  std::optional<Cell> as_period(Complex step) const {
    const double n = metal ? 0 : std::round(step.imag() / a2.imag());
    const double m = std::round((step - n * a2).real() / a1);
    if (std::norm(step - m * a1 - n * a2) > kSamePoint * kSamePoint) return std::nullopt;
    return Cell{std::lround(m), std::lround(n)};
  }

  int rows;
  std::optional<double> metal;
  double a1;
  Complex a2;
};

/// The field at a node of the mesh is `factor` times an unknown. The factor is a Bloch phase, or 0
/// on the metal.
struct NodeValue {
  Index unknown = 0;
  Complex factor = 0;
};

/// Gives out the unknowns. Nodes that coincide, or differ by a period, share one.
class NodeNumbering {
 public:
  /// `phases` are the Bloch phases along a₁ and a₂, in radians.
  NodeNumbering(const BrickStack& stack, const Vec2& phases) : stack_(stack), phases_(phases) {}

  NodeValue inside_brick(Complex point) {
    heights_.push_back(point.imag());
    return {std::ssize(heights_) - 1, 1};
  }

  NodeValue on_outline(Complex point) {
    if (stack_.is_on_metal(point)) return {};
    for (const auto& [known, unknown] : on_outlines_) {
      if (const std::optional<Cell> period = stack_.as_period(point - known))
        return {unknown, std::polar(1.0, phases_.dot(period->vec()))};
    }
    on_outlines_.emplace_back(point, std::ssize(heights_));
    return inside_brick(point);
  }

  /// The y of each unknown.
  const std::vector<double>& heights() const { return heights_; }

 private:
  BrickStack stack_;
  Vec2 phases_;
  std::vector<double> heights_;
  std::vector<std::pair<Complex, Index>> on_outlines_;
};

/// The generalised eigenproblem K x = ω² M x of a stack of bricks. Both matrices are Hermitian.
class DiscreteWaveEquation {
 public:
  DiscreteWaveEquation(const crystal::Crystal& crystal, const BrickStack& stack, const Vec2& phases,
                       int degree) {
    const LagrangeBasis basis(degree);
    NodeNumbering numbering(stack, phases);
    Entries entries;
    for (int row = 0; row < stack.rows; ++row)
      add_brick(crystal, stack.centre(row), stack.outline(row), basis, numbering, entries);
    const Index size = std::ssize(numbering.heights());
    heights_ = RealVector::Map(numbering.heights().data(), size);
    stiffness_.resize(size, size);
    stiffness_.setFromTriplets(entries.stiffness.begin(), entries.stiffness.end());
    mass_.resize(size, size);
    mass_.setFromTriplets(entries.mass.begin(), entries.mass.end());
    factors_.analyzePattern(stiffness_);
  }

  /// By Sylvester's law of inertia, this is the number of negative pivots of K − ω² M.
  Index modes_below(double frequency) {
    if (frequency <= 0) return 0;
    factor(to_eigenvalue(frequency));
    return (factors_.vectorD().real().array() < 0).count();
  }

  /// Lanczos iteration on (K − σM)⁻¹ M, with σ in the middle of the window. It goes on until it has
  /// as many modes as the inertia counts. Rounding errors seed the second of a degenerate pair.
  std::vector<FiniteElementMode> modes_in(Interval window) {
    const Index count = modes_below(window.high) - modes_below(window.low);
    if (count == 0) return {};
    // A window from 0 is to hold the mode with ω = 0 at Γ, whichever way rounding moves it.
    const double highest = to_eigenvalue(window.high);
    const Interval eigenvalues{window.low > 0 ? to_eigenvalue(window.low) : -highest / 10, highest};
    factor(eigenvalues.middle());

    const Index most_steps = 100 + 10 * count;  // a safe margin
    Matrix basis(heights_.size(), most_steps);
    RealVector diagonal = RealVector::Zero(most_steps);
    RealVector beside = RealVector::Zero(most_steps);
    Vector next(heights_.size());
    for (Index i = 0; i < next.size(); ++i) next[i] = std::sin(static_cast<double>(i * i));
    next /= norm_of(next);
    for (Index steps = 1; steps <= most_steps; ++steps) {
      basis.col(steps - 1) = next;
      next = factors_.solve(times_mass(next));
      for (int pass = 0; pass < 2; ++pass) {  // Gram-Schmidt needs two to be accurate
        const Vector overlaps = basis.leftCols(steps).adjoint() * times_mass(next);
        next -= basis.leftCols(steps) * overlaps;
        diagonal[steps - 1] += overlaps[steps - 1].real();
      }
      beside[steps - 1] = norm_of(next);
      next /= beside[steps - 1];

      const std::vector<Vector> found =
          converged_ritz_vectors(diagonal.head(steps), beside.head(steps), 2 / eigenvalues.width());
      if (std::ssize(found) != count) continue;
      std::vector<FiniteElementMode> modes;
      modes.reserve(found.size());
      for (const Vector& ritz : found) modes.push_back(mode_of(basis.leftCols(steps) * ritz));
      std::ranges::sort(modes, {}, &FiniteElementMode::frequency);
      return modes;
    }
    throw Error("the Lanczos iteration of the finite elements did not converge");
  }

 private:
  struct Entries {
    std::vector<Eigen::Triplet<Complex, Index>> stiffness;
    std::vector<Eigen::Triplet<Complex, Index>> mass;
  };

  static void add_brick(const crystal::Crystal& crystal, Complex centre,
                        const std::vector<Complex>& outline, const LagrangeBasis& basis,
                        NodeNumbering& numbering, Entries& entries) {
    const std::vector<Contour> contours = ring_contours(crystal.rods[0]);
    const Index degree = basis.nodes.size() - 1;
    const Index sectors = std::ssize(outline);
    // The nodes form a polar grid, whose innermost circle is the single point at the centre.
    const Index around = sectors * degree;
    const Index outermost = (std::ssize(contours) - 1) * degree;
    std::vector<std::optional<NodeValue>> grid((outermost + 1) * around);
    std::vector<NodeValue> nodes((degree + 1) * (degree + 1));
    for (Index ring = 0; ring + 1 < std::ssize(contours); ++ring) {
      for (Index sector = 0; sector < sectors; ++sector) {
        const CurvedElement element{contours[ring], contours[ring + 1], outline[sector],
                                    outline[(sector + 1) % sectors]};
        for (Index n = 0; n < std::ssize(nodes); ++n) {
          const Index i = n / (degree + 1);
          const Index j = n % (degree + 1);
          const Index circle = ring * degree + i;
          std::optional<NodeValue>& node =
              grid[circle == 0 ? 0 : circle * around + (sector * degree + j) % around];
          if (!node) {
            const Complex point = centre + element.at(basis.nodes[i], basis.nodes[j]).position;
            node =
                circle == outermost ? numbering.on_outline(point) : numbering.inside_brick(point);
          }
          nodes[n] = *node;
        }
        add_element({crystal, element, basis}, nodes, entries);
      }
    }
  }

  /// Only the lower triangles of K and M are kept.
  static void add_element(const ElementIntegrals& integrals, const std::vector<NodeValue>& nodes,
                          Entries& entries) {
    for (Index j = 0; j < std::ssize(nodes); ++j) {
      for (Index i = 0; i < std::ssize(nodes); ++i) {
        const Complex factor = std::conj(nodes[i].factor) * nodes[j].factor;
        if (factor == 0.0 || nodes[i].unknown < nodes[j].unknown) continue;
        entries.stiffness.emplace_back(nodes[i].unknown, nodes[j].unknown,
                                       factor * integrals.stiffness(i, j));
        entries.mass.emplace_back(nodes[i].unknown, nodes[j].unknown,
                                  factor * integrals.mass(i, j));
      }
    }
  }

  /// The eigenvectors of the Lanczos matrix that have converged, and whose eigenvalues 1/(ω² − σ)
  /// exceed `least` in modulus. The last entry of `beside` is the norm of the next Lanczos vector.
  static std::vector<Vector> converged_ritz_vectors(const RealVector& diagonal,
                                                    const RealVector& beside, double least) {
    constexpr double kResidual = 1e-7;  // the error of an eigenvalue goes as its square
    const Index last = diagonal.size() - 1;
    const auto ritz = diagonalise_tridiagonal(diagonal, beside.head(last));
    std::vector<Vector> vectors;
    for (Index i = 0; i <= last; ++i) {
      const double residual = std::abs(beside[last] * ritz.eigenvectors()(last, i));
      if (std::abs(ritz.eigenvalues()[i]) > least && residual < kResidual * least)
        vectors.emplace_back(ritz.eigenvectors().col(i).cast<Complex>());
    }
    return vectors;
  }

  void factor(double eigenvalue) {
    factors_.factorize(Sparse(stiffness_ - eigenvalue * mass_));
    if (factors_.info() != Eigen::Success) throw Error("the finite elements met a zero pivot");
  }

  Vector times_mass(const Vector& x) const { return mass_.selfadjointView<Eigen::Lower>() * x; }
  double norm_of(const Vector& x) const { return std::sqrt(x.dot(times_mass(x)).real()); }

  /// For x†Mx = 1. The Rayleigh quotient x†Kx does not inherit the errors of the factorisation.
  FiniteElementMode mode_of(const Vector& x) const {
    const Vector times_stiffness = stiffness_.selfadjointView<Eigen::Lower>() * x;
    return {std::sqrt(std::abs(x.dot(times_stiffness))) / kTwoPi,
            times_mass(x).dot(x.cwiseProduct(heights_)).real()};
  }

  RealVector heights_;
  Sparse stiffness_;
  Sparse mass_;
  Eigen::SimplicialLDLT<Sparse> factors_;
};

}  // namespace

std::vector<FiniteElementMode> finite_element_strip(const crystal::Crystal& crystal, int rows,
                                                    double metal, double kx, Interval window,
                                                    int degree) {
  return DiscreteWaveEquation(crystal, {crystal, rows, metal}, {kx, 0}, degree).modes_in(window);
}

RealVector finite_element_bands(const crystal::Crystal& crystal, const Vec2& k, Index count,
                                int degree) {
  DiscreteWaveEquation equation(crystal, {crystal, 1, std::nullopt}, kTwoPi * k, degree);
  // Any window that holds enough bands will do. These numbers keep its end off the simple
  // fractions at which an empty lattice has its modes.
  double highest = 0.37;
  while (equation.modes_below(highest) < count) highest *= 1.3;
  const std::vector<FiniteElementMode> modes = equation.modes_in({0, highest});
  return RealVector::NullaryExpr(count, [&](Index n) { return modes[n].frequency; });
}

}  // namespace gyrowave::fixtures

#include "gyrowave/compat/full_wave.hpp"

#include <map>
#include "gyrowave/compat/element_chain.hpp"
#include "gyrowave/crystal/smoothing.hpp"
#include "gyrowave/model/wall.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

namespace {

/// The degree of the polynomials in an element.
constexpr Index kDegree = 5;

Index harmonics_for(const Lattice& lattice, double resolution) {
  return 2 * std::lround(resolution * lattice.vectors().col(0).norm()) + 1;
}
/// The number of elements in a row.
Index elements_for(const Lattice& lattice, double resolution) {
  // Nodes for each shortest wavelength. Polynomials need a few more than the 2 of a Fourier series.
  constexpr double kNodesPerWavelength = 2.5;
  constexpr Index kFewestElements = 2;
  return std::max<Index>(
      std::lround(kNodesPerWavelength * resolution * lattice.spacing(1) / kDegree),
      kFewestElements);
}

/// The matrix that takes even samples along a cell to the Fourier coefficients that can couple two
/// of the harmonics.
Matrix fourier_transform(Index harmonics, Index samples) {
  return Matrix::NullaryExpr(2 * harmonics - 1, samples, [&](Index g, Index i) {
    return phase(-kTwoPi * static_cast<double>((g + 1 - harmonics) * i) /
                 static_cast<double>(samples)) /
           static_cast<double>(samples);
  });
}

/// Multiplication by a sampled function, as a Toeplitz matrix that acts on the harmonics.
Matrix toeplitz(const Matrix& transform, const Vector& samples) {
  const Vector coefficients = transform * samples;
  const Index size = (coefficients.size() + 1) / 2;
  return Matrix::NullaryExpr(size, size,
                             [&](Index i, Index j) { return coefficients[size - 1 + i - j]; });
}

/// The rods near a point that belong to these rows. There are none in the rows beyond the walls.
std::vector<crystal::Rod> rods_near(const crystal::Crystal& crystal, Range rows, const Vec2& point,
                                    double radius) {
  std::vector<crystal::Rod> images;
  for (const crystal::Rod& rod : crystal.rods) {
    for (const crystal::Rod& image :
         crystal::Crystal{crystal.lattice, {rod}}.images_near(point, radius)) {
      if (rows.contains(std::lround(crystal.lattice.fraction(image.centre - rod.centre)[1])))
        images.push_back(image);
    }
  }
  return images;
}

/// The medium at even samples along one cell, at a height in units of a₂. The columns are the
/// material tensor's entries for ∂₁∂₁, ∂₁∂₂ and ∂₂∂₂, and the weight ε.
Matrix sample_line(const crystal::SmoothedCrystal& medium, const Lattice& lattice, double height,
                   Index samples) {
  // The smoothing overshoots at a sharp contrast, and the mass matrix must stay positive definite.
  constexpr double kLeastEpsilon = 0.02;
  const Eigen::Matrix2cd gradients = lattice.reciprocal() / kTwoPi;
  Matrix values(samples, 4);
  for (Index i = 0; i < samples; ++i) {
    const crystal::LocalMedium local = medium.at(
        lattice.position(Vec2(static_cast<double>(i) / static_cast<double>(samples), height)));
    const Eigen::Matrix2cd tensor = gradients.transpose() * local.tensor * gradients;
    values.row(i) << tensor(0, 0), tensor(0, 1), tensor(1, 1),
        std::max(local.weight, kLeastEpsilon);
  }
  return values;
}

}  // namespace

double FullWave::default_resolution(const crystal::Crystal& crystal) {
  // The number of shortest wavelengths across a cell, and within a rod's radius. The sharp surface
  // of a cylinder needs more than a smooth rod.
  constexpr double kPerCell = 8;
  constexpr double kPerSmoothRadius = 2;
  constexpr double kPerCylinderRadius = 3;
  double resolution = kPerCell / std::sqrt(crystal.lattice.area());
  for (const crystal::Rod& rod : crystal.rods)
    resolution = std::max(
        resolution,
        (rod.profile == crystal::Profile::kCylinder ? kPerCylinderRadius : kPerSmoothRadius) /
            rod.radius);
  return resolution;
}

double FullWave::bytes_for(const Lattice& lattice, Index half_width, double resolution) {
  // Rough counts. The distinct elements fill about five rows, and each has four dense matrices: its
  // three terms and their sum. Every element adds a joint to a band that is four blocks wide, and
  // its part of the eigensolver's vectors.
  constexpr double kDistinctRows = 5;
  constexpr double kMatricesPerElement = 4;
  constexpr double kBlocksInBand = 4;
  constexpr double kVectors = 60;
  const auto block = static_cast<double>(harmonics_for(lattice, resolution));
  const auto elements = static_cast<double>(elements_for(lattice, resolution));
  return sizeof(Complex) * elements * block *
         (kDistinctRows * block * kMatricesPerElement * (kDegree + 1) * (kDegree + 1) +
          static_cast<double>(2 * half_width + 1) * (kBlocksInBand * block + kVectors * kDegree));
}

FullWave::FullWave(const crystal::Crystal& crystal, Index half_width, double metal,
                   double resolution)
    : lobatto_(kDegree),
      harmonics_(harmonics_for(crystal.lattice, resolution)),
      elements_per_row_(elements_for(crystal.lattice, resolution)),
      bytes_(bytes_for(crystal.lattice, half_width, resolution)) {
  lattice_ = crystal.lattice;
  rows_ = {-half_width, half_width + 1};
  // A mode is resolved only if its wavelength in vacuum is several times the shortest one of the
  // basis. Higher frequencies cannot be asked for.
  constexpr double kLeastWavelengthRatio = 4;
  bounds_.real = {0, to_eigenvalue(resolution / kLeastWavelengthRatio)};
  const std::vector<Vec2> rods =
      crystal.rods.empty() ? std::vector<Vec2>{Vec2::Zero()} : crystal.rod_centres();
  const Interval outermost = model::outermost_rods(lattice_, rods, 1);
  const double beyond = static_cast<double>(half_width) + metal / lattice_.spacing(1);
  walls_ = {outermost.low - beyond, outermost.high + beyond};
  middle_ = outermost.middle();
  for (Index element = 0; element < elements_per_row_; ++element) {
    for (Index node = 1; node <= kDegree; ++node) {
      offsets_.insert(offsets_.end(), harmonics_,
                      (static_cast<double>(element) + lobatto_.points[node]) /
                              static_cast<double>(elements_per_row_) -
                          0.5);
    }
  }
  // A cylinder's surface is smoothed over this fraction of the shortest wavelength, so that the
  // basis can resolve it.
  constexpr double kEdgeWidth = 0.45;
  make_elements(crystal, outermost.width(), kEdgeWidth / resolution);
}

void FullWave::make_elements(const crystal::Crystal& crystal, double rods_width, double edge) {
  // How far a rod changes the medium noticeably: this many edge widths beyond a cylinder's surface,
  // and this many radii from the centre of a smooth rod, where its profile is below 1e-10.
  constexpr double kEdgeWidths = 5;
  constexpr double kSmoothRadii = 1.8;
  double reach = 0;
  for (const crystal::Rod& rod : crystal.rods)
    reach =
        std::max(reach, rod.profile == crystal::Profile::kCylinder ? rod.radius + kEdgeWidths * edge
                                                                   : kSmoothRadii * rod.radius);
  // Elements repeat from row to row, except near the walls. There the outermost row is stretched,
  // which also changes the next element, and the tails of the rods beyond the wall are absent.
  const double irregular_rows = std::max(reach / lattice_.spacing(1) + rods_width / 2 - 0.5, 1.0);
  const Index special =
      std::lround(std::ceil(irregular_rows * static_cast<double>(elements_per_row_))) + 1;
  const Index count = rows_.size() * elements_per_row_;
  std::map<Index, Index> known;
  for (Index index = 0; index < count; ++index) {
    const bool ordinary = index >= special && index < count - special;
    const auto [entry, fresh] =
        known.try_emplace(ordinary ? -1 - index % elements_per_row_ : index, std::ssize(distinct_));
    if (fresh) distinct_.push_back(make_element(crystal, index, edge));
    kinds_.push_back(entry->second);
  }
}

Interval FullWave::extent_of(Index row) const {
  const double centre = middle_ + static_cast<double>(row);
  return {row <= rows_.begin ? walls_.low : centre - 0.5,
          row >= rows_.end - 1 ? walls_.high : centre + 0.5};
}

FullWave::Element FullWave::make_element(const crystal::Crystal& crystal, Index index,
                                         double edge) const {
  const auto height_of = [&](Index element) {
    const Index row =
        std::clamp(rows_.begin + element / elements_per_row_, rows_.begin, rows_.end - 1);
    return extent_of(row).width() / static_cast<double>(elements_per_row_);
  };
  Element element{height_of(index), {}, {}};
  const double bottom = extent_of(rows_.begin + index / elements_per_row_).low +
                        static_cast<double>(index % elements_per_row_) * element.height;

  const double radius = lattice_.vectors().colwise().norm().dot(Vec2(0.5, element.height)) +
                        crystal::SmoothedCrystal::kEdgeExtent * edge;
  const crystal::SmoothedCrystal medium(
      crystal, crystal::Medium::kMagnetized, edge, edge,
      rods_near(crystal, rows_, lattice_.position(Vec2(0.5, bottom)), radius));

  // Twice the samples that the Fourier coefficients need, to keep aliasing small.
  constexpr Index kSamplesPerHarmonic = 4;
  const Index samples = kSamplesPerHarmonic * harmonics_;
  const Matrix transform = fourier_transform(harmonics_, samples);
  for (Index node = 0; node <= kDegree; ++node) {
    const Matrix values =
        sample_line(medium, lattice_, bottom + element.height * lobatto_.points[node], samples);
    // A node at an end of the element also has the mass from its neighbour.
    const double shared = node == 0         ? height_of(index - 1)
                          : node == kDegree ? height_of(index + 1)
                                            : 0;
    const HermitianEigen mass = eigh(lobatto_.weights[node] * (element.height + shared) *
                                     toeplitz(transform, values.col(3)));
    element.lines.push_back(
        {toeplitz(transform, values.col(0)), toeplitz(transform, values.col(1)),
         toeplitz(transform, values.col(2)),
         Matrix(mass.vectors * mass.values.cwiseSqrt().cwiseInverse().asDiagonal()) *
             mass.vectors.adjoint()});
  }
  element.terms = {element_matrix(element, 0, false), element_matrix(element, 0, true), {}};
  element.terms[2] = (element_matrix(element, 1, true) - element.terms[1]) / 2;
  return element;
}

RealVector FullWave::wave_numbers(double kx) const {
  const double most = kPi * static_cast<double>(harmonics_ - 1);
  return RealVector::LinSpaced(harmonics_, -most, most).array() + std::remainder(kx, kTwoPi);
}

// The weak form of docs/conventions.md (1), block by block between the nodes i and j. ∂₁ becomes i
// q for the wave numbers q of the harmonics, and ∂₂ the matrix d of the polynomials' slopes.
Matrix FullWave::element_matrix(const Element& element, double kx, bool derivative) const {
  const Index b = harmonics_;
  const RealVector q = wave_numbers(kx);
  const RealVector left = derivative ? RealVector::Ones(b) : q;
  const RealVector& w = lobatto_.weights;
  const RealMatrix& d = lobatto_.slopes;
  Matrix result(b * (kDegree + 1), b * (kDegree + 1));
  for (Index i = 0; i <= kDegree; ++i) {
    for (Index j = 0; j <= i; ++j) {
      const Line& row = element.lines[i];
      const Line& column = element.lines[j];
      Matrix block = -kI * w[i] * d(i, j) * Matrix(left.asDiagonal() * row.mixed) +
                     kI * w[j] * d(j, i) * Matrix(column.mixed.adjoint() * left.asDiagonal());
      for (Index n = 0; n <= kDegree && !derivative; ++n)
        block += w[n] * d(n, i) * d(n, j) / element.height * element.lines[n].across;
      if (i == j) {
        const Matrix along =
            w[i] * element.height * Matrix(left.asDiagonal() * row.along * q.asDiagonal());
        block += derivative ? Matrix(along + along.adjoint()) : along;
      }
      block = row.unscale * Matrix(block * column.unscale);
      result.block(j * b, i * b, b, b) = block.adjoint();
      result.block(i * b, j * b, b, b) = block;
    }
  }
  return result;
}

std::shared_ptr<const Structured> FullWave::chain(double kx, bool derivative) const {
  std::vector<Matrix> matrices;
  matrices.reserve(distinct_.size());
  const double k = std::remainder(kx, kTwoPi);
  for (const Element& element : distinct_) {
    const auto& [constant, linear, square] = element.terms;
    matrices.push_back(derivative ? Matrix(linear + 2 * k * square)
                                  : Matrix(constant + k * (linear + k * square)));
  }
  return std::make_shared<ElementChain>(std::move(matrices), kinds_, harmonics_,
                                        derivative ? 0 : parked());
}

Eigenproblem FullWave::problem(const parallel::Communicator& /*comm*/, double kx) const {
  return {Partition::whole(size()), {size(), 0, {}}, true, {}, chain(kx, false)};
}

// Hellmann-Feynman: dω²/dkx = ⟨mode|d(matrix)/dkx|mode⟩.
Vector FullWave::slopes(double kx, const Partition& /*partition*/,
                        const GeneralEigen& pairs) const {
  return pairs.vectors.conjugate()
      .cwiseProduct(chain(kx, true)->multiply(pairs.vectors))
      .colwise()
      .sum()
      .transpose();
}

RealMatrix FullWave::sample_heights() const {
  return RealMatrix::NullaryExpr(kSamples, rows_.size(), [&](Index j, Index row) {
    const Interval extent = extent_of(rows_.begin + row);
    return extent.low + extent.width() * static_cast<double>(j + 1) / kSamples;
  });
}

Matrix FullWave::profile(double kx, Index first_row, const Matrix& unknowns) const {
  const RealVector along = RealVector::LinSpaced(kSamples, -0.5, 0.5 - 1.0 / kSamples);
  const Matrix waves = RealMatrix(along * wave_numbers(kx).transpose()).unaryExpr(&phase) /
                       std::sqrt(lattice_.area());
  Matrix result(kSamples * kSamples, unknowns.cols());
  for (Index row = 0; row < unknowns.cols(); ++row) {
    for (Index j = 0; j < kSamples; ++j) {
      const Index local = ((j + 1) * elements_per_row_ - 1) / kSamples;
      const Element& element =
          distinct_[kinds_[(first_row - rows_.begin + row) * elements_per_row_ + local]];
      const RealVector shares = lobatto_.values(
          static_cast<double>((j + 1) * elements_per_row_) / kSamples - static_cast<double>(local));
      Vector line = Vector::Zero(harmonics_);
      for (Index node = 0; node <= kDegree; ++node) {
        const Index at = row * per_row() + (local * kDegree + node - 1) * harmonics_;
        if (at >= 0)
          line += shares[node] * Vector(element.lines[node].unscale *
                                        Eigen::Map<const Vector>(unknowns.data() + at, harmonics_));
      }
      result.col(row).segment(j * kSamples, kSamples) = waves * line;
    }
  }
  return result;
}

double full_wave_error(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                       double metal, double resolution, double kx, Interval window) {
  // The resolution rises by this factor. The finer strip has an error of its own, so the change is
  // multiplied by a safety factor.
  constexpr double kRefinement = 1.35;
  constexpr double kSafety = 2;
  // The window is widened by a tenth, so that both strips have the modes near its ends. It stays
  // above zero, which below marks a mode that was not found.
  constexpr Interval kWidening{0.9, 1.1};
  constexpr double kLowestFrequency = 1e-3;
  const Interval wider{std::max(kWidening.low * window.low, kLowestFrequency),
                       kWidening.high * window.high};
  const std::vector<Matrix> found = comm.map(2, [&](Index finer) {
    const FullWave narrow(crystal, 1, metal, (finer == 1 ? kRefinement : 1) * resolution);
    const std::vector<Mode> modes = solve_modes(narrow, kx, wider, {Profiles::kNone});
    // The two strips' modes are paired by their index in the whole spectrum.
    const Index below = eigenvalues_below(narrow.problem(parallel::Communicator::self(), kx),
                                          to_eigenvalue(wider.low));
    Matrix frequencies = Matrix::Zero(below + std::ssize(modes), 1);
    for (Index i = 0; i < std::ssize(modes); ++i) frequencies(below + i) = modes[i].frequency;
    return frequencies;
  });
  double change = 0;
  for (Index i = 0; i < std::min(found[0].size(), found[1].size()); ++i) {
    if (found[0](i) * found[1](i) != 0.0)
      change = std::max(change, std::abs(found[0](i) - found[1](i)));
  }
  return kSafety * change;
}

}  // namespace gyrowave::strip

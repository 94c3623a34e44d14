#include "gyrowave/modes/lattice/localisation.hpp"

namespace gyrowave::modes {

Localisation::Localisation(const evolve::Domain& domain, const evolve::Settings& settings)
    : domain_(domain),
      fractions_(2, domain.local_size()),
      near_edge_(RealVector::Zero(domain.local_size())) {
  // Resonance::edge_share's two lattice constants, and a little more for centres that are not
  // exact.
  constexpr double kEdgeDepth = 2.001;
  const evolve::Layout& layout = domain.layout();
  const model::LatticeModel& model = domain.model();
  const Lattice& lattice = model.lattice;
  const std::array walls{
      model::wall_positions(lattice, model.rods, 0, settings.half_length, {}),
      model::wall_positions(lattice, model.rods, 1, settings.half_width, settings.cut)};
  Index i = 0;
  evolve::for_each_site(domain.tile(), domain.orbitals(), [&](evolve::Site site) {
    const Vec2 at = lattice.fraction(model.position(site.cell, site.orbital));
    for (int axis = layout.periodic() ? 1 : 0; axis < 2; ++axis) {
      const double cells = std::min(at[axis] - walls[axis].low, walls[axis].high - at[axis]);
      if (cells * lattice.spacing(axis) <= kEdgeDepth) near_edge_[i] = 1;
    }
    fractions_.col(i++) = at;
  });

  const auto near =
      evolve::Amplitudes<double>::packed(near_edge_.data(), domain.tile(), domain.orbitals());
  evolve::for_each_site(layout.cells(), domain.orbitals(), [&](evolve::Site held) {
    if (!layout.is_within_walls(held) || layout.is_free(held)) return;
    const Vec2 r = model.position(held.cell, held.orbital);
    for (Index p = 0; p < domain.orbitals(); ++p) {
      for (const Cell cell : lattice.cells_near(r - model.centres[p], kEdgeDepth)) {
        if (domain.tile().contains(layout.home(cell))) near(layout.home(cell), p) = 1;
      }
    }
  });
}

Eigen::Matrix2Xd Localisation::positions(const RealVector& weights) const {
  // A weight that is even along the ring, to within this, has no mean; it is put at column 0.
  constexpr double kEven = 1e-6;
  Eigen::Matrix2Xd at = fractions_;
  if (domain_.layout().periodic()) {
    const auto period = static_cast<double>(domain_.tiling().whole().columns.size());
    Complex mean = 0;
    for (Index i = 0; i < at.cols(); ++i) mean += weights[i] * phase(kTwoPi * at(0, i) / period);
    domain_.comm().sum(std::span(&mean, 1));
    const double middle = std::abs(mean) > kEven ? period * std::arg(mean) / kTwoPi : 0;
    for (double& m : at.row(0)) m = middle + std::remainder(m - middle, period);
  }
  return domain_.model().lattice.vectors().lazyProduct(at);
}

Resonance Localisation::of(double frequency, const RealVector& weights) const {
  const parallel::Communicator& comm = domain_.comm();
  const Eigen::Matrix2Xd r = positions(weights);
  Vec2 centre = r.lazyProduct(weights);
  comm.sum(std::span(centre.data(), 2));

  const Index columns = domain_.tile().columns.size();
  const Index row_size = columns * domain_.orbitals();
  double squares = 0;  // of the cells' weights
  for (Index first = 0; first < weights.size(); first += row_size) {
    squares += Eigen::Map<const RealMatrix>(weights.data() + first, columns, domain_.orbitals())
                   .rowwise()
                   .sum()
                   .squaredNorm();
  }
  std::array sums{(r.colwise() - centre).colwise().squaredNorm().dot(weights), squares,
                  near_edge_.dot(weights)};
  comm.sum(sums);
  return {frequency, centre, std::sqrt(sums[0]), 1 / sums[1], sums[2]};
}

}  // namespace gyrowave::modes

#include "gyrowave/evolve/lattice/system.hpp"

#include <fmt/format.h>

#include <algorithm>
#include "gyrowave/model/bulk.hpp"

namespace gyrowave::evolve {

FrequencyBounds frequency_bounds(const model::LatticeModel& model, const Disorder& disorder) {
  constexpr Index kMeshPoints = 24;  // along each side of the zone, which is enough for an estimate
  // In a non-Hermitian model, modes at the walls may grow faster than any bulk mode. These are
  // safety margins for them.
  constexpr double kGrowthFactor = 1.5;
  constexpr double kExtraGrowth = 0.01;
  constexpr double kLeastEigenvalue = 1e-6;  // keeps ω above zero, since the steps go as 1/ω
  const model::BulkSolver bulk(model);
  double growth = 0;
  for (const Vec2& k : zone::Mesh{kMeshPoints}.points())
    growth = std::max(growth, bulk.eigenvalues(k).cwiseSqrt().imag().cwiseAbs().maxCoeff());
  if (!model.is_hermitian()) growth = kGrowthFactor * growth + kExtraGrowth;
  const double scale = 1 + disorder.strength;
  return {scale * std::sqrt(std::max(model::spectral_bounds(model).real.high, kLeastEigenvalue)),
          scale * growth};
}

System::System(const Domain& domain, const std::vector<Source>& sources)
    : domain_(domain), operator_(domain) {
  if (domain.layout().disorder().strength > 0) {
    stiffness_.reserve(domain.local_size());
    for_each_site(domain.tile(), domain.orbitals(),
                  [&](Site site) { stiffness_.push_back(domain.layout().stiffness(site)); });
  }
  for (const Source& source : sources) {
    std::vector<Site> sites =
        domain.layout().sites_at(source.at, fmt::format("evolve.source[{}].at", sources_.size()));
    std::erase_if(sites, [&](Site site) { return !domain.tile().contains(site.cell); });
    sources_.push_back({source, sites});
  }
}

parallel::VecHandle System::make_state() const {
  const Index total = 2 * domain_.tiling().whole().cells() * domain_.orbitals();
  const PetscInt global = parallel::petsc_size(total);
  parallel::VecHandle state;
  parallel::check(VecCreateMPI(domain_.comm().raw(), parallel::petsc_size(2 * domain_.local_size()),
                               global, state.out()));
  return state;
}

ConstView System::stiffness() const {
  stiffness_pairs_.reserve(stiffness_.size());
  for (std::size_t i = stiffness_pairs_.size(); i < stiffness_.size(); ++i)
    stiffness_pairs_.emplace_back(stiffness_[i], stiffness_[i]);
  return ConstView::packed(stiffness_.empty() ? nullptr : stiffness_pairs_.data(), domain_.tile(),
                           domain_.orbitals());
}

void System::derivative(double t, std::span<const Complex> state, std::span<Complex> rate) {
  if (!padded_) padded_ = domain_.make_field();
  const View acceleration = domain_.half(rate, 1);
  copy(domain_.half(state, 0), padded_->view(), domain_.tile());
  operator_.apply(*padded_, acceleration);
  std::ranges::copy(state.subspan(domain_.local_size()), rate.begin());
  for (const auto& [source, sites] : sources_) {
    for (const Site site : sites) acceleration(site.cell, site.orbital) += source.drive(t);
  }
  for (std::size_t i = 0; i < stiffness_.size(); ++i) acceleration.data[i] *= stiffness_[i];

  const Damping& damping = domain_.layout().damping();
  if (damping.largest() == 0) return;
  const Rectangle& whole = domain_.tiling().whole();
  const ConstView velocity = domain_.half(state, 1);
  for_each_site(domain_.tile(), domain_.orbitals(), [&](Site site) {
    const double gamma =
        std::max(damping.at(0, site.cell.m, whole.columns), damping.at(1, site.cell.n, whole.rows));
    acceleration(site.cell, site.orbital) -= gamma * velocity(site.cell, site.orbital);
  });
}

double System::energy(std::span<const Complex> state) {
  const Index size = domain_.local_size();
  std::vector<Complex> force(size);
  const Field a = domain_.make_field();
  copy(domain_.half(state, 0), a.view(), domain_.tile());
  operator_.apply(a, View::packed(force.data(), domain_.tile(), domain_.orbitals()));
  long double sum = 0;
  for (Index i = 0; i < size; ++i) {
    sum += std::norm(state[size + i]) / (stiffness_.empty() ? 1 : stiffness_[i]) -
           (std::conj(state[i]) * force[i]).real();
  }
  return domain_.comm().sum(static_cast<double>(sum)) / 2;
}

}  // namespace gyrowave::evolve

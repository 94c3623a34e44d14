#include "gyrowave/evolve/system.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gyrowave::evolve {

System::System(const Domain& domain, const std::vector<Source>& sources)
    : domain_(domain), operator_(domain), padded_(domain.make_field()) {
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

void System::derivative(double t, std::span<const Complex> state, std::span<Complex> rate) {
  const View acceleration = domain_.half(rate, 1);
  copy(domain_.half(state, 0), padded_.view(), domain_.tile());
  operator_.apply(padded_, acceleration);
  std::ranges::copy(state.subspan(domain_.local_size()), rate.begin());
  for (const auto& [source, sites] : sources_) {
    for (const Site site : sites) acceleration(site.cell, site.orbital) += source.drive(t);
  }
}

double System::energy(std::span<const Complex> state) {
  const Index size = domain_.local_size();
  Vector force(size);
  copy(domain_.half(state, 0), padded_.view(), domain_.tile());
  operator_.apply(padded_, View::packed(force.data(), domain_.tile(), domain_.orbitals()));
  const Eigen::Map<const Vector> both(state.data(), 2 * size);
  return domain_.comm().sum(both.tail(size).squaredNorm() - both.head(size).dot(force).real()) / 2;
}

}  // namespace gyrowave::evolve

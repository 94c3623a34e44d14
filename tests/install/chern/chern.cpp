#include <gyrowave/bands/solver_cache.hpp>
#include <gyrowave/parallel/session.hpp>
#include <iostream>

int main() {
  using namespace gyrowave;
  const parallel::Session session;
  const auto world = parallel::Communicator::world();
  const crystal::Rod rod{.radius = 0.11, .material = {.epsilon = 15, .mu = 14, .kappa = 12.4}};
  Reporter silent;
  bands::SolverCache solvers(world, {Lattice({1, 0}, {0, 1}), {rod}}, {}, silent);
  for (const auto& chern : solvers.survey(crystal::Medium::kMagnetized, 4, 12).chern()) {
    if (world.is_root()) std::cout << (chern ? std::to_string(*chern) : "none") << '\n';
  }
}

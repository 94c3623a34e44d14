// A program as it was written against release 0.1: a membrane's strip, and a driven piece of it.
#include <gyrowave/evolve/evolve.hpp>
#include <gyrowave/parallel/session.hpp>
#include <gyrowave/strip/strip.hpp>
#include <iostream>

int main() {
  using namespace gyrowave;
  const parallel::Session session;
  const auto world = parallel::Communicator::world();
  model::LatticeModel membrane{Lattice(), {Vec2::Zero()}, {Vec2::Zero()}, {}};
  membrane.hoppings[{}] = Matrix::Constant(1, 1, 4);
  for (const Cell hop : {Cell{1, 0}, {-1, 0}, {0, 1}, {0, -1}})
    membrane.hoppings[hop] = Matrix::Constant(1, 1, -1);
  Reporter silent;
  io::Journal journal(world, "checkpoints", "run", {});

  strip::Settings narrow;
  narrow.half_width = 1;
  narrow.kx = {0};
  io::File strip_file = io::File::create(world, "strip.h5");
  const strip::Strip modes =
      strip::run(membrane, {}, narrow, journal, parallel::StopRule(), strip_file, silent);
  const strip::BandOperator matrix = strip::Geometry(membrane, 1, {}).matrix(0);

  evolve::Settings driven;
  driven.half_length = driven.half_width = 2;
  driven.until = 1;
  driven.snapshots = {1};
  driven.field_samples = 0;
  driven.sources = {{Vec2::Zero(), 0.3, 1}};
  io::File waves_file = io::File::create(world, "evolve.h5");
  evolve::run(membrane, {}, driven, journal, parallel::StopRule(), waves_file, silent);
  std::cout << matrix.size << ' ' << modes.modes.at(0).frequency << ' '
            << waves_file.shape("amplitude").at(0) << '\n';
}

#include "support/fixtures.hpp"

#include <cstdlib>
#include <limits>

#include "gyrowave/core/error.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/model/bulk.hpp"

namespace gyrowave::fixtures {

Reporter& silent() {
  static Reporter reporter;
  return reporter;
}

crystal::Crystal paper_crystal() { return {Lattice(), {{Vec2::Zero(), 0.11, {15, 14, 12.4}}}}; }

crystal::Crystal quick_crystal(const Lattice& lattice) {
  return {lattice, {{Vec2::Zero(), 0.2, {9, 3, 2}}}};
}

bands::SolverCache& paper_solvers() {
  static bands::SolverCache solvers(self(), paper_crystal(), std::nullopt, silent());
  return solvers;
}

model::Settings paper_settings(double reach) {
  model::Settings settings;
  settings.method = model::Method::kPerturbative;
  settings.reach = reach;
  return settings;
}

const model::Model& paper_model() {
  static const model::Model built =
      model::build(self(), paper_solvers(), paper_settings(), silent());
  return built;
}

const model::Model& stable_model(Index orbitals, double reach) {
  static std::map<std::pair<Index, double>, model::Model> built;
  const std::pair key{orbitals, reach};
  if (!built.contains(key)) {
    model::Settings settings;
    settings.orbitals = orbitals;
    settings.reach = reach;
    built[key] = model::build(self(), paper_solvers(), settings, silent());
  }
  return built.at(key);
}

model::LatticeModel chern_insulator(double mass) {
  const auto block = [](Complex a, Complex b, Complex c, Complex d) {
    return Matrix((Matrix(2, 2) << a, b, c, d).finished());
  };
  const Matrix along_x = block(0.5, -0.5 * kI, -0.5 * kI, -0.5);
  const Matrix along_y = block(0.5, -0.5, 0.5, -0.5);
  return {Lattice(),
          {Vec2::Zero(), Vec2::Zero()},
          {Vec2::Zero()},
          {{{0, 0}, block(8 + mass, 0, 0, 8 - mass)},
           {{1, 0}, along_x},
           {{-1, 0}, along_x.adjoint()},
           {{0, 1}, along_y},
           {{0, -1}, along_y.adjoint()}}};
}

model::LatticeModel membrane(double offset) {
  model::LatticeModel model{Lattice(), {Vec2::Zero()}, {Vec2::Zero()}, {}};
  model.hoppings = model::hopping_pattern(model.lattice, model.centres, 1);
  for (auto& [cell, block] : model.hoppings) block *= cell == Cell{} ? 4 + offset : -1;
  return model;
}

model::LatticeModel random_model(int seed, Index orbitals, double reach, bool hermitian) {
  model::LatticeModel model{Lattice({1, 0}, {0.3, 0.9}), {Vec2::Zero()}, {Vec2::Zero()}, {}};
  for (const Complex z : Vector(random_matrix(seed, orbitals - 1, 1))) {
    model.centres.push_back(model.lattice.position(Vec2(z.real(), z.imag())));
  }
  model::Hoppings raw = model::hopping_pattern(model.lattice, model.centres, reach);
  int draw = 1000 * seed;
  for (auto& [cell, block] : raw)
    block = block.cwiseProduct(random_matrix(++draw, orbitals, orbitals));
  for (const auto& [cell, block] : raw) {
    model.hoppings[cell] = block + (hermitian ? 1.0 : 0.95) * raw.at(-cell).adjoint();
  }
  model.hoppings[{}].diagonal().array() += 1 - model::spectral_bounds(model).real.low;
  return model;
}

wannier::Functions gaussian_functions(const model::LatticeModel& model, double width) {
  wannier::Functions functions{2, {}};
  for (const Vec2& centre : model.centres) {
    functions.values.emplace_back(
        Matrix::NullaryExpr(functions.points(), functions.points(), [&](Index i, Index j) {
          const Vec2 fraction = Cell{i, j}.vec() / wannier::Functions::kSamples - Vec2(2.5, 2.5);
          return Complex(std::exp(-(model.lattice.position(fraction) - centre).squaredNorm() /
                                  (2 * width * width)));
        }));
  }
  return functions;
}

Scratch::Scratch(const parallel::Communicator& comm) : comm_(comm) {
  std::string name = std::filesystem::temp_directory_path() / "gyrowave test XXXXXX";
  comm_.on_root([&] {
    if (mkdtemp(name.data()) == nullptr) throw Error("cannot make " + name);
  });
  comm_.broadcast(name);
  path_ = name;
}

Scratch::~Scratch() {
  comm_.barrier();
  std::error_code ignored;
  if (comm_.is_root()) std::filesystem::remove_all(path_, ignored);
}

}  // namespace gyrowave::fixtures

// Crystals, models and folders that the tests and the benchmark share.
#pragma once

#include <filesystem>

#include "gyrowave/model/model.hpp"
#include "support/numbers.hpp"

namespace gyrowave::fixtures {

inline parallel::Communicator world() { return parallel::Communicator::world(); }
inline parallel::Communicator self() { return parallel::Communicator::self(); }
Reporter& silent();

struct Warnings final : Reporter {
  std::string text;
  void warn(const std::string& warning) override { text += warning + "\n"; }
};

crystal::Crystal paper_crystal();
/// Fat rods, which need few plane waves.
crystal::Crystal quick_crystal(const Lattice& lattice = {});
/// The solvers of the paper's crystal, on this rank alone.
bands::SolverCache& paper_solvers();
model::Settings paper_settings(double reach = 1);
/// A stable model of the paper's crystal, built once.
const model::Model& stable_model(Index orbitals = 4, double reach = 2);
/// The paper's model at s = 1, built once.
const model::Model& paper_model();

/// Qi, Wu and Zhang's Chern insulator plus 8: ω² = 8 ± |(sin kx, sin ky, mass + cos kx + cos ky)|.
model::LatticeModel chern_insulator(double mass);
/// One orbital with ω² = 4 − 2 cos kx − 2 cos ky + offset.
model::LatticeModel membrane(double offset);
/// Seeded random centres and hoppings on an oblique lattice, with a spectrum to the right of zero.
model::LatticeModel random_model(int seed, Index orbitals, double reach, bool hermitian);
/// A Gaussian of this width at each of the model's centres.
wannier::Functions gaussian_functions(const model::LatticeModel& model, double width);

/// A new folder that the ranks share. It is removed at the end. Both are collective.
class Scratch {
 public:
  explicit Scratch(const parallel::Communicator& comm = world());
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  parallel::Communicator comm_;
  std::filesystem::path path_;
};

}  // namespace gyrowave::fixtures

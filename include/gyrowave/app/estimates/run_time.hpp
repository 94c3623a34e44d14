// How long a case will take, from operation counts. It is meant to be right within a factor of 3.
#pragma once

#include "gyrowave/app/case/case.hpp"
#include "gyrowave/evolve/integrators/cost.hpp"

namespace gyrowave::app {

/// In seconds on the reference core of evolve/integrators/cost.hpp.
struct StageTime {
  std::string stage;
  double shared = 0;      ///< work that is divided among the ranks
  double most_ranks = 1;  ///< that it can use
  double serial = 0;      ///< work that is not

  double on(int ranks) const { return serial + shared / std::min<double>(ranks, most_ranks); }
};

/// An estimate for each stage. `model`, in the cell that the walls follow, may be null.
std::vector<StageTime> estimate_time(const Case& input, const model::LatticeModel* model);
/// The same for one stage of the case.
StageTime estimate_time(const Case& input, const model::LatticeModel* model,
                        const std::string& stage);

/// How many times slower this core is than the reference, in the stencil (`evolve`) or else in
/// dense algebra. It is measured once, in a few hundredths of a second.
double slowness(const std::string& stage);

/// About how many modes the strip has at a kx. Without a model, a window is taken to lie in a gap.
double modes_at_each_kx(const Case& input, const model::LatticeModel* model);
/// That of the model, or a guess if it is null.
evolve::ModelSize model_size(const Case& input, const model::LatticeModel* model, double omega);

/// A time to one digit, such as "20 s" or "3 h".
std::string format_order(double seconds);

}  // namespace gyrowave::app

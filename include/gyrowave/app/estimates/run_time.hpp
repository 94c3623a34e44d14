// How long a case will take, from operation counts. It is meant to be right within a factor of 3.
#pragma once

#include "gyrowave/app/case/case.hpp"
#include "gyrowave/evolve/integrators/cost.hpp"

namespace gyrowave::app {

/// The estimated time of one stage, in seconds on the reference core, which is about as fast as a 2
/// GHz Xeon; see evolve/integrators/cost.hpp.
struct StageTime {
  std::string stage;
  double shared = 0;      ///< work that is divided among the ranks
  double most_ranks = 1;  ///< the most ranks that can share it
  double serial = 0;      ///< work that more ranks do not shorten

  double on(int ranks) const { return serial + shared / std::min<double>(ranks, most_ranks); }
};

/// An estimate for each stage of the case. `model` is the result of walled_model, or null.
std::vector<StageTime> estimate_time(const Case& input, const model::LatticeModel* model);
/// The same for one stage of the case.
StageTime estimate_time(const Case& input, const model::LatticeModel* model,
                        const std::string& stage);

/// How many times slower this core is than the reference core. For the stage "evolve" the test
/// applies hoppings to a field, and for any other it solves a dense eigenproblem. It is measured
/// once, in a few hundredths of a second.
double slowness(const std::string& stage);

/// The usual size of the reduced basis for this many bands. It grows with the number of modes that
/// are solved at each of its k-points, which is a few more than the bands.
double usual_basis_size(Index bands);

/// About how many modes the strip has at a kx. Without a model, a window is taken to lie in a gap.
double modes_at_each_kx(const Case& input, const model::LatticeModel* model);
/// The size of the model, for estimating an evolution's cost; guessed from the settings if `model`
/// is null. `omega` is its highest ω.
evolve::ModelSize model_size(const Case& input, const model::LatticeModel* model, double omega);

/// A time rounded to one significant digit, such as "20 s" or "3 h".
std::string format_order(double seconds);

}  // namespace gyrowave::app

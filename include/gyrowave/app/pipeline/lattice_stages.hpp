// The stages that rest on a lattice model: the model itself, its walls, its strip and its
// evolution.
#pragma once

#include "gyrowave/app/pipeline/stage_runner.hpp"
#include "gyrowave/model/storage.hpp"

namespace gyrowave::app {

/// Every method is collective.
class LatticeStages {
 public:
  /// It refers to all its arguments. It completes the case with the number of orbitals and the cut
  /// of the walls, as it finds them.
  LatticeStages(const parallel::Communicator& comm, Case& input, bands::SolverCache& solvers,
                StageRunner& runner, Console& console)
      : comm_(comm), input_(input), solvers_(solvers), runner_(runner), console_(console) {}

  /// Throws InputError, before any result is written, for what can be refused by then. It builds
  /// the model for that if the case is in doubt, or if earlier results or a long sweep are at
  /// stake.
  void refuse_early();
  /// `survey` is that of an imported model, if the bands stage has made one.
  void run(const std::optional<zone::Survey>& survey);

  /// The model in the cell that the walls follow; null while it is not known.
  const model::LatticeModel* model() const { return walled_ ? &*walled_ : nullptr; }

 private:
  /// A model that was built ahead of its stage, with what that stage must report.
  struct EarlyModel {
    model::Model model;
    std::vector<std::string> warnings;
    double seconds = 0;
  };

  void adopt(const model::LatticeModel& walled);
  model::Model compute_model(const std::optional<zone::Survey>& survey);
  model::StoredModel run_model(const std::optional<zone::Survey>& survey);
  void run_wall(model::StoredModel& stored);
  void run_strip(const model::StoredModel& stored, const strip::Settings& settings);
  void run_evolve(const model::StoredModel& stored, const evolve::Settings& settings);

  parallel::Communicator comm_;
  Case& input_;
  bands::SolverCache& solvers_;
  StageRunner& runner_;
  Console& console_;
  std::optional<EarlyModel> early_;
  std::optional<model::LatticeModel> walled_;
  Inputs inputs_;  // what the next stage takes from those before it
};

}  // namespace gyrowave::app

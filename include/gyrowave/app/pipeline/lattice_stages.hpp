// The stages that use a lattice model: model, wall, strip, modes and evolve.
#pragma once

#include "gyrowave/app/pipeline/stage_runner.hpp"
#include "gyrowave/model/storage.hpp"

namespace gyrowave::app {

/// Every method is collective.
class LatticeStages {
 public:
  /// It keeps references to its arguments. It writes the number of orbitals and the cut of the
  /// walls into `input`, once the stages have determined them.
  LatticeStages(const parallel::Communicator& comm, Case& input, bands::SolverCache& solvers,
                StageRunner& runner, Console& console)
      : comm_(comm), input_(input), solvers_(solvers), runner_(runner), console_(console) {}

  /// Makes all the checks that are possible before any result is written, and throws InputError if
  /// one fails. It builds the model for them if needs_model_to_judge says so. It also does if a
  /// later refusal would be costly: after a sweep, or after an earlier model has been overwritten.
  void refuse_early();
  /// Runs the stages. `survey` has the gaps and Chern numbers of an imported model, if the bands
  /// stage has just computed them.
  void run(const std::optional<zone::Survey>& survey);

  /// The model as converted by walled_model; null while it is not known.
  const model::LatticeModel* model() const { return walled_ ? &*walled_ : nullptr; }

 private:
  /// A model that refuse_early built, with the warnings and the time that the model stage must
  /// report.
  struct EarlyModel {
    model::Model model;
    std::vector<std::string> warnings;
    double seconds = 0;
  };

  void set_and_check_model(const model::LatticeModel& walled);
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
  std::optional<model::Cut> wall_cut_;  // once the wall stage has chosen it
  Inputs inputs_;  // identifies the model and the wall that later stages are computed from
};

}  // namespace gyrowave::app

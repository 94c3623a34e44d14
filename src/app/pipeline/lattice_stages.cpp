#include "gyrowave/app/pipeline/lattice_stages.hpp"

#include "gyrowave/app/case/advice.hpp"
#include "gyrowave/app/case/preflight.hpp"
#include "gyrowave/app/estimates/memory.hpp"
#include "gyrowave/app/pipeline/evolve_outline.hpp"
#include "gyrowave/app/pipeline/exports.hpp"
#include "gyrowave/app/pipeline/modes_stage.hpp"
#include "gyrowave/app/pipeline/provenance.hpp"
#include "gyrowave/app/pipeline/stage_settings.hpp"
#include "gyrowave/evolve/lattice/snapshot.hpp"
#include "gyrowave/evolve/storage/view.hpp"
#include "gyrowave/io/checksum.hpp"
#include "gyrowave/model/bulk.hpp"
#include "gyrowave/wall/storage.hpp"

namespace gyrowave::app {

void LatticeStages::refuse_early() {
  if (input_.imported) {
    set_and_check_model(walled_model(input_, *input_.imported));
  } else if (input_.model && runner_.folder().finished("model", runner_.settings_of("model"))) {
    set_and_check_model(walled_model(input_, model::read(runner_.open("model")).lattice_model));
  }
  runner_.require_room(model());
  if (!input_.model || walled_) return;

  Reporter quiet;
  const bool late_refusal_is_costly =
      input_.evolve && (runner_.folder().has("model") || input_.resolved.contains("sweep"));
  if (!late_refusal_is_costly && !needs_model_to_judge(input_, quiet)) return;
  console_.say("building the model first, to judge the case against it");
  const double start = MPI_Wtime();
  explaining_memory(comm_, input_, "model", [&] {
    early_ = {model::build(comm_, solvers_, *input_.model, console_), console_.take_warnings(),
              MPI_Wtime() - start};
  });
  set_and_check_model(walled_model(input_, early_->model.lattice_model));
}

// Makes this the case's model, and checks the case against it. Warnings are dropped here: the stage
// that they concern repeats the check, and stores them with its result.
void LatticeStages::set_and_check_model(const model::LatticeModel& walled) {
  Reporter quiet;
  walled_ = walled;
  input_.model->orbitals = walled.orbitals();
  check_with_model(comm_, input_, walled, quiet);
  if (input_.model->choose_orbitals) require_memory(comm_, input_);
}

void LatticeStages::run(const std::optional<zone::Survey>& survey) {
  model::StoredModel stored = run_model(survey);
  inputs_.add_model(stored.lattice_model, io::has_checksums(runner_.open("model")));
  if (input_.edge) {
    stored.functions = input_.edge->convert(stored.lattice_model, stored.functions);
    stored.lattice_model = input_.edge->convert(stored.lattice_model);
  }
  if (!walled_) set_and_check_model(stored.lattice_model);
  if (input_.calibrates()) run_wall(stored);
  if (input_.strip && !input_.strip->maxwell) run_strip(stored, *input_.strip);
  if (input_.modes && !input_.device)
    run_lattice_modes(input_, stored, wall_cut_, inputs_, runner_);
  if (!input_.evolve) return;
  input_.evolve->stable = runner_.summary().at("model").at("stable");
  run_evolve(stored, *input_.evolve);
}

model::Model LatticeStages::compute_model(const std::optional<zone::Survey>& survey) {
  if (early_) {
    console_.restore_warnings(early_->warnings);
    return std::move(early_->model);
  }
  if (!input_.imported) return model::build(comm_, solvers_, *input_.model, console_);

  const Index mesh = input_.model->mesh;
  if (survey && survey->mesh.size == mesh) {
    zone::Survey without_loops = *survey;
    without_loops.wilson.reset();
    return model::adopt(comm_, *input_.imported, std::move(without_loops));
  }
  const model::BulkSolver bulk(*input_.imported);
  return model::adopt(comm_, *input_.imported,
                      model_needs_flux(input_)
                          ? zone::survey_zone(comm_, bulk, mesh, bulk.bands(), console_)
                          : zone::survey_gaps(comm_, bulk, mesh, bulk.bands()));
}

model::StoredModel LatticeStages::run_model(const std::optional<zone::Survey>& survey) {
  const Exports exports(comm_, input_, runner_.folder().path());
  const auto work = [&] {
    model::Model result = compute_model(survey);
    exports.write_problems(result);
    return result_of(std::move(result));
  };
  runner_.run("model", {}, work, early_ ? std::optional(early_->seconds) : std::nullopt);
  early_.reset();
  // Later stages take the model from its file, whether it is new or reused.
  model::StoredModel stored = model::read(runner_.open("model"));
  compare_with_crystal(stored.gaps, runner_.summary().at("model"));
  exports.write_model(stored.lattice_model);
  return stored;
}

void LatticeStages::run_wall(model::StoredModel& stored) {
  runner_.run("wall", inputs_, [&] {
    // The wall may be fitted only in a gap that the crystal has too, and if model.gap is set, only
    // in that one.
    std::vector<model::TopologicalGap> gaps = stored.gaps;
    std::erase_if(gaps, [named = input_.model->gap](const model::TopologicalGap& gap) {
      return !gap.in_crystal().value_or(true) || (named && !gap.range.contains(*named));
    });
    return result_of(wall::calibrate(comm_, input_.walled_crystal(), stored.lattice_model, gaps,
                                     stored.trusted.value_or(Interval()).high, *input_.metal,
                                     console_));
  });
  const io::File file = runner_.open("wall");
  const wall::Walls walls = wall::read(file);
  inputs_.add_wall(walls.scalings, io::has_checksums(file));
  stored.lattice_model.walls = walls.scalings;
  wall_cut_ = walls.cut;
  if (input_.strip && !input_.strip->maxwell) input_.strip->cut = walls.cut;
  if (input_.evolve) input_.evolve->cut = walls.cut;
  set_and_check_model(stored.lattice_model);
}

void LatticeStages::run_strip(const model::StoredModel& stored, const strip::Settings& settings) {
  const auto work = [&](const job::Job& job) {
    if (!input_.imported) advise(stored, settings, console_);
    // The census compares edge modes with a Chern number, so it skips a gap that has none.
    std::vector<model::TopologicalGap> gaps = stored.gaps;
    std::erase_if(gaps, [](const model::TopologicalGap& gap) { return !gap.chern_known; });
    return result_of(strip::compute(stored.lattice_model, gaps, settings, job), settings);
  };
  runner_.run_resumable("strip", inputs_, model(), work, strip::tidy);
}

void LatticeStages::run_evolve(const model::StoredModel& stored, const evolve::Settings& settings) {
  const auto work = [&](const job::Job& job) -> StageResult {
    advise(stored, settings, console_);
    check_with_model(comm_, input_, stored.lattice_model, console_);
    write_evolve_outline(
        input_, runner_, job.journal,
        evolve::snapshot_grid(evolve::Layout(stored.lattice_model, settings), settings), settings);
    evolve::SolvedEvolution result =
        evolve::compute(stored.lattice_model, stored.functions, settings, job);
    Json summary = summarise(result, settings);
    return {std::move(summary),
            [kept = std::move(result)](io::File& file) { evolve::move_into(file, kept); }};
  };
  runner_.run_resumable("evolve", inputs_, model(), work, evolve::tidy);
  runner_.folder().write_text("evolve.xdmf", evolve::xdmf_text(runner_.open("evolve")));
}

}  // namespace gyrowave::app

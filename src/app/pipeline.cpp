#include "gyrowave/app/pipeline.hpp"

#include <fmt/core.h>

#include "gyrowave/app/advice.hpp"
#include "gyrowave/app/audit.hpp"
#include "gyrowave/app/exports.hpp"
#include "gyrowave/app/memory.hpp"
#include "gyrowave/app/preflight.hpp"
#include "gyrowave/app/result_folder.hpp"
#include "gyrowave/app/run_time.hpp"
#include "gyrowave/app/settings_text.hpp"
#include "gyrowave/app/stage_settings.hpp"
#include "gyrowave/app/summary.hpp"
#include "gyrowave/app/sweep.hpp"
#include "gyrowave/evolve/view.hpp"
#include "gyrowave/io/checksum.hpp"
#include "gyrowave/model/bulk.hpp"
#include "gyrowave/model/storage.hpp"
#include "gyrowave/wall/calibration.hpp"
#include "gyrowave/wall/storage.hpp"

namespace gyrowave::app {
namespace {

class Pipeline {
 public:
  Pipeline(const parallel::Communicator& comm, const Case& input, const RunOptions& options,
           Console& console)
      : comm_(comm),
        input_(input),
        options_(options),
        console_(console),
        folder_(comm, options.folder, console),
        solvers_(comm, input.crystal, input.demand.cutoff, console, input.demand.tolerance) {}

  Json run() {
    const parallel::InterruptScope scope(parallel::InterruptScope::Patience::kBrief);
    console_.take_warnings();
    refuse_early();
    if (input_.bands) run_bands(*input_.bands);
    if (input_.resolved.contains("sweep"))
      stage("sweep", {}, [&](io::File& file) { return run_sweep(comm_, input_, file, console_); });
    if (input_.model) run_on_lattice();
    if (input_.strip && input_.strip->maxwell) run_full_wave(*input_.strip);
    return shown_summary();
  }

 private:
  /// A model that was built ahead of its stage, with what that stage must report.
  struct EarlyModel {
    model::Model model;
    std::vector<std::string> warnings;
    double seconds = 0;
  };

  /// Refuses what it can before any result is written. To spare earlier results or a long sweep, or
  /// to settle a doubt, it builds the model first.
  void refuse_early() {
    Reporter quiet;
    if (input_.imported) {
      adopt(walled_model(input_, *input_.imported));
    } else if (input_.model && folder_.finished("model", settings_of("model"))) {
      adopt(walled_model(
          input_, model::read(io::File::open(comm_, folder_.file_of("model"))).lattice_model));
    }
    require_room(stages_of(input_));
    if (!input_.model || lattice_) return;
    const bool much_at_stake =
        input_.evolve && (folder_.has("model") || input_.resolved.contains("sweep"));
    if (!much_at_stake && !needs_model_to_judge(input_, quiet)) return;
    console_.say("building the model first, to judge the case against it");
    const double start = MPI_Wtime();
    explaining_memory(comm_, input_, "model", [&] {
      early_ = {model::build(comm_, solvers_, *input_.model, console_), console_.take_warnings(),
                MPI_Wtime() - start};
    });
    adopt(walled_model(input_, early_->model.lattice_model));
  }

  /// Takes this as the case's model, and judges the case against it. The warnings come later, with
  /// the stage that stores them.
  void adopt(const model::LatticeModel& model) {
    Reporter quiet;
    lattice_ = model;
    input_.model->orbitals = model.orbitals();
    check_with_model(comm_, input_, model, quiet);
    if (input_.model->choose_orbitals) require_memory(comm_, input_);
  }

  /// Throws InputError unless the disk has room for those of the stages that are not finished, or
  /// for all of them if they are `redone`.
  void require_room(const std::vector<std::string>& stages, bool redone = false) const {
    std::vector<std::pair<StageDisk, StageOnDisk>> pending;
    for (const std::string& name : stages) {
      const Json settings = settings_of(name);
      if (!redone && folder_.has(name, settings)) continue;
      pending.emplace_back(estimate_disk(input_, known_model(), name, false),
                           folder_.bytes_of(name, run_name(name, settings)));
    }
    require_disk(pending, folder_.free_bytes());
  }

  void run_on_lattice() {
    model::StoredModel stored = run_model(*input_.model);
    inputs_.add_model(stored.lattice_model, has_checksums("model"));
    if (input_.edge) {
      stored.functions = input_.edge->convert(stored.lattice_model, stored.functions);
      stored.lattice_model = input_.edge->convert(stored.lattice_model);
    }
    if (!lattice_) adopt(stored.lattice_model);
    if (input_.calibrates()) {
      const wall::Walls walls = run_wall(stored);
      inputs_.add_wall(walls.scalings, has_checksums("wall"));
      stored.lattice_model.walls = walls.scalings;
      if (input_.strip && !input_.strip->maxwell) input_.strip->cut = walls.cut;
      if (input_.evolve) input_.evolve->cut = walls.cut;
      adopt(stored.lattice_model);
    }
    if (input_.strip && !input_.strip->maxwell) run_strip(stored, *input_.strip);
    if (!input_.evolve) return;
    input_.evolve->stable = summary_.at("model").at("stable");
    run_evolve(stored, *input_.evolve);
  }

  const model::LatticeModel* known_model() const { return lattice_ ? &*lattice_ : nullptr; }

  bool has_checksums(const std::string& name) const {
    return io::has_checksums(io::File::open(comm_, folder_.file_of(name)));
  }

  wall::Walls run_wall(const model::StoredModel& stored) {
    stage("wall", inputs_, [&](io::File& file) {
      // The wall is fitted in a gap that the crystal has too, and in the one that the user names.
      std::vector<model::TopologicalGap> gaps = stored.gaps;
      std::erase_if(gaps, [named = input_.model->gap](const model::TopologicalGap& gap) {
        return !gap.in_crystal().value_or(true) || (named && !gap.range.contains(*named));
      });
      const wall::Calibration result =
          wall::calibrate(comm_, input_.walled_crystal(), stored.lattice_model, gaps,
                          stored.trusted.value_or(Interval()).high, *input_.metal, console_);
      wall::write(file, result);
      return summarise(result);
    });
    return wall::read(io::File::open(comm_, folder_.file_of("wall")));
  }

  void run_full_wave(const strip::Settings& settings) {
    constexpr Index kBandsShown = 4;
    long_stage("strip", {}, strip::tidy, [&](io::Journal& journal, io::File& file) {
      const Index count = std::max(kBandsShown, 2 * std::ssize(input_.crystal.rods));
      return summarise(
          strip::run(input_.walled_crystal(),
                     solvers_.get(crystal::Medium::kMagnetized, count + 1, count).solver, settings,
                     journal, options_.stop, file, console_),
          settings);
    });
  }

  Json shown_summary() const {
    Json summary = summary_;
    const double millimetres =
        input_.resolved.value("/crystal/lattice_constant_mm"_json_pointer, 0.0);
    if (millimetres > 0 && !(input_.imported && input_.imported->scale.energies))
      add_laboratory_units(summary, millimetres);
    return summary;
  }

  Json settings_of(const std::string& name) const {
    return settings_of_stage(input_, name, options_.petsc_options);
  }

  void run_bands(const bands::Settings& settings) {
    stage("bands", {}, [&](io::File& file) {
      const bands::Bands result =
          input_.imported
              ? bands::tabulate(comm_, model::BulkSolver(*input_.imported), settings, console_)
              : bands::compute(comm_, solvers_, settings, console_);
      if (input_.imported) imported_survey_ = result.survey;
      bands::write(file, result);
      return summarise(result);
    });
  }

  /// The survey of an imported model, which the bands stage may have made already.
  zone::Survey survey_import(const model::LatticeModel& imported, Index mesh) {
    if (imported_survey_ && imported_survey_->mesh.size == mesh) {
      imported_survey_->wilson.reset();
      return *imported_survey_;
    }
    const model::BulkSolver bulk(imported);
    return model_needs_flux(input_) ? zone::survey_zone(comm_, bulk, mesh, bulk.bands(), console_)
                                    : zone::survey_gaps(comm_, bulk, mesh, bulk.bands());
  }

  model::StoredModel run_model(const model::Settings& settings) {
    const Exports exports(comm_, input_, folder_.path());
    stage("model", {}, [&](io::File& file) {
      const model::Model result = early_ ? early_->model
                                  : input_.imported
                                      ? model::adopt(comm_, *input_.imported,
                                                     survey_import(*input_.imported, settings.mesh))
                                      : model::build(comm_, solvers_, settings, console_);
      if (early_) console_.restore_warnings(early_->warnings);
      model::write(file, result);
      exports.write_problems(result);
      return summarise(result);
    });
    early_.reset();
    // Later stages take the model from its file, whether it is new or reused.
    model::StoredModel stored = model::read(io::File::open(comm_, folder_.file_of("model")));
    compare_with_crystal(stored.gaps, summary_.at("model"));
    exports.write_model(stored.lattice_model);
    return stored;
  }

  void run_strip(const model::StoredModel& stored, const strip::Settings& settings) {
    long_stage("strip", inputs_, strip::tidy, [&](io::Journal& journal, io::File& file) {
      if (!input_.imported) advise(stored, settings, console_);
      // A census compares with a Chern number.
      std::vector<model::TopologicalGap> gaps = stored.gaps;
      std::erase_if(gaps, [](const model::TopologicalGap& gap) { return !gap.chern_known; });
      return summarise(
          strip::run(stored.lattice_model, gaps, settings, journal, options_.stop, file, console_),
          settings);
    });
  }

  void run_evolve(const model::StoredModel& stored, const evolve::Settings& settings) {
    long_stage("evolve", inputs_, evolve::tidy, [&](io::Journal& journal, io::File& file) {
      advise(stored, settings, console_);
      check_with_model(comm_, input_, stored.lattice_model, console_);
      return summarise(evolve::run(stored.lattice_model, stored.functions, settings, journal,
                                   options_.stop, file, console_),
                       settings);
    });
    folder_.write_text("evolve.xdmf",
                       evolve::xdmf_text(io::File::open(comm_, folder_.file_of("evolve"))));
  }

  /// A stage that keeps a journal, from which it can be resumed.
  void long_stage(const std::string& name, const Inputs& inputs, void (*tidy)(const io::Journal&),
                  const std::function<Json(io::Journal&, io::File&)>& work) {
    constexpr double kLongSeconds = 20;  // a shorter stage is hardly worth stopping
    std::optional<io::Journal> journal;
    stage(name, inputs, [&](io::File& file) {
      journal = folder_.open_journal(name, run_name(name, settings_of(name)), inputs, console_);
      require_room({name}, true);
      if (comm_.max(estimate_time(input_, known_model(), name).on(comm_.size())) > kLongSeconds)
        console_.note(parallel::how_to_stop());
      return work(*journal, file);
    });
    if (journal) tidy(*journal);
  }

  void stage(const std::string& name, const Inputs& inputs,
             const std::function<Json(io::File&)>& work) {
    const bool is_built = name == "model" && early_;
    const double start = MPI_Wtime() - (is_built ? early_->seconds : 0);
    const Json settings = settings_of(name);
    const std::string path = folder_.file_of(name);
    Verdict verdict = examine_result(comm_, path, name, settings, inputs);
    std::optional<Json>& result = verdict.summary;
    // A run does some work before it stops, or a short limit would requeue it for ever.
    if (!result && !is_built &&
        (parallel::interrupted(comm_) ||
         (fresh_ && name != "evolve" && options_.stop.due(comm_, 0))))
      throw parallel::Stopped("stopped before the " + name + " stage");
    fresh_ = !result;
    if (result) {
      console_.say(fmt::format("{}: reused from {}", name, path));
      if (const std::string caveat = corrected_since(name, input_);
          !caveat.empty() && !has_checksums(name))
        console_.note(
            fmt::format("it is from a release that {}; delete it to have it redone", caveat));
      for (const Json& warning : result->at(name).at("warnings")) console_.warn(warning);
      console_.take_warnings();
    } else {
      console_.say(name + ": started");
      if (verdict.damaged) {
        console_.alert(fmt::format("{} is damaged, so the {} stage is redone: {}", path, name,
                                   verdict.reason));
      } else if (!verdict.reason.empty()) {
        console_.note(fmt::format("{} is redone: {}", path, verdict.reason));
      }
      explaining_memory(comm_, input_, name, [&] {
        result = folder_.store(name, settings, [&](io::File& file) {
          if (!inputs.text().empty()) file.set_text("/", io::kInputsAttribute, inputs.text());
          Json entries = work(file);
          entries[name]["warnings"] = console_.take_warnings();
          return entries;
        });
      });
      console_.say(fmt::format("{}: done in {}", name, format_seconds(MPI_Wtime() - start)));
    }
    summary_["seconds"][name] = MPI_Wtime() - start;
    summary_.update(*result);
    folder_.write_text("summary.json", shown_summary().dump(2) + "\n");
    folder_.write_text("resolved.toml", to_toml(input_.resolved));
  }

  parallel::Communicator comm_;
  Case input_;  // the number of orbitals and the cut of the walls are filled in as they are found
  const RunOptions& options_;
  Console& console_;
  ResultFolder folder_;
  bands::SolverCache solvers_;
  std::optional<zone::Survey> imported_survey_;
  std::optional<EarlyModel> early_;
  std::optional<model::LatticeModel> lattice_;  // in the cell that the walls follow
  Inputs inputs_;
  bool fresh_ = false;  // whether the last stage was done, and not reused

  Json summary_{{"format_version", io::kFormatVersion}};
};

}  // namespace

Json run_case(const parallel::Communicator& comm, const Case& input, const RunOptions& options,
              Console& console) {
  return Pipeline(comm, input, options, console).run();
}

}  // namespace gyrowave::app

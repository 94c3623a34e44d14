#include "gyrowave/app/pipeline.hpp"

#include <fmt/core.h>

#include "gyrowave/app/advice.hpp"
#include "gyrowave/app/exports.hpp"
#include "gyrowave/app/memory.hpp"
#include "gyrowave/app/result_folder.hpp"
#include "gyrowave/app/settings_text.hpp"
#include "gyrowave/app/stage_settings.hpp"
#include "gyrowave/app/summary.hpp"
#include "gyrowave/app/sweep.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/evolve/view.hpp"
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
    console_.take_warnings();
    if (input_.bands) run_bands(*input_.bands);
    if (input_.resolved.contains("sweep"))
      stage("sweep", settings_of({"crystal", "bands", "sweep"}),
            [&](io::File& file) { return run_sweep(comm_, input_, file, console_); });
    if (input_.model) run_on_lattice();
    if (input_.strip && input_.strip->maxwell) run_full_wave(*input_.strip);
    return shown_summary();
  }

 private:
  void run_on_lattice() {
    model::StoredModel stored = run_model(*input_.model);
    if (input_.edge) {
      stored.functions = input_.edge->convert(stored.lattice_model, stored.functions);
      stored.lattice_model = input_.edge->convert(stored.lattice_model);
    }
    std::optional<strip::Settings> strip = input_.strip;
    std::optional<evolve::Settings> evolve = input_.evolve;
    if (evolve) evolve::check_against(stored.lattice_model, *evolve);
    if (input_.calibrates()) {
      const wall::Walls walls = run_wall(stored);
      stored.lattice_model.walls = walls.scalings;
      if (strip) strip->cut = walls.cut;
      if (evolve) evolve->cut = walls.cut;
    }
    if (strip && !strip->maxwell) run_strip(stored, *strip);
    if (evolve) run_evolve(stored, *evolve);
  }

  wall::Walls run_wall(const model::StoredModel& stored) {
    stage("wall", settings_of({"crystal", "model", "wannier", "wall"}), [&](io::File& file) {
      const wall::Calibration result =
          wall::calibrate(comm_, input_.walled_crystal(), stored.lattice_model, stored.gaps,
                          stored.trusted.value_or(Interval()).high, *input_.metal, console_);
      wall::write(file, result);
      return summarise(result);
    });
    return wall::read(io::File::open(comm_, folder_.file_of("wall")));
  }

  void run_full_wave(const strip::Settings& settings) {
    constexpr Index kBandsShown = 4;
    const Json all = settings_of({"crystal", "wall", "strip"}, {"-eps_"});
    const io::Journal journal = journal_of("strip", all);
    stage("strip", all, [&](io::File& file) {
      const Index count = std::max(kBandsShown, 2 * std::ssize(input_.crystal.rods));
      return summarise(
          strip::run(input_.walled_crystal(),
                     solvers_.get(crystal::Medium::kMagnetized, count + 1, count).solver, settings,
                     journal, options_.stop, file, console_),
          settings);
    });
    if (fresh_) strip::tidy(journal);
  }

  Json shown_summary() const {
    Json summary = summary_;
    const double millimetres =
        input_.resolved.value("/crystal/lattice_constant_mm"_json_pointer, 0.0);
    if (millimetres > 0 && !(input_.imported && input_.imported->scale.energies))
      add_laboratory_units(summary, millimetres);
    return summary;
  }

  Json settings_of(const std::vector<std::string>& tables,
                   const std::vector<std::string>& petsc_prefixes = {}) const {
    return stage_settings(input_, tables, options_for(options_.petsc_options, petsc_prefixes));
  }

  void run_bands(const bands::Settings& settings) {
    stage("bands", settings_of({"crystal", "bands"}), [&](io::File& file) {
      const bands::Bands result =
          input_.imported
              ? bands::tabulate(comm_, model::BulkSolver(*input_.imported), settings, console_)
              : bands::compute(comm_, solvers_, settings, console_);
      bands::write(file, result);
      return summarise(result);
    });
  }

  model::StoredModel run_model(const model::Settings& settings) {
    const Exports exports(comm_, input_, folder_.path());
    stage("model", settings_of({"crystal", "model", "wannier"}), [&](io::File& file) {
      const model::Model result =
          input_.imported ? model::adopt(comm_, *input_.imported, settings.mesh, console_)
                          : model::build(comm_, solvers_, settings, console_);
      model::write(file, result);
      exports.write_problems(result);
      return summarise(result);
    });
    // Later stages take the model from its file, whether it is new or reused.
    model::StoredModel stored = model::read(io::File::open(comm_, folder_.file_of("model")));
    exports.write_model(stored.lattice_model);
    return stored;
  }

  void run_strip(const model::StoredModel& stored, const strip::Settings& settings) {
    const Json all = settings_of({"crystal", "model", "wannier", "wall", "strip"}, {"-eps_"});
    const io::Journal journal = journal_of("strip", all);
    stage("strip", all, [&](io::File& file) {
      return summarise(strip::run(stored.lattice_model, stored.gaps, settings, journal,
                                  options_.stop, file, console_),
                       settings);
    });
    if (fresh_) strip::tidy(journal);
  }

  io::Journal journal_of(const std::string& stage, const Json& settings) const {
    return {comm_, folder_.path() / "checkpoints", fingerprint(essence(settings)),
            folder_.file_of(stage)};
  }

  void run_evolve(const model::StoredModel& stored, const evolve::Settings& settings) {
    const Json all =
        settings_of({"crystal", "model", "wannier", "wall", "evolve"}, {"-ts_", "-snes_", "-ksp_"});
    // Runs that differ in these alone pass through the same states, and share their checkpoints.
    Json course = all;
    for (const char* key : {"until", "snapshots", "snapshot_every"}) course["evolve"].erase(key);
    io::Journal journal = journal_of("evolve", course);
    stage("evolve", all, [&](io::File& file) {
      advise(stored, settings, console_);
      folder_.warn_unless_room(2 * disk_bytes(input_), console_);
      return summarise(evolve::run(stored.lattice_model, stored.functions, settings, journal,
                                   options_.stop, file, console_),
                       settings);
    });
    folder_.write_text("evolve.xdmf",
                       evolve::xdmf_text(io::File::open(comm_, folder_.file_of("evolve"))));
    if (fresh_) evolve::tidy(journal);
  }

  void stage(const std::string& name, const Json& settings,
             const std::function<Json(io::File&)>& work) {
    const double start = MPI_Wtime();
    std::optional<Json> result = folder_.finished(name, settings);
    // A run does some work before it stops, or a short limit would requeue it for ever.
    if (!result && fresh_ && name != "evolve" && options_.stop.due(comm_, 0))
      throw parallel::Stopped("stopped before the " + name + " stage");
    fresh_ = !result;
    if (result) {
      console_.say(fmt::format("{}: reused from {}", name, folder_.file_of(name).string()));
      for (const Json& warning : result->at(name).at("warnings")) console_.warn(warning);
      console_.take_warnings();
    } else {
      console_.say(name + ": started");
      result = folder_.store(name, settings, [&](io::File& file) {
        Json entries = work(file);
        entries[name]["warnings"] = console_.take_warnings();
        return entries;
      });
      console_.say(fmt::format("{}: done in {}", name, format_seconds(MPI_Wtime() - start)));
    }
    summary_["seconds"][name] = MPI_Wtime() - start;
    summary_.update(*result);
    folder_.write_text("summary.json", shown_summary().dump(2) + "\n");
    folder_.write_text("resolved.toml", to_toml(input_.resolved));
  }

  parallel::Communicator comm_;
  const Case& input_;
  const RunOptions& options_;
  Console& console_;
  ResultFolder folder_;
  bands::SolverCache solvers_;
  bool fresh_ = false;  // whether the last stage was done, and not reused

  Json summary_{{"format_version", io::kFormatVersion}};
};

}  // namespace

Json run_case(const parallel::Communicator& comm, const Case& input, const RunOptions& options,
              Console& console) {
  return Pipeline(comm, input, options, console).run();
}

}  // namespace gyrowave::app

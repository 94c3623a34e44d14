#include "gyrowave/app/pipeline/pipeline.hpp"

#include "gyrowave/app/pipeline/device_stages.hpp"
#include "gyrowave/app/pipeline/lattice_stages.hpp"
#include "gyrowave/app/pipeline/modes_stage.hpp"
#include "gyrowave/app/pipeline/provenance.hpp"
#include "gyrowave/app/pipeline/stage_settings.hpp"
#include "gyrowave/app/pipeline/sweep.hpp"
#include "gyrowave/model/bulk.hpp"

namespace gyrowave::app {
namespace {

/// Runs the bands stage. If that computes the gaps and Chern numbers of an imported model, it
/// returns them, so that the model stage need not compute them again.
std::optional<zone::Survey> run_bands(const parallel::Communicator& comm, const Case& input,
                                      bands::SolverCache& solvers, StageRunner& runner,
                                      Reporter& reporter) {
  std::optional<zone::Survey> survey;
  runner.run("bands", {}, [&] {
    if (!input.imported) return result_of(bands::compute(comm, solvers, *input.bands, reporter));
    bands::Bands result =
        bands::tabulate(comm, model::BulkSolver(*input.imported), *input.bands, reporter);
    survey = result.survey;
    return result_of(std::move(result));
  });
  return survey;
}

/// The gaps of the bands stage that meet the strip's window, and have a Chern number.
std::vector<model::TopologicalGap> gaps_to_count(const Case& input, const Json& summary) {
  std::vector<model::TopologicalGap> gaps;
  if (!has_full_wave_census(input)) return gaps;
  const Json& bands = summary.at("bands");
  const Interval window = input.strip->window.value();
  for (std::size_t i = 0; i < bands.at("gaps").size(); ++i) {
    const Json& gap = bands["gaps"][i];
    const Interval range{gap.at("low"), gap.at("high")};
    if (!bands.at("gap_chern")[i].is_null() && range.low < window.high && window.low < range.high)
      gaps.push_back({gap.at("above"), range, bands["gap_chern"][i]});
  }
  return gaps;
}

void run_full_wave_strip(const Case& input, StageRunner& runner, const model::LatticeModel* model) {
  const auto work = [&](const job::Job& job) {
    return result_of(strip::compute(input.walled_crystal(), gaps_to_count(input, runner.summary()),
                                    *input.strip, job),
                     *input.strip);
  };
  runner.run_resumable("strip", {}, model, work, strip::tidy);
}

}  // namespace

Json run_case(const parallel::Communicator& comm, const Case& input, const RunOptions& options,
              Console& console) {
  Case completed = input;
  StageRunner runner(comm, completed, options, console);
  bands::SolverCache solvers(comm, input.crystal, console, input.demand);
  LatticeStages lattice(comm, completed, solvers, runner, console);

  const parallel::InterruptScope scope(parallel::InterruptScope::Patience::kBrief);
  console.take_warnings();  // warnings about the case itself are not stored with a stage
  lattice.refuse_early();
  std::optional<zone::Survey> survey;
  if (input.bands) survey = run_bands(comm, input, solvers, runner, console);
  if (input.resolved.contains("sweep"))
    runner.run("sweep", {}, [&] { return result_of(sweep_key(comm, input, console)); });
  if (input.model) lattice.run(survey);
  if (input.strip && input.strip->maxwell) run_full_wave_strip(input, runner, lattice.model());
  if (input.device) run_device_stages(comm, input, runner, console);
  if (input.device && input.modes) run_device_modes(input, runner);
  if (input.maxwell) run_maxwell_evolution(input, runner, console);
  return runner.summary();
}

}  // namespace gyrowave::app

#include <iostream>

#include "gyrowave/app/case/load.hpp"
#include "gyrowave/app/case/modes_case.hpp"
#include "gyrowave/app/estimates/memory.hpp"
#include "gyrowave/app/language/override.hpp"
#include "gyrowave/app/pipeline/pipeline.hpp"
#include "gyrowave/app/schema/device_defaults.hpp"
#include "gyrowave/app/study/results.hpp"
#include "gyrowave/app/study/tables.hpp"
#include "gyrowave/gyrowave.hpp"

namespace gyrowave {

using app::Json;

class Study::State {
 public:
  State(std::filesystem::path folder, const StudyOptions& options)
      : comm_(options.ranks),
        run_options_{std::move(folder), {}, parallel::StopRule(options.walltime)},
        console_({options.verbose ? std::cout : silence_, std::cerr}, comm_.is_root()) {}

  void start_from(Json tables) { base_.tree = std::move(tables); }
  void start_from_file(const std::filesystem::path& path) {
    app::Request request;
    case_path_ = request.case_path = path;
    base_ = app::read_case(comm_, request, console_);
  }

  /// Runs a stage with these tables, and returns its entry of the summary.
  Json run(const std::string& stage, const Json& tables, const MoreKeys& more) {
    app::RawCase whole = latest_.value_or(base_);
    for (const auto& [name, given] : tables.items()) {
      whole.tree[name] = base_.tree.value(name, Json::object());
      if (whole.tree[name].is_object()) whole.tree[name].update(given);
    }
    if (tables.contains("steady")) {
      std::vector<std::string> keys;
      for (const auto& item : tables["steady"].items()) keys.push_back(item.key());
      app::drop_overridden_frequencies(whole.tree["steady"], keys);
    }
    if (tables.contains("modes")) choose_piece(tables, whole.tree);
    for (const std::string& assignment : more) app::apply_override(whole, assignment);

    const app::Case input = app::load_case(comm_, part_to_run(whole, stage), case_path_, console_);
    app::require_memory(comm_, input);
    summary_ = app::run_case(comm_, input, run_options_, console_);
    latest_ = std::move(whole);
    return summary_.at(stage);
  }

  const Json& summary() const { return summary_; }

  io::File open(const std::string& stage) const {
    if (!has_run(stage)) throw InputError(stage, "this stage has not run");
    return io::File::open(comm_, run_options_.folder / (stage + ".h5"));
  }

  template <class T>
  StoredArray<T> array(const std::string& stage, const std::string& name) const {
    const io::File file = open(stage);
    if (std::ranges::count(file.datasets(), name) == 0)
      throw InputError(name, stage + ".h5 has no such array; see docs/output.md");
    const bool is_complex = file.scalar(name) == io::Scalar::kComplex;
    if (is_complex != std::is_same_v<T, Complex>)
      throw InputError(
          name, is_complex ? "it is complex; use complex_array" : "it is real; use real_array");
    return {file.shape(name), file.read<T>(name)};
  }

 private:
  bool has_run(const std::string& stage) const {
    return summary_.contains("seconds") && summary_["seconds"].contains(stage);
  }

  /// The options of [modes] replace a case file's window in either unit. If they give a domain of
  /// the lattice model, they replace its device too.
  static void choose_piece(const Json& tables, Json& tree) {
    const Json& given = tables["modes"];
    if (tree["modes"].is_object() && given.contains("window") != given.contains("window_ghz"))
      tree["modes"].erase(given.contains("window") ? "window_ghz" : "window");
    if (!tables.contains("evolve")) return;
    for (const char* table : {"device", "steady"}) tree.erase(table);
    tree.emplace("wall",
                 Json::object());  // as `strip` and `evolve` do, so that they keep the modes
  }

  /// The case without the stages that this one does not need. Those that have run, and that it
  /// leaves as they are, stay in it, so that they stay in the folder's summary.
  app::RawCase part_to_run(app::RawCase whole, const std::string& stage) const {
    const auto is_unchanged = [&](const std::string& table) {
      return latest_ && latest_->tree.value(table, Json()) == whole.tree.value(table, Json());
    };
    const bool same_basis = std::ranges::all_of(
        std::array{"crystal", "bands", "model", "wannier", "wall"}, is_unchanged);
    const auto stays = [&](const char* other) {
      return stage == other || (has_run(other) && same_basis && is_unchanged(other));
    };
    const bool same_device =
        std::ranges::all_of(std::array{"crystal", "crystals", "device"}, is_unchanged);
    const auto stays_on_device = [&](const char* other) {
      return stage == other || (has_run(other) && same_device && is_unchanged(other));
    };
    const bool device_modes = whole.tree.contains("device") && stays_on_device("modes");
    const bool lattice_modes = !whole.tree.contains("device") && stays("modes") &&
                               (stage == "modes" || is_unchanged("evolve"));
    const bool by_maxwell = whole.tree.value("/evolve/solver"_json_pointer, Json()) == "maxwell";
    const bool device_evolves = by_maxwell && stays("evolve") && (stage == "evolve" || same_device);
    std::vector<const char*> dropped;
    for (const char* other : {"sweep", "strip"}) {
      if (!stays(other)) dropped.push_back(other);
    }
    if (!(by_maxwell ? device_evolves : stays("evolve")) && !lattice_modes)
      dropped.push_back("evolve");
    if (!stays("evolve") && lattice_modes && whole.tree.contains("evolve"))
      whole.tree["evolve"] = app::domain_keys(whole.tree["evolve"]);
    if (!stays("strip") && !stays("evolve") && !lattice_modes) dropped.push_back("wall");
    if (stage == "bands" && !stays("model") && !whole.tree.contains("/model/import"_json_pointer))
      dropped.insert(dropped.end(), {"model", "wannier"});
    if (stage == "steady" || (stage == "modes" && device_modes) ||
        (stage == "evolve" && by_maxwell)) {
      if (!stays("bands")) dropped.push_back("bands");
      if (!stays("model")) dropped.insert(dropped.end(), {"model", "wannier"});
    }
    if (!stays_on_device("steady")) dropped.push_back("steady");
    if (!device_modes && !lattice_modes) dropped.push_back("modes");
    if (!stays_on_device("steady") && !device_modes && !device_evolves)
      dropped.insert(dropped.end(), {"crystals", "device"});
    for (const char* table : dropped) whole.tree.erase(table);
    return whole;
  }

  parallel::Communicator comm_;
  app::RunOptions run_options_;
  std::ostream silence_{nullptr};
  app::Console console_;
  std::filesystem::path case_path_;
  app::RawCase base_;                   // the crystal, or the case file
  std::optional<app::RawCase> latest_;  // with the options of the calls so far
  Json summary_ = Json::object();
};

Study::Study(std::unique_ptr<State> state) : state_(std::move(state)) {}
Study::Study(Study&&) noexcept = default;
Study& Study::operator=(Study&&) noexcept = default;
Study::~Study() = default;

Study::Study(const CrystalOptions& crystal, const std::filesystem::path& folder,
             const StudyOptions& options)
    : Study(std::make_unique<State>(folder, options)) {
  state_->start_from(app::tables_of(crystal));
}

Study Study::of_case(const std::filesystem::path& case_file, const std::filesystem::path& folder,
                     const StudyOptions& options) {
  Study study(std::make_unique<State>(folder, options));
  study.state_->start_from_file(case_file);
  return study;
}

BandsResult Study::bands(const BandsOptions& options) {
  return app::bands_result(state_->run("bands", app::tables_of(options), options.set));
}

ModelResult Study::model(const ModelOptions& options) {
  return app::model_result(state_->run("model", app::tables_of(options), options.set));
}

StripResult Study::strip(const StripOptions& options) {
  const Json entry = state_->run("strip", app::tables_of(options), options.set);
  return app::strip_result(entry, state_->open("strip"));
}

EvolveResult Study::evolve(const EvolveOptions& options) {
  return app::evolve_result(state_->run("evolve", app::tables_of(options), options.set));
}

SteadyResult Study::steady(const SteadyOptions& options) {
  const Json entry = state_->run("steady", app::tables_of(options), options.set);
  return app::steady_result(entry, state_->summary().at("device"));
}

ResonancesResult Study::modes(const ResonanceOptions& options) {
  return app::resonances_result(state_->run("modes", app::tables_of(options), options.set));
}

StoredArray<double> Study::real_array(const std::string& stage, const std::string& name) const {
  return state_->array<double>(stage, name);
}

StoredArray<Complex> Study::complex_array(const std::string& stage, const std::string& name) const {
  return state_->array<Complex>(stage, name);
}

std::string Study::summary() const { return state_->summary().dump(2); }

}  // namespace gyrowave

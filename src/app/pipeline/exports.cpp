#include "gyrowave/app/pipeline/exports.hpp"

#include "gyrowave/exchange/export.hpp"
#include "gyrowave/io/files.hpp"

namespace gyrowave::app {

Exports::Exports(const parallel::Communicator& comm, const Case& input,
                 std::filesystem::path folder)
    : comm_(comm), folder_(std::move(folder)), imported_(input.files ? input.files->hr.name : "") {}

void Exports::on_root(const std::function<void()>& write) const {
  comm_.on_root([&] {
    std::error_code absent;
    if (!std::filesystem::equivalent(imported_, folder_ / "model_hr.dat", absent)) write();
  });
}

void Exports::write_model(const model::LatticeModel& model) const {
  on_root([&] {
    io::write_text(folder_ / "model_hr.dat", exchange::hr_text(model));
    io::write_text(folder_ / "model_centres.xyz", exchange::centres_text(model));
  });
}

void Exports::write_problems(const model::Model& model) const {
  on_root([&] {
    for (const std::string seed : {"model", "model_lower"}) {
      for (const char* ending : {".win", ".mmn", ".amn", ".eig"})
        std::filesystem::remove(folder_ / (seed + ending));
    }
    // An imported model gets only its cell. That needs a third vector, whose length is arbitrary.
    constexpr double kCellHeight = 100;
    if (model.problems.empty())
      io::write_text(folder_ / "model.win",
                     exchange::cell_text(model.lattice_model.lattice, kCellHeight));
    for (const wannier::Problem& problem : model.problems) {
      const std::string seed = &problem == &model.problems.back() ? "model" : "model_lower";
      for (const auto& [ending, text] : exchange::problem_texts(model.lattice_model, problem))
        io::write_text(folder_ / (seed + ending), text);
    }
  });
}

}  // namespace gyrowave::app

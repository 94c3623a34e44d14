// The files in Wannier90's layout that a results folder gets.
#pragma once

#include <filesystem>
#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// Every method is collective. Nothing is written over the files that the case imports.
class Exports {
 public:
  Exports(const parallel::Communicator& comm, const Case& input, std::filesystem::path folder);

  void write_model(const model::LatticeModel& model) const;
  /// The last set of orbitals has the seed name model, and one before it model_lower.
  void write_problems(const model::Model& model) const;

 private:
  void on_root(const std::function<void()>& write) const;

  parallel::Communicator comm_;
  std::filesystem::path folder_;
  std::filesystem::path imported_;
};

}  // namespace gyrowave::app

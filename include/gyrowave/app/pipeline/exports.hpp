// Writes the model to the results folder in Wannier90's file formats; see docs/exchange.md.
#pragma once

#include <filesystem>
#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// Every method is collective. Nothing is written over the files that the case imports.
class Exports {
 public:
  Exports(const parallel::Communicator& comm, const Case& input, std::filesystem::path folder);

  /// Writes the hoppings and the orbitals' centres: model_hr.dat and model_centres.xyz.
  void write_model(const model::LatticeModel& model) const;
  /// Writes the input with which Wannier90 can repeat the localisation. If two sets of orbitals
  /// were localised separately, the files of the upper set are named model.*, and those of the
  /// lower one model_lower.*.
  void write_problems(const model::Model& model) const;

 private:
  void on_root(const std::function<void()>& write) const;

  parallel::Communicator comm_;
  std::filesystem::path folder_;
  std::filesystem::path imported_;
};

}  // namespace gyrowave::app

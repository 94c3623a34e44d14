// A case, converted from JSON to the settings types of the stages.
#pragma once

#include <memory>

#include "gyrowave/app/json.hpp"
#include "gyrowave/bands/bands.hpp"
#include "gyrowave/evolve/settings.hpp"
#include "gyrowave/exchange/import.hpp"
#include "gyrowave/model/edge.hpp"
#include "gyrowave/model/model.hpp"
#include "gyrowave/strip/stage.hpp"

namespace gyrowave::app {

// Only declared, so that the internal headers of devices need not be installed with this one.
struct DeviceCase;   // app/case/device_case.hpp
struct MaxwellCase;  // app/case/maxwell_case.hpp
struct ModesCase;    // app/case/modes_case.hpp

/// Everything that a run is asked to compute. A stage's settings are empty if it is not to run.
struct Case {
  Json resolved;  ///< the checked keys, with their defaults; see schema/resolve.hpp
  crystal::Crystal crystal;
  std::optional<exchange::ImportFiles> files;   ///< the contents of the files of model.import
  std::optional<model::LatticeModel> imported;  ///< the model in them, which replaces the crystal
  bands::Demand demand;                         ///< bands.resolution, tolerance, solver and window
  std::optional<model::EdgeFrame> edge;         ///< the unit cell that wall.edge asks for
  std::optional<double> metal;                  ///< wall.metal
  std::optional<bands::Settings> bands;
  std::optional<model::Settings> model;
  std::optional<strip::Settings> strip;
  std::optional<evolve::Settings> evolve;
  std::shared_ptr<const DeviceCase> device = {};  ///< [device] and [steady]
  std::shared_ptr<const ModesCase> modes = {};
  /// [evolve] with solver = "maxwell". `evolve` is then empty.
  std::shared_ptr<const MaxwellCase> maxwell = {};

  /// Whether some stage works on the periodic crystal or the imported model. If none does,
  /// `crystal` is left empty.
  bool has_periodic_stage() const { return bands || model || strip; }
  /// The crystal in the unit cell that strips and evolution use, whose a₁ runs along the walls. It
  /// differs from `crystal` only if wall.edge is set.
  crystal::Crystal walled_crystal() const;
  /// Whether the wall stage runs, which calibrates the lattice model to metal walls.
  bool calibrates() const {
    return metal && model && model->method == model::Method::kStable &&
           (!strip || !strip->maxwell || evolve || (modes && !device));
  }
};

/// Converts a resolved case. `files` are the contents of the files that model.import names. The
/// device and [modes] are left out; load_case adds them.
Case make_case(const Json& resolved, const std::optional<exchange::ImportFiles>& files = {});

}  // namespace gyrowave::app

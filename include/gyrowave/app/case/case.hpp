// A case as the stages' own settings types.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/bands/bands.hpp"
#include "gyrowave/evolve/settings.hpp"
#include "gyrowave/exchange/import.hpp"
#include "gyrowave/model/edge.hpp"
#include "gyrowave/model/model.hpp"
#include "gyrowave/strip/stage.hpp"

namespace gyrowave::app {

struct Case {
  Json resolved;
  crystal::Crystal crystal;
  std::optional<exchange::ImportFiles> files;
  std::optional<model::LatticeModel> imported;  ///< instead of the crystal
  bands::Demand demand;
  std::optional<model::EdgeFrame> edge;
  std::optional<double> metal;
  std::optional<bands::Settings> bands;
  std::optional<model::Settings> model;
  std::optional<strip::Settings> strip;
  std::optional<evolve::Settings> evolve;

  /// The crystal in the cell that the walls follow.
  crystal::Crystal walled_crystal() const;
  /// Whether a lattice model has metal walls.
  bool calibrates() const {
    return metal && model && model->method == model::Method::kStable &&
           (!strip || !strip->maxwell || evolve);
  }
};

/// `files` are those that model.import names.
Case make_case(const Json& resolved, const std::optional<exchange::ImportFiles>& files = {});

}  // namespace gyrowave::app

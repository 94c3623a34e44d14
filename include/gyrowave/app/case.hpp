// A case as the stages' own settings types.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/bands/bands.hpp"
#include "gyrowave/evolve/settings.hpp"
#include "gyrowave/model/model.hpp"
#include "gyrowave/strip/strip.hpp"

namespace gyrowave::app {

struct Case {
  Json resolved;
  crystal::Crystal crystal;
  std::optional<double> resolution;
  std::optional<bands::Settings> bands;
  std::optional<model::Settings> model;
  std::optional<strip::Settings> strip;
  std::optional<evolve::Settings> evolve;
};

Case make_case(const Json& resolved);

}  // namespace gyrowave::app

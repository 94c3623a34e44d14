// Writes a model to model.h5, and reads it back.
#pragma once

#include "gyrowave/model/gap.hpp"
#include "gyrowave/model/model.hpp"

namespace gyrowave::model {

/// What the later stages need of a model.
struct StoredModel {
  LatticeModel lattice_model;
  std::vector<TopologicalGap> gaps;
  double growth_rate = 0;
  std::optional<Interval> trusted;
  wannier::Functions functions;
};

// Both are collective.
void write(io::File& file, const Model& model);
StoredModel read(const io::File& file);

}  // namespace gyrowave::model

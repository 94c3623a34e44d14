// A model in model.h5.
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

void write(io::File& file, const Model& model);
StoredModel read(const io::File& file);

}  // namespace gyrowave::model

// A model in model.h5 and in model_hr.dat.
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

/// The hoppings in the layout of Wannier90's _hr.dat, at full precision.
std::string hr_text(const LatticeModel& model);

}  // namespace gyrowave::model

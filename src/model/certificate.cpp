#include "gyrowave/model/certificate.hpp"

#include "gyrowave/model/bulk.hpp"
#include "gyrowave/zone/extremum.hpp"

namespace gyrowave::model {

Certificate certify(const parallel::Communicator& comm, const LatticeModel& model,
                    const zone::BlochSolver& crystal, Index mesh_size, Reporter& reporter) {
  constexpr Index kPathPoints = 120;
  const BulkSolver bulk(model);
  const Index count = model.orbitals();
  Certificate result;
  result.survey = zone::survey_zone(comm, bulk, mesh_size, count, reporter);

  result.path = zone::symmetry_path(model.lattice, kPathPoints);
  std::vector<Vec2> sample = result.path.k;
  for (const double offset : {0.0, 0.5}) {
    for (const Vec2& k : zone::Mesh{mesh_size, offset}.points()) sample.push_back(k);
  }
  std::vector<Vec2> inverted = sample;
  for (Vec2& k : inverted) k = -k;
  const RealMatrix exact = zone::solve_frequencies(comm, crystal, sample).real();
  const RealMatrix ours = zone::solve_frequencies(comm, bulk, sample).real();
  const RealMatrix opposite = zone::solve_frequencies(comm, bulk, inverted).real();
  for (Index n = 0; n < count; ++n) {
    result.band_error.push_back((ours.row(n) - exact.row(n)).cwiseAbs().maxCoeff() /
                                exact.row(n).maxCoeff());
    result.inversion_error.push_back((ours.row(n) - opposite.row(n)).cwiseAbs().maxCoeff());
  }
  const zone::Measure decay = [](const Vector& f) { return -f.imag().cwiseAbs().maxCoeff(); };
  result.growth_rate =
      kTwoPi * std::abs(zone::minimise_over_zone(comm, bulk, result.survey.mesh,
                                                 result.survey.frequencies, {decay})[0]
                            .value);

  result.path_frequencies = ours.leftCols(std::ssize(result.path.k));
  result.crystal_path_frequencies = exact.topLeftCorner(count, std::ssize(result.path.k));
  return result;
}

}  // namespace gyrowave::model

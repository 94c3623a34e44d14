#include "gyrowave/model/certificate.hpp"

#include <fmt/format.h>
#include "gyrowave/bands/dispersion.hpp"
#include "gyrowave/model/bulk.hpp"
#include "gyrowave/model/field_overlap.hpp"
#include "gyrowave/model/positivity.hpp"
#include "gyrowave/model/trusted_range.hpp"
#include "gyrowave/zone/extremum.hpp"
#include "gyrowave/zone/sampling.hpp"

namespace gyrowave::model {

namespace {

/// Certificate::trusted. `ours` are the model's frequencies on the reference's sample.
std::optional<Interval> trusted_range(const Certificate& certificate, const Reference& reference,
                                      const RealMatrix& ours, Index kept) {
  const auto agrees = [&](Index bands) {
    return bands == 0 || reference.shares_gap_chern(certificate.survey, bands);
  };
  // The longest run of bands that are accurate, and have the right Chern number below and above.
  const RealMatrix& exact = reference.frequencies;
  std::vector<bool> accurate(kept);
  std::vector<bool> known(kept);
  for (Index n = 0; n < kept; ++n) {
    accurate[n] = certificate.band_error[n] <= kTrustedError && agrees(n) && agrees(n + 1);
    known[n] = !reference.window || (exact.row(n).minCoeff() < reference.window->high &&
                                     exact.row(n).maxCoeff() > reference.window->low);
  }
  const parallel::Range longest = best_run_of_bands(accurate, known);
  if (longest.size() == 0) return std::nullopt;
  // The range extends to the nearest other band, of either the crystal or the model.
  Interval range{0, exact.row(longest.end).minCoeff()};
  if (longest.begin > 0)
    range.low =
        std::max(exact.row(longest.begin - 1).maxCoeff(), ours.row(longest.begin - 1).maxCoeff());
  if (longest.end < ours.rows())
    range.high = std::min(range.high, ours.row(longest.end).minCoeff());
  if (reference.window)
    range = {std::max(range.low, reference.window->low),
             std::min(range.high, reference.window->high)};
  return where_gaps_agree(range, certificate.survey, reference.survey);
}

/// Looks at the gap above each of the lowest `kept` bands. Adds a remark if the crystal lacks the
/// gap, and warns if the crystal has no Chern number there while the model has a non-zero one.
void report_false_gaps(Certificate& certificate, Index kept, Reporter& reporter) {
  const zone::Survey& crystal = certificate.crystal_survey;
  for (const TopologicalGap& gap : topological_gaps(certificate.survey, &crystal)) {
    if (gap.above > kept || gap.in_crystal().value_or(true)) continue;
    certificate.remarks.push_back(
        fmt::format("the crystal has a band in {} the model's gap above band {}, {:.4f} to {:.4f}",
                    gap.crystal_range.value_or(Interval()).width() > 0 ? "most of" : "all of",
                    gap.above, gap.range.low, gap.range.high));
  }
  for (Index n = 1; n < certificate.survey.frequencies.rows() && n <= kept; ++n) {
    if (!invents_chern_number(certificate.survey, crystal, n)) continue;
    reporter.warn(fmt::format(
        "the model changes the topology: the Chern number above band {} is {}, but in the crystal "
        "that band touches the next. Raise model.reach or model.orbitals",
        n, certificate.survey.gap_chern(n).value_or(0)));
  }
}

}  // namespace

Certificate examine(const parallel::Communicator& comm, const LatticeModel& model, Index mesh,
                    Reporter& reporter) {
  return examine(comm, model,
                 zone::survey_zone(comm, BulkSolver(model), mesh, model.orbitals(), reporter));
}

Certificate examine(const parallel::Communicator& comm, const LatticeModel& model,
                    zone::Survey survey) {
  const BulkSolver bulk(model);
  Certificate result;
  result.survey = std::move(survey);
  const zone::Mesh mesh = zone::resolving_mesh(bulk, result.survey.mesh.size);
  const Matrix frequencies = mesh.count() == result.survey.mesh.count()
                                 ? result.survey.frequencies
                                 : zone::solve_frequencies(comm, bulk, mesh.points());
  // Only minima are searched for, so the largest |Im f| is found with its sign changed.
  const zone::Measure minus_growth = [](const Vector& f) {
    return -f.imag().cwiseAbs().maxCoeff();
  };
  const zone::Measure lowest = [&](const Vector& f) { return model.scale.eigenvalue(f[0]).real(); };
  const auto least =
      zone::minimise_over_zone(comm, bulk, mesh, frequencies, {minus_growth, lowest});
  result.growth_rate = std::abs(model.scale.velocity_factor() * least[0].value);
  result.lowest_eigenvalue = least[1].value;
  result.stable = model.is_hermitian() && (model.scale.energies || is_semidefinite(model.hoppings));
  result.path = zone::symmetry_path(model.lattice, Reference::kPathPoints);
  result.path_frequencies = zone::solve_frequencies(comm, bulk, result.path.k).real();
  return result;
}

Certificate certify(const parallel::Communicator& comm, const LatticeModel& model,
                    const wannier::Functions& functions, const Reference& reference, Index kept,
                    Reporter& reporter) {
  const BulkSolver bulk(model);
  const Index count = model.orbitals();
  Certificate result = examine(comm, model, reference.survey.mesh.size, reporter);
  result.crystal_survey = reference.survey;

  std::vector<Vec2> inverted = reference.sample;
  for (Vec2& k : inverted) k = -k;
  const RealMatrix ours = zone::solve_frequencies(comm, bulk, reference.sample).real();
  const RealMatrix opposite = zone::solve_frequencies(comm, bulk, inverted).real();
  const RealVector errors = reference.band_errors(ours);
  for (Index n = 0; n < count; ++n) {
    result.band_error.push_back(errors[n]);
    result.inversion_error.push_back((ours.row(n) - opposite.row(n)).cwiseAbs().maxCoeff());
  }
  result.field_overlap = field_overlaps(comm, model, functions, reference.any_solver(),
                                        reference.weight, reference.survey.groups);

  result.trusted = trusted_range(result, reference, ours, kept);

  for (Index n = 1; n < count && n <= kept; ++n) {
    if (reference.shares_gap_chern(result.survey, n)) continue;
    const std::optional<int> found = result.survey.gap_chern(n);
    reporter.warn(fmt::format(
        "the model changes the topology: the Chern number above band {} is {}, and the "
        "crystal's is {}. Raise model.reach or model.orbitals{}",
        n, found ? std::to_string(*found) : "undefined", reference.survey.gap_chern(n).value_or(0),
        reference.window ? ", or name that gap with model.gap" : ""));
  }
  report_false_gaps(result, kept, reporter);
  if (const int total = reference.survey.gap_chern(count).value_or(0); total != 0) {
    result.remarks.push_back(
        fmt::format("bands 1 to {0} have the total Chern number {1}, and {0} localised orbitals "
                    "always have 0, so they cannot carry the Chern number of band {0}",
                    count, total));
  }

  result.crystal_path_frequencies =
      reference.frequencies.topLeftCorner(count, std::ssize(result.path.k));
  if (reference.window) {
    bands::blank_unknown(result.crystal_path_frequencies, *reference.window);
    bands::blank_unknown(result.crystal_survey, *reference.window);
  }
  return result;
}

}  // namespace gyrowave::model

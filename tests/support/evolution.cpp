#include "support/evolution.hpp"

#include "support/assembled.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::fixtures {
namespace {

/// A dataset with its first index as the column.
Matrix by_column(const io::File& file, const std::string& name) {
  const std::vector<Complex> flat = file.read<Complex>(name);
  const Index columns = file.shape(name).front();
  return Eigen::Map<const Matrix>(flat.data(), columns > 0 ? std::ssize(flat) / columns : 0,
                                  columns);
}

}  // namespace

Evolved evolve_on(const parallel::Communicator& comm, const model::LatticeModel& model,
                  const evolve::Settings& settings, const wannier::Functions* functions) {
  const Scratch scratch(comm);
  io::File file = io::File::create(comm, scratch / "evolve.h5");
  Evolved result;
  const evolve::SolvedEvolution solved =
      evolve::compute(model, functions != nullptr ? *functions : gaussian_functions(model, 0.3),
                      settings, {{comm, scratch / "checkpoints", "test", {}}, silent()});
  write(file, solved);
  result.summary = static_cast<const evolve::Evolution&>(solved);
  result.amplitudes = by_column(file, "amplitude");
  result.probes = by_column(file, "probes/field");
  return result;
}

Vector exact_driven(const model::LatticeModel& model, const evolve::Settings& settings, double t) {
  const evolve::Layout layout(model, settings);
  const HermitianEigen modes = eigh(dense_operator(layout));
  const RealVector omega = modes.values.cwiseMax(0).cwiseSqrt();
  Vector weights = Vector::Zero(omega.size());
  for (const evolve::Source& source : settings.sources) {
    Vector coupling = Vector::Zero(omega.size());
    for (const evolve::Site site : layout.sites_at(source.at, ""))
      coupling += modes.vectors.row(flat_index(layout, site)).adjoint();
    // By parts, a mode's amplitude is ∫ cos ω(t − s) J(s) ds; this is Boole's rule for it.
    const Index steps = 4 * std::lround(100 * t + 1);
    const double h = t / static_cast<double>(steps);
    for (Index i = 0; i <= steps; ++i) {
      const double s = h * static_cast<double>(i);
      const double boole = i % steps == 0 ? 7 : std::array{14, 32, 12, 32}[i % 4];
      const Complex current =
          source.amplitude *
          (source.duration > 0 ? std::exp(-std::pow((s - source.delay) / source.duration, 2) / 2)
                               : std::tanh(source.ramp * s)) *
          phase(kTwoPi * source.frequency * s);
      weights += 2 * h / 45 * boole * current *
                 coupling.cwiseProduct((omega * (t - s)).array().cos().matrix());
    }
  }
  return modes.vectors * weights;
}

evolve::Settings paper_envelope() {
  evolve::Settings settings;
  settings.half_length = 125;
  settings.half_width = 25;
  settings.until = 700;
  settings.snapshots = {100, 300, 480, 700};
  settings.envelope = {2.36, 0.555, 0.125, -25};
  settings.defects = {{{3.5, 4.5}, {23.5, 25}}};
  settings.field_samples = 0;
  return settings;
}

evolve::Settings paper_source(double ramp) {
  evolve::Settings settings;
  settings.half_length = 75;
  settings.half_width = 25;
  settings.until = 300;
  settings.snapshots = {300};
  settings.sources = {{{-0.5, 24.5}, 0.555, ramp}};
  settings.probes = {{-10, 25}, {10, 25}};
  settings.field_samples = 0;
  return settings;
}

evolve::Settings driven_box() {
  evolve::Settings settings;
  settings.half_length = 4;
  settings.half_width = 3;
  settings.until = 10;
  settings.snapshots = {0, 3.33, 10};
  settings.sources = {{{1, 2}, 0.44, 0.3}, {{-2, -3}, 0.3, 0.1, -2}};
  settings.defects = {{{-1, 0}, {-1, 1}}};
  settings.probes = {{2, 0}};
  return settings;
}

}  // namespace gyrowave::fixtures

#include "gyrowave/steady/band_solver.hpp"

#include <fmt/format.h>

#include <numeric>

#include "gyrowave/tiles/cutting/frame.hpp"
#include "gyrowave/tiles/solver/two_level.hpp"

namespace gyrowave::steady {
namespace {

/// Beyond this degree a finer mesh gains more.
constexpr Index kHighestUsualDegree = 14;

/// The error of a degree over the change from the degree before, with a margin. Polynomials
/// converge exponentially, and the change is then far the larger. But what is left within the
/// smallest element at a corner falls only as a power of the degree. If that is all that still
/// changes, the error is up to twice this.
double error_per_change(Index degree, bool has_corners) {
  const double gain = std::pow(static_cast<double>(degree) / static_cast<double>(degree - 2),
                               4 * tiles::kLeastExponent);
  return has_corners ? std::max(1.0, 0.5 / (gain - 1)) : 1;
}

}  // namespace

std::vector<std::vector<Index>> bands_of(const std::vector<double>& frequencies,
                                         const tiles::Palette& palette) {
  constexpr double kWidest = 1.12;  // ten points interpolate a tile across this ratio
  // Near a ferrite's resonance its wave number changes much faster, and a mesh must serve the
  // largest.
  constexpr double kMostChange = 1.5;
  std::vector<Index> order(frequencies.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index i) { return frequencies[i]; });
  // Bands of equal widths share a sweep evenly among the ranks.
  const double span = frequencies[order.back()] / frequencies[order.front()];
  const double widest = std::pow(span, 1 / std::ceil(std::log(span) / std::log(kWidest) + 1e-9));
  const auto are_alike = [&](double low, double high) {
    return high <= (1 + 1e-9) * widest * low &&
           std::ranges::all_of(palette.substances, [&](const device::Substance& substance) {
             const auto index = [&](double frequency) {
               return std::max(substance.at(frequency).index(), 1.0);
             };
             return !substance.ferrite ||
                    std::abs(std::log(index(high) / index(low))) <= std::log(kMostChange);
           });
  };
  std::vector<std::vector<Index>> bands;
  for (const Index i : order) {
    if (bands.empty() || !are_alike(frequencies[bands.back().front()], frequencies[i]))
      bands.emplace_back();
    bands.back().push_back(i);
  }
  return bands;
}

bool has_infinite_power(const device::Device& device, const Drive& drive, double frequency) {
  return std::ranges::any_of(device.rods, [&](const device::Rod& rod) {
    const auto is_within = [&](const Vec2& port) {
      return rod.smooth ? (port - rod.shape.centre).norm() < rod.reach()
                        : rod.shape.distance(port) <= 0;
    };
    return (rod.substance.ferrite || device.te) && rod.substance.at(frequency).nu().imag() != 0 &&
           std::ranges::any_of(drive.ports, is_within);
  });
}

BandSolver::BandSolver(const parallel::Communicator& comm, const device::Device& device,
                       const tiles::Palette& palette, const Settings& settings,
                       const std::vector<double>& frequencies, Mesh mesh)
    : comm_(comm),
      settings_(settings),
      device_(device),
      drive_(settings),
      highest_degree_(mesh == Mesh::kUsual ? kHighestUsualDegree : tiles::kHighestDegree) {
  comm.agree([&] {
    tiles::Resolution resolution = palette.resolution(frequencies, settings.tolerance);
    if (mesh == Mesh::kFine) resolution = resolution.refined();
    const tiles::Features features(
        device, palette, tiles::extent_of(device, drive_.ports, resolution.background.high),
        resolution, drive_.ports, drive_.clearances(settings));
    has_corners_ = features.has_corners();
    const tiles::Layout& layout = layout_.emplace(device, features, resolution, drive_.ports);
    responses_.emplace(layout, palette, resolution,
                       tiles::tiles_of(layout, comm.rank(), comm.size()),
                       readings_of(settings, features, layout), frequencies, settings.loss);
    for (const Vec2& vertex : layout.vertices) {
      is_near_port_.push_back(std::any_of(
          drive_.ports.begin(), drive_.ports.begin() + drive_.first_ldos, [&](const Vec2& port) {
            return (vertex - port).norm() < features.extent().spacing / 2;
          }));
    }
  });
}

tiles::EdgeOperator& BandSolver::prepare(double frequency, Index degree) {
  std::vector<tiles::Response> responses;
  comm_.agree([&] { responses = responses_->at(frequency, degree); });
  std::vector<Index> interior(responses.size());
  std::ranges::transform(responses, interior.begin(), [](const tiles::Response& response) {
    return response.unknowns.interior;
  });
  if (comm_.max(numbering_ && numbering_->interior() == interior ? 0 : 1) > 0) {
    direct_.reset();
    equations_.clear();
    numbering_.emplace(comm_, *layout_, responses_->families(), std::move(interior));
  }
  for (auto& [other, equations] : equations_) equations.set({});  // to free their memory
  tiles::EdgeOperator& equations =
      equations_.try_emplace(degree, comm_, *layout_, responses_->families(), *numbering_, degree)
          .first->second;
  equations.set(std::move(responses));
  return equations;
}

void BandSolver::solve_directly(tiles::EdgeOperator& equations, double frequency) {
  if (!direct_ || direct_->degree() != equations.degree()) direct_.emplace(comm_, equations);
  direct_->factor();
  Solution solution{*layout_,
                    responses_->families(),
                    equations,
                    frequency,
                    kI * kTwoPi * frequency * drive_.currents,
                    {}};
  for (Index column = 0; column < solution.drives.cols(); ++column)
    solution.columns.push_back(direct_->solve(equations.load(solution.drives.col(column))));
  solution_.emplace(std::move(solution));
}

void BandSolver::solve_by_iteration(tiles::EdgeOperator& equations, double frequency) {
  Solution solution{*layout_,  responses_->families(), equations,
                    frequency, solution_->drives,      std::move(solution_->columns)};
  tiles::TwoLevelSolver solver(comm_, equations, *direct_);
  for (Index column = 0; column < solution.drives.cols(); ++column) {
    solution.columns[column].conservativeResizeLike(Vector::Zero(equations.size()));
    if (!solver.improve(equations.load(solution.drives.col(column)), solution.columns[column],
                        settings_.tolerance))
      return solve_directly(equations, frequency);
  }
  solution_.emplace(std::move(solution));
}

Matrix BandSolver::far_field() const {
  const parallel::Range vertices = numbering_->owned_vertices();
  return Matrix::NullaryExpr(vertices.size(), settings_.excitations(), [&](Index i, Index column) {
    return is_near_port_[vertices.begin + i] ? Complex(0) : solution_->columns[column][i];
  });
}

void BandSolver::estimate_error(Point& point, const Point& before,
                                const Matrix& field_before) const {
  const auto largest = [&](const Matrix& values) {
    return comm_.max(values.size() == 0 ? 0 : std::sqrt(values.cwiseAbs2().maxCoeff()));
  };
  const Change change = change_between(before, point, drive_);
  const Matrix field = far_field();
  // A small device may have no vertex away from the currents. A wavelength from a current in
  // vacuum, the field is about this share of ω times the current.
  constexpr double kVacuumField = 0.08;
  const double peak = std::max(largest(field), kVacuumField * largest(solution_->drives));
  const double field_change = largest(field - field_before) / peak;
  if (std::isnan(change.probes + change.antennas + change.lines + change.powers + field_change))
    throw Error("its equations are singular");

  const double others =
      std::max({change.antennas, change.lines,
                has_infinite_power(device_, drive_, point.frequency) ? 0 : change.powers});
  const bool is_open = std::ranges::any_of(layout_->kinds, &tiles::Kind::is_outside);
  // Rounding moves a resonance by the same amount at every degree, so no change shows it. It
  // matters where a resonance magnifies the field enormously.
  constexpr double kRounding = 1e-13;
  const double unseen =
      kRounding * std::max(peak, largest(point.probes)) / largest(solution_->drives) +
      (is_open ? tiles::Frame::kReflection * settings_.tolerance : 0);
  const auto error_from = [&](double of_field) {
    return std::max(others, of_field) * error_per_change(point.degree, has_corners_) + unseen;
  };
  point.error = error_from(
      settings_.probes.empty() && settings_.antennas.size() < 2 ? field_change : change.probes);
  if (point.error <= settings_.tolerance || point.degree + 2 <= highest_degree_) return;

  // Probes on a node of the field, or deep in a gap, may never settle relative to their own values.
  constexpr double kDark = 1e-4;
  const double against_peak =
      error_from(std::max(field_change, largest(point.probes - before.probes) / peak));
  point.probes_are_dark = against_peak <= settings_.tolerance && point.probes.size() > 0 &&
                          point.probes.cwiseAbs().colwise().maxCoeff().minCoeff() < kDark * peak;
  if (point.probes_are_dark) point.error = against_peak;
}

Point BandSolver::solve(double frequency) {
  solve_directly(prepare(frequency, kFirstDegree), frequency);
  for (Point before = measure(comm_, settings_, drive_, *solution_);;) {
    const Matrix field_before = far_field();
    solve_by_iteration(prepare(frequency, before.degree + 2), frequency);
    Point point = measure(comm_, settings_, drive_, *solution_);
    estimate_error(point, before, field_before);
    if (point.error <= settings_.tolerance || point.degree + 2 > highest_degree_) return point;
    before = std::move(point);
  }
}

}  // namespace gyrowave::steady

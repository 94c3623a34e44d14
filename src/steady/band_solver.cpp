#include "gyrowave/steady/band_solver.hpp"

#include <fmt/format.h>

#include <numeric>

#include "gyrowave/tiles/cutting/frame.hpp"
#include "gyrowave/tiles/solver/two_level.hpp"

namespace gyrowave::steady {

std::vector<std::vector<Index>> bands_of(const std::vector<double>& frequencies,
                                         const tiles::Palette& palette) {
  constexpr double kWidest = 1.12;  // ten points interpolate a tile across this ratio
  // Near a ferrite's resonance its wave number changes much faster, and a mesh must serve the
  // largest.
  constexpr double kMostChange = 1.5;
  std::vector<Index> order(frequencies.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index i) { return frequencies[i]; });
  const auto are_alike = [&](double low, double high) {
    return high <= kWidest * low &&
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
    return rod.substance.ferrite && rod.substance.at(frequency).nu().imag() != 0 &&
           std::ranges::any_of(drive.ports, is_within);
  });
}

BandSolver::BandSolver(const parallel::Communicator& comm, const device::Device& device,
                       const tiles::Palette& palette, const Settings& settings,
                       const std::vector<double>& frequencies)
    : comm_(comm), settings_(settings), device_(device), drive_(settings) {
  comm.agree([&] {
    const tiles::Resolution resolution = palette.resolution(frequencies, settings.tolerance);
    const tiles::Features features(
        device, palette, tiles::extent_of(device, drive_.ports, resolution.background.high),
        resolution, drive_.ports, drive_.clearances(settings));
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
    if (!solver.improve(equations.load(solution.drives.col(column)), solution.columns[column]))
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

Point BandSolver::solve(double frequency) {
  const auto largest = [&](const Matrix& values) {
    return comm_.max(values.size() == 0 ? 0 : std::sqrt(values.cwiseAbs2().maxCoeff()));
  };
  const bool counts_powers = !has_infinite_power(device_, drive_, frequency);
  const bool is_open = std::ranges::any_of(layout_->kinds, &tiles::Kind::is_outside);
  const double reflection = is_open ? tiles::Frame::kReflection * settings_.tolerance : 0;

  Index degree = kFirstDegree;
  solve_directly(prepare(frequency, degree), frequency);
  for (Point before = measure(comm_, settings_, drive_, *solution_);;) {
    const Matrix field_before = far_field();
    degree += 2;
    solve_by_iteration(prepare(frequency, degree), frequency);
    Point point = measure(comm_, settings_, drive_, *solution_);
    const Change change = change_between(before, point, drive_);
    const Matrix field = far_field();
    const double field_change = largest(field - field_before) /
                                std::max(largest(field), std::numeric_limits<double>::min());
    // A sum, so that NaN is not lost.
    const bool is_finite =
        std::isfinite(change.antennas + change.lines + change.powers + field_change) &&
        !std::isnan(change.probes);
    const double others =
        std::max({change.antennas, change.lines, counts_powers ? change.powers : 0});
    const bool has_readings = !settings_.probes.empty() || settings_.antennas.size() > 1;
    point.error = reflection + std::max(others, has_readings ? change.probes : field_change);
    if (!is_finite) throw Error("its equations are singular");
    if (point.error <= settings_.tolerance) return point;
    if (degree + 2 <= tiles::kHighestDegree) {
      before = std::move(point);
      continue;
    }
    // Probes on a node of the field, or deep in a gap, may never settle relative to their own
    // values.
    const double at_probes = largest(point.probes - before.probes) / largest(field);
    const double lenient = reflection + std::max({others, field_change, at_probes});
    if (!(lenient <= settings_.tolerance))
      throw Error(fmt::format(
          "the results still change by {:.2g} at degree {}, which is above device.tolerance",
          point.error, degree));
    point.error = lenient;
    point.probes_are_dark = true;
    return point;
  }
}

}  // namespace gyrowave::steady

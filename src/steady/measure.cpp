#include "gyrowave/steady/measure.hpp"

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/gauss.hpp"

namespace gyrowave::steady {
namespace {

/// What one column of the solution gives.
struct Totals {
  Vector at_ports;  // E
  Vector probes;
  Vector lines;  // real, and complex only to be summed with the rest
  Vector lost;   // in the device, and beyond its open sides
};

void add_readings(const Solution& solution, Index family, const Vector& local, const Vector& drives,
                  Totals& totals) {
  const Matrix& rows = solution.equations.responses()[family].readings;
  Index row = 0;
  for (const tiles::Reading& reading : solution.families[family].readings) {
    const Vector values = rows.middleRows(row, 2) *
                          solution.equations.of_tiles(family, {&reading.tile, 1}, local, drives);
    row += 2;
    if (reading.purpose < totals.probes.size())
      totals.probes[reading.purpose] = values[0];
    else
      totals.lines[reading.purpose - totals.probes.size()] -=
          (std::conj(values[0]) * values[1]).imag();
  }
}

/// Powers come without their factor 1/2ω. A tile loses Im a(E, E), where a is its weak form.
Totals totals_of(const parallel::Communicator& comm, const Settings& settings,
                 const Solution& solution, Index column) {
  const Vector drives = solution.drives.col(column);
  const Vector local = solution.equations.local(solution.columns[column]);
  Totals totals{Vector::Zero(drives.size()), Vector::Zero(std::ssize(settings.probes)),
                Vector::Zero(std::ssize(settings.lines)), Vector::Zero(2)};
  const bool is_excitation = column < settings.excitations();
  for (Index family = 0; family < std::ssize(solution.families); ++family) {
    const tiles::Response& response = solution.equations.responses()[family];
    const Index ports = response.unknowns.ports;
    if (!is_excitation && ports == 0) continue;
    const bool outside = solution.layout.kinds[solution.families[family].kind].is_outside();
    tiles::in_batches(solution.families[family].tiles, [&](std::span<const Index> some) {
      const Matrix values = solution.equations.of_tiles(family, some, local, drives);
      const Matrix products = response.matrix * values;
      const Matrix terms = values.conjugate().cwiseProduct(products);
      totals.lost[outside ? 1 : 0] +=
          terms.topRows(terms.rows() - ports).sum().imag() - terms.bottomRows(ports).sum().imag();
      for (Index j = 0; j < values.cols() && ports > 0; ++j)
        totals.at_ports(solution.layout.tiles[some[j]].ports) = products.col(j).tail(ports);
    });
    if (is_excitation) add_readings(solution, family, local, drives, totals);
  }
  for (Vector* part : {&totals.at_ports, &totals.probes, &totals.lines, &totals.lost})
    comm.sum(std::span(part->data(), part->size()));
  return totals;
}

double largest(const auto& values) {
  return values.size() == 0 ? 0 : values.cwiseAbs().template maxCoeff<Eigen::PropagateNaN>();
}

/// No change is no error, even of a result that is zero.
double relative(double change, double size) { return change == 0 ? 0 : change / size; }

void raise_to(double& worst, double value) {
  if (!(value <= worst) && !std::isnan(worst)) worst = value;
}

}  // namespace

std::vector<tiles::Reading> readings_of(const Settings& settings, const tiles::Features& features,
                                        const tiles::Layout& layout) {
  std::vector<tiles::Reading> readings;
  Index purpose = 0;
  const auto add = [&](const Vec2& r, const Vec2& normal) {
    const Index tile = layout.tile_at(r);
    if (tile >= 0) readings.push_back({tile, r - layout.tiles[tile].origin, normal, purpose});
  };
  for (const Vec2& probe : settings.probes) {
    add(probe, Vec2::Zero());
    ++purpose;
  }
  // The flow is a product of two fields, on parts that are cut for one; each point gains about a
  // digit.
  const GaussRule rule = gauss_rule(5 + std::lround(-std::log10(settings.tolerance)));
  for (const Line& line : settings.lines) {
    std::vector<Vec2> ends = features.cuts_along(line.from, line.to);
    ends.push_back(line.to);
    Vec2 start = line.from;
    for (const Vec2& end : ends) {
      const Vec2 part = end - start;
      for (Index i = 0; i < rule.points.size(); ++i)
        add(start + rule.points[i] * part, rule.weights[i] * Vec2(part[1], -part[0]));
      start = end;
    }
    ++purpose;
  }
  return readings;
}

Point measure(const parallel::Communicator& comm, const Settings& settings, const Drive& drive,
              const Solution& solution) {
  const double omega = kTwoPi * solution.frequency;
  const double vacuum = omega / 4;  // Re E at a unit current
  const Index count = settings.excitations();
  const Index antennas = std::ssize(settings.antennas);
  Point point{solution.frequency,
              Matrix(settings.probes.size(), count),
              RealMatrix(settings.lines.size(), count),
              RealVector(count),
              RealVector(count),
              RealVector(count),
              RealVector(settings.ldos.size()),
              Matrix(antennas, antennas),
              {}};
  for (Index column = 0; column < drive.currents.cols(); ++column) {
    const Totals totals = totals_of(comm, settings, solution, column);
    if (column >= count) {
      point.ldos[column - count] =
          totals.at_ports[drive.first_ldos + column - count].real() / vacuum;
      continue;
    }
    point.probes.col(column) = totals.probes;
    point.lines.col(column) = totals.lines.real() / (2 * omega);
    point.emitted[column] = drive.currents.col(column).dot(totals.at_ports).real() / 2;
    point.absorbed[column] = totals.lost[0].real() / (2 * omega);
    point.radiated[column] = totals.lost[1].real() / (2 * omega);
    if (column >= count - antennas)
      point.coupling.col(column - count + antennas) =
          totals.at_ports.segment(drive.first_antenna, antennas);
  }
  if (antennas > 0) {
    point.coupling.diagonal().imag().setZero();
    const Matrix one = Matrix::Identity(antennas, antennas);
    point.scattering = solve(point.coupling / vacuum + one, point.coupling / vacuum - one);
  }
  point.degree = solution.equations.degree();
  point.unknowns = solution.equations.numbering().total(point.degree);
  return point;
}

Change change_between(const Point& before, const Point& after, const Drive& drive) {
  // In a gap, or in a closed device without loss, a current emits nothing. Its power is then
  // compared with this share of what it would emit in vacuum.
  constexpr double kLeastPower = 0.01;
  Change change;
  for (Index column = 0; column < after.emitted.size(); ++column) {
    raise_to(change.probes, relative(largest(after.probes.col(column) - before.probes.col(column)),
                                     largest(after.probes.col(column))));
    const double in_vacuum =
        kTwoPi * after.frequency / 8 * drive.currents.col(column).squaredNorm();
    const double power = std::max(
        {after.emitted[column], largest(after.lines.col(column)), kLeastPower * in_vacuum});
    raise_to(change.lines,
             relative(largest(after.lines.col(column) - before.lines.col(column)), power));
    raise_to(change.powers, relative(std::abs(after.emitted[column] - after.absorbed[column] -
                                              after.radiated[column]),
                                     power));
    for (const auto part : {&Point::emitted, &Point::absorbed, &Point::radiated})
      raise_to(change.powers,
               relative(std::abs((after.*part)[column] - (before.*part)[column]), power));
  }
  for (Index i = 0; i < after.ldos.size(); ++i)
    raise_to(change.powers,
             std::abs(after.ldos[i] - before.ldos[i]) / std::max(after.ldos[i], kLeastPower));
  const auto between = [](Matrix matrix) {
    matrix.diagonal().setZero();
    return largest(matrix);
  };
  // −80 dB; below that a transmission's error is held to that of one so large.
  constexpr double kLeastTransmission = 1e-4;
  change.antennas = between(after.scattering - before.scattering) /
                    std::max(between(after.scattering), kLeastTransmission);
  raise_to(change.powers, largest((after.scattering - before.scattering).diagonal()));
  return change;
}

}  // namespace gyrowave::steady

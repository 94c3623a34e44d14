#include "gyrowave/wannier/spread.hpp"

#include <numeric>

namespace gyrowave::wannier {
namespace {

/// exp(i b·guide) for each neighbour (row) and function (column).
Matrix guide_phases(const Overlaps& overlaps, const std::vector<Vec2>& guides) {
  Matrix phases(std::ssize(overlaps.neighbours), std::ssize(guides));
  for (Index j = 0; j < phases.rows(); ++j) {
    for (Index n = 0; n < phases.cols(); ++n) {
      phases(j, n) = phase(overlaps.neighbours[j].b.dot(guides[n]));
    }
  }
  return phases;
}

}  // namespace

double Moments::total() const { return std::accumulate(spreads.begin(), spreads.end(), 0.0); }

Moments moments(const Overlaps& overlaps, const std::vector<Vec2>& guides) {
  const Matrix phases = guide_phases(overlaps, guides);
  const auto points = static_cast<double>(overlaps.mesh.count());
  Moments result;
  for (Index n = 0; n < phases.cols(); ++n) {
    Vec2 first = Vec2::Zero();  // both moments are taken about the guide
    double second = 0;
    for (Index point = 0; point < overlaps.mesh.count(); ++point) {
      for (Index j = 0; j < phases.rows(); ++j) {
        const Neighbour& neighbour = overlaps.neighbours[j];
        const Complex m = overlaps.at(point, j)(n, n) * phases(j, n);
        const double angle = std::arg(m);
        first -= neighbour.weight / points * angle * neighbour.b;
        second +=
            neighbour.weight / points *
            (angle * angle + (overlaps.logarithmic ? -std::log(std::norm(m)) : 1 - std::norm(m)));
      }
    }
    result.centres.emplace_back(guides[n] + first);
    result.spreads.push_back(second - first.squaredNorm());
  }
  return result;
}

std::vector<Matrix> spread_gradient(const Overlaps& overlaps, const std::vector<Vec2>& guides,
                                    const Moments& current) {
  const Matrix phases = guide_phases(overlaps, guides);
  const Index size = phases.cols();
  const auto points = static_cast<double>(overlaps.mesh.count());
  std::vector<Matrix> gradient(overlaps.mesh.count(), Matrix::Zero(size, size));
  Vector d(size);
  for (Index point = 0; point < overlaps.mesh.count(); ++point) {
    for (Index j = 0; j < phases.rows(); ++j) {
      // dΩ = Re Σ dₙ dMₙₙ, and dM = M W(k + b) − W(k) M.
      const Neighbour& neighbour = overlaps.neighbours[j];
      const Matrix& m = overlaps.at(point, j);
      for (Index n = 0; n < size; ++n) {
        const double q =
            std::arg(m(n, n) * phases(j, n)) + neighbour.b.dot(current.centres[n] - guides[n]);
        d[n] = -2 * neighbour.weight / points *
               Complex(overlaps.logarithmic ? 1 : std::norm(m(n, n)), q) / m(n, n);
      }
      gradient[point] -= m * d.asDiagonal();
      gradient[overlaps.mesh.neighbour(point, neighbour.step)] += d.asDiagonal() * m;
    }
  }
  for (Matrix& g : gradient) g = ((g.adjoint() - g) / 2).eval();
  return gradient;
}

}  // namespace gyrowave::wannier

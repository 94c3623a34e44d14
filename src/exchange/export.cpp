#include "gyrowave/exchange/export.hpp"

#include <fmt/format.h>
#include <charconv>

namespace gyrowave::exchange {

namespace {

/// Appends x with 17 digits, in a field of 25 characters. A large model has millions of numbers,
/// and to_chars is several times as quick as fmt at a given precision.
void append_hopping(std::string& text, double x) {
  constexpr std::size_t kWidth = 25;
  constexpr int kDecimals = 16;
  std::array<char, kWidth> digits{};
  const char* const end = std::to_chars(digits.data(), digits.data() + kWidth, x,
                                        std::chars_format::scientific, kDecimals)
                              .ptr;
  const auto length = static_cast<std::size_t>(end - digits.data());
  text.append(kWidth - length, ' ').append(digits.data(), length);
}

}  // namespace

std::string hr_text(const model::LatticeModel& model) {
  constexpr std::size_t kDegeneraciesPerLine = 15;  // as Wannier90 writes them
  const std::size_t cells = model.hoppings.size();
  std::string text = fmt::format("gyrowave lattice model; the eigenvalues are {}\n{:12}\n{:12}\n",
                                 model.scale.energies ? "energies" : "omega^2 in (c/a)^2",
                                 model.orbitals(), cells);
  for (std::size_t i = 1; i <= cells; ++i)
    text += i % kDegeneraciesPerLine == 0 || i == cells ? "    1\n" : "    1";
  constexpr std::size_t kLineLength = 76;  // five indices, two numbers and a newline
  text.reserve(text.size() + kLineLength * cells * model.centres.size() * model.centres.size());
  std::vector<std::string> orbitals;
  orbitals.reserve(model.centres.size());
  for (Index m = 1; m <= model.orbitals(); ++m) orbitals.push_back(fmt::format("{:5}", m));
  for (const auto& [cell, block] : model.hoppings) {
    const std::string vector = fmt::format("{:5}{:5}{:5}", cell.m, cell.n, 0);
    for (Index n = 0; n < block.cols(); ++n) {
      for (Index m = 0; m < block.rows(); ++m) {
        text.append(vector).append(orbitals[m]).append(orbitals[n]);
        append_hopping(text, block(m, n).real());
        append_hopping(text, block(m, n).imag());
        text += '\n';
      }
    }
  }
  return text;
}

std::string centres_text(const model::LatticeModel& model) {
  std::string text = fmt::format("{}\ngyrowave orbitals (X) and rods, in lattice constants\n",
                                 model.centres.size() + model.rods.size());
  for (const Vec2& r : model.centres)
    text += fmt::format("X  {:22.15f} {:22.15f} 0.0\n", r[0], r[1]);
  for (const Vec2& r : model.rods) text += fmt::format("Fe {:22.15f} {:22.15f} 0.0\n", r[0], r[1]);
  return text;
}

std::string cell_text(const Lattice& lattice, double height) {
  const Mat2& a = lattice.vectors();
  return fmt::format(
      "begin unit_cell_cart\nang\n{:.15f} {:.15f} 0.0\n{:.15f} {:.15f} 0.0\n0.0 0.0 {:.15f}\nend "
      "unit_cell_cart\n",
      a(0, 0), a(1, 0), a(0, 1), a(1, 1), height);
}

namespace {

std::string win_text(const model::LatticeModel& model, const wannier::Problem& problem) {
  const zone::Mesh& mesh = problem.overlaps.mesh;
  // Wannier90 works in three dimensions, and groups the neighbours of a k-point into shells of
  // equal distance. The third reciprocal vector gets this length, relative to the nearest neighbour
  // in the plane, so that its two neighbours form the first shell by themselves.
  constexpr double kThirdNeighbour = 0.917;
  double nearest = std::numeric_limits<double>::infinity();
  for (const wannier::Neighbour& neighbour : problem.overlaps.neighbours)
    nearest = std::min(nearest, neighbour.b.norm());
  std::string text = fmt::format(
      "! Written by gyrowave. An angstrom stands for a lattice constant, and an eV for (c/a)^2.\n"
      "num_wann = {0}\nnum_bands = {0}\nmp_grid = {1} {1} 1\nnum_iter = 2000\nconv_tol = "
      "1e-9\nconv_window = 3\n"
      "search_shells = 200\nguiding_centres = true\n\n{2}\nbegin projections\n",
      problem.sites.size(), mesh.size,
      cell_text(model.lattice, kTwoPi / (kThirdNeighbour * nearest)));
  for (const Vec2& r : problem.sites) text += fmt::format("c={:.10f},{:.10f},0.0:s\n", r[0], r[1]);
  text += "end projections\n\nbegin atoms_cart\n";
  for (const Vec2& r : model.rods) text += fmt::format("Fe {:.15f} {:.15f} 0.0\n", r[0], r[1]);
  text += "end atoms_cart\n\nbegin kpoints\n";
  for (const Vec2& k : mesh.points()) text += fmt::format("{:.14f} {:.14f} 0.0\n", k[0], k[1]);
  return text + "end kpoints\n";
}

/// The overlaps of each k-point with its neighbours at ±b. Nothing depends on z, so those with the
/// two neighbours along the third axis are the identity.
std::string mmn_text(const wannier::Overlaps& overlaps) {
  const zone::Mesh& mesh = overlaps.mesh;
  const Index bands = overlaps.matrices.front().rows();
  std::string text = fmt::format("gyrowave overlaps\n{} {} {}\n", bands, mesh.count(),
                                 2 * overlaps.neighbours.size() + 2);
  const auto add = [&](Index point, Cell step, int up, const Matrix& m) {
    const Index to = mesh.neighbour(point, step);
    const Cell beyond = mesh.cell(point) + step - mesh.cell(to);
    text += fmt::format("{} {} {} {} {}\n", point + 1, to + 1, beyond.m / mesh.size,
                        beyond.n / mesh.size, up);
    for (const Complex z : m.reshaped())
      fmt::format_to(std::back_inserter(text), "{:.12f} {:.12f}\n", z.real(), z.imag());
  };
  for (Index point = 0; point < mesh.count(); ++point) {
    for (std::size_t j = 0; j < overlaps.neighbours.size(); ++j) {
      const Cell step = overlaps.neighbours[j].step;
      add(point, step, 0, overlaps.at(point, j));
      add(point, -step, 0, overlaps.at(mesh.neighbour(point, -step), j).adjoint());
    }
    for (const int up : {1, -1}) add(point, {}, up, Matrix::Identity(bands, bands));
  }
  return text;
}

}  // namespace

std::map<std::string, std::string> problem_texts(const model::LatticeModel& model,
                                                 const wannier::Problem& problem) {
  const Index bands = problem.eigenvalues.rows();
  std::string amn =
      fmt::format("gyrowave projections\n{0} {1} {0}\n", bands, problem.eigenvalues.cols());
  std::string eig;
  for (Index point = 0; point < problem.eigenvalues.cols(); ++point) {
    for (Index n = 0; n < bands; ++n) {
      eig += fmt::format("{} {} {:.14f}\n", n + 1, point + 1, problem.eigenvalues(n, point));
      for (Index m = 0; m < bands; ++m) {
        const Complex z = problem.projections[point](m, n);
        amn +=
            fmt::format("{} {} {} {:.12f} {:.12f}\n", m + 1, n + 1, point + 1, z.real(), z.imag());
      }
    }
  }
  return {{".win", win_text(model, problem)},
          {".mmn", mmn_text(problem.overlaps)},
          {".amn", amn},
          {".eig", eig}};
}

}  // namespace gyrowave::exchange

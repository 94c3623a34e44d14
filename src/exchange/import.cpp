#include "gyrowave/exchange/import.hpp"

#include <fmt/format.h>
#include <Eigen/Geometry>
#include <Eigen/LU>
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/core/text.hpp"
#include "gyrowave/exchange/home_cell.hpp"
#include "gyrowave/exchange/hopping_table.hpp"

namespace gyrowave::exchange {

namespace {

/// The vectors of the block unit_cell_cart, as columns, in angstroms.
Eigen::Matrix3d read_cell(const TextFile& file) {
  constexpr double kBohr = 0.529177210903;  // in angstroms
  // Generous limits, which only catch a mistyped or degenerate cell.
  constexpr double kFlattest = 1e-3;  // the volume over the product of the three lengths
  constexpr double kShortest = 1e-3;
  constexpr double kLongest = 1e6;
  LineReader reader(file, 0);
  for (bool found = false; !found;) {
    const TextLine& line = reader.next("the block unit_cell_cart");
    found = line.words.size() == 2 && lower_case(line.words[0]) == "begin" &&
            lower_case(line.words[1]) == "unit_cell_cart";
  }
  double unit = 1;
  if (reader.remaining() > 0 && reader.peek().words.size() == 1)
    unit = lower_case(reader.next("").words[0]) == "bohr" ? kBohr : 1;
  Eigen::Matrix3d cell;
  for (int i = 0; i < 3; ++i) {
    reader.next("a lattice vector", 3);
    cell.col(i) << unit * reader.real(0), unit * reader.real(1), unit * reader.real(2);
  }
  if (!(std::abs(cell.determinant()) > kFlattest * cell.colwise().norm().prod()) ||
      cell.colwise().norm().minCoeff() < kShortest || cell.norm() > kLongest)
    reader.fail("these three vectors span no sensible cell");
  return cell;
}

/// The first two vectors, turned into the xy plane if they are not in it.
Lattice in_plane(const Eigen::Matrix3d& cell) {
  if (cell(2, 0) == 0 && cell(2, 1) == 0) return {cell.col(0).head<2>(), cell.col(1).head<2>()};
  const Eigen::Vector3d along = cell.col(0).normalized();
  return {{cell.col(0).norm(), 0}, {along.dot(cell.col(1)), along.cross(cell.col(1)).norm()}};
}

/// The orbitals' centres, which are the lines X of _centres.xyz. If the three-dimensional `cell` is
/// known, they keep their fractional coordinates along its first two vectors.
std::vector<Vec2> read_centres(const TextFile& file, Index orbitals,
                               const std::optional<Eigen::Matrix3d>& cell, const Lattice& lattice) {
  constexpr int kFarthestCentre = 50;  // in cells; a generous limit, which catches mistakes
  LineReader reader(file, 2);
  std::vector<Vec2> centres;
  while (std::ssize(centres) < orbitals) {
    const TextLine& line =
        reader.next(fmt::format("centre {} of {}", centres.size() + 1, orbitals), 4);
    if (lower_case(line.words[0]) != "x") continue;
    const Eigen::Vector3d r(reader.real(1), reader.real(2), reader.real(3));
    centres.push_back(cell ? lattice.position(Vec2((cell->inverse() * r).head<2>()))
                           : Vec2(r.head<2>()));
    if (lattice.fraction(centres.back()).norm() > kFarthestCentre)
      reader.fail(
          fmt::format("this centre lies more than {} cells from the origin", kFarthestCentre));
  }
  return centres;
}

/// Makes the hoppings exactly Hermitian if every entry differs from the Hermitian part by no more
/// than rounding explains. The test does not depend on the zero or the unit of energy. Each entry
/// is judged by the hoppings of its own two orbitals, so that one very strong orbital hides
/// nothing.
void make_hermitian_if_rounded(model::Hoppings& hoppings, const Digits& digits) {
  // An entry may differ by this share of its orbitals' hoppings, as with six significant digits.
  constexpr double kRelativeDefect = 1e-5;
  // In a file with a fixed number of decimals, it may also differ by this many units in the last
  // place, but by no more than kLargestDefect times the largest hopping.
  constexpr double kUnitsOfDefect = 10;
  constexpr double kLargestDefect = 1e-3;
  // The rounding of the arithmetic itself, with a margin.
  constexpr double kArithmeticDefect = 4 * std::numeric_limits<double>::epsilon();
  const Matrix& home = hoppings.at({});
  RealVector strongest = RealVector::Zero(home.rows());  // the largest hopping of each orbital
  for (const auto& [cell, block] : hoppings) {
    RealMatrix squares = block.cwiseAbs2();
    if (cell == Cell{}) squares.diagonal() = block.diagonal().imag().cwiseAbs2();
    strongest = strongest.cwiseMax(squares.rowwise().maxCoeff().cwiseSqrt());
  }
  const double absolute =
      std::min(kUnitsOfDefect * digits.fixed_unit(), kLargestDefect * strongest.maxCoeff()) +
      kArithmeticDefect * (home.norm() + strongest.maxCoeff());
  const RealMatrix allowed =
      (kRelativeDefect * (strongest * strongest.transpose()).cwiseSqrt()).cwiseMax(absolute);
  model::Hoppings hermitian = model::hermitian_part(hoppings);
  for (const auto& [cell, block] : hoppings) {
    if (((block - hermitian.at(cell)).array().abs2() > allowed.array().square()).any()) return;
  }
  hoppings = std::move(hermitian);
}

/// The hoppings of the plane at `kz`: H(R₁, R₂) = Σ exp(2πi kz R₃) H(R₁, R₂, R₃), summed over R₃.
/// With each R the result also holds −R, if only as zeros.
model::Hoppings hoppings_at_kz(const HoppingTable& table, std::optional<double> kz,
                               const std::string& file_name) {
  const Index count = table.orbitals;
  model::Hoppings hoppings;
  hoppings[{}] = Matrix::Zero(count, count);
  for (const auto& [r, block] : table.blocks) {
    if ((block.array() == Complex(0)).all()) continue;
    if (r[2] != 0 && !kz)
      throw InputError(
          "model.kz",
          fmt::format("is missing, and {} has hoppings along the third lattice vector", file_name));
    for (const Cell either : {Cell{r[0], r[1]}, Cell{-r[0], -r[1]}}) {
      if (!hoppings.contains(either)) hoppings[either] = Matrix::Zero(count, count);
    }
    hoppings[{r[0], r[1]}] += block * phase(kTwoPi * kz.value_or(0) * static_cast<double>(r[2]));
  }
  return hoppings;
}

}  // namespace

std::string fingerprint_of(const ImportFiles& files) {
  if (!files.known_fingerprint.empty()) return files.known_fingerprint;
  std::string contents = files.hr.text;
  for (const auto* file : {&files.wsvec, &files.centres, &files.win}) {
    contents += '\f';
    if (*file) contents += (*file)->text;
  }
  return fingerprint(contents);
}

model::LatticeModel import_model(const ImportFiles& files, const ImportSettings& settings) {
  HoppingTable table = read_hr(files.hr);
  const double rounding = table.digits.widest_false_gap(table.blocks);
  const std::optional<Bonds> images =
      files.wsvec ? spread_over_images(*files.wsvec, table) : std::nullopt;
  const Index count = table.orbitals;
  const std::optional<Eigen::Matrix3d> cell =
      files.win ? std::optional(read_cell(*files.win)) : std::nullopt;

  model::LatticeModel model;
  model.lattice = settings.lattice ? *settings.lattice : cell ? in_plane(*cell) : Lattice();
  model.centres = files.centres ? read_centres(*files.centres, count, cell, model.lattice)
                                : std::vector<Vec2>(count, Vec2::Zero());
  model.rounding = rounding;
  const std::string title = files.hr.text.substr(0, files.hr.text.find_first_of("\r\n"));
  model.scale.energies = settings.energies.value_or(title.find("omega^2") == std::string::npos);

  model.hoppings = hoppings_at_kz(table, settings.kz, files.hr.name);
  make_hermitian_if_rounded(model.hoppings, table.digits);
  if (centres_were_translated(files))
    restore_centres(model, images ? *images : bonds_of(model.hoppings));
  model.rods = model.centres;
  if (!settings.onsite.empty() && std::ssize(settings.onsite) != count)
    throw InputError("model.onsite", fmt::format("it has {} numbers, and the model {} orbitals",
                                                 settings.onsite.size(), count));
  for (Index p = 0; p < std::ssize(settings.onsite); ++p)
    model.hoppings[{}](p, p) += settings.onsite[p];
  return model;
}

}  // namespace gyrowave::exchange

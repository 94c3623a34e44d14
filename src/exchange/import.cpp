#include "gyrowave/exchange/import.hpp"

#include <fmt/core.h>
#include <Eigen/Geometry>
#include <Eigen/LU>
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/text.hpp"

namespace gyrowave::exchange {

namespace {

constexpr Index kFarthest = 200;
constexpr Index kMostOrbitals = 500;

using Vector3 = std::array<Index, 3>;
/// A hopping's lattice vector, and its two orbitals from 0.
using Place = std::tuple<Vector3, Index, Index>;

Vector3 read_vector(const LineReader& reader) {
  return {reader.integer(0, -kFarthest, kFarthest), reader.integer(1, -kFarthest, kFarthest),
          reader.integer(2, -kFarthest, kFarthest)};
}

Place read_place(const LineReader& reader, Index orbitals) {
  return {read_vector(reader), reader.integer(3, 1, orbitals) - 1,
          reader.integer(4, 1, orbitals) - 1};
}

struct Table {
  Index orbitals = 0;
  std::map<Place, Complex> entries;  // divided by their degeneracies
};

/// Whether the file starts with the number of orbitals, and so lacks its line of free text.
bool lacks_title(const TextFile& file) {
  const std::vector<TextLine> lines = lines_of({"", file.text.substr(0, 4096)});
  const auto is_count = [&](std::size_t i) {
    return lines[i].words.size() == 1 && to_integer(lines[i].words[0]);
  };
  if (lines.size() < 4 || lines[0].number != 1 || !is_count(0) || !is_count(1)) return false;
  return !is_count(2) || (lines[1].words[0] == "1" && !is_count(3));
}

Table read_hr(const TextFile& file) {
  LineReader reader(file, lacks_title(file) ? 0 : 1);
  Table table;
  reader.next("the number of orbitals", 1);
  table.orbitals = reader.integer(0, 1, kMostOrbitals);
  reader.next("the number of lattice vectors", 1);
  const Index cells = reader.integer(0, 1, 10000000);
  const Index count = cells * table.orbitals * table.orbitals;

  std::vector<double> degeneracies;
  const auto is_surplus = [&](const TextLine& line) {
    const bool counts = std::ranges::all_of(
        line.words, [](const std::string& word) { return to_integer(word).value_or(-1) >= 0; });
    return counts && (line.words.size() != 7 || reader.remaining() > count);
  };
  while (std::ssize(degeneracies) < cells ||
         (reader.remaining() > 0 && is_surplus(reader.peek()))) {
    const TextLine& line =
        reader.next(fmt::format("degeneracy {} of {}", degeneracies.size() + 1, cells));
    for (std::size_t i = 0; i < line.words.size() && std::ssize(degeneracies) < cells; ++i)
      degeneracies.push_back(static_cast<double>(reader.integer(i, 1, 1000000)));
  }

  std::map<Vector3, std::size_t> order;
  for (Index i = 1; i <= count; ++i) {
    reader.next(fmt::format("hopping {} of {}", i, count), 7);
    const Place place = read_place(reader, table.orbitals);
    const std::size_t cell = order.try_emplace(std::get<0>(place), order.size()).first->second;
    if (cell >= degeneracies.size())
      reader.fail(
          fmt::format("this is one lattice vector more than the {} that the file declares", cells));
    if (!table.entries
             .try_emplace(place, Complex(reader.real(5), reader.real(6)) / degeneracies[cell])
             .second)
      reader.fail("this hopping was given before");
  }
  if (reader.remaining() > 0) {
    reader.next("");
    reader.fail(fmt::format("the file goes on after the {} hoppings that it declares", count));
  }
  return table;
}

/// Shares each hopping among the equally near images that _wsvec.dat lists for it.
void spread_over_images(const TextFile& file, Table& table) {
  LineReader reader(file, 1);
  std::map<Place, Complex> spread;
  while (!table.entries.empty()) {
    reader.next(fmt::format("the images of {} more hoppings", table.entries.size()), 5);
    const auto entry = table.entries.extract(read_place(reader, table.orbitals));
    if (!entry) reader.fail("the _hr.dat file has no such hopping, or it was listed before");
    reader.next("the number of images", 1);
    const Index images = reader.integer(0, 1, 1000);
    for (Index i = 0; i < images; ++i) {
      reader.next("an image", 3);
      Place place = entry.key();
      for (int axis = 0; axis < 3; ++axis) std::get<0>(place)[axis] += read_vector(reader)[axis];
      spread[place] += entry.mapped() / static_cast<double>(images);
    }
  }
  table.entries = std::move(spread);
}

/// The vectors of the block unit_cell_cart, as columns, in angstroms.
Eigen::Matrix3d read_cell(const TextFile& file) {
  constexpr double kBohr = 0.529177210903;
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
  if (!(std::abs(cell.determinant()) > 1e-3 * cell.colwise().norm().prod()) ||
      cell.colwise().norm().minCoeff() < 1e-3 || cell.norm() > 1e6)
    reader.fail("these three vectors span no sensible cell");
  return cell;
}

/// The first two vectors, turned into the xy plane if they are not in it.
Lattice in_plane(const Eigen::Matrix3d& cell) {
  if (cell(2, 0) == 0 && cell(2, 1) == 0) return {cell.col(0).head<2>(), cell.col(1).head<2>()};
  const Eigen::Vector3d along = cell.col(0).normalized();
  return {{cell.col(0).norm(), 0}, {along.dot(cell.col(1)), along.cross(cell.col(1)).norm()}};
}

std::vector<Vec2> read_centres(const TextFile& file, Index orbitals,
                               const std::optional<Eigen::Matrix3d>& cell, const Lattice& lattice) {
  LineReader reader(file, 2);
  std::vector<Vec2> centres;
  while (std::ssize(centres) < orbitals) {
    const TextLine& line =
        reader.next(fmt::format("centre {} of {}", centres.size() + 1, orbitals), 4);
    if (lower_case(line.words[0]) != "x") continue;
    const Eigen::Vector3d r(reader.real(1), reader.real(2), reader.real(3));
    centres.push_back(cell ? lattice.position(Vec2((cell->inverse() * r).head<2>()))
                           : Vec2(r.head<2>()));
    if (lattice.fraction(centres.back()).norm() > 50)
      reader.fail("this centre lies more than 50 cells from the origin");
  }
  return centres;
}

void mend_rounding(model::Hoppings& hoppings) {
  const model::Hoppings hermitian = model::hermitian_part(hoppings);
  double largest = 0;
  double defect = 0;
  for (const auto& [cell, block] : hoppings) {
    largest = std::max(largest, block.lpNorm<Eigen::Infinity>());
    defect = std::max(defect, (block - hermitian.at(cell)).lpNorm<Eigen::Infinity>());
  }
  if (defect <= 1e-5 * std::max(largest, 1.0) && defect <= 1e-3 * largest) hoppings = hermitian;
}

}  // namespace

model::LatticeModel import_model(const ImportFiles& files, const ImportSettings& settings) {
  Table table = read_hr(files.hr);
  if (files.wsvec) spread_over_images(*files.wsvec, table);
  const Index count = table.orbitals;
  const std::optional<Eigen::Matrix3d> cell =
      files.win ? std::optional(read_cell(*files.win)) : std::nullopt;

  model::LatticeModel model;
  model.lattice = settings.lattice ? *settings.lattice : cell ? in_plane(*cell) : Lattice();
  model.centres = files.centres ? read_centres(*files.centres, count, cell, model.lattice)
                                : std::vector<Vec2>(count, Vec2::Zero());
  model.rods = model.centres;
  const std::string title = files.hr.text.substr(0, files.hr.text.find_first_of("\r\n"));
  model.scale.energies = settings.energies.value_or(title.find("omega^2") == std::string::npos);

  model.hoppings[{}] = Matrix::Zero(count, count);
  for (const auto& [place, value] : table.entries) {
    const auto& [r, m, n] = place;
    if (value == 0.0) continue;
    if (r[2] != 0 && !settings.kz)
      throw InputError("model.kz",
                       fmt::format("is missing, and {} has hoppings along the third lattice vector",
                                   files.hr.name));
    for (const Cell either : {Cell{r[0], r[1]}, Cell{-r[0], -r[1]}}) {
      if (!model.hoppings.contains(either)) model.hoppings[either] = Matrix::Zero(count, count);
    }
    model.hoppings[{r[0], r[1]}](m, n) +=
        value * phase(kTwoPi * settings.kz.value_or(0) * static_cast<double>(r[2]));
  }
  mend_rounding(model.hoppings);
  if (!settings.onsite.empty() && std::ssize(settings.onsite) != count)
    throw InputError("model.onsite", fmt::format("it has {} numbers, and the model {} orbitals",
                                                 settings.onsite.size(), count));
  for (Index p = 0; p < std::ssize(settings.onsite); ++p)
    model.hoppings[{}](p, p) += settings.onsite[p];
  return model;
}

}  // namespace gyrowave::exchange

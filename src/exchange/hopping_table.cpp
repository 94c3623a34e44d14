#include "gyrowave/exchange/hopping_table.hpp"

#include <fmt/format.h>

namespace gyrowave::exchange {
namespace {

// Generous limits, so that a damaged file gets a message and does not exhaust the memory.
constexpr Index kFarthest = 200;  // a component of R, in cells
constexpr Index kMostOrbitals = 500;
constexpr Index kMostCells = 10000000;
constexpr Index kLargestDegeneracy = 1000000;
constexpr Index kMostImages = 1000;             // of one hopping, in _wsvec.dat
constexpr Index kMostEntries = Index{1} << 26;  // of all blocks together, zero or not: 1 GB

/// A hopping's line holds the three components of R, two orbitals, and Re H and Im H.
constexpr std::size_t kHoppingWords = 7;

using Vector3 = Blocks::key_type;

/// A hopping's lattice vector, and its two orbitals, counted from 0.
struct HoppingIndex {
  Vector3 r;
  Index m;
  Index n;
};

Vector3 read_vector(const LineScanner& line) {
  return {line.integer(0, -kFarthest, kFarthest), line.integer(1, -kFarthest, kFarthest),
          line.integer(2, -kFarthest, kFarthest)};
}

HoppingIndex read_hopping_index(const LineScanner& line, Index orbitals) {
  return {read_vector(line), line.integer(3, 1, orbitals) - 1, line.integer(4, 1, orbitals) - 1};
}

/// The block H(r), which is created as zero if it is new.
Matrix& block_at(Blocks& blocks, const Vector3& r, Index orbitals, const LineScanner& line) {
  const auto [entry, fresh] = blocks.try_emplace(r);
  if (fresh && std::ssize(blocks) * orbitals * orbitals > kMostEntries)
    line.fail(
        fmt::format("{} lattice vectors are too many for {} orbitals", blocks.size(), orbitals));
  if (fresh) entry->second.setZero(orbitals, orbitals);
  return entry->second;
}

/// Whether every word of the line is a whole number, and at least `least`.
bool holds_counts(const LineScanner& line, Index least) {
  return std::ranges::all_of(line.words(), [&](std::string_view word) {
    return to_integer(std::string(word)).value_or(-1) >= least;
  });
}

/// Whether the file starts with the number of orbitals, and so lacks its line of free text.
bool lacks_title(const TextFile& file) {
  constexpr std::size_t kHeadLength = 4096;  // characters; ample for the first four lines
  const std::vector<TextLine> lines = lines_of({"", file.text.substr(0, kHeadLength)});
  const auto is_count = [&](std::size_t i) {
    return lines[i].words.size() == 1 && to_integer(lines[i].words[0]);
  };
  if (lines.size() < 4 || lines[0].number != 1 || !is_count(0) || !is_count(1)) return false;
  // Three lone numbers mean that the first is a title, unless they are the number of orbitals, one
  // lattice vector and its degeneracy.
  return !is_count(2) || (lines[1].words[0] == "1" && !is_count(3));
}

/// Whether the next line is a hopping, and not a list of degeneracies.
bool hopping_follows(LineScanner line) {
  return line.advance() && line.words().size() == kHoppingWords && !holds_counts(line, 1);
}

/// Whether the file has WannierTools' sparse layout. The two headers are:
///   Wannier90     orbitals, lattice vectors, degeneracies
///   WannierTools  hoppings, orbitals [, lattice vectors [, degeneracies]]
/// Where the header fits either, the number of lines after it decides.
bool is_sparse(LineScanner line) {
  std::vector<Index> header;
  while (!hopping_follows(line) && line.advance()) {
    if (header.size() < 3 && line.words().size() > 1) return false;
    if (!holds_counts(line, 0)) break;
    for (const std::string_view word : line.words())
      header.push_back(to_integer(std::string(word)).value_or(0));
  }
  if (header.size() < 2 || header[1] > kMostCells) return false;
  const Index rest = std::ssize(header) - 2;
  const Index hoppings = line.remaining();
  const bool orbitals_fit_dense = header[0] <= kMostOrbitals;
  const bool degeneracies_fit_dense = rest == header[1];
  const bool length_fits_dense =
      orbitals_fit_dense && hoppings == header[0] * header[0] * header[1];
  const bool degeneracies_fit_sparse = rest <= 1 || rest - 1 == header[2];
  const bool length_fits_sparse = hoppings == header[0];
  if (length_fits_dense && (rest >= header[1] || !length_fits_sparse)) return false;
  // A damaged file may fit neither layout. It gets the nearer one, for a more useful error message.
  if (!degeneracies_fit_sparse) return !orbitals_fit_dense && !degeneracies_fit_dense;
  return length_fits_sparse || !orbitals_fit_dense || (hoppings > 0 && !degeneracies_fit_dense);
}

/// Reads one degeneracy for each of the `cells` lattice vectors, and skips any surplus ones. A line
/// of seven whole numbers is surplus only if more than `hoppings` lines are left.
std::vector<double> read_degeneracies(LineScanner& line, Index cells, Index hoppings) {
  std::vector<double> degeneracies;
  const auto surplus_follows = [&] {
    LineScanner ahead = line;
    return ahead.advance() && holds_counts(ahead, 0) &&
           (ahead.words().size() != kHoppingWords || line.remaining() > hoppings);
  };
  while (std::ssize(degeneracies) < cells || surplus_follows()) {
    line.next([&] { return fmt::format("degeneracy {} of {}", degeneracies.size() + 1, cells); });
    for (std::size_t i = 0; i < line.words().size() && std::ssize(degeneracies) < cells; ++i)
      degeneracies.push_back(static_cast<double>(line.integer(i, 1, kLargestDegeneracy)));
  }
  return degeneracies;
}

/// What an _hr.dat file declares before its hoppings.
struct Header {
  bool sparse = false;
  Index orbitals = 0;
  Index hoppings = 0;
  Index cells = kMostCells;               ///< the number of lattice vectors, if the file gives it
  std::vector<double> degeneracies = {};  ///< none if they are all 1
};

Header read_header(LineScanner& line) {
  Header header{is_sparse(line)};
  const auto read_count = [&](const char* what, Index most) {
    line.next([&] { return what; }, 1);
    return line.integer(0, 1, most);
  };
  if (header.sparse) header.hoppings = read_count("the number of hoppings", kMostEntries);
  header.orbitals = read_count("the number of orbitals", kMostEntries);
  if (header.orbitals > kMostOrbitals)
    line.fail(fmt::format("the model has {} orbitals, and may have {} at most", header.orbitals,
                          kMostOrbitals));
  if (header.sparse && hopping_follows(line)) return header;
  header.cells = read_count("the number of lattice vectors", kMostCells);
  if (header.sparse && hopping_follows(line)) return header;
  if (!header.sparse) header.hoppings = header.cells * header.orbitals * header.orbitals;
  header.degeneracies = read_degeneracies(line, header.cells, header.hoppings);
  if (std::ranges::max(header.degeneracies) == 1) header.degeneracies.clear();
  return header;
}

}  // namespace

HoppingTable read_hr(const TextFile& file) {
  LineScanner line(file, lacks_title(file) ? 0 : 1);
  const Header header = read_header(line);
  const Index count = header.orbitals;
  const char* const layout = header.sparse ? " in WannierTools' sparse layout" : "";
  HoppingTable table{count, {}, {}, {}};

  struct BlockBeingRead {
    Matrix* block = nullptr;
    double degeneracy = 1;
    std::vector<bool> given = {};  // which entries the file has given so far
  };
  std::map<Vector3, BlockBeingRead> targets;
  auto target = targets.end();
  for (Index i = 1; i <= header.hoppings; ++i) {
    line.next([&] { return fmt::format("hopping {} of {}{}", i, header.hoppings, layout); },
              kHoppingWords);
    const auto [r, m, n] = read_hopping_index(line, count);
    if (target == targets.end() || target->first != r) target = targets.find(r);
    if (target == targets.end()) {
      if (std::ssize(targets) == header.cells)
        line.fail(fmt::format("this is one lattice vector more than the {} that the file declares",
                              header.cells));
      const double degeneracy = table.degeneracies[r] =
          header.degeneracies.empty() ? 1 : header.degeneracies[targets.size()];
      target = targets
                   .emplace(r, BlockBeingRead{&block_at(table.blocks, r, count, line), degeneracy,
                                              std::vector<bool>(count * count)})
                   .first;
    }
    auto& [block, degeneracy, given] = target->second;
    (*block)(m, n) += Complex(line.real(5), line.real(6)) / degeneracy;
    // WannierTools adds up the terms of a sparse file that have the same R and orbitals.
    if (given[m + count * n] && !header.sparse) line.fail("this hopping was given before");
    given[m + count * n] = true;
    for (const std::size_t word : {5, 6})
      table.digits.record(line.words()[word], m == n && r == Vector3{});
  }
  if (!header.degeneracies.empty() && std::ssize(targets) < header.cells)
    line.fail(fmt::format(
        "the file has hoppings for {} of its {} lattice vectors, so it is not known which "
        "degeneracy belongs to which",
        targets.size(), header.cells));
  if (line.advance())
    line.fail(fmt::format("the file goes on after the {} hoppings that it declares{}",
                          header.hoppings, layout));
  return table;
}

std::optional<Bonds> spread_over_images(const TextFile& file, HoppingTable& table) {
  const Index count = table.orbitals;
  LineScanner line(file, 1);
  std::map<Vector3, std::vector<bool>> listed;
  for (const auto& [r, block] : table.blocks) listed[r].resize(count * count);
  Blocks spread;
  Bonds bonds(count);
  bool any_moved = false;
  for (Index left = std::ssize(table.blocks) * count * count; left > 0; --left) {
    line.next([&] { return fmt::format("the images of {} more hoppings", left); }, 5);
    const auto [r, m, n] = read_hopping_index(line, count);
    const auto flags = listed.find(r);
    if (flags == listed.end() || flags->second[m + count * n])
      line.fail("the _hr.dat file has no such hopping, or it was listed before");
    flags->second[m + count * n] = true;
    line.next([] { return "the number of images"; }, 1);
    const Index images = line.integer(0, 1, kMostImages);
    const Complex share = table.blocks.at(r)(m, n) / static_cast<double>(images);
    const double weight = 1 / (table.degeneracies.at(r) * static_cast<double>(images));
    for (Index i = 0; i < images; ++i) {
      line.next([] { return "an image"; }, 3);
      Vector3 image = read_vector(line);
      any_moved |= image != Vector3{};
      for (int axis = 0; axis < 3; ++axis) image[axis] += r[axis];
      block_at(spread, image, count, line)(m, n) += share;
      bonds.add(m, n, {image[0], image[1]}, weight);
    }
  }
  table.blocks = std::move(spread);
  return any_moved ? std::optional(bonds) : std::nullopt;
}

}  // namespace gyrowave::exchange

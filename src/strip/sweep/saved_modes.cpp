#include "gyrowave/strip/sweep/saved_modes.hpp"

#include "gyrowave/strip/sweep/branches.hpp"
#include "gyrowave/strip/sweep/mode_table.hpp"

namespace gyrowave::strip {

namespace {

constexpr const char* kModesKind = "modes";

/// A file's table has a row for each mode, which starts with the index of its kx. A kx without
/// modes gets one row whose frequency is NaN, to record that it was solved.
constexpr Index kColumns = 10;

std::array<double, kColumns> table_row(Index kx, const Mode& m) {
  return {static_cast<double>(kx),
          m.kx,
          m.frequency,
          m.growth_rate,
          m.velocity,
          static_cast<double>(m.side),
          m.position,
          m.decay_length,
          static_cast<double>(m.rows.begin),
          static_cast<double>(m.rows.end)};
}

/// `row` is a row of the table, followed by the mode's error.
Mode mode_from(const RealVector& row) {
  return {{static_cast<Side>(std::lround(row[5])),
           row[6],
           row[7],
           {std::lround(row[8]), std::lround(row[9])}},
          row[1],
          row[2],
          row[3],
          row[4],
          0,
          {},
          {},
          row[kColumns]};
}

/// What one rank copies at a time: several short profiles of one kx, or a part of a long one.
struct Piece {
  std::filesystem::path path;
  Index first_profile = 0;
  Range rows;
  std::vector<Range> sources;  // where each profile's rows lie in the file
};

/// The piece's profiles, each padded with zeros to the same length.
std::vector<Complex> read_piece(const Piece& piece, Index orbitals) {
  const Range span{piece.sources.front().begin, piece.sources.back().end};
  std::vector<Complex> stored(span.size() * orbitals);
  if (span.size() > 0)
    io::File::open(parallel::Communicator::self(), piece.path)
        .read_slab("profiles", {{span.begin, 0}, {span.size(), orbitals}}, stored.data());
  std::vector<Complex> padded(piece.sources.size() * piece.rows.size() * orbitals);
  for (Index j = 0; j < std::ssize(piece.sources); ++j) {
    std::copy_n(stored.data() + (piece.sources[j].begin - span.begin) * orbitals,
                piece.sources[j].size() * orbitals,
                padded.data() + j * piece.rows.size() * orbitals);
  }
  return padded;
}

}  // namespace

void store_solved(const io::Journal& journal, const std::vector<Solved>& batch, Index orbitals) {
  std::vector<double> table;
  std::vector<double> errors;
  std::vector<Complex> sketches;
  Index rows = 0;
  Mode none;
  none.frequency = std::numeric_limits<double>::quiet_NaN();
  none.sketch = Vector::Zero(kSketchSize);
  const auto add = [&](Index kx, const Mode& mode) {
    std::ranges::copy(table_row(kx, mode), std::back_inserter(table));
    errors.push_back(mode.error);
    sketches.insert(sketches.end(), mode.sketch.begin(), mode.sketch.end());
    rows += mode.rows.size();
  };
  for (const auto& [kx, modes] : batch) {
    if (modes.empty()) add(kx, none);
    for (const Mode& mode : modes) add(kx, mode);
  }
  journal.put(kModesKind, batch.front().first, [&](io::File& file) {
    file.write("table", {std::ssize(table) / kColumns, kColumns}, table.data(), "various");
    file.write("errors", errors, "2πc/a");
    file.write("sketches", {std::ssize(table) / kColumns, kSketchSize}, sketches.data(), "1");
    file.declare<Complex>("profiles", {rows, orbitals}, "1");
    Index first = 0;
    for (const Solved& solved : batch) {
      for (const Mode& mode : solved.second) {
        if (mode.rows.size() == 0) continue;
        file.write_slab("profiles",
                        {{first + file.comm().sum_below(mode.profile.cols()), 0},
                         {mode.profile.cols(), orbitals}},
                        mode.profile.data());
        first += mode.rows.size();
      }
    }
  });
}

SavedModes::SavedModes(const io::Journal& journal, Index kx_count)
    : comm_(journal.comm()), places_(kx_count) {
  const std::vector<std::filesystem::path> paths = journal.files(kModesKind);
  const std::vector<RealMatrix> tables = comm_.map(std::ssize(paths), [&](Index i) -> RealMatrix {
    std::vector<double> table;
    std::vector<double> errors;
    io::try_reading(paths[i], [&](const io::File& file) {
      if (file.has("errors")) errors = file.read<double>("errors");
      table = file.read<double>("table");
    });
    // Each column holds one mode: its row of the table, and then its error. The error is zero if
    // the file has none.
    const Index count = std::ssize(table) / kColumns;
    errors.resize(count);
    RealMatrix columns(kColumns + 1, count);
    columns.topRows(kColumns) = Eigen::Map<RealMatrix>(table.data(), kColumns, count);
    columns.bottomRows(1) = Eigen::Map<RealMatrix>(errors.data(), 1, count);
    return columns;
  });
  for (std::size_t i = 0; i < paths.size(); ++i) {
    Index entry = 0;
    for (Index j = 0; j < tables[i].cols(); ++j) {
      const Mode mode = mode_from(tables[i].col(j));
      Place& place = places_.at(std::lround(tables[i](0, j)));
      if (place.path != paths[i]) place = {paths[i], j, entry, {}};
      if (!std::isnan(mode.frequency)) place.modes.push_back(mode);
      entry += mode.rows.size();
    }
  }
}

Matrix SavedModes::sketches(Index kx) const {
  const Place& place = places_[kx];
  Matrix result(kSketchSize, std::ssize(place.modes));
  io::File::open(parallel::Communicator::self(), place.path)
      .read_slab("sketches", {{place.first_mode, 0}, {result.cols(), kSketchSize}}, result.data());
  return result;
}

std::vector<Mode> SavedModes::modes(const std::vector<double>& kx) const {
  const std::vector<std::vector<Index>> branches =
      follow_branches(comm_, kx, [&](Index i) { return sketches(i); });
  std::vector<Mode> modes;
  for (std::size_t i = 0; i < places_.size(); ++i) {
    for (std::size_t j = 0; j < places_[i].modes.size(); ++j)
      modes.emplace_back(places_[i].modes[j]).branch = branches[i][j];
  }
  return modes;
}

void SavedModes::write(io::File& file, const std::vector<Mode>& modes, const std::string& name,
                       Index orbitals) const {
  write_modes(file, "modes", modes, ModeColumns::kAll);

  std::vector<Index> owners;
  std::vector<Index> first_rows;
  Index length = 0;
  for (Index i = 0; i < std::ssize(modes); ++i) {
    if (modes[i].rows.size() == 0) continue;
    owners.push_back(i);
    first_rows.push_back(modes[i].rows.begin);
    length = std::max(length, modes[i].rows.size());
  }
  file.write("profiles/mode", owners, "index into modes");
  file.write("profiles/first_row", first_rows, "cells");
  file.declare<Complex>(name, {std::ssize(owners), length, orbitals}, "1");
  if (!owners.empty() && std::ranges::count(first_rows, first_rows[0]) == std::ssize(owners))
    file.set_integer(name, "first_row", first_rows[0]);
  copy_profiles(file, name, orbitals);
}

void SavedModes::copy_profiles(io::File& file, const std::string& name, Index orbitals) const {
  constexpr Index kMostRows = Index{1} << 18;  // in a piece, which bounds the memory for copying
  const Index length = file.shape(name)[1];
  std::vector<Piece> pieces;
  Index profile = 0;
  for (const Place& place : places_) {
    Index entry = place.first_entry;
    for (const Mode& mode : place.modes) {
      const Range stored{entry, entry + mode.rows.size()};
      if (stored.size() == 0) continue;
      if (entry > place.first_entry &&
          (std::ssize(pieces.back().sources) + 1) * length <= kMostRows) {
        pieces.back().sources.push_back(stored);
      } else {
        for (Index first = 0; first < length; first += kMostRows) {
          const Range rows{first, std::min(first + kMostRows, length)};
          pieces.push_back({place.path, profile, rows, {rows.shifted(entry) & stored}});
        }
      }
      entry = stored.end;
      ++profile;
    }
  }
  for (Index first = 0; first < std::ssize(pieces); first += comm_.size()) {
    const Piece piece =
        first + comm_.rank() < std::ssize(pieces) ? pieces[first + comm_.rank()] : Piece();
    std::vector<Complex> entries;
    comm_.agree([&] {
      if (!piece.sources.empty()) entries = read_piece(piece, orbitals);
    });
    file.write_slab(name,
                    {{piece.first_profile, piece.rows.begin, 0},
                     {std::ssize(piece.sources), piece.rows.size(), orbitals}},
                    entries.data());
  }
}

void SavedModes::clear(const io::Journal& journal) { journal.remove(kModesKind); }

}  // namespace gyrowave::strip

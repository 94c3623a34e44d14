#include "gyrowave/steady/stage.hpp"

#include <fmt/format.h>

#include "gyrowave/job/sweep.hpp"
#include "gyrowave/steady/band_solver.hpp"
#include "gyrowave/steady/cost.hpp"
#include "gyrowave/steady/storage.hpp"

namespace gyrowave::steady {
namespace {

constexpr const char* kPointsKind = "points";
constexpr const char* kMapKind = "map";

/// What the journal holds of a sweep.
class SavedPoints {
 public:
  /// Collective.
  SavedPoints(const io::Journal& journal, const Settings& settings)
      : settings_(settings), points_(settings.frequencies.size()) {
    std::vector<std::filesystem::path> paths = journal.files(kPointsKind);
    for (const std::filesystem::path& path : journal.files(kMapKind)) paths.push_back(path);
    using Contents = std::pair<std::vector<Index>, std::vector<Point>>;
    const std::vector<Contents> contents = journal.comm().map(std::ssize(paths), [&](Index i) {
      Contents found;
      const bool readable = io::try_reading(paths[i], [&](const io::File& file) {
        found.first = file.read<Index>("index");
        if (!file.has("maps")) found.second = read_points(file, settings);
      });
      return readable ? found : Contents();
    });
    for (std::size_t i = 0; i < paths.size(); ++i) {
      const auto& [indices, points] = contents[i];
      for (std::size_t j = 0; j < indices.size(); ++j) {
        if (points.empty())
          maps_[indices[j]] = paths[i];
        else
          points_.at(indices[j]) = points.at(j);
      }
    }
  }

  bool has(Index frequency) const {
    return points_[frequency].degree > 0 &&
           (maps_.contains(frequency) || !has_map(settings_, frequency));
  }

  Steady result() const {
    Steady steady{settings_, points_, {}};
    for (Index i = 0; i < std::ssize(points_); ++i) {
      if (!has(i))
        throw Error(
            "a file of the sweep cannot be read back; the same command solves its frequencies "
            "again");
    }
    for (const Index i : settings_.maps) {
      if (has_map(settings_, i)) steady.map_files.push_back(maps_.at(i));
    }
    return steady;
  }

  static bool has_map(const Settings& settings, Index frequency) {
    return settings.excitations() > 0 && std::ranges::count(settings.maps, frequency) > 0;
  }

 private:
  const Settings& settings_;
  std::vector<Point> points_;
  std::map<Index, std::filesystem::path> maps_;
};

/// As many groups as the memory allows, since ranks that share a factorisation gain less.
void choose_groups(const parallel::Communicator& comm, const device::Device& device,
                   const Settings& settings, job::Sweep& sweep) {
  constexpr double kUsableShare = 0.8;       // of the memory
  constexpr double kLeastTilesPerRank = 50;  // with fewer, a rank would mostly wait for messages
  const Cost cost = cost_of(device, settings);
  const auto ranks = [&](double wanted) {
    return tiles::can_share_factorisation()
               ? static_cast<int>(std::clamp<double>(wanted, 1, comm.size()))
               : 1;
  };
  const double room = std::max(kUsableShare * comm.memory_per_rank() - cost.bytes_per_rank, 1.0);
  const int least =
      ranks(settings.ranks_per_frequency.value_or(ranks(std::ceil(cost.shared_bytes / room))));
  sweep.groups =
      static_cast<int>(std::clamp<Index>(std::ssize(sweep.todo), 1, comm.size() / least));
  sweep.most_ranks = settings.ranks_per_frequency
                         ? least
                         : std::max(least, ranks(cost.tiles / kLeastTilesPerRank));
}

/// One group's part of the sweep.
class Worker {
 public:
  Worker(const device::Device& device, const Settings& settings, const io::Journal& journal)
      : device_(device),
        settings_(settings),
        journal_(journal),
        palette_(device),
        bands_(bands_of(settings.frequencies, palette_)),
        band_of_(settings.frequencies.size()) {
    for (Index band = 0; band < std::ssize(bands_); ++band) {
      for (const Index i : bands_[band]) band_of_[i] = band;
    }
  }

  const std::vector<std::vector<Index>>& bands() const { return bands_; }

  void solve(Index i, const parallel::Communicator& group) {
    try {
      points_.push_back(converged(i, group));
    } catch (const Error& error) {
      throw Error(
          fmt::format("the device at the frequency {:.9g}: {}. If it resonates there, or a ferrite "
                      "does, give it some loss "
                      "(steady.loss, linewidth_oe), or leave that frequency out",
                      settings_.frequencies[i], error.what()));
    }
    indices_.push_back(i);
    if (!SavedPoints::has_map(settings_, i)) return;
    const FieldMap map = (fine_ ? fine_ : usual_)->map();
    journal_.among(group).put(kMapKind, i, [&](io::File& file) {
      file.write("index", std::vector{i}, "1");
      write_map(file, settings_, map);
    });
  }

  void save(const io::Journal& journal) {
    journal.put(kPointsKind, indices_.front(), [&](io::File& file) {
      file.write("index", std::exchange(indices_, {}), "1");
      write_points(file, settings_, std::exchange(points_, {}));
    });
  }

  /// Collective over the group, whose communicator must still exist.
  void release() {
    usual_.reset();
    fine_.reset();
  }

 private:
  Point converged(Index i, const parallel::Communicator& group) {
    const double frequency = settings_.frequencies[i];
    if (std::exchange(band_, band_of_[i]) != band_of_[i]) {
      std::vector<double> frequencies(bands_[band_].size());
      std::ranges::transform(bands_[band_], frequencies.begin(),
                             [&](Index j) { return settings_.frequencies[j]; });
      usual_.emplace(group, device_, palette_, settings_, frequencies);
    }
    fine_.reset();
    Point point = usual_->solve(frequency);
    if (point.error <= settings_.tolerance) return point;
    point = fine_
                .emplace(group, device_, palette_, settings_, std::vector{frequency},
                         BandSolver::Mesh::kFine)
                .solve(frequency);
    if (point.error <= settings_.tolerance) return point;
    throw Error(
        fmt::format("its error is still {:.2g} on the finest mesh, which is above device.tolerance",
                    point.error));
  }

  const device::Device& device_;
  const Settings& settings_;
  const io::Journal& journal_;
  tiles::Palette palette_;
  std::vector<std::vector<Index>> bands_;
  std::vector<Index> band_of_;
  Index band_ = -1;
  std::optional<BandSolver> usual_;  // for that band
  std::optional<BandSolver> fine_;   // if the last frequency needed it
  // Solved, and not yet saved.
  std::vector<Index> indices_;
  std::vector<Point> points_;
};

void warn_of_doubts(const device::Device& device, const Steady& steady, Reporter& reporter) {
  if (const auto dark = std::ranges::count_if(steady.points, &Point::probes_are_dark); dark > 0) {
    reporter.warn(fmt::format(
        "at {} of the {} frequencies the probes see almost no field, as on a node or deep in a "
        "gap. Their error is "
        "within device.tolerance of the largest field in the device, but not of their own values",
        dark, steady.points.size()));
  }
  if (has_infinite_power(device, Drive(steady.settings), steady.settings.frequencies.front())) {
    reporter.warn(
        std::string("a current flows within ") +
        (device.te ? "a rod that has a loss tangent" : "a ferrite that has a linewidth") +
        ". A line current's power is infinite there, so the emitted and "
        "absorbed powers, the local density of states and the antennas' matching mean nothing. The "
        "field elsewhere is right");
  }
}

}  // namespace

Steady compute(const device::Device& device, const Settings& settings, const job::Job& job) {
  Worker worker(device, settings, job.journal);
  job::Sweep sweep{"steady", "frequencies", std::ssize(settings.frequencies), {}};
  const SavedPoints earlier(job.journal, settings);
  for (const std::vector<Index>& band : worker.bands())
    std::ranges::copy_if(band, std::back_inserter(sweep.todo),
                         [&](Index i) { return !earlier.has(i); });
  choose_groups(job.comm(), device, settings, sweep);
  sweep.in_runs = true;  // so that a group prepares few bands
  sweep.solve = [&](Index i, const parallel::Communicator& group) { worker.solve(i, group); };
  sweep.save = [&](const io::Journal& journal) { worker.save(journal); };
  sweep.release = [&] { worker.release(); };
  job::run(sweep, job);

  Steady steady = SavedPoints(job.journal, settings).result();
  warn_of_doubts(device, steady, job.reporter);
  return steady;
}

void tidy(const io::Journal& journal) {
  for (const char* kind : {kPointsKind, kMapKind}) journal.remove(kind);
}

}  // namespace gyrowave::steady

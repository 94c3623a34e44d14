#include "gyrowave/wall/calibration.hpp"

#include <fmt/core.h>
#include <utility>
#include "gyrowave/core/error.hpp"
#include "gyrowave/strip/full_wave.hpp"
#include "gyrowave/strip/geometry.hpp"
#include "gyrowave/wall/scaling_fit.hpp"

namespace gyrowave::wall {

namespace {

constexpr Index kFitHalfWidth = 5;
constexpr Index kCheckHalfWidth = 8;

Interval grown(Interval gap, double share) {
  return {gap.low - share * gap.width(), gap.high + share * gap.width()};
}

double kx_at(Index i, Index count, double offset) {
  return kTwoPi * (static_cast<double>(i) + offset) / static_cast<double>(count) - kPi;
}

/// A row a mode: its kx, frequency, velocity and side.
Matrix packed(const std::vector<strip::Mode>& modes) {
  Matrix table(std::ssize(modes), 4);
  for (Index i = 0; i < table.rows(); ++i)
    table.row(i) << modes[i].kx, modes[i].frequency, modes[i].velocity,
        static_cast<double>(modes[i].side);
  return table;
}

std::vector<strip::Mode> sweep(const parallel::Communicator& comm, const strip::Section& section,
                               Interval window, const std::function<void(double)>& progress = {}) {
  constexpr Index kCount = 27;
  std::vector<strip::Mode> modes;
  for (const Matrix& table : comm.map(
           kCount,
           [&](Index i) {
             return packed(strip::solve_modes(section, kx_at(i, kCount, 0.41), window,
                                              {strip::Profiles::kNone}));
           },
           progress)) {
    for (Index i = 0; i < table.rows(); ++i) {
      const RealVector row = table.row(i).real();
      modes.push_back({{static_cast<strip::Side>(std::lround(row[3])), 0, 0, {}},
                       row[0],
                       row[1],
                       0,
                       row[2],
                       0,
                       {},
                       {}});
    }
  }
  return modes;
}

/// The full-wave modes in the window, at `count` kx. A window from 0 gives no slopes.
void observe(const parallel::Communicator& comm, const strip::FullWave& section, Index count,
             Interval window, const std::function<double(double)>& weight,
             std::vector<Observation>& observations, Reporter& reporter) {
  const auto solve = [&](Index i) -> Matrix {
    const strip::Eigenproblem problem =
        section.problem(parallel::Communicator::self(), kx_at(i, count, 0.25));
    const strip::Box box = strip::search_box(section, window);
    // After the count of the modes below, each mode is its frequency + i its slope.
    std::vector<Complex> found{
        window.low > 0 ? static_cast<double>(strip::eigenvalues_below(problem, box.real.low)) : 0};
    strip::spectrum_in(problem, box, [&](GeneralEigen pairs) {
      strip::separate_walls(section, problem.partition, pairs);
      const Vector slopes = window.low > 0
                                ? section.slopes(kx_at(i, count, 0.25), problem.partition, pairs)
                                : Vector::Zero(pairs.values.size());
      for (Index j = 0; j < slopes.size(); ++j) {
        const double frequency = to_frequency(pairs.values[j]).real();
        found.emplace_back(frequency, slopes[j].real() / Scale().slope(frequency));
      }
    });
    std::sort(found.begin() + 1, found.end(),
              [](Complex a, Complex b) { return a.real() < b.real(); });
    return Eigen::Map<Vector>(found.data(), std::ssize(found));
  };
  const std::vector<Matrix> found =
      comm.map(count, solve, [&](double done) { reporter.progress("full-wave strips", done); });
  for (Index i = 0; i < count; ++i) {
    const RealVector frequencies = found[i].real().bottomRows(found[i].rows() - 1);
    observations.push_back({section.rows().end - 1, kx_at(i, count, 0.25),
                            std::lround(found[i](0).real()), frequencies,
                            frequencies.unaryExpr(weight)});
    if (window.low > 0) observations.back().slopes = found[i].imag().bottomRows(frequencies.size());
  }
}

/// The plain cut, and those that keep each further layer of orbitals up to a little beyond the
/// metal.
std::vector<model::Cut> candidate_cuts(const model::LatticeModel& model, double metal) {
  std::vector<model::Cut> cuts;
  std::vector<parallel::Range> last;
  for (int step = 0; 0.05 * step < std::min(metal + 0.21, model.lattice.spacing(1)); ++step) {
    const model::Cut cut{0.05 * step, 0.05 * step};
    const std::vector<parallel::Range> kept = model::cut_extent(model, 1, kFitHalfWidth, cut).kept;
    if (std::exchange(last, kept) != kept) cuts.push_back(cut);
  }
  return cuts;
}

void compare(Calibration& result) {
  const Interval middle = grown(result.gap, -0.1);
  const auto partner = [&](const strip::Mode& mode, const std::vector<strip::Mode>& others) {
    const strip::Mode* nearest = nullptr;
    for (const strip::Mode& other : others) {
      if (other.kx != mode.kx || static_cast<int>(other.side) * static_cast<int>(mode.side) < 0)
        continue;
      if (nearest == nullptr || std::abs(other.frequency - mode.frequency) <
                                    std::abs(nearest->frequency - mode.frequency))
        nearest = &other;
    }
    return nearest;
  };
  for (const strip::Mode& exact : result.full_wave) {
    if (!middle.contains(exact.frequency)) continue;
    const strip::Mode* ours = partner(exact, result.calibrated);
    result.frequency_error = std::max(
        result.frequency_error,
        ours != nullptr ? std::abs(ours->frequency - exact.frequency) : result.gap.width());
    // A branch that turns round has no velocity to speak of.
    result.velocity_error = std::max(result.velocity_error,
                                     ours != nullptr ? std::abs(ours->velocity - exact.velocity) /
                                                           std::max(std::abs(exact.velocity), 0.01)
                                                     : 1);
  }
  for (const strip::Mode& ours : result.calibrated) {
    const strip::Mode* exact = partner(ours, result.full_wave);
    if (middle.contains(ours.frequency) &&
        (exact == nullptr || std::abs(exact->frequency - ours.frequency) > result.gap.width() / 10))
      ++result.spurious;
  }
}

/// The fit travels as its misfit, its bound, and its matrices side by side below them.
Matrix packed(const ScalingFit& fit) {
  const Index count = fit.walls.top.front().rows();
  Matrix all =
      Matrix::Constant(count + 1, 2 * fit.walls.depth() * count, {fit.misfit, fit.walls.highest});
  for (Index j = 0; j < fit.walls.depth(); ++j)
    all.bottomRows(count).middleCols(2 * j * count, 2 * count) << fit.walls.bottom[j],
        fit.walls.top[j];
  return all;
}

model::WallScalings unpacked(const Matrix& all) {
  const Index count = all.rows() - 1;
  model::WallScalings walls{{}, {}, all(0).imag()};
  for (Index at = 0; at < all.cols(); at += 2 * count) {
    walls.bottom.emplace_back(all.block(1, at, count, count));
    walls.top.emplace_back(all.block(1, at + count, count, count));
  }
  return walls;
}

void write_modes(io::File& file, const std::string& group, const std::vector<strip::Mode>& modes) {
  const RealMatrix table = packed(modes).real();
  const std::array<std::pair<const char*, const char*>, 4> columns{
      {{"/kx", "radians per cell"},
       {"/frequency", "2πc/a"},
       {"/velocity", "c"},
       {"/side", "-1 bottom, 0 bulk, 1 top"}}};
  for (Index j = 0; j < 4; ++j)
    file.write(group + columns[j].first, {table.rows()}, table.data() + j * table.rows(),
               columns[j].second);
}

}  // namespace

Calibration calibrate(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                      const model::LatticeModel& model, std::vector<model::TopologicalGap> gaps,
                      double trusted, double metal, Reporter& reporter) {
  std::erase_if(gaps,
                [&](const model::TopologicalGap& gap) { return gap.range.middle() > trusted; });
  if (gaps.empty())
    throw InputError("wall.metal",
                     "the model has no gap in its trusted range, in which to fit the wall");
  Calibration result;
  const Interval gap = result.gap =
      std::ranges::max(gaps, {}, [](const model::TopologicalGap& g) {
        return std::pair{g.chern != 0, g.range.width() / g.range.middle()};
      }).range;

  // The gap counts most. A narrower and coarser strip holds the rest of the spectrum in place.
  const double resolution = strip::FullWave::default_resolution(crystal);
  std::vector<Observation> observations;
  const auto near_gap = [&](double f) {
    return 0.02 + 0.98 / (1 + std::pow(2 * (f - gap.middle()) / (0.93 * gap.width()), 24));
  };
  observe(comm, {crystal, kFitHalfWidth, metal, resolution}, 32, grown(gap, 0.15), near_gap,
          observations, reporter);
  observe(
      comm, {crystal, 3, metal, 0.6 * resolution}, 8, {0, trusted}, [](double) { return 0.015; },
      observations, reporter);

  const std::vector<model::Cut> cuts = candidate_cuts(model, metal);
  const std::vector<Matrix> fits = comm.map(std::ssize(cuts), [&](Index i) {
    return packed(fit_scalings(model, cuts[i], observations));
  });
  const auto best =
      std::ranges::min_element(fits, {}, [](const Matrix& fit) { return fit(0).real(); });
  result.walls = {cuts[best - fits.begin()], unpacked(*best)};

  model::LatticeModel scaled = model;
  scaled.walls = result.walls.scalings;
  const Interval shown = grown(gap, 0.02);
  result.full_wave =
      sweep(comm, strip::FullWave(crystal, kCheckHalfWidth, metal, resolution), shown,
            [&](double done) { reporter.progress("checking the wall", done); });
  result.calibrated =
      sweep(comm, strip::Geometry(scaled, kCheckHalfWidth, result.walls.cut), shown);
  result.plain = sweep(comm, strip::Geometry(model, kCheckHalfWidth, {}), shown);
  compare(result);
  if (result.spurious > 0)
    throw Error(
        fmt::format("no calibration of wall.metal = {:g} keeps spurious branches out of the gap; "
                    "raise model.orbitals or model.reach",
                    metal));
  if (result.frequency_error > 1e-3 || result.velocity_error > 0.05) {
    reporter.warn(
        fmt::format("the calibrated wall is off by up to {:.1e} in frequency and {:.1f}% in "
                    "velocity; raise model.orbitals or model.reach",
                    result.frequency_error, 100 * result.velocity_error));
  }
  return result;
}

void write(io::File& file, const Calibration& calibration) {
  const auto& [cut, scalings] = calibration.walls;
  file.write("cut", std::vector{cut.bottom, cut.top}, "a");
  file.write("gap", std::vector{calibration.gap.low, calibration.gap.high}, "2πc/a");
  file.write("highest_eigenvalue", std::vector{scalings.highest}, "(c/a)²");
  std::vector<Complex> entries;
  for (const auto* wall : {&scalings.bottom, &scalings.top}) {
    for (const Matrix& s : *wall) {
      for (const Complex entry : s.transpose().reshaped()) entries.push_back(entry);
    }
  }
  const Index count = scalings.top.front().rows();
  file.write("scalings", {2, scalings.depth(), count, count}, entries.data(), "1");
  write_modes(file, "full_wave", calibration.full_wave);
  write_modes(file, "calibrated", calibration.calibrated);
  write_modes(file, "plain", calibration.plain);
}

Walls read(const io::File& file) {
  const std::vector<double> cut = file.read<double>("cut");
  Walls walls{{cut.at(0), cut.at(1)}, {{}, {}, file.read<double>("highest_eigenvalue").at(0)}};
  const io::Shape shape = file.shape("scalings");
  const std::vector<Complex> entries = file.read<Complex>("scalings");
  for (Index j = 0; j < 2 * shape.at(1); ++j) {
    (j < shape[1] ? walls.scalings.bottom : walls.scalings.top)
        .emplace_back(
            Eigen::Map<const Matrix>(&entries.at(j * shape.at(2) * shape[2]), shape[2], shape[2])
                .transpose());
  }
  return walls;
}

}  // namespace gyrowave::wall

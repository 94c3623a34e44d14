#include <fmt/format.h>
#include <set>
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/held_warnings.hpp"
#include "gyrowave/crystal/dispersion.hpp"
#include "gyrowave/model/best_fit.hpp"
#include "gyrowave/model/methods.hpp"
#include "gyrowave/model/orbital_choice.hpp"
#include "gyrowave/parallel/failure.hpp"
#include "gyrowave/wannier/disentangle.hpp"

namespace gyrowave::model {

namespace {

/// An error that ends the search for orbitals at once, since no other number of them would cure it.
struct ReachTooShort : InputError {
  using InputError::InputError;
};

/// The reaches up to `largest` that give different models: the distances between orbitals, in
/// ascending order. Those too short to couple a cell to others in two directions are left out.
std::vector<double> distinct_reaches(const LatticeModel& model, double largest) {
  // Distances are rounded to three decimals, so that equal ones merge. hopping_pattern allows the
  // same slack, so a distance that is rounded down still couples its orbitals.
  constexpr double kRoundingScale = 1e3;
  constexpr double kSlack = 1e-3;
  constexpr std::size_t kFewestCells = 5;  // the home cell, and two pairs ±R
  std::set<double> all;
  for (const Vec2& a : model.centres) {
    for (const Vec2& b : model.centres) {
      for (const Cell cell : model.lattice.cells_near(a - b, largest + kSlack)) {
        all.insert(std::round(kRoundingScale * (model.lattice.position(cell) + b - a).norm()) /
                   kRoundingScale);
      }
    }
  }
  std::erase_if(all, [&](double reach) {
    return hopping_pattern(model.lattice, model.centres, reach).size() < kFewestCells;
  });
  return {all.begin(), all.end()};
}

/// The solvers of the crystal whose bands are matched, and of the crystal from whose modes the
/// orbitals are made. They differ if it is dispersive. The modes of one linear problem are
/// orthogonal, as those of a dispersive crystal are not, so the orbitals are those of the crystal
/// frozen in the matched gap.
class Crystals {
 public:
  Crystals(const parallel::Communicator& comm, bands::SolverCache& solvers,
           const Settings& settings, Reporter& reporter)
      : matched(solvers) {
    if (!solvers.crystal().is_dispersive()) return;
    const Index count = settings.kept.value_or(settings.orbitals);
    const zone::Survey& survey = solvers.survey(crystal::Medium::kMagnetized, count, settings.mesh);
    const Interval known = solvers.known_frequencies();
    double frequency =
        std::clamp(survey.frequencies.row(count - 1).real().mean(), known.low, known.high);
    std::pair best{false, 0.0};
    for (const zone::Gap& gap : survey.gaps) {
      const bool is_wanted = settings.gap ? gap.range.contains(*settings.gap)
                                          : survey.gap_chern(gap.above).value_or(0) != 0;
      const std::pair rank{is_wanted, gap.range.width() / gap.range.middle()};
      if (!known.contains(gap.range.middle()) || rank < best) continue;
      best = rank;
      frequency = gap.range.middle();
    }
    frozen_.emplace(comm, crystal::frozen_at(solvers.crystal(), frequency), reporter,
                    bands::Demand{{}, solvers.demand().tolerance, bands::Method::kTiles});
  }

  bands::SolverCache& of_orbitals() { return frozen_ ? *frozen_ : matched; }

  bands::SolverCache& matched;

 private:
  std::optional<bands::SolverCache> frozen_;
};

/// The solver for the bands from which the orbitals are disentangled (the outer window). The lowest
/// `accurate` of them set its resolution.
const bands::CrystalSolver& outer_bands(Crystals& crystals, Index orbitals, Index accurate) {
  // A smooth subspace needs bands well above the orbitals' own to mix in.
  constexpr Index kSpareBands = 6;
  constexpr Index kFewestBands = 12;
  // The number is rounded up to a multiple of this, so that several numbers of orbitals share a
  // solver.
  constexpr Index kMultiple = 4;
  const Index bands =
      std::max(kFewestBands, (orbitals + kSpareBands + kMultiple - 1) / kMultiple * kMultiple);
  return crystals.of_orbitals().solver(crystal::Medium::kMagnetized, bands, accurate);
}

/// Sets the hoppings and the reach of a model whose lattice and centres are set already. With a
/// tolerance, it tries ever longer reaches until one meets it.
void fit_hoppings(const parallel::Communicator& comm, const Settings& settings,
                  const wannier::OrbitalSymmetry& symmetry, const FitTarget& target,
                  const Reference& reference, Model& model, Reporter& reporter) {
  LatticeModel& lattice_model = model.lattice_model;
  std::vector<double> reaches = distinct_reaches(lattice_model, settings.reach);
  if (reaches.empty())
    throw ReachTooShort(
        "model.reach",
        fmt::format("{:g} couples too few cells for a wave to travel", settings.reach));
  if (!settings.tolerance) reaches = {settings.reach};
  std::optional<Fit> fit;
  const auto is_enough = [&] {
    return fit &&
           (!settings.tolerance || (fit->keeps_topology && fit->error <= *settings.tolerance));
  };
  for (std::size_t i = 0; i < reaches.size() && !is_enough(); ++i) {
    model.reach = reaches[i];
    lattice_model.hoppings =
        hopping_pattern(lattice_model.lattice, lattice_model.centres, model.reach);
    fit = best_fit(comm, lattice_model, symmetry, target, reference);
    reporter.progress("refit", static_cast<double>(i + 1) / static_cast<double>(reaches.size()));
  }
  if (!fit)
    throw Error(fmt::format("no fit of reach {:g} is free of growing modes; raise model.reach",
                            model.reach));
  if (!is_enough()) {
    throw Error(fmt::format(
        "model.tolerance is not met: reach {:g}, the largest tried, leaves an error of {:.2g}{}. "
        "Raise model.orbitals",
        model.reach, fit->error,
        fit->keeps_topology ? "" : " and the wrong gaps or Chern numbers"));
  }
  lattice_model.hoppings = fit->hoppings;
}

/// Builds a model of `settings.orbitals` orbitals from the trials of `start`: disentangles and
/// localises them, fits the hoppings, and certifies the result.
Model build_from(const parallel::Communicator& comm, Crystals& crystals, const Settings& settings,
                 const Start& start, Reporter& reporter) {
  const crystal::Crystal& crystal = crystals.matched.crystal();
  const Index count = settings.orbitals;
  const auto& [kept, trials] = start;
  const Reference reference =
      make_reference(comm, crystals.matched, crystal::Medium::kMagnetized, count, settings.mesh);
  const bands::CrystalSolver& solver = outer_bands(crystals, count, settings.kept.value_or(count));
  const wannier::OrbitalSymmetry symmetry = wannier::symmetry_of(crystal, trials);
  warn_of_lost_symmetry(crystal, symmetry, reporter);
  const wannier::Orbitals orbitals = wannier::disentangle(
      comm, solver, {settings.mesh}, trials, kept, symmetry, settings.wannier.minimiser);
  const FitTarget target = make_target(orbitals, symmetry, reference, kept);

  Model model;
  model.kept = kept;
  LatticeModel& lattice_model = model.lattice_model;
  lattice_model = {crystal.lattice, orbitals.sites(symmetry), crystal.rod_centres(), {}};
  fit_hoppings(comm, settings, symmetry, target, reference, model, reporter);
  model.moments = orbitals.moments;
  model.history = orbitals.history;
  model.problems = {wannier::problem_of(comm, solver, orbitals, {0, count}, &symmetry)};
  model.functions = wannier::sample_functions(comm, solver, orbitals);
  model.certificate = certify(comm, lattice_model, model.functions, reference, kept, reporter);
  return model;
}

/// Whether the model has the crystal's Chern number above each matched band, wherever the crystal's
/// is defined. In other gaps than the one in which it is frozen, a dispersive crystal may have its
/// bands in another order than the frozen one. The model then inherits the frozen crystal's Chern
/// number with any number of orbitals, so that is accepted here, and the certificate warns of it.
bool has_crystals_chern_numbers(const Model& model, Crystals& crystals, Index mesh) {
  const Certificate& certificate = model.certificate;
  for (Index n = 1; n <= model.kept; ++n) {
    const std::optional<int> exact = certificate.crystal_survey.gap_chern(n);
    const std::optional<int> found = certificate.survey.gap_chern(n);
    if (!exact || found == exact) continue;
    if (!crystals.matched.crystal().is_dispersive()) return false;
    const zone::Survey& frozen =
        crystals.of_orbitals().survey(crystal::Medium::kMagnetized, model.kept, mesh);
    if (found != frozen.gap_chern(n)) return false;
  }
  return true;
}

/// The search for the fewest orbitals that match the lowest `settings.kept` bands within 1%, or
/// within the tolerance.
class OrbitalSearch {
 public:
  OrbitalSearch(const parallel::Communicator& comm, Crystals& crystals, Settings settings,
                Reporter& reporter)
      : comm_(comm),
        crystals_(crystals),
        settings_(std::move(settings)),
        reporter_(reporter),
        kept_(settings_.kept.value()) {}

  Model run() {
    // Sources and defects are harder to place on orbitals that lie off the rods, voids and bonds,
    // so a later pool is tried only if the earlier ones give no model that can be trusted. The last
    // pool gives up symmetries, and is tried only if there is no model at all.
    for (const wannier::Pool pool : wannier::kPools) {
      if (best_cost_ <= kTrustedError || (best_ && pool == wannier::Pool::kRotationOnly)) break;
      try_pool(pool);
    }
    if (!best_)
      throw Error(fmt::format("no model of {} to {} orbitals was found; {}", kept_ + 1,
                              kept_ + kMostSpare, failure_));
    for (const std::string& text : warnings_) reporter_.warn(text);
    return *best_;
  }

 private:
  /// The most orbitals beyond the matched bands. It limits the time, as each number is a whole
  /// build.
  static constexpr Index kMostSpare = 5;

  void try_pool(wannier::Pool pool) {
    const auto selections = wannier::select_trials_of_each_size(
        comm_, crystals_.matched.crystal(), outer_bands(crystals_, kept_ + 1, kept_), {0, kept_},
        kept_ + kMostSpare, pool);
    for (Index count = kept_ + 1; count <= kept_ + kMostSpare && !is_satisfied(); ++count) {
      const auto found = std::ranges::find_if(selections[count], &wannier::Selection::spans_bands);
      if (found != selections[count].end()) try_trials(found->trials);
    }
  }

  void try_trials(const std::vector<wannier::Trial>& trials) {
    // Added to the error, so that any usable model with the right Chern numbers ranks higher.
    constexpr double kWrongTopologyCost = 1;
    settings_.orbitals = std::ssize(trials);
    HeldWarnings held(reporter_);  // they matter only if this candidate is chosen
    try {
      Model model = build_from(comm_, crystals_, settings_, {kept_, trials}, held);
      const std::vector<double>& errors = model.certificate.band_error;
      const double error = *std::max_element(errors.begin(), errors.begin() + kept_);
      reporter_.note(fmt::format("{} orbitals match bands 1 to {} within {:.2g}%", trials.size(),
                                 kept_, 100 * error));
      const bool has_topology = has_crystals_chern_numbers(model, crystals_, settings_.mesh);
      if (const double cost = error + (has_topology ? 0 : kWrongTopologyCost); cost < best_cost_) {
        best_cost_ = cost;
        best_ = std::move(model);
        warnings_ = held.texts;
      }
    } catch (const ReachTooShort&) {
      throw;
    } catch (const Error& error) {
      if (parallel::is_out_of_memory(error)) throw;
      failure_ = std::string("the last failed with: ") + error.what();
      reporter_.note(fmt::format("{} orbitals do not serve", trials.size()));
    }
  }

  bool is_satisfied() const {
    constexpr double kUsualError = 0.01;
    // A user who sets a reach below the default wants a cheap model more than an accurate one.
    constexpr double kDefaultReach = 2;
    return best_cost_ <= settings_.tolerance.value_or(
                             settings_.reach < kDefaultReach ? kTrustedError : kUsualError);
  }

  const parallel::Communicator& comm_;
  Crystals& crystals_;
  Settings settings_;
  Reporter& reporter_;
  Index kept_;
  std::optional<Model> best_;
  std::vector<std::string> warnings_;  // of the best model
  // The best model's band error, plus kWrongTopologyCost if that applies.
  double best_cost_ = std::numeric_limits<double>::infinity();
  std::string failure_ = "no set of trial orbitals spans the bands. Try another model.bands";
};

}  // namespace

Model build_stable(const parallel::Communicator& comm, bands::SolverCache& solvers,
                   const Settings& settings, Reporter& reporter) {
  Settings chosen = settings;
  if (settings.gap) chosen.kept = bands_around_gap_at(solvers, *settings.gap, settings.mesh);
  if (settings.choose_orbitals && !chosen.kept)
    chosen.kept = bands_around_main_gap(solvers, settings.mesh);
  Crystals crystals(comm, solvers, chosen, reporter);
  if (settings.choose_orbitals) return OrbitalSearch(comm, crystals, chosen, reporter).run();
  const Index count = chosen.orbitals;
  if (settings.gap && chosen.kept > count)
    throw InputError(
        "model.orbitals",
        fmt::format(
            "the gap at model.gap needs {} bands, which {} orbitals cannot match; leave it out",
            *chosen.kept, count));
  const Start start = choose_start(
      comm, solvers.crystal(), outer_bands(crystals, count, chosen.kept.value_or(count)),
      solvers.survey(crystal::Medium::kMagnetized, count, chosen.mesh), chosen);
  return build_from(comm, crystals, chosen, start, reporter);
}

}  // namespace gyrowave::model

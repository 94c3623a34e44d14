// What to evolve, and what to record.
#pragma once

#include <optional>
#include <string>

#include "gyrowave/evolve/grid/tiling.hpp"
#include "gyrowave/evolve/schedule.hpp"
#include "gyrowave/evolve/shapes.hpp"
#include "gyrowave/model/wall.hpp"

namespace gyrowave::evolve {

/// The initial wave packet: sech(width (m − centre)) exp(i m kx) in column m, times the strip's
/// mode at kx whose frequency is nearest to `frequency`.
struct Envelope {
  double kx = 0;
  double frequency = 0;
  double width = 0;   ///< the inverse of the packet's length in columns
  double centre = 0;  ///< the column of its peak
};

/// The damping γ of docs/conventions.md (7).
struct Damping {
  double loss = 0;  ///< everywhere
  /// absorbs[axis][end] says which sides have an absorber: {{left, right}, {bottom, top}}.
  std::array<std::array<bool, 2>, 2> absorbs{};
  Index depth = 20;       ///< in cells
  double strength = 0.5;  ///< what an absorber adds to γ at the wall; it rises quadratically

  /// γ at one column (axis 0) or row (axis 1), where `all` are the domain's columns or rows. A cell
  /// has the larger of its column's and its row's values.
  double at(int axis, Index index, Range all) const;
  double largest() const;
};

/// Random changes to the sites. They depend only on the seed and the site, and not on the ranks or
/// the domain.
struct Disorder {
  double strength = 0;  ///< an orbital's own frequency is multiplied by 1 + ξ, with |ξ| up to this
  double missing = 0;   ///< the chance that a rod's orbitals are held at zero
  Index seed = 0;
};

enum class Integrator { kChebyshev, kRk4, kModes };

/// The floating-point numbers in which the terms of a Chebyshev series are computed.
enum class Precision { kDouble, kSingle };

/// The keys of [evolve]; docs/input.md describes them.
struct Settings {
  Index half_length = 0;
  Index half_width = 0;
  model::Cut cut;
  bool periodic = false;  ///< along a₁
  Damping damping;
  Disorder disorder;
  std::vector<Defect> defects;
  std::optional<Envelope> envelope;
  std::vector<Source> sources;

  double until = 0;
  Integrator integrator = Integrator::kChebyshev;
  std::optional<double> dt;  ///< of RK4
  double tolerance = 1e-14;  ///< of a Chebyshev step

  std::vector<double> snapshots;       ///< ascending
  std::optional<Rectangle> region;     ///< the cells that snapshots store
  std::optional<Index> field_samples;  ///< of the electric field, along a cell; 0 for no field
  std::vector<Vec2> probes;
  std::vector<Line> lines;
  double probe_interval = 0.25;
  std::optional<SpectrumSettings> spectrum;

  std::optional<double> checkpoint_every;  ///< in simulated time
  double checkpoint_seconds = 1800;

  /// Whether the model is proved to have no growing modes. The run then fails if the energy grows
  /// by more than the sources supply.
  bool stable = false;

  Precision precision = Precision::kDouble;
  /// The start is projected onto the domain's modes with these frequencies. Without it, kModes
  /// takes the gap that holds the envelope's frequency, and the other integrators project nothing.
  std::optional<Interval> window = {};
};

Schedule schedule_of(const Settings& settings);

/// Throws InputError for a source, probe or envelope that lies where it can do nothing.
/// It needs no model, so it can run before any work.
void check_placement(const Settings& settings, const Lattice& lattice,
                     const std::vector<Vec2>& rods);

/// Throws InputError for what has no effect with any model: a defect outside the domain, a pulse
/// after the end of the run, sources that are all off, or monitors that are never sampled.
void require_effects(const Settings& settings, const Lattice& lattice,
                     const std::vector<Vec2>& rods);

/// The part of that which needs no domain.
void require_drive(const Settings& settings);

/// Whether there are probes or lines, and the run ends before their second sample.
bool samples_only_start(const Settings& settings);

/// The number of cells that a snapshot stores, not counting any that hold orbitals beyond the last
/// rods.
Index nominal_stored_cells(const Settings& settings);

/// The number of points along a cell at which the field is stored. Unless the user chose it, it is
/// 8, or fewer if the domain is large.
Index field_samples(const Settings& settings);
Index usual_field_samples(Index cells);

}  // namespace gyrowave::evolve

// What to evolve, and what to record.
#pragma once

#include <optional>
#include <string>

#include "gyrowave/model/wall.hpp"

namespace gyrowave::evolve {

/// sech(width (m − centre)) times the strip's mode at kx that is nearest to `frequency`.
struct Envelope {
  double kx = 0;
  double frequency = 0;
  double width = 0;
  double centre = 0;
};

/// The current J = amplitude tanh(ramp t) exp(2πi frequency t), on the orbitals centred at `at`.
struct Source {
  Vec2 at = Vec2::Zero();
  double frequency = 0;
  double ramp = 0;
  double amplitude = 1;

  /// dJ/dt, which drives the amplitudes.
  Complex drive(double t) const;
};

/// Orbitals centred in this closed box are held at zero.
struct Defect {
  Interval x;
  Interval y;

  bool contains(const Vec2& r) const;
};

struct Settings {
  Index half_length = 0;
  Index half_width = 0;
  model::Cut cut;
  double until = 0;
  std::vector<double> snapshots;  ///< ascending
  std::string integrator = "rk4";
  std::optional<double> dt;
  std::optional<Envelope> envelope;
  std::vector<Source> sources;
  std::vector<Defect> defects;
  std::vector<Vec2> probes;
  double probe_interval = 0.25;
  std::optional<Index> field_samples;  ///< of the electric field, along a cell; 0 for none
};

/// Throws InputError for a source, probe or envelope that lies where it can do nothing.
/// It needs no model, so it can run before any work.
void check_placement(const Settings& settings, const Lattice& lattice,
                     const std::vector<Vec2>& rods);

/// The samples along a cell at which the field is stored: the user's, or up to 8 for small domains.
Index field_samples(const Settings& settings);

}  // namespace gyrowave::evolve

// The keys of an evolution.
#include "gyrowave/app/schema/key_tables.hpp"

namespace gyrowave::app {

std::vector<Table> evolve_tables() {
  using namespace rules;
  // Safe margins, far beyond any real run: a distance from the origin in a, and a time in a/c.
  constexpr double kFarthest = 1e8;
  constexpr double kLongestTime = 1e12;
  const Rule point = pair("[x, y]", length(real(-kFarthest, kFarthest)));
  return {
      {"evolve",
       false,
       "The evolution in time of waves on a finite piece of the lattice, the domain. It needs an "
       "envelope or a source.",
       {{"half_length", integer(0, 10000000),
         Otherwise{"required, unless Maxwell's equations have a `[device]`"},
         "M, where the domain has the columns −M to M."},
        {"half_width", integer(0, 10000000),
         Otherwise{"required, unless Maxwell's equations have a `[device]`"},
         "N, where the domain has the rows −N to N."},
        {"solver", word({"lattice", "maxwell"}), Otherwise{"`\"lattice\"`"},
         "What evolves: the lattice model, or Maxwell's equations in `[device]`, where sources are "
         "line currents. "
         "Without that table they take this domain, with metal for its walls and defects."},
        {"until", time(positive(kLongestTime)),
         Otherwise{"required, unless the table only gives `[modes]` its domain"},
         "The final time."},
        {"snapshots", time(list(real(0, kLongestTime))), Otherwise{"the final time"},
         "The times at which the fields are stored. Those after `until` are left out."},
        {"snapshot_every", time(positive(kLongestTime)), Otherwise{"none"},
         "Adds a snapshot at time 0 and at every multiple of this interval, as for a movie."},
        {"periodic", boolean(), false, "Whether the last column is joined to the first."},
        {"loss", real(0, 100), 0.0,
         "The damping γ of the material; the energy decays as exp(−γt)."},
        {"integrator", word({"chebyshev", "rk4", "modes"}), "chebyshev",
         "The time stepper: a Chebyshev series, or fourth-order Runge-Kutta. PETSc's option "
         "`-ts_type` selects any of its other methods. `\"modes\"` takes no steps, but sums the "
         "domain's modes in `window`, at a cost that does not depend on `until`. It needs a "
         "Hermitian model, and no source or absorber."},
        {"window", frequency(interval(real(0, 1000), true)),
         Otherwise{"for `\"modes\"`, `modes.window` or else the model's gap that holds the "
                   "envelope's frequency; for Maxwell's equations, what the sources and the "
                   "envelope need; otherwise none"},
         "A range of frequencies. With any integrator, the lattice model's envelope is projected "
         "onto the domain's modes in it, "
         "and the rest is dropped. Maxwell's equations resolve just this range, in a number of "
         "steps that grows with its width."},
        {"tolerance", real(1e-16, 1e-2), 1e-14,
         "For the Chebyshev series: the relative error of one step. A run with sources uses at "
         "most 1e-14."},
        {"precision", word({"single", "double"}), Otherwise{"`\"double\"`"},
         "For the Chebyshev series: the precision of its terms. Single precision is nearly twice "
         "as "
         "fast. Its error grows with the time, and is measured and reported as "
         "`evolve.precision_error`."},
        {"dt", positive(1e6),
         Otherwise{"chosen to keep the fastest mode's phase error within 1e-3"},
         "For RK4: the longest time step."},
        {"probe_interval", time(positive(1e6)), 0.25,
         "The time between the samples of probes and lines."},
        {"field_samples", one_of({0, 1, 2, 4, 8, 16, 32}),
         Otherwise{"8, halved until a snapshot has at most 2 million points"},
         "The number of points per cell, along each lattice vector, at which a snapshot stores the "
         "field; 0 for none."},
        {"checkpoint_every", positive(kLongestTime), Otherwise{"by wall time alone"},
         "The simulated time between checkpoints."},
        {"checkpoint_seconds", positive(1e9), 1800.0,
         "The longest wall-clock time between checkpoints, in seconds."}}},
      {"evolve.absorber",
       false,
       "Absorbing layers at the sides of the domain. Their damping rises quadratically towards the "
       "wall.",
       {{"sides", list(word({"left", "right", "bottom", "top"})), Json{"left", "right"},
         "The sides that have a layer."},
        {"depth", integer(1, 1000000), 20, "The thickness of each layer, in cells."},
        {"strength", positive(100), 0.5, "The damping γ that a layer adds at the wall."}}},
      {"evolve.disorder",
       false,
       "Random disorder. A site's random numbers depend only on the seed and the site, and not on "
       "the number of ranks or the size of the domain.",
       {{"strength", real(0, 0.9), 0.0,
         "Each orbital's on-site frequency is multiplied by 1 + ξ, where ξ is random and uniform "
         "between −strength and strength."},
        {"missing", real(0, 1), 0.0,
         "The probability that a rod is missing. The orbitals on a missing rod are held at zero."},
        {"seed", random_seed(), 0, "The seed of the random numbers."}}},
      {"evolve.region",
       false,
       "Limits the snapshots to a rectangle of cells. Their norm, energy and centre are still "
       "those of the whole domain.",
       {{"columns", interval(integer(-100000000, 100000000), false), Otherwise{"all"},
         "The first and the last column."},
        {"rows", interval(integer(-100000000, 100000000), false), Otherwise{"all"},
         "The first and the last row."}}},
      {"evolve.envelope",
       false,
       "An initial wave packet. Its amplitudes a in column m are a mode of the strip times "
       "sech(width (m − centre)) exp(i m kx). It starts with da/dt = iωa, so that it travels one "
       "way.",
       {{"kx", real(-1e3, 1e3), Required{}, "The wave number, in radians per cell."},
        {"frequency", frequency(), Required{},
         "Selects the strip's mode at `kx` whose frequency is nearest to this."},
        {"width", real(0, 100), 0.125,
         "The inverse of the packet's width in columns, so a larger value gives a narrower "
         "packet."},
        {"centre", real(-kFarthest, kFarthest), 0.0, "The column of the peak."}}},
      {"evolve.source",
       true,
       "A point source with the current J = amplitude s(t) exp(2πi frequency t). For a continuous "
       "source s = tanh(ramp t), and for a pulse s = exp(−(t − delay)²/(2 duration²)).",
       {{"at", point, Required{}, "Its position. It drives every orbital centred there."},
        {"frequency", frequency(), Required{}, "Its frequency."},
        {"ramp", positive(1000), 0.02, "The rate at which a continuous source is switched on."},
        {"amplitude", real(-1e12, 1e12), 1.0, "Its strength."},
        {"duration", time(real(1e-3, kLongestTime)), Otherwise{"not a pulse"},
         "Makes the source a pulse, with this standard deviation in time. Its spectrum has the "
         "width 1/(2π duration)."},
        {"delay", time(real(0, kLongestTime)), Otherwise{"6 × `duration`"},
         "The time of a pulse's peak."}}},
      {"evolve.defect",
       true,
       "An obstacle: the orbitals centred in a box or polygon, or on its boundary, are held at "
       "zero. Several defects can form a bend or a cavity. A defect that contains no orbital of "
       "the domain is refused.",
       {{"x", length(interval(real(-kFarthest, kFarthest), false)), Otherwise{"a polygon"},
         "The range of x that the box covers."},
        {"y", length(interval(real(-kFarthest, kFarthest), false)), Otherwise{"a polygon"},
         "The range of y that the box covers."},
        {"polygon", list(point), Otherwise{"a box"}, "Three or more corners, in order."}}},
      {"evolve.line",
       true,
       "A segment across which the energy flux is recorded. Seen from `from` towards `to`, the "
       "flux is positive from left to right. So a line that points up counts the energy that moves "
       "towards +x.",
       {{"name", text(), Otherwise{"`line0`, `line1`, …"}, "Its name."},
        {"from", point, Required{}, "Its start."},
        {"to", point, Required{}, "Its end."}}},
      {"evolve.spectrum",
       false,
       "The energy that crosses each line, as a function of frequency, from one run with a pulse. "
       "Transmission and reflection are null where too little energy is incident.",
       {{"window", frequency(interval(positive(1000), true)), Required{},
         "The range of frequencies."},
        {"points", integer(2, 100000), 101, "The number of frequencies in that range."},
        {"incident", text(), Otherwise{"what the sources emit"},
         "The name of the line that measures the incident energy."},
        {"transmitted", text(), Otherwise{"none"},
         "The name of the line that measures the transmitted energy. Divided by the incident "
         "energy, that is the transmission."},
        {"reflected", text(), Otherwise{"none"},
         "The name of the line that measures the reflected energy. Put it behind the source, so "
         "that it counts energy moving away from the source as positive."}}},
      {"evolve.probe",
       true,
       "A point at which the field is recorded through time.",
       {{"at", point, Required{}, "The point."}}},
  };
}

}  // namespace gyrowave::app

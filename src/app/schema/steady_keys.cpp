// The keys of the steady state of a device.
#include "gyrowave/app/schema/key_tables.hpp"

namespace gyrowave::app {

std::vector<Table> steady_tables() {
  using namespace rules;
  const Rule point = device_point();
  const Rule span = interval(device_coordinate(), true);
  const Rule gigahertz = positive(1e12);
  const Rule count = integer(1, 100000);
  return {
      {"steady",
       false,
       "The field in `[device]` at single frequencies, from Maxwell's equations. It needs a "
       "source, "
       "an antenna or an LDOS point. A key that ends in `_ghz` needs "
       "`crystal.lattice_constant_mm`. "
       "Frequencies that are given with `--set` replace the file's, in whichever way it gives "
       "them.",
       {{"frequencies", either(list(frequency()), count), Otherwise{"101 in a window"},
         "The frequencies; or their number, to space them evenly over a window, with both its "
         "ends."},
        {"frequencies_ghz", either(list(gigahertz), count), Otherwise{"`frequencies`"},
         "The same in GHz."},
        {"window", interval(frequency(), true), Otherwise{"a list of frequencies"},
         "The lowest and the highest frequency."},
        {"window_ghz", interval(gigahertz, true), Otherwise{"`window`"}, "The same in GHz."},
        {"loss", real(0, 100), 0.0,
         "A damping γ throughout the device, which replaces ω² by ω² − iωγ."},
        {"maps", list(frequency()), Otherwise{"the middle one of the frequencies"},
         "The frequencies at which the field is stored; `[]` for none. One that is not among the "
         "frequencies is added after them."},
        {"maps_ghz", list(gigahertz), Otherwise{"`maps`"}, "The same in GHz."},
        {"map_resolution", positive(1e6),
         Otherwise{"20, or 40 per wavelength in the background if that is more, within 2 million "
                   "pixels"},
         "The pixels of a map per unit of length."},
        {"map_x", span, Otherwise{"`device.x`"}, "The range of x that the maps cover."},
        {"map_y", span, Otherwise{"`device.y`"}, "The range of y that the maps cover."},
        {"ranks_per_frequency", integer(1, 1000000),
         Otherwise{"as memory and the number of frequencies demand"},
         "The number of MPI ranks that solve one frequency together."}}},
      {"steady.source",
       true,
       "A line current, amplitude × exp(i phase), along the rods. All the sources drive the device "
       "together. In vacuum, a unit current has the field (ω/4) H₀⁽²⁾(ωr).",
       {{"at", point, Required{}, "Its position, inside the device and clear of metal."},
        {"amplitude", real(-1e12, 1e12), 1.0, "Its strength."},
        {"phase", real(-1e6, 1e6), 0.0, "Its phase, in radians."}}},
      {"steady.antenna",
       true,
       "A thin wire that sends and receives. Each antenna in turn drives the device alone, with a "
       "unit current. That gives the transmission between each pair in both directions, which is "
       "also written as a Touchstone file, with the ports in this order.",
       {{"name", text(), Otherwise{"`antenna0`, `antenna1`, …"}, "Its name."},
        {"at", point, Required{}, "Its position, inside the device and clear of metal."}}},
      {"steady.probe",
       true,
       "A point at which the field is recorded.",
       {{"at", point, Required{},
         "The point. It must not be on a source or an antenna, where the field is infinite."}}},
      {"steady.line",
       true,
       "A segment through which the mean power is recorded. Seen from `from` towards `to`, the "
       "power is positive from left to right. So a line that points up counts the power that flows "
       "towards +x. It must not pass through a source or an antenna.",
       {{"name", text(), Otherwise{"`line0`, `line1`, …"}, "Its name."},
        {"from", point, Required{}, "Its start."},
        {"to", point, Required{}, "Its end."}}},
      {"steady.ldos",
       true,
       "A point at which the local density of states (LDOS) is computed, relative to that of "
       "vacuum.",
       {{"at", point, Required{}, "The point, inside the device and clear of metal."}}},
  };
}

}  // namespace gyrowave::app

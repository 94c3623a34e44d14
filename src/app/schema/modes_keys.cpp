// The keys of the search for resonances.
#include "gyrowave/app/schema/key_tables.hpp"

namespace gyrowave::app {

std::vector<Table> modes_tables() {
  using namespace rules;
  return {
      {"modes",
       false,
       "Every resonance of a finite piece in a window of frequencies, with a proved count. The "
       "piece is "
       "`[device]`, which must have metal on all its sides. Without a device it is the lattice "
       "model on "
       "the domain of `[evolve]`, with its walls, defects and disorder. If that table has no "
       "`until`, "
       "nothing is evolved.",
       {{"window", frequency(interval(real(0, 1000), true)), Required{},
         "The lowest and the highest frequency."},
        {"tolerance", real(1e-8, 1e-2), Otherwise{"`1e-5`"},
         "For a device: the error that is allowed in each frequency. `device.tolerance` is not "
         "used."},
        {"fields", integer(0, 1000000), Otherwise{"as many as take about 200 MB"},
         "The most modes whose fields are stored. They are those nearest to the middle of the "
         "window."},
        {"map_resolution", positive(1e6),
         Otherwise{
             "20, or 20 per wavelength in the background if that is more, within 250,000 pixels"},
         "For a device: the pixels of a stored field per unit of length."},
        {"invariant", boolean(), Otherwise{"true for up to 5000 cells, or with `invariant_at`"},
         "For the lattice model: whether to compute the local Chern marker, whose mean over the "
         "middle of "
         "the domain is the sample's invariant."},
        {"invariant_at", frequency(), Otherwise{"the middle of the window"},
         "The invariant is that of all the modes below this frequency."}}},
  };
}

}  // namespace gyrowave::app

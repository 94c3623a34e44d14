// The keys of a strip.
#include "gyrowave/app/schema/key_tables.hpp"
#include "gyrowave/core/types.hpp"

namespace gyrowave::app {

std::vector<Table> strip_tables() {
  using namespace rules;
  return {
      {"strip",
       false,
       "The modes of a strip that is infinite along a₁.",
       {{"half_width", either(integer(0, 1000000000), word({"infinite"})), 25,
         "N, where the strip has the rows −N to N. If it is infinite, each wall is solved alone, "
         "as the edge of a half-plane."},
        {"solver", word({"lattice", "maxwell"}), "lattice",
         "What is solved: the lattice model, or Maxwell's equations (a full-wave strip). The "
         "Maxwell solver needs a `window`, and `wall.metal` or `wall.open`. It uses no lattice "
         "model."},
        {"tolerance", real(1e-7, 1e-2), Otherwise{"1e-5"},
         "For the Maxwell solver: the largest error of the frequencies, in ωa/2πc."},
        {"resolution", real(2, 300), Otherwise{"none"},
         "Has no effect, and is accepted for older cases. `tolerance` sets the accuracy."},
        Key("kx", either(list(real(-1e3, 1e3)), integer(1, 1000000)), 64,
            "The wave numbers along the strip, in radians per cell; or their number, to space them "
            "evenly from −π up to, but not including, π.")
            .usually_within(kTwoPi),
        {"window", frequency(interval(real(-1e12, 1e12), true)), Otherwise{"the whole spectrum"},
         "A range of frequencies. Every mode within it is found."},
        {"profiles", word({"all", "edge", "none"}), "all",
         "The modes whose profiles (their amplitudes across the strip) are stored."},
        {"profile_cutoff", real(0, 0.5), Otherwise{"0 up to a half width of 1000, then 1e-10"},
         "The tails of a profile are not stored where its amplitude stays below this fraction of "
         "its peak."},
        {"grading", real(-0.9, 0.9), 0.0,
         "A linear change across the strip: the frequencies of row n are multiplied by 1 + grading "
         "× n/N."},
        {"domain_wall", boolean(), false,
         "Whether the rows below row 0 have the opposite magnetic bias."},
        {"ranks_per_kx", integer(1, 1000000), Otherwise{"as memory and the number of kx demand"},
         "The number of MPI ranks that solve one kx together."},
        {"spectral_points", integer(0, 100000), 200,
         "For an infinite half width: the number of frequencies at which the surface spectral "
         "function is computed; 0 for none."},
        {"broadening", real(1e-12, 1), Otherwise{"the spacing of those frequencies"},
         "For an infinite half width: the imaginary part added to those frequencies, which "
         "broadens the spectral function's peaks."},
        {"surface_rows", integer(1, 50), 1,
         "For an infinite half width: the number of outermost rows that the spectral function sums "
         "over."},
        {"census", boolean(), true,
         "Whether to count the edge modes that cross each gap in each direction, and compare the "
         "net count with the gap's Chern number. This is done on a uniform strip. The Maxwell "
         "solver does it for the gaps of `[bands]` that meet the window, for one crystal between "
         "metal walls."}}},
      {"strip.layer",
       true,
       "For the Maxwell solver: crystals from the bottom to the top, in place of `half_width`. "
       "Each "
       "must repeat after the a₁ of `[crystal]`, or the vector of `wall.edge`.",
       {{"crystal", text(), Otherwise{"`[crystal]`"}, "The name of one of `[crystals.NAME]`."},
        {"rows", integer(1, 1000000000), Required{}, "The number of rows of its cells."},
        {"offset", length(pair("[along, across]", real(-10, 10))), Json{0.0, 0.0},
         "Moves this layer, and those above it, along the strip and across it. Without it, the "
         "layer's rows carry on where those of the layer below end."}}},
      {"strip.disorder",
       false,
       "Random disorder that varies from row to row, and is uniform along the strip. A row's "
       "random number depends only on the seed and the row.",
       {{"strength", real(0, 0.9), 0.0,
         "Each row's frequencies are multiplied by 1 + ξ, where ξ is random and uniform between "
         "−strength and strength."},
        {"seed", random_seed(), 0, "The seed of the random numbers."}}},
  };
}

}  // namespace gyrowave::app

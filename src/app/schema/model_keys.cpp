// The keys of the lattice model, its Wannier functions and its walls.
#include "gyrowave/app/schema/key_tables.hpp"

namespace gyrowave::app {

std::vector<Table> model_tables() {
  using namespace rules;
  return {
      {"model",
       false,
       "The lattice (tight-binding) model. It is built even without this table if `[strip]` or "
       "`[evolve]` needs it. A key marked Stable or Perturbative applies only to that `method`, "
       "and one marked Import only with `import`.",
       {{"method", word({"stable", "perturbative"}), "stable",
         "The stable model is built on Wannier functions of the crystal itself; it is Hermitian "
         "and positive semidefinite, so no mode grows. The perturbative model is the paper's, "
         "built on those of the reference medium."},
        {"orbitals", either(integer(1, 24), word({"auto"})),
         Otherwise{"`\"auto\"` if stable, 4 if perturbative"},
         "The number of orbitals in a cell. `\"auto\"` takes the fewest that reproduce the bands "
         "within 1%, up to the band just above the main gap."},
        {"reach", real(0, 20), Otherwise{"2 if stable, 1 if perturbative"},
         "The largest distance between coupled orbitals, in lattice constants (s in the paper)."},
        {"tolerance", positive(1), Otherwise{"`reach` is used"},
         "Stable: chooses the reach, and overrides `reach`. It takes the smallest at which the "
         "matched bands have at most this relative error, and the crystal's Chern numbers."},
        {"bands", integer(1, 24), Otherwise{"about two thirds of `orbitals`"},
         "Stable: the number of matched bands, which are the crystal's lowest bands that the model "
         "is made to reproduce."},
        {"gap", frequency(), Otherwise{"`bands`, or the main gap"},
         "Stable: a frequency in the gap that matters to you. The bands are matched up to the one "
         "just above that gap, and `wall.metal` is calibrated in that gap."},
        {"mesh", integer(4, 128), Otherwise{"`bands.mesh` if that is from 12 to 128, else 24"},
         "The number of k-points along each reciprocal vector, in the mesh on which the Wannier "
         "functions are built."},
        {"magnetic", boolean(), true,
         "Perturbative: whether the hoppings include the magneto-optical term (𝕄 in the paper). "
         "Without it, the model describes the reference medium."},
        {"separate_band1", boolean(), false,
         "Perturbative: whether the first orbital is decoupled from the others."},
        {"import", text(), Otherwise{"the model is built from the crystal"},
         "A Wannier90 file NAME_hr.dat from which to read the model, as a path relative to the "
         "case file. NAME_wsvec.dat, NAME_centres.xyz and the cell in NAME.win are read if they "
         "lie beside it."},
        {"eigenvalues", word({"omega-squared", "energy"}),
         Otherwise{"energies, unless gyrowave wrote the file"},
         "Import: whether the model's eigenvalues are ω² or energies. Energies take the place of "
         "frequencies in every key and result."},
        {"kz", real(-1e3, 1e3), Otherwise{"required for a 3D model"},
         "Import: the wave number at which a 3D model is reduced to 2D, as a fraction of the third "
         "reciprocal vector."},
        {"onsite", list(real(-1e12, 1e12)), Json::array(),
         "Import: one number for each orbital, which is added to its on-site term."}}},
      {"model.orbital",
       true,
       "A trial orbital of your own, from which a stable model's Wannier function starts: a "
       "Gaussian times an angular factor. If you give any, you must give one for every orbital of "
       "the model.",
       {{"centre", centre_in_cell(), Required{}, "Its centre, within two cells of the origin."},
        {"shape", word({"s", "px", "py", "dxy", "dx2-y2"}), "s", "Its angular factor."},
        {"width", real(0.01, 100), 0.2, "The Gaussian's standard deviation."}}},
      {"wannier",
       false,
       "The minimisation of the Wannier functions' spread.",
       {{"minimiser", word({"lbfgs", "descent"}), "lbfgs",
         "The method: preconditioned L-BFGS (quasi-Newton), or the paper's steepest descent with a "
         "fixed step."},
        {"start", word({"projection", "rescaling"}), "projection",
         "The initial gauge: projection on Gaussian trial orbitals, or the paper's rescaling, "
         "which divides each mode by its value at one point. Rescaling needs the perturbative "
         "model."},
        {"step", positive(10), 0.1, "The step length of the steepest descent (α in the paper)."},
        {"tolerance", positive(1), 1e-10,
         "The minimisation ends when an iteration changes the spread by less than this, in a²."},
        {"max_iterations", integer(1, 10000000), 50000,
         "The run fails if the minimisation has not converged after this many iterations."}}},
      {"wall",
       false,
       "The bottom and top walls of `[strip]` and `[evolve]`.",
       {{"cut", length(pair("[bottom, top]", real(-10, 10))), Json{0.0, 0.0},
         "Where the lattice ends at each wall: orbitals centred up to this far beyond the last row "
         "of rods are kept."},
        {"metal", length(real(0.01, 3)), Otherwise{"`cut` is used"},
         "Puts metal walls at this distance from the centres of the outermost rods. The last rows "
         "of a stable model are fitted so that its edge modes are those of Maxwell's equations."},
        {"open", word({"none", "bottom", "top", "both"}), Otherwise{"none"},
         "For a full-wave strip: the sides beyond which the background goes on for ever. Only "
         "modes "
         "below the light line are then found."},
        {"edge", either(word({"zigzag", "armchair"}), pair("[m, n]", integer(-20, 20))),
         Otherwise{"along a₁, with the cell as it is given"},
         "The direction m a₁ + n a₂ along which the walls run. Strips and evolution then use a "
         "unit cell with this vector as its a₁, whose rows are divided at the widest space between "
         "rods. The crystal is not rotated, so Cartesian positions do not change."}}},
  };
}

}  // namespace gyrowave::app
